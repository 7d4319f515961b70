#include "core/trace/trace.h"

#include <algorithm>
#include <utility>

namespace tightrope
{

namespace
{

/// A long search adds a frame no more often than this.
constexpr double secondsPerFrame = 0.2;

/// A node that changes twice within a frame has not changed.
void addFlips(std::vector<int>& flips, const std::vector<int>& more)
{
    std::vector<int> both;
    std::set_symmetric_difference(flips.begin(), flips.end(), more.begin(), more.end(), std::back_inserter(both));
    flips = std::move(both);
}

} // namespace

void Trace::onEvent(double now, const Event& event)
{
    seconds = now;
    if (const auto* phase = std::get_if<PhaseStarted>(&event)) {
        m_phase = phase->phase;
    } else if (const auto* improved = std::get_if<BoundsImproved>(&event)) {
        m_next.lower = improved->lower;
        m_next.upper = improved->upper;
        bounds.push_back({seconds, m_next.iteration, improved->lower, improved->upper});
    } else if (const auto* partition = std::get_if<PartitionChanged>(&event)) {
        for (const int node : partition->flipped)
            m_next.hardNodes += (m_hard[node] ^= 1) ? 1 : -1;
        addFlips(m_next.flipped, partition->flipped);
    } else if (const auto* bystanders = std::get_if<BystandersChanged>(&event)) {
        addFlips(m_next.flippedBystanders, bystanders->flipped);
    } else if (const auto* done = std::get_if<WorkDone>(&event)) {
        work = done->work;
        showNewsOfSearch();
    } else if (const auto* labeling = std::get_if<LabelingImproved>(&event)) {
        for (const auto& [node, label] : labeling->changes)
            m_next.relabeled.emplace_back(node, std::exchange(m_labeling[node], label) ^ label);
    } else if (const auto* costs = std::get_if<CostsChanged>(&event)) {
        m_next.costs = costs->dual;
    } else if (const auto* counted = std::get_if<LabelsCounted>(&event)) {
        m_next.labelsInPlay = std::make_shared<const std::vector<int>>(counted->inPlay);
    } else if (const auto* removed = std::get_if<LabelsRemoved>(&event)) {
        removedLabels = removed->labels;
    } else if (const auto* iteration = std::get_if<IterationEnded>(&event)) {
        m_next.iteration = iteration->iteration;
        endFrame(m_phase == Phase::Dual ? Frame::Kind::Iteration : Frame::Kind::PostProcessing, seconds);
    } else if (const auto* started = std::get_if<RoundStarted>(&event)) {
        m_next.round = started->round;
        m_next.components = started->components;
        endFrame(Frame::Kind::Search, seconds);
    } else if (const auto* tightened = std::get_if<TighteningStepped>(&event)) {
        m_isTightening = tightened->goesOn;
        if (m_isTightening) {
            m_next.cycles = tightened->cycles;
            m_next.isSemidefinite = tightened->isSemidefinite;
            endFrame(Frame::Kind::Tightening, seconds);
        }
    } else if (const auto* ended = std::get_if<RoundEnded>(&event)) {
        m_next.components = ended->components;
        m_next.violations = ended->violations;
        m_next.costs = frames.back().costs;
        endFrame(Frame::Kind::Check, seconds);
    } else if (const auto* updated = std::get_if<NodeUpdated>(&event)) {
        m_next.update = std::make_shared<const NodeUpdate>(updated->update);
        endFrame(Frame::Kind::Iteration, seconds);
        ++frames.back().iteration;
    } else if (const auto* branched = std::get_if<Branched>(&event)) {
        m_next.branch = std::make_shared<const Branch>(branched->branch);
        m_next.costs = frames.back().costs;
        endFrame(Frame::Kind::MidSearch, seconds);
    } else {
        warnings.push_back(std::get<Warning>(event).text);
    }
}

void Trace::showNewsOfSearch()
{
    const Frame& last = frames.back();
    const bool hasNews = m_next.lower != last.lower || m_next.upper != last.upper
        || (last.kind == Frame::Kind::Tightening && !m_isTightening);
    if (!last.isSearching()
        || (last.branch && last.branch->outcome != Branch::Outcome::HandedOver && seconds < last.seconds + 1)
        || seconds < last.seconds + secondsPerFrame || !hasNews)
        return;
    m_next.costs = last.costs;
    m_next.cycles = m_isTightening ? last.cycles : 0;
    m_next.isSemidefinite = m_isTightening && last.isSemidefinite;
    endFrame(m_isTightening ? Frame::Kind::Tightening : Frame::Kind::MidSearch, seconds);
}

int Trace::roundStart(int frame) const
{
    while (frame > 0 && frames[frame].kind > Frame::Kind::Search)
        --frame;
    return frame;
}

Trace Trace::withoutFineSteps() const
{
    Trace coarse = *this;
    for (int index = 0; index + 1 < sizeOf(frames); ++index) {
        const Frame& frame = coarse.frames[index];
        Frame& next = coarse.frames[index + 1];
        if (!frame.isFine())
            continue;
        addFlips(next.flipped, frame.flipped);
        addFlips(next.flippedBystanders, frame.flippedBystanders);
        next.relabeled.insert(next.relabeled.begin(), frame.relabeled.begin(), frame.relabeled.end());
    }
    std::erase_if(coarse.frames, [](const Frame& frame) { return frame.isFine(); });
    return coarse;
}

void Trace::endFrame(Frame::Kind kind, double now)
{
    seconds = now;
    m_next.kind = kind;
    m_next.seconds = seconds;
    frames.push_back(std::exchange(
        m_next, {kind, seconds, m_next.lower, m_next.upper, m_next.iteration, m_next.round, m_next.hardNodes}));
    m_next.labelsInPlay = frames.back().labelsInPlay;
}

void Replay::seek(const Trace& trace, int frame)
{
    while (m_frame < frame)
        apply(trace.frames[++m_frame]);
    while (m_frame > frame)
        apply(trace.frames[m_frame--]);
}

void Replay::apply(const Frame& frame)
{
    for (const int node : frame.flipped)
        m_hard[node] ^= 1;
    for (const int node : frame.flippedBystanders)
        m_bystanders[node] ^= 1;
    for (const auto& [node, change] : frame.relabeled)
        m_labeling[node] ^= change;
}

std::vector<int> Replay::joinedRounds(const Trace& trace) const
{
    const auto isAscent = [&](int frame) { return trace.frames[frame].kind < Frame::Kind::Search; };
    int first = m_frame;
    while (first > 0 && !isAscent(first) && !isAscent(first - 1))
        --first;
    std::vector<int> rounds(m_hard.size());
    for (int node = 0; node < sizeOf(m_hard); ++node)
        rounds[node] = !m_hard[node] ? -1 : isAscent(first) ? 0 : trace.frames[first].round;
    for (int frame = first + 1; frame <= m_frame; ++frame)
        for (const int node : trace.frames[frame].flipped)
            if (m_hard[node])
                rounds[node] = trace.frames[frame].round;
    return rounds;
}

} // namespace tightrope
