#include "widgets/panels/narration_strip.h"

#include "widgets/theme.h"

#include <QResizeEvent>

#include <algorithm>

namespace tightrope
{
namespace
{

/// Beyond these, the tooltip has the rest.
constexpr int mostLines = 6;

} // namespace

NarrationStrip::NarrationStrip(ViewState& state, const QString& name, int leastLines, const Teller& tell)
    : m_leastLines(leastLines)
{
    setObjectName(name);
    setTextFormat(Qt::PlainText);
    setWordWrap(true);
    setAlignment(Qt::AlignTop);
    setContentsMargins(10, 4, 10, 4);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    fitText(true);
    for (const auto signal : {&ViewState::frameChanged, &ViewState::explanationChanged, &ViewState::selectionChanged,
                              &ViewState::alternativesChanged, &ViewState::questionChanged})
        connect(&state, signal, this, [this, &state, tell] {
            setText(tell(state).simplified());
            setToolTip(theme::plainTip(QString(text()).replace(". ", ".\n")));
            fitText(false);
        });
    connect(&state, &ViewState::documentChanged, this, [this](bool keepsView) {
        if (!keepsView)
            clear();
        fitText(!keepsView);
    });
}

void NarrationStrip::fitText(bool mayShrink)
{
    const QMargins margins = contentsMargins();
    const int line = fontMetrics().lineSpacing();
    const int needed = fontMetrics().boundingRect({0, 0, contentsRect().width(), 0}, Qt::TextWordWrap, text()).height();
    const int wanted = std::clamp(needed, m_leastLines * line, mostLines * line) + margins.top() + margins.bottom();
    setFixedHeight(mayShrink ? wanted : std::max(wanted, height()));
}

void NarrationStrip::resizeEvent(QResizeEvent* event)
{
    if (event->size().width() != event->oldSize().width())
        fitText(true);
}

void NarrationStrip::changeEvent(QEvent* event)
{
    QLabel::changeEvent(event);
    if (event->type() == QEvent::FontChange)
        fitText(true);
}

} // namespace tightrope
