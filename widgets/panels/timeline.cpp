#include "widgets/panels/timeline.h"

#include "widgets/state/narration.h"
#include "widgets/theme.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QLabel>
#include <QMouseEvent>
#include <QPainter>
#include <QToolButton>
#include <cmath>

namespace tightrope
{
namespace
{

using Kind = Frame::Kind;

constexpr double inset = 7;

struct PhaseLook {
    QColor colour;
    /// The longest first.
    QStringList names;
};

/// As wide for every frame, so that the track does not move.
class SteadyTitle : public QLabel
{
public:
    QSize sizeHint() const override
    {
        return {fontMetrics().horizontalAdvance("Round 888: search") + 8, QLabel::sizeHint().height()};
    }
    QSize minimumSizeHint() const override { return sizeHint(); }
};

PhaseLook lookOf(Kind kind, bool isSemidefinite)
{
    if (isSemidefinite)
        return {theme::withAlpha(theme::lifted, 80), {"semidefinite", "SDP"}};
    switch (kind) {
    case Kind::Iteration:
        return {theme::withAlpha(theme::easy, 120), {"dual iterations", "dual"}};
    case Kind::Search:
        return {theme::withAlpha(theme::hard, 70), {"rounds"}};
    case Kind::Tightening:
        return {theme::withAlpha(theme::cycle, 80), {"tightening", "cycles"}};
    default:
        return {theme::withAlpha(theme::mutedText(), 70), {"post-processing", "post"}};
    }
}

} // namespace

TimelineTrack::TimelineTrack(ViewState& state)
    : m_state(state)
{
    setObjectName("timeline");
    setAccessibleName("Timeline");
    setFocusPolicy(Qt::StrongFocus);
    setMinimumSize(160, 28);
    setToolTip("Drag to replay the run. Alt+Left and Alt+Right go step by step.");
    connect(&state, &ViewState::runChanged, this, &TimelineTrack::arrange);
    connect(&state, &ViewState::frameChanged, this, qOverload<>(&QWidget::update));
}

void TimelineTrack::arrange()
{
    m_stretches.clear();
    for (int index = 1; index < m_state.frameCount(); ++index) {
        const Kind own = m_state.run()->trace.frames[index].kind;
        const Kind kind = own == Kind::Tightening ? own : std::min(own, Kind::Search);
        const bool isSemidefinite = m_state.run()->trace.frames[index].isSemidefinite;
        if (m_stretches.empty()
            || ((m_stretches.back().kind != kind || m_stretches.back().isSemidefinite != isSemidefinite)
                && own != Kind::End))
            m_stretches.push_back({kind, isSemidefinite, index, index});
        m_stretches.back().last = index;
    }
    m_shares.assign(1, 0);
    for (const Stretch& stretch : m_stretches) {
        const int count = stretch.last - stretch.first + 1;
        for (int step = 0; step < count; ++step)
            m_shares.push_back(m_shares.back() + (stretch.kind == Kind::Search ? 2 : 1) / std::sqrt(count));
    }
    for (const double total = std::max(m_shares.back(), 1.0); double& share : m_shares)
        share /= total;
}

double TimelineTrack::positionOf(int frame) const
{
    return inset + (width() - 2 * inset) * m_shares[frame];
}

void TimelineTrack::paintEvent(QPaintEvent* /*event*/)
{
    QPainter painter(this);
    const QRectF track(inset, 4, width() - 2 * inset, height() - 8);
    painter.fillRect(track, theme::withAlpha(theme::rule(), 120));
    for (const Stretch& stretch : m_stretches) {
        const QRectF box(QPointF(positionOf(stretch.first - 1), track.top()),
                         QPointF(positionOf(stretch.last), track.bottom()));
        const PhaseLook look = lookOf(stretch.kind, stretch.isSemidefinite);
        const bool isSearch = stretch.kind == Kind::Search;
        painter.fillRect(box, look.colour);
        painter.setPen(theme::withAlpha(theme::hard, 150));
        for (int frame = stretch.first;
             isSearch && frame <= stretch.last && box.width() > 2 * (stretch.last - stretch.first); ++frame)
            if (m_state.run()->trace.frames[frame].kind == Kind::Search)
                painter.drawLine(QLineF(positionOf(frame), track.bottom() - 3, positionOf(frame), track.bottom() - 1));
        painter.setPen(theme::text());
        for (const QString& name : look.names) {
            if (fontMetrics().horizontalAdvance(name) + 6 < box.width()) {
                painter.drawText(box, Qt::AlignCenter, name);
                break;
            }
        }
    }
    if (!m_state.run())
        return;
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(theme::canvas());
    painter.setBrush(hasFocus() ? theme::dual : theme::text());
    painter.drawRoundedRect(QRectF(positionOf(m_state.replay().frame()) - 3, 1, 6, height() - 2), 3, 3);
}

void TimelineTrack::mouseMoveEvent(QMouseEvent* event)
{
    const double share = (event->position().x() - inset) / (width() - 2 * inset);
    const auto nearest = std::min_element(m_shares.begin(), m_shares.end(), [share](double a, double b) {
        return std::abs(a - share) < std::abs(b - share);
    });
    m_state.seek(static_cast<int>(nearest - m_shares.begin()));
}

void TimelineTrack::keyPressEvent(QKeyEvent* event)
{
    const int key = event->key();
    if (key == Qt::Key_Left || key == Qt::Key_Right)
        m_state.seek(m_state.replay().frame() + (key == Qt::Key_Left ? -1 : 1));
    else if (key == Qt::Key_Home || key == Qt::Key_End)
        m_state.seek(key == Qt::Key_Home ? 0 : m_state.frameCount() - 1);
    else
        QWidget::keyPressEvent(event);
}

Timeline::Timeline(ViewState& state, QWidget* parent)
    : QWidget(parent)
    , m_state(state)
{
    auto* layout = new QHBoxLayout(this);
    layout->setContentsMargins(4, 3, 8, 3);
    layout->setSpacing(0);
    const auto addButton = [&](const QString& name, const QString& tip, const std::function<void()>& act) {
        auto* button = new QToolButton;
        button->setObjectName(name + "Frame");
        button->setIcon(theme::icon(name));
        button->setToolTip(tip);
        button->setAutoRaise(true);
        connect(button, &QToolButton::clicked, this, act);
        layout->addWidget(button);
        return button;
    };
    addButton("first", "To the start", [&state] { state.seek(0); });
    addButton("previous", "One step back", [&state] { state.seek(state.replay().frame() - 1); });
    QToolButton* play = addButton("run", "Replay", [] {});
    addButton("next", "One step on", [&state] { state.seek(state.replay().frame() + 1); });
    addButton("last", "To the latest step", [&state] { state.setFollowing(true); });
    play->setCheckable(true);
    auto* title = new SteadyTitle;

    auto* follow = new QCheckBox("Follow latest");
    follow->setObjectName("follow");
    layout->addWidget(new TimelineTrack(state), 1);
    layout->addWidget(title);
    layout->addWidget(follow);

    connect(play, &QToolButton::toggled, this, [this, play](bool playing) {
        play->setIcon(theme::icon(playing ? "pause" : "run"));
        if (playing && m_state.replay().frame() + 1 == m_state.frameCount())
            m_state.seek(0);
        if (playing)
            m_player.start(replayMilliseconds({}));
        else
            m_player.stop();
    });
    connect(&m_player, &QTimer::timeout, this, [this, play] {
        playOn();
        play->setChecked(!m_state.isFollowing());
    });
    connect(follow, &QCheckBox::clicked, &state, &ViewState::setFollowing);
    connect(&state, &ViewState::frameChanged, this, [this, title, follow] {
        title->setText(frameTitle(m_state.frame()));
        follow->setChecked(m_state.isFollowing());
        setEnabled(m_state.run() != nullptr);
    });
}

void Timeline::playOn()
{
    m_state.seek(m_state.replay().frame() + 1);
    m_player.setInterval(qRound(replayMilliseconds(m_state.frame()) / m_state.speed()));
}

} // namespace tightrope
