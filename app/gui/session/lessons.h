#pragma once

#include "widgets/pages/start_page.h"
#include "widgets/state/view_state.h"

namespace tightrope
{

/// What a lesson's task is checked against.
struct Attempt {
    const Model& original;
    const ViewState& state;
    const ViewState& pinned;
};

/// Its text and its model are NAME.md and NAME.cfn in resources/lessons.
struct Lesson {
    struct Task {
        QString wording;
        QString remarkWhenDone;
        bool (*isDone)(const Attempt&);
    };

    StartPage::Entry entry;
    Task task;
    Method method;
    /// A method whose finished run is pinned above.
    std::optional<Method> rival = {};
    Boundary boundary = Boundary::Keep;
    bool showsFineSteps = false;
    bool showsTree = false;

    QString text() const;
    Model model() const;
    Options options(Method chosen) const;
};

const std::vector<Lesson>& lessons();

} // namespace tightrope
