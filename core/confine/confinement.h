#pragma once

#include "core/confine/hard_part.h"
#include "core/confine/partition.h"

namespace tightrope
{

enum class Criterion {
    Boundary, ///< Dense-CombiLP: A and B are disjoint, and the factors between them are checked.
    Overlap,  ///< CombiLP: the border of A is searched too, and must keep its labels.
};

/// The rounds of the paper's Algorithm 2: search B, check, grow B.
class Confinement
{
public:
    explicit Confinement(RunState& run, double budget = forbidden)
        : m_run(run)
        , m_shortcuts(run.strategy.shortcuts)
        , m_hardPart(run, budget)
    {
    }

    /// Returns false if the search ran out of budget. Throws Stopped at a limit.
    bool run(Partition partition, Criterion criterion);

private:
    bool hasEnded() const;
    void repair(const Flags& searched, Labeling labeling, const std::vector<Violation>& violations);
    bool grow(const std::vector<Violation>& violations, const Labeling& labeling);
    double noise() const;

    RunState& m_run;
    const Shortcuts& m_shortcuts;
    HardPart m_hardPart;
    Partition m_partition;
    double m_workAtRepair = 0;
};

} // namespace tightrope
