#include "core/confine/progress.h"

#include <algorithm>
#include <cmath>

namespace tightrope
{

Progress::Progress(const Model& model, const Precision& precision, std::span<const Fixing> fixings, GapTarget gapTarget,
                   Reporter& reporter)
    : m_model(model)
    , m_fixings(fixings)
    , m_reporter(reporter)
    , m_precision(precision)
    , m_labeling(model.variableCount())
    , m_ledger(model, m_precision, gapTarget)
{
    publishBounds();
}

void Progress::offer(const Labeling& labeling, bool winsTies)
{
    if (!obeys(labeling, m_fixings) || isTheBest(labeling))
        return;
    const Sum energy = m_model.total(labeling);
    Labeling own = labeling;
    const std::lock_guard lock(m_mutex);
    if (!m_ledger.takeEnergy(energy, winsTies))
        return;
    // Nothing may throw before the labeling has followed its energy.
    m_labeling.swap(own);
    if (m_reporter.wantsPictures()) {
        LabelingImproved event;
        for (int variable = 0; variable < sizeOf(labeling); ++variable)
            if (labeling[variable] != own[variable])
                event.changes.emplace_back(variable, labeling[variable]);
        m_reporter.publish(std::move(event));
    }
    publishBounds();
}

bool Progress::isTheBest(const Labeling& labeling) const
{
    const std::lock_guard lock(m_mutex);
    return m_ledger.energy().value() < forbidden && labeling == m_labeling;
}

void Progress::setFrame(const CostFrame& frame)
{
    const std::lock_guard lock(m_mutex);
    m_ledger.setFrame(frame);
    m_reporter.setCostsShown(frame.isTheModels());
}

void Progress::raiseBound(double bound)
{
    const std::lock_guard lock(m_mutex);
    if (m_ledger.raiseBound(bound))
        publishBounds();
}

void Progress::raiseFirmBound(double bound)
{
    const std::lock_guard lock(m_mutex);
    if (m_ledger.raiseFirmBound(bound))
        publishBounds();
}

void Progress::closeGap()
{
    const std::lock_guard lock(m_mutex);
    if (m_ledger.closeGap())
        publishBounds();
}

void Progress::settleForPromise()
{
    const std::lock_guard lock(m_mutex);
    m_ledger.settleForPromise();
}

// Watchers see the LP's own value, until rounding it up to a step completes the proof.
void Progress::publishBounds()
{
    // Beside a large constant, an open gap must not look closed by rounding.
    const double open = m_ledger.unroundedBound() == 0 ? 0 : std::nextafter(m_ledger.unroundedBound(), -forbidden);
    m_shownBound = std::max(m_shownBound, m_ledger.isProved() ? m_ledger.bound().value() : open);
    m_reporter.publish(BoundsImproved{m_shownBound, m_ledger.energy().value()});
}

Ledger Progress::ledger() const
{
    const std::lock_guard lock(m_mutex);
    return m_ledger;
}

double Progress::energy() const
{
    const std::lock_guard lock(m_mutex);
    return m_ledger.energy().value() < forbidden ? m_ledger.frame().valueOf(m_ledger.energy()) : forbidden;
}

Labeling Progress::labeling() const
{
    const std::lock_guard lock(m_mutex);
    return m_ledger.energy().value() < forbidden ? m_labeling : Labeling();
}

void Progress::endLpPhase()
{
    const std::lock_guard lock(m_mutex);
    m_lpBound = lpBound();
}

double Progress::lpBound() const
{
    const std::lock_guard lock(m_mutex);
    return m_lpBound.value_or(m_ledger.unroundedBound());
}

void Progress::finish()
{
    const std::lock_guard lock(m_mutex);
    if (m_ledger.bound().value() > m_shownBound)
        m_reporter.publish(BoundsImproved{m_shownBound = m_ledger.bound().value(), m_ledger.energy().value()});
}

} // namespace tightrope
