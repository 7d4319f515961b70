#pragma once

#include "core/confine/run_state.h"
#include "core/dual/storage/subproblem.h"
#include "core/dual/tightening/cycle.h"

#include <map>
#include <optional>

namespace tightrope
{

class LiveReport;

/// Solves B component by component, in parallel, and remembers those that the next round leaves unchanged.
class HardPart
{
public:
    struct Component {
        std::vector<int> nodes;
        /// Until it has been searched.
        std::optional<Subproblem> problem = {};
        Reduction reduction = {};
        SearchResult result = {};
        double seconds = 0;
        /// Its search was given up, since B will grow there.
        bool isOutgrown = false;
    };

    /// The relaxations start with `cycles`.
    HardPart(RunState& run, double budget, std::vector<Cycle> cycles = {})
        : m_run(run)
        , m_budget(budget)
        , m_knownCycles(std::move(cycles))
    {
    }

    /// For the next round. B may only grow from round to round.
    void setComponents(std::vector<std::vector<int>> groups);
    /// Solves the new components, and raises the bound by them. Writes the best labels found for B into `labeling`, and
    /// returns whether they are worth checking: optimal on B, or bound to fail.
    bool solve(const Flags& hard, Labeling& labeling);

    /// The bound on the whole model that the last round gave, and the best that any gave.
    double totalBound() const;
    double bestBound() const { return m_bestBound; }
    /// By first node.
    std::map<int, Component>& components() { return m_components; }
    /// All that the components' bounds rest on.
    std::vector<Cycle> cycles() const;
    std::vector<ComponentReport> reports() const;
    double work() const { return m_work; }
    bool hasClosedByCycles() const;

private:
    Origin originOf(const Component& component, const Reduction& reduction) const;
    void recordCertificates() const;
    bool willGrow(const Component& component, const Flags& hard, const Labeling& labeling) const;
    LiveReport liveReport(Labeling labeling, const Labeling& start) const;
    /// With the back end, or else with the relaxations alone.
    void attack(Component& component, SearchRequest request, LiveReport& report, int part, bool searches) const;
    void finish(Component& component) const;

    RunState& m_run;
    double m_budget;
    std::vector<Cycle> m_knownCycles;
    double m_work = 0;
    double m_boundOutside = 0;
    double m_bestBound = -forbidden;
    std::map<int, Component> m_components;
    /// The new ones, in the order of their turns.
    std::vector<Component*> m_open;
};

} // namespace tightrope
