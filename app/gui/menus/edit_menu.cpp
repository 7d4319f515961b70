#include "app/gui/menus/menus.h"
#include "app/gui/session/session.h"
#include "app/gui/session/workbench.h"
#include "widgets/panels/inspector.h"

#include <QMenu>

namespace tightrope
{

void fillEditMenu(QMenu& menu, Actions& actions, Session& session)
{
    ViewState& state = session.state;
    const auto isEditable = [&] {
        return session.hasModel() && state.document().isEditable() && session.currentWidget() == session.workbench;
    };
    const auto hasSelection = [&state, isEditable] { return isEditable() && !state.selectedScope().empty(); };
    actions.add(
        menu, {"undo", "&Undo", "Ctrl+Z", "Take back the last what-if or edit"}, [&] { session.undo(); },
        [&] { return session.hasWhatIf() || session.edits.canUndo() || session.state.isRepainting(); });
    actions.add(
        menu, {"redo", "&Redo Edit", "Ctrl+Shift+Z"}, [&] { session.redo(); }, [&] { return session.edits.canRedo(); });
    menu.addSeparator();

    const auto editCosts = [&] {
        session.workbench->goTo("Inspector");
        session.workbench->inspector->startEditing();
    };
    actions.add(menu, {"editCosts", "Edit &Costs", "F2", "Choose a cost with the arrow keys, and type its new value"},
                editCosts, hasSelection);
    actions.add(
        menu, {"limit", "&Limit a Count or a Sum…", "Ctrl+L", "Add a constraint, and see what it costs"},
        [&] { emit state.limitRequested({}); },
        [&] { return session.hasModel() && session.currentWidget() == session.workbench; });
    QAction* draw = actions.addSwitch(
        menu, {"draw", "&Draw", "Ctrl+D", "Add, move, join and delete nodes, in a model of up to 100"},
        [&](bool draws) { state.setDrawing(draws); }, isEditable);
    QObject::connect(&state, &ViewState::modeChanged, draw, [&state, draw] { draw->setChecked(state.isDrawing()); });
    actions.add(
        menu, {"addNode", "&Add Node", "Ins"}, [&] { session.addNode(); },
        [&state, isEditable] { return isEditable() && state.isDrawing(); });
    actions.add(
        menu, {"delete", "Dele&te", "Del"}, [&] { session.apply(deleting(state.selectedScope())); },
        [&state, hasSelection] { return hasSelection() && state.isDrawing(); });
}

} // namespace tightrope
