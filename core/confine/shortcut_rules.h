#pragma once

#include "core/confine/round_rules.h"

namespace tightrope
{

/// Algorithm 2 with the strategy's shortcuts: it stops when the gap closes, repairs labelings, grows B ahead of the
/// checks, and pushes the boundary's costs into B. With none of them switched on, these are the paper's rules.
class ShortcutRules : public RoundRules
{
public:
    using RoundRules::RoundRules;

    bool hasEnded(const HardPart& hardPart) const override;
    void afterCheck(const HardPart& hardPart, const Partition& partition, const Labeling& labeling,
                    const std::vector<Violation>& violations) override;
    void growFurther(const HardPart& hardPart, const Flags& before, Flags& hard) const override;
    void welcome(const Flags& hard, std::span<const int> joined) override;

private:
    const Shortcuts& m_shortcuts = m_run.strategy.shortcuts;
    double m_workAtRepair = 0;
};

} // namespace tightrope
