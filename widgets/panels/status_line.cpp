#include "widgets/panels/status_line.h"

#include "widgets/state/answer_story.h"
#include "widgets/theme.h"

#include <QBoxLayout>
#include <QLabel>

namespace tightrope
{

StatusLine::StatusLine(ViewState& state, QWidget* parent)
    : QWidget(parent)
    , m_state(state)
    , m_status(theme::headingLabel({}))
    , m_energy(new QLabel)
    , m_gap(new QLabel)
    , m_hard(new QLabel)
{
    m_status->setObjectName("status");
    m_status->setWordWrap(false);
    m_energy->setObjectName("energy");
    m_gap->setObjectName("gapNow");
    m_hard->setObjectName("sizeOfB");
    m_energy->setToolTip("The energy of the best labeling so far");
    m_energy->setTextInteractionFlags(Qt::TextSelectableByMouse);
    m_gap->setToolTip("The energy less the lower bound. At zero the labeling is proved optimal.");
    m_hard->setToolTip(
        "The nodes that are searched: those that the LP leaves in doubt, and any that it is cheaper to take along");
    auto* layout = new QHBoxLayout(this);
    layout->setContentsMargins(12, 0, 8, 0);
    layout->setSpacing(14);
    for (QLabel* label : {m_status, m_energy, m_gap, m_hard})
        layout->addWidget(label);

    for (const auto signal : {&ViewState::frameChanged, &ViewState::runChanged})
        connect(&state, signal, this, &StatusLine::showFrame);
}

void StatusLine::setActivity(const QString& activity)
{
    m_activity = activity;
    showFrame();
}

void StatusLine::showFrame()
{
    const Tally& tally = m_state.tally();
    const Run* run = m_state.run().get();
    const bool hasEnded =
        m_activity.isEmpty() && !tally.isOutdated && run && run->result && m_state.frame().kind == Frame::Kind::End;
    m_status->setText(!m_activity.isEmpty()    ? m_activity
                          : tally.isOutdated   ? "Outdated"
                          : hasEnded           ? QString::fromStdString(statusTitle(run->answer().result->status))
                          : run                ? "Replay"
                          : m_state.document() ? "Ready"
                                               : "");
    const QString style =
        hasEnded ? "QLabel { color: " + (run->isOptimal() ? theme::good : theme::primal).name() + "; }" : "";
    if (style != m_status->styleSheet())
        m_status->setStyleSheet(style);
    m_energy->setText(tally.energy < forbidden ? priceText(m_state.document(), tally.energy) : "");
    m_gap->setText(tally.energy < forbidden ? "gap " + gapText(tally.gap) : "");
    m_hard->setText(tally.hasPartition ? QString("B: %1 of %2").arg(tally.inB()).arg(tally.standings.size()) : "");
    for (QLabel* label : {m_energy, m_gap, m_hard})
        theme::setProvisional(label, run && !run->result);
}

} // namespace tightrope
