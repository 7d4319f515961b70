#include "core/confine/progress.h"

#include "core/dual/storage/dual.h"
#include "core/dual/storage/work.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace tightrope
{
namespace
{

constexpr std::size_t maxShownCosts = 5000;
/// Each update keeps a copy of the dual.
constexpr int maxFineSteps = 3000;

/// A stand-in's costs would mean nothing to whoever knows the model's.
bool canBeShown(const Dual& dual, const CostFrame& frame)
{
    return frame.isTheModels() && dual.graph().messageSize() + dual.graph().unarySize() <= maxShownCosts;
}

} // namespace

Progress::Progress(const Model& model, std::span<const Fixing> fixings, GapTarget gapTarget, Observer* observer,
                   Limits& limits)
    : m_model(model)
    , m_fixings(fixings)
    , m_observer(observer)
    , m_limits(limits)
    , m_precision(model)
    , m_labeling(model.variableCount())
    , m_ledger(model, m_precision, gapTarget)
    , m_hard(model.variableCount())
    , m_doubts(model.variableCount())
{
    publishBounds();
}

void Progress::offer(const Labeling& labeling, bool winsTies)
{
    if (!obeys(labeling, m_fixings))
        return;
    const Sum energy = m_model.total(labeling);
    Labeling own = labeling;
    const std::lock_guard lock(m_mutex);
    if (!m_ledger.takeEnergy(energy, winsTies))
        return;
    // Nothing may throw before the labeling has followed its energy.
    m_labeling.swap(own);
    if (wantsPictures()) {
        LabelingImproved event;
        for (int variable = 0; variable < sizeOf(labeling); ++variable)
            if (labeling[variable] != own[variable])
                event.changes.emplace_back(variable, labeling[variable]);
        publish(std::move(event));
    }
    publishBounds();
}

void Progress::setFrame(const CostFrame& frame)
{
    const std::lock_guard lock(m_mutex);
    m_ledger.setFrame(frame);
}

void Progress::raiseBound(double bound)
{
    const std::lock_guard lock(m_mutex);
    if (m_ledger.raiseBound(bound))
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
    const double open = std::nextafter(m_ledger.unroundedBound(), -forbidden);
    m_shownBound = std::max(m_shownBound, m_ledger.isProved() ? m_ledger.bound().value() : open);
    publish(BoundsImproved{m_shownBound, m_ledger.energy().value()});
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

void Progress::finish()
{
    if (m_ledger.bound().value() > m_shownBound)
        publish(BoundsImproved{m_shownBound = m_ledger.bound().value(), m_ledger.energy().value()});
}

void Progress::startPhase(Phase phase)
{
    m_searchSeconds = searchSeconds();
    m_phase = phase;
    m_phaseStart = m_limits.seconds();
    publish(PhaseStarted{phase});
}

double Progress::searchSeconds() const
{
    return m_searchSeconds + (m_phase == Phase::Search ? m_limits.seconds() - m_phaseStart : 0);
}

void Progress::endIterations(int count)
{
    publish(IterationEnded{m_iterations += count});
}

bool Progress::wantsFineSteps(const Dual& dual) const
{
    const std::lock_guard lock(m_mutex);
    return m_observer && m_observer->wantsFineSteps() && canBeShown(dual, m_ledger.frame())
        && m_fineSteps < maxFineSteps;
}

void Progress::endFineStep(const Event& event)
{
    const std::lock_guard lock(m_mutex);
    ++m_fineSteps;
    publish(event);
}

void Progress::setPartition(const Flags& hard, const Flags& doubts)
{
    PartitionChanged sides;
    BystandersChanged bystanders;
    for (int node = 0; wantsPictures() && node < sizeOf(hard); ++node) {
        if (hard[node] != m_hard[node])
            sides.flipped.push_back(node);
        if ((hard[node] && !doubts[node]) != (m_hard[node] && !m_doubts[node]))
            bystanders.flipped.push_back(node);
    }
    m_hard = hard;
    m_doubts = doubts;
    if (!sides.flipped.empty())
        publish(std::move(sides));
    if (!bystanders.flipped.empty())
        publish(std::move(bystanders));
}

void Progress::setPart(std::span<const int> nodes, std::span<const int> hard, std::span<const int> doubts)
{
    const std::lock_guard lock(m_mutex);
    std::array flags{m_hard, m_doubts};
    for (const int side : {0, 1}) {
        for (const int node : nodes)
            flags[side][node] = false;
        for (const int node : side == 0 ? hard : doubts)
            flags[side][node] = true;
    }
    setPartition(flags[0], flags[1]);
}

void Progress::endLpPhase()
{
    m_lpBound = lpBound();
}

void Progress::endTighteningStep(int cycles, bool goesOn)
{
    publish(TighteningStepped{cycles, goesOn});
}

void Progress::setTightening(std::shared_ptr<const Tightening> proof, int cycles)
{
    m_tightening = std::move(proof);
    m_cycles = cycles;
}

void Progress::addWork(double work)
{
    const std::lock_guard lock(m_mutex);
    if ((m_work += work) >= m_shownWork + workPerReport)
        showWork();
}

void Progress::showWork()
{
    const std::lock_guard lock(m_mutex);
    publish(WorkDone{m_shownWork = m_work});
}

void Progress::showCosts(const Dual& dual)
{
    if (wantsPictures() && canBeShown(dual, ledger().frame()))
        publish(CostsChanged{std::make_shared<const Dual>(dual)});
}

Round Progress::roundOf(int hardNodes) const
{
    return {hardNodes, m_ledger.bound().value(), m_ledger.energy().value(), m_limits.seconds()};
}

void Progress::startRound(std::vector<ComponentReport> components)
{
    endLpPhase();
    m_rounds.push_back(roundOf(sizeOf(flaggedIndices(m_hard))));
    publish(RoundStarted{sizeOf(m_rounds), std::move(components)});
}

void Progress::endRound(std::vector<ComponentReport> components, std::vector<std::vector<int>> violations)
{
    m_rounds.back() = roundOf(m_rounds.back().hardNodes);
    publish(RoundEnded{sizeOf(m_rounds), std::move(components), std::move(violations)});
}

void Progress::removeLabels(std::vector<std::pair<int, Label>> labels)
{
    m_removedLabels = sizeOf(labels);
    publish(LabelsRemoved{std::move(labels)});
}

void Progress::warn(const std::string& text)
{
    const std::lock_guard lock(m_mutex);
    m_warnings.push_back(text);
    publish(Warning{text});
}

void Progress::warnOnce(const std::string& text)
{
    const std::lock_guard lock(m_mutex);
    if (std::ranges::count(m_warnings, text) == 0)
        warn(text);
}

void Progress::publish(const Event& event)
{
    if (!m_observer)
        return;
    const std::lock_guard lock(m_mutex);
    const Stopwatch held;
    m_observer->onEvent(m_limits.seconds(), event);
    if (isStep(event) || std::holds_alternative<WorkDone>(event))
        m_limits.excludeSeconds(held.seconds());
}

} // namespace tightrope
