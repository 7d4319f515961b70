#pragma once

#include "core/confine/hard_part.h"
#include "core/confine/partition.h"

// What a method decides between the steps of Algorithm 2. Each choice here keeps the result exact: the check alone
// decides what is optimal, and by the paper's Proposition 2 a larger B is always safe.
namespace tightrope
{

/// Dense-CombiLP as the paper has it: A and B are disjoint, and the factors between them are checked.
class RoundRules
{
public:
    explicit RoundRules(RunState& run)
        : m_run(run)
    {
    }
    virtual ~RoundRules() = default;

    virtual Flags nodesToSearch(const Partition& partition) const { return partition.hard; }
    /// Sorted sets of those nodes that no factor joins.
    virtual std::vector<std::vector<int>> components(const Flags& hard) const;
    virtual std::vector<Violation> check(const Partition& partition, const Labeling& labeling) const;
    /// Unless the strategy says otherwise, it goes on until its check passes, even if the bounds have met before.
    virtual bool hasEnded(const HardPart& hardPart) const;
    virtual void afterCheck(const HardPart& /*hardPart*/, const Partition& /*partition*/, const Labeling& /*labeling*/,
                            const std::vector<Violation>& /*violations*/)
    {
    }
    /// B has gained the nodes that failed the check, and may be given more.
    virtual void growFurther(const HardPart& /*hardPart*/, const Flags& /*before*/, Flags& /*hard*/) const { }
    /// Before these nodes are first searched.
    virtual void welcome(const Flags& /*hard*/, std::span<const int> /*joined*/) { }

    /// An excess this small on every factor would still be within the tolerance.
    double noise() const;

protected:
    RunState& m_run;
};

/// CombiLP, the paper's Theorem 1: the border of A is searched too, and must keep its labels.
class OverlapRules : public RoundRules
{
public:
    using RoundRules::RoundRules;

    Flags nodesToSearch(const Partition& partition) const override;
    std::vector<Violation> check(const Partition& partition, const Labeling& labeling) const override;
};

} // namespace tightrope
