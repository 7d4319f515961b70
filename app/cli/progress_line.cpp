#include "app/cli/progress_line.h"

#include "core/support/numbers.h"

#include <fmt/core.h>
#include <numeric>

namespace tightrope
{

void ProgressLine::onEvent(double seconds, const Event& event)
{
    if (m_trace)
        m_trace->onEvent(seconds, event);
    if (const auto* warning = std::get_if<Warning>(&event))
        m_console.warn(warning->text);
    else if (const auto* bounds = std::get_if<BoundsImproved>(&event))
        m_bounds = *bounds;
    else if (const auto* done = std::get_if<WorkDone>(&event))
        m_work = done->work;
    else if (const auto* iteration = std::get_if<IterationEnded>(&event))
        m_stage = fmt::format("iteration {}", iteration->iteration);
    else if (const auto* step = std::get_if<TighteningStepped>(&event))
        m_stage = !step->goesOn    ? "searching"
            : step->isSemidefinite ? "semidefinite relaxation"
                                   : fmt::format("tightening, {} cycles", step->cycles);
    else if (const auto* round = std::get_if<RoundStarted>(&event))
        m_stage = fmt::format("round {}, B has {}", round->round,
                              std::accumulate(round->components.begin(), round->components.end(), 0,
                                              [](int sum, const ComponentReport& part) { return sum + part.size; }));
    // What matters most comes first, since a narrow terminal cuts the line.
    if (m_console.isProgressDue())
        m_console.showProgress(fmt::format("{:.1f} s  energy {}  bound {}  {}  {}", seconds,
                                           formatEnergy(m_bounds.upper), formatEnergy(m_bounds.lower),
                                           formatWork(m_work), m_stage));
}

} // namespace tightrope
