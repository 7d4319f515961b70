#include "app/gui/menus/menus.h"
#include "app/gui/session/session.h"
#include "app/gui/session/workbench.h"
#include "widgets/graph/graph_panel.h"
#include "widgets/graph/graph_view.h"
#include "widgets/theme.h"

#include <QDockWidget>
#include <QMenu>
#include <QSettings>

namespace tightrope
{

void fillViewMenu(QMenu& menu, Actions& actions, Session& session)
{
    constexpr double zoomStep = 1.5;
    const auto hasModel = [&] { return session.hasModel(); };
    actions.add(menu, {"samples", "&Samples", "Ctrl+1", "The start page, with the samples and lessons"},
                [&] { session.showStartPage(); });
    actions.add(
        menu, {"model", "&Model", "Ctrl+2"}, [&] { session.setCurrentWidget(session.workbench); }, hasModel);
    actions.add(menu, {"datasets", "&Datasets", "Ctrl+3"}, [&] { session.showDatasets(); });
    menu.addSeparator();

    GraphPanel* graph = session.workbench->graph;
    actions.add(
        menu, {"zoomIn", "Zoom &In", "Ctrl++"}, [graph] { graph->view()->zoomBy(zoomStep); }, hasModel);
    actions.add(
        menu, {"zoomOut", "Zoom &Out", "Ctrl+-"}, [graph] { graph->view()->zoomBy(1 / zoomStep); }, hasModel);
    actions.add(
        menu, {"fit", "&Whole Graph", "Ctrl+0"}, [graph] { graph->view()->fit(); }, hasModel);
    actions.add(
        menu, {"find", "&Find Node", "Ctrl+F"}, [graph] { graph->startFinding(); }, hasModel);
    menu.addSeparator();

    const auto hasRun = [&] { return session.state.run() != nullptr; };
    const auto seekBy = [&](int steps) { session.state.seek(session.state.replay().frame() + steps); };
    actions.add(menu, {"previous", "&Earlier Instant", "Alt+Left"}, std::bind_front(seekBy, -1), hasRun);
    actions.add(menu, {"next", "&Later Instant", "Alt+Right"}, std::bind_front(seekBy, 1), hasRun);
    menu.addSeparator();

    QMenu* goTo = menu.addMenu("&Go to Panel");
    for (int digit = 1; const QString title :
                        {"Solution", "Inspector", "Hard regions", "Cycles", "Alternatives", "Search tree", "Options"})
        actions.add(
            *goTo, {"goTo" + title, title, QString("Alt+%1").arg(digit++)},
            [&session, title] { session.workbench->goTo(title); },
            [&] { return session.hasModel() && !session.workbench->isPresenting(); });
    actions.add(
        *goTo, {"goToEdit", "Edit", "Alt+8"}, [&] { session.workbench->goTo("Edit"); },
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
    actions.addSwitch(menu, {"dark", "Dark &Theme"}, setDark)->setChecked(theme::isDark());
}

} // namespace tightrope
