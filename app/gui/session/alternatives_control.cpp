#include "app/gui/session/alternatives_control.h"

#include <algorithm>
#include <utility>

namespace tightrope
{

namespace
{

/// The margin that nobody asked for gives up after this long.
constexpr double quickMarginSeconds = 3;

} // namespace

AlternativesControl::AlternativesControl(ViewState& state)
    : m_state(state)
{
    for (const auto signal : {&ViewState::runChanged, &ViewState::selectionChanged, &ViewState::colouringChanged})
        connect(&state, signal, this, &AlternativesControl::followState);
    for (const BackgroundLane* lane : {&m_listing, &m_allMargins, &m_oneMargin}) {
        connect(lane, &BackgroundLane::busyChanged, this, &AlternativesControl::activityChanged);
        connect(lane, &BackgroundLane::failed, this, &AlternativesControl::failed);
    }
    connect(&m_listing, &BackgroundLane::busyChanged, this, [this] {
        if (m_run && std::exchange(m_run->isListing, m_listing.isBusy()) != m_listing.isBusy())
            emit m_state.alternativesChanged();
    });
}

void AlternativesControl::followState()
{
    if (m_run != m_state.run()) {
        if (m_allMargins.isBusy())
            m_run->wantsAllMargins = false;
        for (BackgroundLane* lane : {&m_listing, &m_allMargins, &m_oneMargin})
            lane->abandon();
        m_run = m_state.run();
        m_askedNode = -1;
    }
    if (!m_run || !m_run->isOptimal())
        return;
    if (m_state.colouring() == Colouring::ExactMargin && !m_run->wantsAllMargins)
        findAllMargins();
    const int node = m_state.selection().node;
    if (node >= 0 && std::exchange(m_askedNode, node) != node
        && (m_run->margins.empty() || !m_run->margins[node].isProved()))
        startMargins(m_oneMargin, {node}, quickMarginSeconds);
}

void AlternativesControl::list(const ListRequest& request)
{
    if (!m_run || !m_run->isOptimal())
        return;
    m_run->alternatives = nullptr;
    m_state.chooseAlternative(-1);
    m_listing.start([this, request, file = m_state.document().file, options = m_run->answer().options,
                     result = *m_run->answer().result](const std::stop_token& stop, const BackgroundLane::Post& post) {
        const auto publish = [&](const AlternativeList& list) {
            post([this, copy = std::make_shared<const AlternativeList>(list)] {
                m_run->alternatives = copy;
                emit m_state.alternativesChanged();
            });
        };
        publish(findAlternatives({file->model, options, result, stop}, request, publish));
    });
}

void AlternativesControl::findAllMargins()
{
    if (!m_run || !m_run->isOptimal() || m_allMargins.isBusy())
        return;
    m_run->wantsAllMargins = true;
    startMargins(m_allMargins, {}, m_run->options.timeLimit);
    emit m_state.alternativesChanged();
}

void AlternativesControl::startMargins(BackgroundLane& lane, const std::vector<int>& variables, double seconds)
{
    Options options = m_run->answer().options;
    options.timeLimit = seconds;
    lane.start([this, variables, options, file = m_state.document().file,
                result = *m_run->answer().result](const std::stop_token& stop, const BackgroundLane::Post& post) {
        const auto publish = [&](const Margins& margins) { post([this, margins] { takeMargins(margins); }); };
        const Margins margins = findMargins({file->model, options, result, stop}, variables, publish);
        publish(margins);
        if (variables.empty())
            post([this, proved = std::ranges::count_if(margins.ofVariables, &Margin::isProved),
                  all = margins.ofVariables.size()] {
                emit logged(QString("%1 of %2 margins are proved").arg(proved).arg(all));
            });
    });
}

// Several jobs report on the same variables, each with the bounds that it knows.
void AlternativesControl::takeMargins(const Margins& margins)
{
    m_run->margins.resize(margins.ofVariables.size());
    for (int variable = 0; variable < sizeOf(m_run->margins); ++variable) {
        Margin& known = m_run->margins[variable];
        const Margin& news = margins.ofVariables[variable];
        if (known.isProved())
            continue;
        const double lower = std::max(known.lower, news.lower);
        known = news.isProved() || news.upper < known.upper ? news : known;
        known.lower = std::min(lower, known.upper);
    }
    for (const std::string& warning : margins.warnings)
        emit logged("Note: " + QString::fromStdString(warning));
    emit m_state.alternativesChanged();
}

void AlternativesControl::stop()
{
    for (BackgroundLane* lane : {&m_listing, &m_allMargins, &m_oneMargin})
        lane->requestStop();
}

} // namespace tightrope
