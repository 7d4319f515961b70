#include "widgets/film/film.h"

#include "widgets/state/narration.h"
#include "widgets/theme.h"

#include <algorithm>

namespace tightrope
{

namespace
{

constexpr int width = 900;
constexpr int captionHeight = 92;
constexpr int treeHeight = 220;
/// Of the type and the marks, for a room.
constexpr double enlargement = 1.35;
constexpr int boundsHeight = 190;
constexpr int margin = 12;
/// Of the quick steps, and of the rounds.
constexpr int maxPicturesOfAKind = 50;
constexpr int lastMilliseconds = 3000;

void addEvenly(const std::vector<int>& frames, std::vector<int>& chosen)
{
    const long count = std::min(sizeOf(frames), maxPicturesOfAKind);
    for (long index = 0; index < count; ++index)
        chosen.push_back(frames[index * (sizeOf(frames) - 1) / std::max(1L, count - 1)]);
}

/// The start says nothing, and is left out.
std::vector<int> chooseFrames(const Trace& trace)
{
    std::vector<int> quick;
    std::vector<int> rounds;
    for (int frame = 1; frame < sizeOf(trace.frames); ++frame)
        (isQuick(trace.frames[frame]) ? quick : rounds).push_back(frame);
    std::vector<int> chosen;
    addEvenly(quick, chosen);
    addEvenly(rounds, chosen);
    std::ranges::sort(chosen);
    return chosen.empty() ? std::vector{0} : chosen;
}

int graphHeight(const Scene& scene)
{
    return static_cast<int>(std::clamp(width * scene.bounds.height() / scene.bounds.width() + 50, 260.0, 520.0));
}

void paintCaption(QPainter& painter, const ViewState& state)
{
    const QRect area(margin, margin / 2, width - 2 * margin, captionHeight - margin / 2);
    painter.setPen(theme::text());
    painter.drawText(area.adjusted(0, painter.fontMetrics().height() + 2, 0, 0), Qt::TextWordWrap, whatHappened(state));
    painter.setPen(theme::mutedText());
    painter.drawText(area, Qt::AlignRight, state.document().name + ", " + state.run()->methodName());
    painter.save();
    QFont bold = painter.font();
    bold.setBold(true);
    painter.setFont(bold);
    painter.setPen(theme::text());
    painter.drawText(area, Qt::AlignLeft, frameTitle(state.frame()));
    painter.restore();
}

} // namespace

Film::Film(const ViewState& shown, const Viewport& viewport, bool withBounds)
    : m_frames(chooseFrames(shown.run()->trace))
{
    if (withBounds)
        m_bounds.emplace(m_state, m_nonePinned);
    if (std::ranges::any_of(shown.run()->trace.frames, [](const Frame& frame) { return frame.branch != nullptr; }))
        m_tree.emplace(m_state);
    QFont type = m_graph.font();
    type.setPointSizeF(enlargement * type.pointSizeF());
    for (QWidget* view :
         std::initializer_list<QWidget*>{&m_graph, m_bounds ? &*m_bounds : nullptr, m_tree ? &*m_tree : nullptr})
        if (view)
            view->setFont(type);
    m_state.setDocument(shown.document());
    m_state.setRun(shown.run());
    m_state.lookLike(shown);
    m_state.setShowsFineSteps(m_tree.has_value());
    m_state.select({.node = shown.selection().node, .factor = shown.selection().factor});
    m_graph.setViewport(viewport);
}

std::vector<int> Film::milliseconds() const
{
    std::vector<int> times(m_frames.size());
    std::ranges::transform(m_frames, times.begin(),
                           [this](int frame) { return 2 * replayMilliseconds(m_state.run()->trace.frames[frame]); });
    times.back() = lastMilliseconds;
    return times;
}

QImage Film::draw(int picture)
{
    m_state.seek(m_frames[picture]);
    const QRect graph(0, captionHeight, width, graphHeight(*m_state.document().scene));
    const int belowTree = graph.bottom() + 1 + (m_tree ? treeHeight : 0);
    QImage image(width, belowTree + (m_bounds ? boundsHeight : 0), QImage::Format_RGB32);
    image.fill(theme::canvas());
    QPainter painter(&image);
    painter.setFont(m_graph.font());
    paintCaption(painter, m_state);
    m_graph.paintTo(painter, graph);
    if (m_tree)
        painter.drawPixmap(0, graph.bottom() + 1, m_tree->picture({width, treeHeight}));
    if (m_bounds)
        painter.drawPixmap(0, belowTree, m_bounds->picture({width, boundsHeight}));
    painter.end();
    return image;
}

} // namespace tightrope
