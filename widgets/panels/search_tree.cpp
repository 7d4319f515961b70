#include "widgets/panels/search_tree.h"

#include "widgets/state/step_story.h"
#include "widgets/theme.h"

#include <QBoxLayout>
#include <QMouseEvent>
#include <QPainter>
#include <QScrollArea>
#include <algorithm>

namespace tightrope
{

namespace
{

constexpr int margin = 8;
constexpr int columnGap = 22;
constexpr int rowGap = 5;

QString boxText(const Document& document, const Branch& branch)
{
    return branchName(document, branch) + "   ≥ " + theme::number(branch.bound, 4);
}

QColor colourOf(Branch::Outcome outcome)
{
    return outcome == Branch::Outcome::Split     ? theme::dual
        : outcome == Branch::Outcome::Solved     ? theme::good
        : outcome == Branch::Outcome::HandedOver ? theme::primal
                                                 : theme::mutedText();
}

} // namespace

SearchTree::SearchTree(ViewState& state, QWidget* parent)
    : RefreshingWidget(parent)
    , m_state(state)
    , m_scroller(new QScrollArea)
    , m_canvas(new QWidget)
{
    setObjectName("searchTree");
    setAccessibleName("Search tree");
    setFocusPolicy(Qt::StrongFocus);
    m_canvas->setObjectName("branches");
    m_canvas->installEventFilter(this);
    m_scroller->setWidget(m_canvas);
    m_scroller->setWidgetResizable(true);
    m_scroller->setFrameShape(QFrame::NoFrame);
    m_scroller->setFocusPolicy(Qt::NoFocus);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(m_scroller);
    connect(&state, &ViewState::frameChanged, this, &SearchTree::requestRefresh);
    connect(&state, &ViewState::selectionChanged, m_canvas, qOverload<>(&QWidget::update));
}

/// Those of the last round so far that has any, one component after the other.
std::vector<int> SearchTree::framesToShow() const
{
    std::vector<int> shown;
    if (!m_run)
        return shown;
    const auto& frames = m_run->trace.frames;
    for (int index = 0; index < sizeOf(frames) && frames[index].round <= m_state.frame().round; ++index) {
        if (frames[index].branch && !shown.empty() && frames[shown[0]].round != frames[index].round)
            shown.clear();
        if (frames[index].branch)
            shown.push_back(index);
    }
    std::ranges::stable_sort(shown, {}, [&](int index) { return frames[index].branch->component; });
    return shown;
}

void SearchTree::refresh()
{
    m_run = m_state.run();
    m_document = m_state.document();
    m_items.clear();
    const std::vector<int> frames = framesToShow();
    QSize box(0, fontMetrics().height() + 6);
    for (const int frame : frames)
        box.setWidth(
            std::max(box.width(),
                     fontMetrics().horizontalAdvance(boxText(m_document, *m_run->trace.frames[frame].branch)) + 14));
    QSize whole;
    std::vector<int> ancestors;
    for (int row = 0; const int frame : frames) {
        const Branch& branch = *m_run->trace.frames[frame].branch;
        const int depth = sizeOf(branch.path);
        ancestors.resize(depth);
        // A first child continues its parent's row.
        row += m_items.empty() || (depth > 0 && ancestors.back() == sizeOf(m_items) - 1) ? 0 : 1;
        const QRect place({margin + depth * (box.width() + columnGap), margin + row * (box.height() + rowGap)}, box);
        m_items.push_back({frame, depth > 0 ? ancestors.back() : -1, place});
        ancestors.push_back(sizeOf(m_items) - 1);
        whole = whole.expandedTo({place.right() + fontMetrics().horizontalAdvance(closingReason(branch)) + 2 * margin,
                                  place.bottom() + margin});
    }
    m_canvas->setMinimumSize(whole.expandedTo({0, 0}));
    m_canvas->resize(m_canvas->size().expandedTo(whole));
    if (const auto now = std::ranges::find(m_items, m_state.replay().frame(), &Item::frame); now != m_items.end())
        m_scroller->ensureVisible(now->box.right(), now->box.center().y(), 2 * box.width(), 2 * box.height());
    m_canvas->update();
}

QPixmap SearchTree::picture(QSize size)
{
    refreshNow();
    m_canvas->resize(m_canvas->minimumSize().expandedTo(size));
    QRect part({}, size);
    if (const auto now = std::ranges::find(m_items, m_state.replay().frame(), &Item::frame); now != m_items.end())
        part.moveCenter(now->box.center());
    part.moveTo(std::clamp(part.x(), 0, m_canvas->width() - size.width()),
                std::clamp(part.y(), 0, m_canvas->height() - size.height()));
    QPixmap picture(size);
    QPainter painter(&picture);
    painter.setFont(font());
    painter.translate(-part.topLeft());
    paintTree(painter, part);
    return picture;
}

bool SearchTree::eventFilter(QObject* /*watched*/, QEvent* event)
{
    if (event->type() == QEvent::Paint) {
        QPainter painter(m_canvas);
        paintTree(painter, static_cast<QPaintEvent*>(event)->rect());
    }
    if (event->type() == QEvent::MouseButtonPress && m_run == m_state.run())
        for (const Item& item : m_items)
            if (item.box.contains(static_cast<QMouseEvent*>(event)->pos()))
                m_state.seek(item.frame);
    return false;
}

void SearchTree::keyPressEvent(QKeyEvent* event)
{
    refreshIfStale();
    const int key = event->key();
    const int step = key == Qt::Key_Down || key == Qt::Key_Right ? 1
        : key == Qt::Key_Up || key == Qt::Key_Left               ? -1
                                                                 : 0;
    if (step == 0 || m_items.empty())
        return RefreshingWidget::keyPressEvent(event);
    const auto now =
        static_cast<int>(std::ranges::find(m_items, m_state.replay().frame(), &Item::frame) - m_items.begin());
    const int next = now < sizeOf(m_items) ? now + step : step > 0 ? 0 : now - 1;
    m_state.seek(m_items[std::clamp(next, 0, sizeOf(m_items) - 1)].frame);
}

void SearchTree::paintTree(QPainter& painter, const QRect& area) const
{
    painter.fillRect(area, theme::canvas());
    painter.setPen(theme::mutedText());
    if (m_items.empty())
        painter.drawText(m_canvas->rect().adjusted(margin, 0, -margin, 0), Qt::AlignCenter | Qt::TextWordWrap,
                         m_state.showsFineSteps()
                             ? "The tree appears when the search of a small model begins."
                             : "Switch on Run > Fine Steps, and run a small model, to see the tree of its search.");
    painter.setRenderHint(QPainter::Antialiasing);
    for (const Item& item : m_items)
        paintItem(painter, item);
}

void SearchTree::paintItem(QPainter& painter, const Item& item) const
{
    const Branch& branch = branchOf(item);
    const int now = m_state.replay().frame();
    // A replay shows what is still to come only faintly.
    painter.setOpacity(item.frame > now ? 0.25 : 1);
    if (item.parent >= 0) {
        const QRect& parent = m_items[item.parent].box;
        const int elbow = parent.right() + columnGap / 2;
        const int y = item.box.center().y();
        painter.setPen(QPen(theme::mutedText(), 1.2));
        painter.drawPolyline(QPolygon({{parent.right() + 1, parent.center().y()},
                                       {elbow, parent.center().y()},
                                       {elbow, y},
                                       {item.box.left(), y}}));
    }
    const QColor colour = colourOf(branch.outcome);
    const bool holdsSelected = !branch.path.empty() && branch.path.back().first == m_state.selection().node;
    painter.setBrush(theme::withAlpha(colour, holdsSelected ? 130 : 40));
    painter.setPen(item.frame == now ? QPen(theme::text(), 2.5) : QPen(colour, 1.2));
    painter.drawRoundedRect(item.box, 5, 5);
    painter.setPen(theme::text());
    painter.drawText(item.box, Qt::AlignCenter, boxText(m_document, branch));
    painter.setPen(colour);
    painter.drawText(item.box.translated(item.box.width() + margin, 0), Qt::AlignVCenter | Qt::TextDontClip,
                     closingReason(branch));
}

} // namespace tightrope
