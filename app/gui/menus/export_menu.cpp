#include "app/gui/menus/file_dialogs.h"
#include "app/gui/menus/menus.h"
#include "app/gui/session/session.h"
#include "app/gui/session/workbench.h"
#include "widgets/graph/graph_panel.h"
#include "widgets/pages/datasets_page.h"
#include "widgets/panels/cycles_panel.h"
#include "widgets/panels/regions_panel.h"
#include "widgets/panels/rounds_table.h"
#include "widgets/plots/bounds_plot.h"
#include "widgets/plots/label_statistics.h"
#include "widgets/plots/study_plots.h"
#include "widgets/plots/tightness_view.h"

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

    void addFigure(const Actions::Entry& entry, const std::function<Figure()>& figure) const
    {
        add(entry, "Export the figure", {"PNG (*.png)", "SVG (*.svg)", "PDF (*.pdf)"},
            [figure](const QString& path) { exportFigure(figure(), path); });
    }

    void addTable(const Actions::Entry& entry, const std::function<const QAbstractItemModel*()>& table) const
    {
        add(entry, "Export the table", {"CSV (*.csv)"}, [table](const QString& path) { exportTable(*table(), path); });
    }

    void add(const Actions::Entry& entry, const QString& title, const QStringList& filters, const UsePath& write) const
    {
        const auto ask = [&session = session, name = entry.name, title, filters, write] {
            askToSave(session, title, filters, "-" + name, [&session, write](const QString& path) {
                write(path);
                emit session.logged("Saved " + path);
            });
        };
        actions.add(menu, {"export-" + entry.name, entry.title, entry.keys}, ask,
                    [&session = session, page = page] { return session.currentWidget() == page; });
    }
};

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
    ofModel.addFigure({"graph", "&Graph…", "Ctrl+E"}, [bench] { return bench->graph->figure(); });
    ofModel.addFigure({"bounds", "&Bounds…"}, [bench] { return bench->bounds->figure(); });
    ofModel.addFigure({"labels", "&Label Statistics…"}, [bench] { return bench->statistics->figure(); });
    addFilm(menu, actions, session, {"export-film", "A&nimation of the Graph…"}, false);
    addFilm(menu, actions, session, {"export-film-bounds", "Animation &with the Bounds…"}, true);
    ofModel.addTable({"rounds", "&Rounds Table…"}, [bench] { return &bench->rounds->table(); });
    ofModel.addTable({"regions", "&Hard Regions Table…"}, [bench] { return &bench->regions->table(); });
    ofModel.addTable({"cycles", "&Cycles Table…"}, [bench] { return &bench->cycles->table(); });
    menu.addSeparator();

    DatasetsPage* datasets = session.datasets;
    const PageExports ofBatch{menu, actions, session, datasets};
    ofBatch.addTable({"datasets", "&Datasets Table…"}, [datasets] { return &datasets->table(); });
    ofBatch.addFigure({"averages", "&Averaged Bounds…"}, [datasets] { return datasets->plots().boundsFigure(); });
    ofBatch.addFigure({"cactus", "&Cactus Plot…"}, [datasets] { return datasets->plots().cactusFigure(); });
    ofBatch.addTable({"tightness", "&Tightness Table…"}, [datasets] { return &datasets->tightness().table(); });
    ofBatch.addFigure({"tightness-plot", "Tightness &Plot…"}, [datasets] { return datasets->tightness().figure(); });
}

} // namespace tightrope
