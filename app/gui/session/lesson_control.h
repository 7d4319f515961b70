#pragma once

#include "app/gui/session/lessons.h"

namespace tightrope
{

class LessonPanel;

/// Shows the open lesson, and watches for its task to be done.
class LessonControl : public QObject
{
    Q_OBJECT

public:
    LessonControl(ViewState& state, const ViewState& pinned, LessonPanel& panel);

    /// The state's document is the lesson's model.
    void begin(const Lesson& lesson);
    void end();
    /// Null outside a lesson.
    const Lesson* current() const { return m_lesson; }
    bool isTaskDone() const { return m_isDone; }

private:
    void check();

    ViewState& m_state;
    const ViewState& m_pinned;
    LessonPanel& m_panel;
    const Lesson* m_lesson = nullptr;
    std::shared_ptr<const ModelFile> m_original;
    bool m_isDone = false;
    /// The user's own choice, which the lesson has overruled.
    bool m_showedFineSteps = false;
};

} // namespace tightrope
