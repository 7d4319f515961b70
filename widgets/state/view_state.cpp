#include "widgets/state/view_state.h"

#include <algorithm>

namespace tightrope
{

const Frame& ViewState::frame() const
{
    static const Frame start;
    return m_run ? m_run->trace.frames[m_replay.frame()] : start;
}

BoundsImproved ViewState::bounds() const
{
    if (m_run && m_following && !m_run->result && !m_run->trace.bounds.empty())
        return {m_run->trace.bounds.back().lower, m_run->trace.bounds.back().upper};
    return {frame().lower, frame().upper};
}

const Dual* ViewState::costs() const
{
    if (frame().costs)
        return frame().costs.get();
    return m_run && m_run->result ? m_run->result->dual.get() : nullptr;
}

void ViewState::setDocument(Document document, bool keepsView)
{
    m_document = std::move(document);
    m_run = nullptr;
    m_replay = Replay(m_document ? m_document.model().variableCount() : 0);
    if (!keepsView || m_selection.region >= 0 || m_selection.cycle >= 0)
        m_selection = {};
    if (!keepsView)
        m_colouring = Colouring::Partition;
    emit documentChanged(keepsView);
    emit colouringChanged();
    setRun(nullptr);
}

void ViewState::setScene(std::shared_ptr<const Scene> scene)
{
    m_document.scene = std::move(scene);
    emit documentChanged(false);
}

void ViewState::setRun(std::shared_ptr<Run> run)
{
    if (!run || run->explanation.get() != explanation())
        m_selection.region = m_selection.cycle = -1;
    m_run = std::move(run);
    m_replay = Replay(sizeOf(m_replay.hard()));
    m_following = true;
    noteProgress();
    noteExplanation();
}

void ViewState::noteProgress()
{
    if (m_run && m_following)
        m_replay.seek(m_run->trace, frameCount() - 1);
    emit runChanged();
    emit frameChanged();
}

void ViewState::noteExplanation()
{
    if (!explanation() || m_selection.region >= sizeOf(explanation()->regions))
        m_selection.region = -1;
    if (!explanation() || m_selection.cycle >= sizeOf(explanation()->frustration.cycles))
        m_selection.cycle = -1;
    emit explanationChanged();
    emit selectionChanged();
}

void ViewState::seek(int frame)
{
    if (!m_run)
        return;
    m_replay.seek(m_run->trace, std::clamp(frame, 0, frameCount() - 1));
    m_following = m_replay.frame() == frameCount() - 1;
    emit frameChanged();
}

void ViewState::setFollowing(bool following)
{
    m_following = following;
    if (following)
        seek(frameCount() - 1);
}

void ViewState::select(const Selection& selection)
{
    m_selection = selection;
    emit selectionChanged();
}

void ViewState::setShowsMatches(bool shows)
{
    m_showsMatches = shows;
    emit colouringChanged();
}

void ViewState::setShowsCosts(bool shows)
{
    m_showsCosts = shows;
    emit colouringChanged();
}

void ViewState::setSpeed(double speed)
{
    m_speed = speed;
    emit speedChanged();
}

void ViewState::setColouring(Colouring colouring)
{
    m_colouring = colouring;
    emit colouringChanged();
}

} // namespace tightrope
