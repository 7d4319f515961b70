#include "app/gui/session/lesson_control.h"

#include "widgets/panels/lesson_panel.h"

#include <utility>

namespace tightrope
{

LessonControl::LessonControl(ViewState& state, const ViewState& pinned, LessonPanel& panel)
    : m_state(state)
    , m_pinned(pinned)
    , m_panel(panel)
{
    for (const auto signal : {&ViewState::frameChanged, &ViewState::selectionChanged})
        connect(&state, signal, this, &LessonControl::check);
}

void LessonControl::begin(const Lesson& lesson)
{
    m_lesson = &lesson;
    m_original = m_state.document().file;
    m_isDone = false;
    m_showedFineSteps = m_state.showsFineSteps();
    m_state.setShowsFineSteps(lesson.showsFineSteps);
    m_panel.setLesson(lesson.text(), lesson.task.wording, &lesson != &lessons().back());
}

void LessonControl::end()
{
    if (std::exchange(m_lesson, nullptr))
        m_state.setShowsFineSteps(m_showedFineSteps);
}

void LessonControl::check()
{
    if (!m_lesson || m_isDone || !m_state.run() || !m_lesson->task.isDone({m_original->model, m_state, m_pinned}))
        return;
    m_isDone = true;
    m_panel.markDone(m_lesson->task.remarkWhenDone);
}

} // namespace tightrope
