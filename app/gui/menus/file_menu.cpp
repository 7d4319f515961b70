#include "app/gui/menus/file_dialogs.h"
#include "app/gui/menus/menus.h"
#include "app/gui/session/session.h"
#include "app/gui/session/workbench.h"
#include "widgets/export.h"
#include "widgets/graph/graph_panel.h"
#include "widgets/pages/datasets_page.h"
#include "widgets/pages/new_model_dialog.h"
#include "widgets/panels/findings_panel.h"
#include "widgets/panels/solution_panel.h"
#include "widgets/panels/terms_panel.h"

#include <QMenu>
#include <QMessageBox>
#include <QPushButton>
#include <QSettings>

namespace tightrope
{
namespace
{

constexpr int maxRecentFiles = 8;

/// The dialog is kept, so that a wrong path can be corrected.
void askForNewModel(Session& session)
{
    auto* dialog = session.window()->findChild<NewModelDialog*>();
    if (!dialog) {
        dialog = new NewModelDialog(session.window());
        QObject::connect(dialog, &QDialog::accepted, &session, [&session, dialog] { session.create(dialog->order()); });
    }
    dialog->open();
}

void askToSaveModel(Session& session, const std::function<void()>& then)
{
    const bool isDrawn = session.state.document().isEditable() && !session.state.document().model().positions.empty();
    askToSave(session, "Save the model", writableFilters(isDrawn ? ".cfn" : ".h5"), "",
              [&session, then](const QString& path) { session.files.saveModel(path, then); });
}

void askAboutEdits(Session& session, const std::function<void()>& leave)
{
    auto* box = new QMessageBox(QMessageBox::Question, "Tightrope", "The model has edits that are not saved.",
                                QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, session.window());
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->button(QMessageBox::Discard)->setText("&Discard");
    QObject::connect(box, &QDialog::finished, &session, [&session, leave](int answer) {
        if (answer == QMessageBox::Discard)
            leave();
        else if (answer == QMessageBox::Save)
            askToSaveModel(session, leave);
    });
    box->open();
}

void fillRecentMenu(QMenu& menu, Session& session)
{
    QObject::connect(&session.files, &DocumentFiles::fileOpened, &menu, [](const QString& path) {
        QStringList paths = QSettings().value("recent").toStringList();
        paths.removeAll(path);
        paths.prepend(path);
        QSettings().setValue("recent", paths.mid(0, maxRecentFiles));
    });
    QObject::connect(&menu, &QMenu::aboutToShow, &session, [&] {
        menu.clear();
        for (const QString& path : QSettings().value("recent").toStringList())
            menu.addAction(QString(path).replace("&", "&&"), &session,
                           [&session, path] { session.open({toPath(path)}); });
        if (menu.isEmpty())
            menu.addAction("No files yet")->setEnabled(false);
    });
}

void addOpening(QMenu& menu, Actions& actions, Session& session)
{
    const auto open = [&session] {
        askToOpen(session, "Open a model or a run", readableFilters(),
                  [&session](const QString& path) { session.open({toPath(path)}); });
    };
    const auto loadCoordinates = [&session] {
        askToOpen(session, "Load a table of coordinates", {"Tables (*.csv *.tsv *.txt)", "All files (*)"},
                  [&session](const QString& path) { session.companions.loadCoordinates(path); });
    };
    const auto loadTruth = [&session] {
        askToOpen(session, "Load the truth", {"Labelings, tables, pictures and runs (*)"},
                  [&session](const QString& path) {
                      session.ask(Question::Answer);
                      session.companions.loadTruth(toPath(path), {});
                  });
    };
    const auto loadPhotograph = [&session] {
        askToOpen(session, "Load the photograph", {"Pictures (*.png *.jpg *.jpeg *.ppm *.pgm *.bmp)", "All files (*)"},
                  [&session](const QString& path) { session.companions.loadPhotograph(path); });
    };
    const auto loadEvidence = [&session] {
        askToOpen(session, "Load evidence", {"Evidence (*.evid)", "All files (*)"}, [&session](const QString& path) {
            ModelSource source = session.state.document().source;
            source.evidence = toPath(path);
            source.sample = 0;
            session.reopen(source);
        });
    };
    actions.add(menu, {"new", "&New Model…", "Ctrl+N"}, [&session] { askForNewModel(session); });
    actions.add(menu, {"newDrawing", "New &Drawing", "Ctrl+Shift+N"}, [&session] { session.newDrawing(); });
    actions.add(menu, {"open", "&Open…", "Ctrl+O", "Open a model or a saved run"}, open);
    fillRecentMenu(*menu.addMenu("Open &Recent"), session);
    actions.add(menu, {"coordinates", "Load &Coordinates…"}, loadCoordinates,
                [&session] { return session.hasModel(); });
    actions.add(menu, {"evidence", "Load E&vidence…"}, loadEvidence,
                [&session] { return !session.state.document().source.path.empty(); });
    actions.add(menu, {"truth", "Load &Truth…"}, loadTruth, [&session] { return session.hasModel(); });
    actions.add(menu, {"photograph", "Load &Photograph…"}, loadPhotograph, [&session] {
        return session.hasModel() && session.state.document().scene->isPicture() && !session.state.painting();
    });
    QObject::connect(session.workbench->terms, &TermsPanel::truthFileRequested, &session, loadTruth);
    QObject::connect(session.workbench->graph, &GraphPanel::photographRequested, &session, loadPhotograph);
    QObject::connect(session.datasets, &DatasetsPage::browseRequested, &session, [&session] {
        askToOpen(session, "Choose a folder of models", {},
                  [&session](const QString& path) { session.showDatasets(path); });
    });
}

void addSaving(QMenu& menu, Actions& actions, Session& session)
{
    const auto asking = [&session](const QString& title, const QStringList& filters, const QString& nameEnding,
                                   void (DocumentFiles::*save)(const QString&)) {
        return [=, &session] { askToSave(session, title, filters, nameEnding, std::bind_front(save, &session.files)); };
    };
    actions.add(menu, {"saveRun", "&Save Run…", "Ctrl+S"},
                asking("Save the run", {"Runs (*.h5)"}, "-run", &DocumentFiles::saveRun),
                [&session] { return session.hasResult() && !session.state.isReweighing(); });
    QAction* saveLabeling = actions.add(
        menu, {"saveLabeling", "Save &Labeling…"},
        asking("Save the labeling", {"Table with names (*.csv)", "Label numbers (*.txt)", "UAI result (*.MPE)"},
               "-labels", &DocumentFiles::saveLabeling),
        [&session] {
            return session.hasResult() && !session.state.isReweighing()
                && session.state.run()->result->energy < forbidden;
        });
    QObject::connect(session.workbench->solution, &SolutionPanel::exportRequested, saveLabeling, &QAction::trigger);
    actions.add(
        menu, {"saveModel", "Save &Model As…", "Ctrl+Shift+S"}, [&session] { askToSaveModel(session, {}); },
        [&session] { return session.hasModel(); });
    QObject::connect(&session, &Session::unsavedEditsInTheWay, &session,
                     [&session](const std::function<void()>& leave) { askAboutEdits(session, leave); });
    QObject::connect(session.workbench->findings, &FindingsPanel::regionExportRequested, &session,
                     asking("Save the region as a model", writableFilters(), "-region", &DocumentFiles::saveRegion));
    QObject::connect(
        session.workbench->findings, &FindingsPanel::tightenedExportRequested, &session,
        asking("Save the tightened model", writableFilters(), "-tightened", &DocumentFiles::saveTightened));
}

} // namespace

void fillFileMenu(QMenu& menu, Actions& actions, Session& session)
{
    addOpening(menu, actions, session);
    menu.addSeparator();
    addSaving(menu, actions, session);
    fillExportMenu(*menu.addMenu("&Export"), actions, session);
    menu.addSeparator();
    actions.add(menu, {"quit", "&Quit", "Ctrl+Q"}, [&session] { session.window()->close(); });
}

} // namespace tightrope
