#include "app/gui/menus/menus.h"
#include "app/gui/session/session.h"

#include <QMenu>

namespace tightrope
{

void fillRunMenu(QMenu& menu, Actions& actions, Session& session)
{
    RunControl& control = session.control;
    actions.add(
        menu, {"run", "&Run", "F5", "Solve, or go on after a pause"}, [&] { session.run(); },
        [&] { return session.hasModel() && !control.isSolving(); });
    actions.add(
        menu, {"pause", "&Pause", "F6", "Hold the solver at its next step"}, [&] { control.setPaused(true); },
        [&] { return control.isSolving(); });
    actions.add(
        menu, {"step", "S&tep", "F10", "One iteration, search or check"}, [&] { session.step(); },
        [&] { return session.hasModel(); });
    actions.add(
        menu, {"stop", "&Stop", "Esc", "End the run with the best labeling so far, or cancel loading"},
        [&] { session.stop(); },
        [&] { return control.isRunning() || control.isExplaining() || session.files.isLoading(); });
    actions.addSwitch(menu, {"slow", "S&low", "F7", "Slow motion: hold the solver for a moment at each step"},
                      [&](bool slow) { control.setSlow(slow); });
    menu.addSeparator();

    QAction* compare = actions.addSwitch(
        menu, {"compare", "&Compare", "Ctrl+K", "Keep this run above the graph, to compare the next one with it"},
        [&](bool pinned) { session.setPinned(pinned); }, [&] { return session.hasResult() || session.pinned.run(); });
    QObject::connect(&session.pinned, &ViewState::runChanged, compare,
                     [&session, compare] { compare->setChecked(session.pinned.run() != nullptr); });
    actions.add(
        menu, {"undo", "&Undo What-If", "Ctrl+Z"}, [&] { control.undoWhatIf(); },
        [&] { return session.state.run() && session.state.run()->before; });
}

} // namespace tightrope
