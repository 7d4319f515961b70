#include "app/gui/session/limits.h"

#include "app/gui/session/session.h"
#include "widgets/pages/limit_dialog.h"
#include "widgets/state/edits.h"

namespace tightrope
{

void askForLimit(Session& session, const QString& label)
{
    ViewState& state = session.state;
    auto* dialog = new LimitDialog(state.document(), state.tally().isOutdated ? Labeling() : state.tally().labeling,
                                   label, session.window());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    // Its nodes are those of this model.
    QObject::connect(&state, &ViewState::documentChanged, dialog, [dialog](bool keepsView) {
        if (!keepsView)
            dialog->reject();
    });
    QObject::connect(dialog, &QDialog::accepted, &session, [&session, &state, dialog] {
        const auto before = state.run();
        session.solveAgain(constrained(state.document(), dialog->constraint()));
        if (state.run() && state.run() != before)
            state.run()->limit = dialog->description();
        if (!state.isDrawing())
            state.setQuestion(Question::Answer);
    });
    dialog->open();
}

} // namespace tightrope
