#include "widgets/panels/narration_strip.h"

#include "widgets/state/narration.h"
#include "widgets/theme.h"

#include <QEvent>
#include <QPainter>
#include <QTextLayout>

namespace tightrope
{

namespace
{

constexpr int lineCount = 2;
constexpr QMargins margins(10, 4, 10, 2);

} // namespace

NarrationStrip::NarrationStrip(ViewState& state, QWidget* parent)
    : QLabel(parent)
{
    setObjectName("sentence");
    setTextFormat(Qt::PlainText);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    fitFont();
    for (const auto signal : {&ViewState::frameChanged, &ViewState::explanationChanged})
        connect(&state, signal, this, [this, &state] {
            setText(whatHappened(state));
            setToolTip(theme::plainTip(text()));
        });
}

void NarrationStrip::fitFont()
{
    setFixedHeight(lineCount * fontMetrics().lineSpacing() + margins.top() + margins.bottom());
}

void NarrationStrip::changeEvent(QEvent* event)
{
    if (event->type() == QEvent::FontChange)
        fitFont();
    QLabel::changeEvent(event);
}

// What does not fit ends in dots, and the tooltip has all of it.
void NarrationStrip::paintEvent(QPaintEvent* /*event*/)
{
    QPainter painter(this);
    QRect area = rect().marginsRemoved(margins);
    const QString whole = text().simplified();
    QTextLayout layout(whole, font());
    layout.beginLayout();
    for (int index = 0; index < lineCount; ++index) {
        QTextLine line = layout.createLine();
        if (!line.isValid())
            break;
        line.setLineWidth(area.width());
        const QString part = whole.mid(line.textStart(), index + 1 < lineCount ? line.textLength() : -1).trimmed();
        painter.drawText(area, fontMetrics().elidedText(part, Qt::ElideRight, area.width()));
        area.translate(0, fontMetrics().lineSpacing());
    }
    layout.endLayout();
}

} // namespace tightrope
