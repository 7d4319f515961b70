#include "app/gui/menus/menus.h"
#include "app/gui/session/session.h"
#include "app/gui/session/workbench.h"
#include "widgets/graph/graph_panel.h"
#include "widgets/graph/graph_view.h"
#include "widgets/theme.h"

#include <QDockWidget>
#include <QMenu>
#include <QSettings>
#include <array>

namespace tightrope
{

namespace
{

QMenu* lessonsMenu(QMenu& parent, Session& session)
{
    auto* menu = new QMenu(&parent);
    for (const Lesson& lesson : lessons())
        menu->addAction(lesson.entry.title, &session, [&] { session.openLesson(lesson); });
    return menu;
}

void addWorkspaces(QMenu& menu, Actions& actions, Session& session)
{
    const std::array<Actions::Entry, 3> entries{
        {{"algorithm", "&Algorithm", "Alt+1", "What is the solver doing?"},
         {"answer", "Ans&wer", "Alt+2", "What came out, and is it right?"},
         {"tightness", "&Tightness", "Alt+3", "Why is it hard, and what would mend it?"}}};
    for (int index = 0; index < sizeOf(entries); ++index) {
        const auto question = static_cast<Question>(index);
        QAction* action = actions.addSwitch(
            menu, entries.at(index), [&session, question](bool) { session.ask(question); },
            [&session] { return session.hasModel(); });
        const auto show = [&session, action, question] {
            action->setChecked(session.currentWidget() == session.workbench && session.state.question() == question);
        };
        QObject::connect(action, &QAction::triggered, action, show);
        QObject::connect(&session, &Session::currentChanged, action, show);
        QObject::connect(&session.state, &ViewState::questionChanged, action, show);
    }
}

} // namespace

void fillViewMenu(QMenu& menu, Actions& actions, Session& session)
{
    constexpr double zoomStep = 1.5;
    const auto hasModel = [&] { return session.hasModel(); };
    actions.add(menu, {"samples", "&Samples", "Ctrl+1", "The start page, with the samples and lessons"},
                [&] { session.showStartPage(); });
    actions.add(menu, {"lessons", "Lesso&ns"}, {})->setMenu(lessonsMenu(menu, session));
    actions.add(
        menu, {"model", "&Model", "Ctrl+2"}, [&] { session.setCurrentWidget(session.workbench); }, hasModel);
    actions.add(menu, {"datasets", "&Datasets", "Ctrl+3", "Run several methods on a folder of models"},
                [&] { session.showDatasets(); });
    menu.addSeparator();
    addWorkspaces(menu, actions, session);
    menu.addSeparator();
    GraphPanel* graph = session.workbench->graph;
    actions.add(
        menu, {"zoomIn", "Zoom &In", "Ctrl++"}, [graph] { graph->view()->zoomBy(zoomStep); }, hasModel);
    actions.add(
        menu, {"zoomOut", "Zoom &Out", "Ctrl+-"}, [graph] { graph->view()->zoomBy(1 / zoomStep); }, hasModel);
    actions.add(
        menu, {"fit", "W&hole Graph", "Ctrl+0"}, [graph] { graph->view()->fit(); }, hasModel);
    actions.add(
        menu, {"find", "&Find Node", "Ctrl+F"}, [graph] { graph->startFinding(); }, hasModel);
    menu.addSeparator();

    const auto hasRun = [&] { return session.state.run() != nullptr; };
    const auto seekBy = [&](int steps) { session.state.seek(session.state.replay().frame() + steps); };
    actions.add(menu, {"previous", "&Earlier Instant", "Alt+Left"}, std::bind_front(seekBy, -1), hasRun);
    actions.add(menu, {"next", "&Later Instant", "Alt+Right"}, std::bind_front(seekBy, 1), hasRun);
    menu.addSeparator();

    QMenu* goTo = menu.addMenu("&Go to Panel");
    for (int digit = 4;
         const QString title : {"Solution", "Findings", "Inspector", "Alternatives", "Search tree", "Options"})
        actions.add(
            *goTo, {"goTo" + title, title, QString("Alt+%1").arg(digit++)},
            [&session, title] { session.workbench->goTo(title); },
            [&] { return session.hasModel() && !session.workbench->isPresenting(); });
    actions.add(
        *goTo, {"goToEdit", "Edit", "Alt+0"}, [&] { session.workbench->goTo("Edit"); },
        [&] { return session.state.isDrawing() && !session.workbench->isPresenting(); });
    QMenu* panels = menu.addMenu("&Panels");
    for (const QDockWidget* dock : session.workbench->findChildren<QDockWidget*>())
        panels->addAction(dock->toggleViewAction());
    actions.add(
        menu, {"resetLayout", "&Reset Layout"}, [&] { session.workbench->resetLayout(); },
        [&] { return !session.workbench->isPresenting(); });
    actions.addSwitch(menu, {"present", "Pr&esentation", "F11", "Hide the panels, and enlarge the type"},
                      [&, panels](bool presents) {
                          session.workbench->setPresenting(presents);
                          panels->setEnabled(!presents);
                          actions.update();
                      });
    const auto setDark = [&](bool isDark) {
        theme::apply(isDark);
        QSettings().setValue("dark", isDark);
        session.thumbnails.update();
    };
    actions.addSwitch(menu, {"dark", "Dar&k Theme"}, setDark)->setChecked(theme::isDark());
}

} // namespace tightrope
