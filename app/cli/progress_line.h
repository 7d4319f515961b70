#pragma once

#include "app/cli/console.h"
#include "core/trace/trace.h"

namespace tightrope
{

/// Shows a run on standard error as it goes.
class ProgressLine : public Observer
{
public:
    /// Events go on to the trace, if there is one.
    ProgressLine(Console& console, Trace* trace)
        : m_console(console)
        , m_trace(trace)
    {
    }

    bool wantsPictures() const override { return m_trace != nullptr; }
    void onEvent(double seconds, const Event& event) override;

private:
    Console& m_console;
    Trace* m_trace;
    BoundsImproved m_bounds{-forbidden, forbidden};
    double m_work = 0;
    std::string m_stage = "starting";
};

} // namespace tightrope
