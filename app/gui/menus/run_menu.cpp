#include "app/gui/menus/menus.h"
#include "app/gui/session/session.h"

#include <QActionGroup>
#include <QMenu>

namespace tightrope
{

namespace
{

void fillSpeedMenu(QMenu& menu, Actions& actions, ViewState& state)
{
    menu.setObjectName("speeds");
    auto* group = new QActionGroup(&menu);
    for (const double speed : {0.125, 0.25, 0.5, 1.0, 2.0, 4.0}) {
        const QString title = speed < 1 ? QString("%1 times slower").arg(1 / speed)
            : speed > 1                 ? QString("%1 times faster").arg(speed)
                                        : "Usual speed";
        group
            ->addAction(actions.addSwitch(menu, {QString("speed%1").arg(speed), title},
                                          [&state, speed](bool) { state.setSpeed(speed); }))
            ->setChecked(speed == state.speed());
    }
}

} // namespace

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
        [&] {
            return control.isRunning() || control.isExplaining() || session.files.isLoading() || session.film.isSaving()
                || session.alternatives.isBusy() || session.weights.isSweeping() || session.companions.isBusy();
        });
    QAction* fine = actions.addSwitch(
        menu, {"fine", "&Fine Steps", "F9", "On a small model, make each message and each branch a step"},
        [&](bool shows) { session.state.setShowsFineSteps(shows); });
    QObject::connect(&session.state, &ViewState::modeChanged, fine,
                     [&session, fine] { fine->setChecked(session.state.showsFineSteps()); });
    actions.addSwitch(menu, {"slow", "S&low", "F7", "Slow motion: hold the solver for a moment at each step"},
                      [&](bool slow) { control.setSlow(slow); });
    fillSpeedMenu(*menu.addMenu("Speed of Slow &Motion"), actions, session.state);
    menu.addSeparator();

    QAction* compare = actions.addSwitch(
        menu, {"compare", "&Compare", "Ctrl+K", "Keep this run above the graph, to compare the next one with it"},
        [&](bool pinned) { session.setPinned(pinned); }, [&] { return session.hasResult() || session.pinned.run(); });
    QObject::connect(&session.pinned, &ViewState::runChanged, compare,
                     [&session, compare] { compare->setChecked(session.pinned.run() != nullptr); });
}

} // namespace tightrope
