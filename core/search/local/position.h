#pragma once

#include "core/search/local/landscape.h"

namespace tightrope
{

/// A labeling in a Landscape, with what each change would cost kept at hand.
class Position
{
public:
    /// Determined nodes get the labels that follow from the others.
    Position(const Landscape& landscape, Labeling labeling);

    const Labeling& labeling() const { return m_labeling; }
    /// Above that of the labeling that it began with.
    double energy() const { return m_energy; }
    double work() const { return m_work; }

    /// Of each label, up to a constant, with all other nodes as they are. Valid until the next call.
    std::span<const float> costs(int node);
    /// Makes the label dearer from now on.
    void surcharge(int node, Label label, float cost);
    /// Moves the node, and those that follow it.
    void move(int node, Label label);
    /// Makes the moves so far final.
    void keep() { m_changes.clear(); }
    /// Takes back the moves that are not final.
    void undo();

private:
    void change(int node, Label label);
    void set(int node, Label label);

    const Landscape& m_landscape;
    Labeling m_labeling;
    /// Each label's unary and pair costs.
    std::vector<float> m_fields;
    /// Each table's present entry.
    std::vector<int> m_entries;
    std::vector<float> m_costs;
    std::vector<std::pair<int, Label>> m_changes;
    /// A heap of the turns of determined nodes that may have to move.
    std::vector<int> m_pending;
    double m_energy = 0;
    double m_work = 0;
};

} // namespace tightrope
