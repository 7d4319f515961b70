#include "core/confine/progress.h"

#include "core/dual/storage/dual.h"
#include "core/dual/storage/work.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace tightrope
{
namespace
{

constexpr std::size_t maxShownCosts = 5000;
/// Each update keeps a copy of the dual.
constexpr int maxFineSteps = 3000;

bool isSmall(const Dual& dual)
{
    return dual.graph().messageSize() + dual.graph().unarySize() <= maxShownCosts;
}

} // namespace

double optimalityTolerance(double energy)
{
    return std::max(1e-6, 1e-9 * std::abs(energy));
}

Progress::Progress(const Model& model, std::span<const Fixing> fixings, GapTarget gapTarget, Observer* observer,
                   Limits& limits)
    : m_model(model)
    , m_fixings(fixings)
    , m_gapTarget(gapTarget)
    , m_observer(observer)
    , m_limits(limits)
    , m_range(costRange(model))
    , m_labeling(model.variableCount())
    , m_hard(model.variableCount())
    , m_doubts(model.variableCount())
{
    m_cutoff = model.energyLimit + 2 * roundingError(model.energyLimit);
    raiseExactBound(m_range.lowest);
}

// Reparametrized costs are never negative, so those of a labeling near the bound are no larger than the bound plus
// all that can cancel. Their rounding errors are a few hundred ulps of that at most.
double Progress::roundingError(double bound) const
{
    return 1e-9 + 1e-13 * (std::abs(bound) + 2 * m_range.negativeMass);
}

void Progress::offer(const Labeling& labeling, bool winsTies)
{
    if (!obeys(labeling, m_fixings))
        return;
    const double energy = m_model.energy(labeling);
    const std::lock_guard lock(m_mutex);
    if (energy == forbidden || !(energy < m_energy || (winsTies && energy == m_energy)))
        return;
    if (wantsPictures()) {
        LabelingImproved event;
        for (int variable = 0; variable < sizeOf(labeling); ++variable)
            if (labeling[variable] != m_labeling[variable])
                event.changes.emplace_back(variable, labeling[variable]);
        publish(std::move(event));
    }
    m_labeling = labeling;
    m_energy = energy;
    m_lowerBound = std::min(m_lowerBound, energy);
    m_unroundedBound = std::min(m_unroundedBound, energy);
    m_cutoff = std::min(m_cutoff, energy - slack());
    publishBounds();
}

double Progress::safeBound(double bound) const
{
    bound = std::min(bound, m_cutoff);
    if (bound < forbidden)
        bound -= roundingError(bound);
    return m_range.integral ? std::ceil(bound) + 0.0 : bound;
}

void Progress::raiseBound(double bound)
{
    const std::lock_guard lock(m_mutex);
    if (const double plain = std::min(bound, m_cutoff); plain < forbidden)
        raiseBounds(plain - roundingError(plain), safeBound(bound));
    else
        raiseExactBound(forbidden);
}

void Progress::raiseExactBound(double bound)
{
    raiseBounds(bound, bound);
}

void Progress::raiseBounds(double unrounded, double rounded)
{
    const std::lock_guard lock(m_mutex);
    rounded = rounded >= m_model.energyLimit ? m_energy : std::min(rounded, m_energy);
    unrounded = std::min(unrounded, m_energy);
    if (!(rounded > m_lowerBound) && !(unrounded > m_unroundedBound))
        return;
    m_lowerBound = std::max(m_lowerBound, rounded);
    m_unroundedBound = std::max(m_unroundedBound, unrounded);
    publishBounds();
}

void Progress::showClaim(double bound)
{
    const std::lock_guard lock(m_mutex);
    const double claim = std::min(bound, m_cutoff) - roundingError(std::min(bound, m_cutoff));
    if (bound != -forbidden && (!(claim > m_claim) || proves(claim)))
        return;
    if (std::max(std::exchange(m_claim, claim), claim) > m_unroundedBound)
        publishBounds();
}

void Progress::takeOutcome(const Progress& stage, double unit)
{
    if (stage.m_energy < forbidden)
        offer(stage.m_labeling);
    if (!m_lpBound && stage.m_lpBound)
        m_lpBound = unit * *stage.m_lpBound;
    setTightening(nullptr, stage.m_cycles);
    raiseExactBound(unit * stage.m_lowerBound);
    for (const Round& round : stage.m_rounds)
        m_rounds.push_back({round.hardNodes, unit * round.lowerBound, unit * round.energy, round.seconds});
    m_searchSeconds += stage.searchSeconds();
    m_removedLabels = stage.m_removedLabels;
    m_iterations += stage.m_iterations;
    setPartition(stage.m_hard, stage.m_doubts);
    for (const std::string& warning : stage.m_warnings)
        warn(warning);
}

// Watchers see the LP's own value, until rounding it up to a whole number completes the proof.
void Progress::publishBounds()
{
    const double own = proves(m_lowerBound) ? m_lowerBound : m_unroundedBound;
    publish(BoundsImproved{m_claim <= m_energy ? std::max(own, m_claim) : own, m_energy});
}

double Progress::energy() const
{
    const std::lock_guard lock(m_mutex);
    return m_energy;
}

double Progress::lowerBound() const
{
    const std::lock_guard lock(m_mutex);
    return m_lowerBound;
}

Labeling Progress::labeling() const
{
    const std::lock_guard lock(m_mutex);
    return m_energy < forbidden ? m_labeling : Labeling();
}

double Progress::roundingSlack() const
{
    const std::lock_guard lock(m_mutex);
    // The optimum may be anywhere between the bounds, so the tolerance is that of the value nearest to zero.
    const double tolerance =
        m_lowerBound == forbidden ? 0 : optimalityTolerance(std::clamp(0.0, m_lowerBound, m_energy));
    // No tolerance applies to a bound on the total: a whole total is below it or not.
    const bool seeksAnyLabeling = m_range.integral && m_energy == forbidden && m_model.energyLimit < forbidden;
    return (seeksAnyLabeling ? std::min(tolerance, 1.0) : tolerance) / 4;
}

double Progress::slack() const
{
    const std::lock_guard lock(m_mutex);
    const bool wholeSteps = m_range.integral && roundingError(m_energy < forbidden ? m_energy : m_lowerBound) < 1e-3;
    // A search that stops a gap short of a bound on the total may end with neither a labeling nor a proof.
    const bool mayLeaveGap = m_energy < forbidden || m_model.energyLimit == forbidden;
    // The last energy may be as small in size as any value between the bounds.
    const double gap = m_lowerBound < forbidden ? m_gapTarget.at(std::clamp(0.0, m_lowerBound, m_energy)) : 0;
    return std::max({roundingSlack(), wholeSteps ? 0.99 : 0, mayLeaveGap ? 0.99 * gap : 0});
}

double Progress::cutoff() const
{
    const std::lock_guard lock(m_mutex);
    return m_cutoff;
}

bool Progress::proves(double bound) const
{
    return bound == forbidden || (m_energy < forbidden && m_energy - bound <= optimalityTolerance(m_energy));
}

bool Progress::isProved() const
{
    const std::lock_guard lock(m_mutex);
    return proves(m_lowerBound);
}

bool Progress::isDoneBy(double bound) const
{
    const std::lock_guard lock(m_mutex);
    return m_lowerBound == forbidden || (isProved() ? proves(safeBound(bound)) : isGapReached());
}

bool Progress::isGapReached() const
{
    const std::lock_guard lock(m_mutex);
    return m_energy < forbidden && m_gapTarget.at(m_energy) > 0 && m_energy - m_lowerBound <= m_gapTarget.at(m_energy);
}

void Progress::finish()
{
    if (m_lowerBound > std::max(m_unroundedBound, m_claim) && !proves(m_lowerBound))
        publish(BoundsImproved{m_lowerBound, m_energy});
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
    return m_observer && m_observer->wantsFineSteps() && isSmall(dual) && m_fineSteps < maxFineSteps;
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
    if (wantsPictures() && isSmall(dual))
        publish(CostsChanged{std::make_shared<const Dual>(dual)});
}

void Progress::startRound(std::vector<ComponentReport> components)
{
    endLpPhase();
    m_rounds.push_back({sizeOf(flaggedIndices(m_hard)), m_lowerBound, m_energy, m_limits.seconds()});
    publish(RoundStarted{sizeOf(m_rounds), std::move(components)});
}

void Progress::endRound(std::vector<ComponentReport> components, std::vector<std::vector<int>> violations)
{
    m_rounds.back() = {m_rounds.back().hardNodes, m_lowerBound, m_energy, m_limits.seconds()};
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
