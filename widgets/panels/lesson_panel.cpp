#include "widgets/panels/lesson_panel.h"

#include "widgets/theme.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QTextBrowser>

namespace tightrope
{

LessonPanel::LessonPanel(QWidget* parent)
    : QWidget(parent)
    , m_text(new QTextBrowser)
    , m_task(new QLabel)
    , m_next(new QPushButton("&Next lesson"))
{
    m_text->setObjectName("lesson");
    m_text->setFrameShape(QFrame::NoFrame);
    m_text->document()->setIndentWidth(20);
    m_text->document()->setDocumentMargin(8);
    m_task->setObjectName("task");
    m_task->setWordWrap(true);
    m_task->setTextFormat(Qt::RichText);
    m_next->setObjectName("nextLesson");
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(4, 0, 2, 4);
    layout->setSpacing(5);
    layout->addWidget(m_text, 1);
    layout->addWidget(m_task);
    layout->addWidget(m_next);
    connect(m_next, &QPushButton::clicked, this, &LessonPanel::nextRequested);
}

void LessonPanel::setLesson(const QString& markdown, const QString& task, bool hasNext)
{
    m_text->setMarkdown(markdown);
    m_next->setVisible(hasNext);
    showTask("Your task.", task, theme::violated);
}

void LessonPanel::markDone(const QString& remark)
{
    showTask("✓ Done.", remark, theme::good);
}

void LessonPanel::showTask(const QString& heading, const QString& text, const QColor& colour)
{
    m_task->setText("<b>" + heading + "</b> " + text.toHtmlEscaped());
    m_task->setStyleSheet("QLabel { border: 2px solid " + colour.name() + "; border-radius: 4px; padding: 4px; }");
}

} // namespace tightrope
