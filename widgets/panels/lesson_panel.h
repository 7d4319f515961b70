#pragma once

#include <QWidget>

class QLabel;
class QPushButton;
class QTextBrowser;

namespace tightrope
{

/// A lesson's text, and below it the task and whether it is done.
class LessonPanel : public QWidget
{
    Q_OBJECT

public:
    explicit LessonPanel(QWidget* parent = nullptr);

    void setLesson(const QString& markdown, const QString& task, bool hasNext);
    void markDone(const QString& remark);

signals:
    void nextRequested();

private:
    void showTask(const QString& heading, const QString& text, const QColor& colour);

    QTextBrowser* m_text;
    QLabel* m_task;
    QPushButton* m_next;
};

} // namespace tightrope
