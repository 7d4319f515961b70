#include "core/confine/reporter.h"

#include "core/dual/storage/dual.h"
#include "core/dual/storage/structure.h"
#include "core/dual/storage/work.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <array>

namespace tightrope
{

Reporter::Reporter(int nodes, Observer* observer, Limits& limits)
    : m_observer(observer)
    , m_limits(limits)
    , m_record{Flags(nodes), Flags(nodes)}
{
}

Reporter::Record Reporter::record() const
{
    const std::lock_guard lock(m_mutex);
    Record record = m_record;
    record.searchSeconds += m_searchStart ? m_limits.seconds() - *m_searchStart : 0;
    return record;
}

bool Reporter::canShow(const Dual& dual) const
{
    return m_showsCosts && dual.graph().messageSize() + dual.graph().unarySize() <= tuning::rounds::maxShownCosts;
}

bool Reporter::wantsFineSteps(const Dual& dual) const
{
    const std::lock_guard lock(m_mutex);
    return m_observer && m_observer->wantsFineSteps() && canShow(dual) && m_fineSteps < tuning::rounds::maxFineSteps;
}

void Reporter::publish(const Event& event)
{
    if (!m_observer)
        return;
    const std::lock_guard lock(m_mutex);
    const auto tell = [&] { m_observer->onEvent(m_limits.seconds(), event); };
    if (isStep(event) || std::holds_alternative<WorkDone>(event))
        m_limits.whileHeld(tell);
    else
        tell();
}

void Reporter::startPhase(Phase phase)
{
    const std::lock_guard lock(m_mutex);
    const double now = m_limits.seconds();
    m_record.searchSeconds += now - m_searchStart.value_or(now);
    m_searchStart = phase == Phase::Search ? std::optional(now) : std::nullopt;
    publish(PhaseStarted{phase});
}

void Reporter::endIterations(int count)
{
    const std::lock_guard lock(m_mutex);
    publish(IterationEnded{m_record.iterations += count});
}

void Reporter::endFineStep(const Event& event)
{
    const std::lock_guard lock(m_mutex);
    ++m_fineSteps;
    publish(event);
}

void Reporter::setPartition(const Flags& hard, const Flags& doubts)
{
    const std::lock_guard lock(m_mutex);
    PartitionChanged sides;
    BystandersChanged bystanders;
    for (int node = 0; wantsPictures() && node < sizeOf(hard); ++node) {
        if (hard[node] != m_record.hard[node])
            sides.flipped.push_back(node);
        if ((hard[node] && !doubts[node]) != (m_record.hard[node] && !m_record.doubts[node]))
            bystanders.flipped.push_back(node);
    }
    m_record.hard = hard;
    m_record.doubts = doubts;
    if (!sides.flipped.empty())
        publish(std::move(sides));
    if (!bystanders.flipped.empty())
        publish(std::move(bystanders));
}

void Reporter::setPart(std::span<const int> nodes, std::span<const int> hard, std::span<const int> doubts)
{
    const std::lock_guard lock(m_mutex);
    std::array flags{m_record.hard, m_record.doubts};
    for (const int side : {0, 1}) {
        for (const int node : nodes)
            flags[side][node] = false;
        for (const int node : side == 0 ? hard : doubts)
            flags[side][node] = true;
    }
    setPartition(flags[0], flags[1]);
}

void Reporter::addWork(double work)
{
    const std::lock_guard lock(m_mutex);
    if ((m_work += work) >= m_shownWork + workPerReport)
        showWork();
}

void Reporter::showWork()
{
    const std::lock_guard lock(m_mutex);
    publish(WorkDone{m_shownWork = m_work});
}

// Counting costs about an iteration, so a large model's counts come ever more rarely, except after the first labeling
// and after a round that has found a better one.
void Reporter::showLabelsInPlay(const Dual& dual, double energy)
{
    const std::lock_guard lock(m_mutex);
    const bool hasNews = energy < m_countedEnergy && (m_countedEnergy == forbidden || m_searchStart.has_value());
    if (!m_observer || !m_observer->wantsLabelsInPlay() || (m_work < m_nextCountAt && !hasNews && !canShow(dual)))
        return;
    m_countedEnergy = energy;
    m_nextCountAt = std::max(tuning::rounds::countSpacing * m_work, m_work + dual.graph().work());
    m_limits.whileHeld([&] { publish(LabelsCounted{countLabelsInPlay(dual, energy)}); });
}

void Reporter::showCosts(const Dual& dual)
{
    if (wantsPictures() && canShow(dual))
        publish(CostsChanged{std::make_shared<const Dual>(dual)});
}

void Reporter::removeLabels(std::vector<std::pair<int, Label>> labels)
{
    const std::lock_guard lock(m_mutex);
    m_record.removedLabels = sizeOf(labels);
    publish(LabelsRemoved{std::move(labels)});
}

void Reporter::warn(const std::string& text)
{
    const std::lock_guard lock(m_mutex);
    if (std::ranges::count(m_record.warnings, text) > 0)
        return;
    m_record.warnings.push_back(text);
    publish(Warning{text});
}

} // namespace tightrope
