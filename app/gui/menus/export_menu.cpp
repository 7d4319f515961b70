#include "app/gui/menus/file_dialogs.h"
#include "app/gui/menus/menus.h"
#include "app/gui/session/session.h"
#include "app/gui/session/workbench.h"
#include "core/study/report_files.h"
#include "core/support/input_error.h"
#include "widgets/graph/graph_panel.h"
#include "widgets/pages/datasets_page.h"
#include "widgets/panels/ladder_panel.h"
#include "widgets/panels/rounds_table.h"
#include "widgets/plots/bounds_plot.h"
#include "widgets/plots/label_statistics.h"
#include "widgets/plots/study_plots.h"
#include "widgets/plots/sweep_plot.h"
#include "widgets/plots/tightness_view.h"
#include "widgets/state/findings.h"

#include <QMenu>

namespace tightrope
{
namespace
{

/// The exports of one page, which are offered while it is shown.
struct PageExports {
    QMenu& menu;
    Actions& actions;
    Session& session;
    const QWidget* page;

    QAction* addFigure(const Actions::Entry& entry, const std::function<Figure()>& figure,
                       const Actions::Condition& hasContent = {}) const
    {
        return add(
            entry, "Export the figure", {"PDF for a paper's column (*.pdf)", "PNG (*.png)", "SVG (*.svg)"},
            [figure](const QString& path) { exportFigure(figure(), path); }, hasContent);
    }

    /// `table` returns a pointer, which may own it.
    template <class Make>
    void addTable(const Actions::Entry& entry, Make table) const
    {
        add(entry, "Export the table", {"CSV (*.csv)", "LaTeX (*.tex)"},
            [table](const QString& path) { exportTable(*table(), path); });
    }

    QAction* add(const Actions::Entry& entry, const QString& title, const QStringList& filters, const UsePath& write,
                 const Actions::Condition& hasContent = {}) const
    {
        const auto ask = [&session = session, name = entry.name, title, filters, write] {
            askToSave(session, title, filters, "-" + name, [&session, write](const QString& path) {
                write(path);
                emit session.logged("Saved " + path);
            });
        };
        return actions.add(menu, {"export-" + entry.name, entry.title, entry.keys}, ask,
                           [&session = session, page = page, hasContent] {
                               return session.currentWidget() == page && (!hasContent || hasContent());
                           });
    }
};

void askToSaveTables(Session& session)
{
    askToOpen(session, "Choose a folder for the tables", {}, [&session](const QString& path) {
        try {
            if (session.datasets->records().empty())
                throw InputError("there are no results yet: press Run all");
            const Study study(session.datasets->records());
            writeTables(toPath(path), batchTables(study), study.curveTable());
            emit session.logged("Saved the tables in " + path);
        } catch (const InputError& error) {
            emit session.failed(QString::fromStdString(error.cause()));
        }
    });
}

void addFilm(QMenu& menu, Actions& actions, Session& session, const Actions::Entry& entry, bool withBounds)
{
    const auto ask = [&session, withBounds] {
        askToSave(session, "Export the run as an animation", {"Animated GIF (*.gif)", "Numbered PNG frames (*.png)"},
                  "-run", [&session, withBounds](const QString& path) { session.saveFilm(path, withBounds); });
    };
    actions.add(menu, entry, ask, [&session] {
        return session.currentWidget() == session.workbench && session.hasResult() && !session.film.isSaving();
    });
}

} // namespace

void fillExportMenu(QMenu& menu, Actions& actions, Session& session)
{
    Workbench* bench = session.workbench;
    const PageExports ofModel{menu, actions, session, bench};
    ofModel.addFigure({"graph", "Main &Picture…", "Ctrl+E"}, [bench] { return bench->graph->figure(); });
    ofModel.addFigure({"bounds", "&Bounds…"}, [bench] { return bench->bounds->figure(); });
    ofModel.addFigure({"labels", "&Label Statistics…"}, [bench] { return bench->statistics->figure(); });
    QAction* sweep = ofModel.addFigure(
        {"sweep", "&Sweep…"}, [bench] { return bench->sweep->figure(); },
        [&state = session.state] { return state.sweep() && !state.sweep()->points.empty(); });
    QObject::connect(bench->sweep, &SweepPlot::saveRequested, sweep, &QAction::trigger);
    ofModel.addFigure(
        {"ladder", "Ladd&er…"}, [bench] { return bench->ladder->figure(); },
        [&state = session.state] { return state.tally().knowsLp; });
    for (const auto signal : {&ViewState::sweepChanged, &ViewState::explanationChanged})
        QObject::connect(&session.state, signal, &menu, [&actions] { actions.update(); });
    addFilm(menu, actions, session, {"export-film", "A&nimation of the Graph…"}, false);
    addFilm(menu, actions, session, {"export-film-bounds", "Animation &with the Bounds…"}, true);
    ofModel.addTable({"rounds", "&Rounds Table…"}, [bench] { return &bench->rounds->table(); });
    ofModel.addTable({"regions", "&Hard Regions Table…"}, [&session] { return regionsTable(session.state); });
    ofModel.addTable({"cycles", "&Cycles Table…"}, [&session] { return cyclesTable(session.state); });
    menu.addSeparator();

    DatasetsPage* datasets = session.datasets;
    const PageExports ofBatch{menu, actions, session, datasets};
    ofBatch.addTable({"datasets", "&Datasets Table…"}, [datasets] { return &datasets->table(); });
    actions.add(
        menu, {"export-tables", "All Tables of the Stud&y…"}, [&session] { askToSaveTables(session); },
        [&session] { return session.currentWidget() == session.datasets; });
    QObject::connect(datasets, &DatasetsPage::tablesRequested, &session, [&session] { askToSaveTables(session); });
    ofBatch.addFigure({"averages", "&Averaged Bounds…"}, [datasets] { return datasets->plots().boundsFigure(); });
    ofBatch.addFigure({"cactus", "&Cactus Plot…"}, [datasets] { return datasets->plots().cactusFigure(); });
    ofBatch.addTable({"tightness", "&Tightness Table…"}, [datasets] { return &datasets->tightness().table(); });
    ofBatch.addFigure({"tightness-plot", "Tightness Pl&ot…"}, [datasets] { return datasets->tightness().figure(); });
}

} // namespace tightrope
