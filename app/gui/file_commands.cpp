#include "app/gui/file_commands.h"

#include "app/gui/session.h"
#include "app/gui/workbench.h"
#include "core/support/input_error.h"
#include "widgets/graph/graph_panel.h"
#include "widgets/pages/datasets_page.h"
#include "widgets/pages/new_model_dialog.h"
#include "widgets/panels/regions_panel.h"
#include "widgets/panels/rounds_table.h"
#include "widgets/plots/bounds_plot.h"
#include "widgets/plots/label_statistics.h"
#include "widgets/plots/study_plots.h"
#include "widgets/theme.h"

#include <QFileDialog>
#include <QMenu>
#include <QSettings>

namespace tightrope
{
namespace
{

constexpr int maxRecentFiles = 8;

QStringList readableFilters()
{
    QStringList patterns;
    for (const Format& format : formats())
        for (const std::string& ending : format.read ? format.endings : std::vector<std::string>())
            patterns << QString::fromStdString("*" + ending);
    return {"Models and runs (" + patterns.join(' ') + " *.gz *.xz)", "All files (*)"};
}

/// OpenGM's comes first, since it holds any model without loss.
QStringList writableFilters()
{
    QStringList filters;
    for (const Format& format : formats())
        if (format.write)
            filters.insert(format.endings[0] == ".h5" ? 0 : filters.size(),
                           QString::fromStdString(format.name + " (*" + format.endings[0] + ")"));
    return filters;
}

QFileDialog* makeDialog(QWidget* window, const QString& title, const QStringList& filters)
{
    auto* dialog = new QFileDialog(window, title, QSettings().value("folder").toString());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setNameFilters(filters);
    QObject::connect(dialog, &QFileDialog::fileSelected,
                     [](const QString& path) { QSettings().setValue("folder", QFileInfo(path).absolutePath()); });
    return dialog;
}

} // namespace

FileCommands::FileCommands(Session& session, QMenu& menu, QWidget* window)
    : QObject(window)
    , m_session(session)
    , m_window(window)
{
    const auto hasModel = [this] { return static_cast<bool>(m_session.state.document()); };
    const auto canSave = [this] { return m_session.hasResult() && !m_session.files.isSaving(); };
    add(menu, "new", "&New Model…", QKeySequence::New, [this] { askForNewModel(); });
    QAction* open = add(menu, "open", "&Open…", QKeySequence::Open, [this] {
        askToOpen("Open a model or a run", readableFilters(),
                  [this](const QString& path) { m_session.open({toPath(path)}); });
    });
    open->setIcon(theme::icon("open"));
    QMenu* recent = menu.addMenu("Open &Recent");
    connect(recent, &QMenu::aboutToShow, this, [this, recent] { listRecentFiles(*recent); });
    add(
        menu, "coordinates", "Load &Coordinates…", {},
        [this] {
            askToOpen("Load a table of coordinates", {"Tables (*.csv *.tsv *.txt)", "All files (*)"},
                      [this](const QString& path) { m_session.files.loadCoordinates(path); });
        },
        hasModel);
    add(
        menu, "evidence", "Load E&vidence…", {},
        [this] {
            askToOpen("Load evidence", {"Evidence (*.evid)", "All files (*)"}, [this](const QString& path) {
                m_session.open(
                    {m_session.state.document().source.path, m_session.state.document().source.values, toPath(path)});
            });
        },
        [this] { return !m_session.state.document().source.path.empty(); });
    menu.addSeparator();
    add(
        menu, "saveRun", "&Save Run…", QKeySequence::Save,
        [this] {
            askToSave("Save the run", {"Runs (*.h5)"}, "-run",
                      [this](const QString& path) { m_session.files.saveRun(path); });
        },
        canSave);
    add(
        menu, "saveLabeling", "Save &Labeling…", {},
        [this] {
            askToSave("Save the labeling", {"Labels (*.txt)", "UAI result (*.MPE)"}, "-labels",
                      [this](const QString& path) { m_session.files.saveLabeling(path); });
        },
        [this, canSave] { return canSave() && m_session.state.run()->result->energy < forbidden; });
    add(
        menu, "saveModel", "Save &Model As…", {},
        [this] {
            askToSave("Save the model", writableFilters(), "",
                      [this](const QString& path) { m_session.files.saveModel(path); });
        },
        hasModel);
    addExports(*menu.addMenu("&Export"));
    menu.addSeparator();
    add(menu, "quit", "&Quit", QKeySequence("Ctrl+Q"), [window] { window->close(); });

    connect(&session.files, &DocumentFiles::fileOpened, this, &FileCommands::remember);
    connect(session.workbench->regions, &RegionsPanel::exportRequested, this, [this] {
        askToSave("Save the region as a model", writableFilters(), "-region",
                  [this](const QString& path) { m_session.files.saveRegion(path); });
    });
    connect(session.datasets, &DatasetsPage::browseRequested, this, [this] {
        askToOpen("Choose a folder of models", {}, [this](const QString& path) { m_session.showDatasets(path); });
    });
}

void FileCommands::addExports(QMenu& menu)
{
    Workbench* bench = m_session.workbench;
    DatasetsPage* datasets = m_session.datasets;
    const auto inBench = [this, bench] { return m_session.currentWidget() == bench; };
    const auto inDatasets = [this, datasets] { return m_session.currentWidget() == datasets; };
    addFigure(
        menu, "graph", "&Graph…", [bench] { return bench->graph->figure(); }, inBench);
    addFigure(
        menu, "bounds", "&Bounds…", [bench] { return bench->bounds->figure(); }, inBench);
    addFigure(
        menu, "labels", "&Label Statistics…", [bench] { return bench->statistics->figure(); }, inBench);
    addTable(
        menu, "rounds", "&Rounds Table…", [bench]() -> auto& { return bench->rounds->table(); }, inBench);
    addTable(
        menu, "regions", "&Hard Regions Table…", [bench]() -> auto& { return bench->regions->table(); }, inBench);
    menu.addSeparator();
    addTable(
        menu, "datasets", "&Datasets Table…", [datasets]() -> auto& { return datasets->table(); }, inDatasets);
    addFigure(
        menu, "averages", "&Averaged Bounds…", [datasets] { return datasets->plots().boundsFigure(); }, inDatasets);
    addFigure(
        menu, "cactus", "&Cactus Plot…", [datasets] { return datasets->plots().cactusFigure(); }, inDatasets);
}

QAction* FileCommands::add(QMenu& menu, const QString& name, const QString& title, const QKeySequence& keys,
                           const std::function<void()>& act, std::function<bool()> isPossible)
{
    QAction* action = menu.addAction(title, keys, this, act);
    action->setObjectName(name);
    if (isPossible)
        m_conditions.emplace_back(action, std::move(isPossible));
    return action;
}

void FileCommands::addFigure(QMenu& menu, const QString& name, const QString& title,
                             const std::function<Figure()>& figure, std::function<bool()> isPossible)
{
    add(
        menu, "export-" + name, title, QKeySequence(name == "graph" ? "Ctrl+E" : ""),
        [this, name, figure] {
            askToSave("Export the figure", {"PNG (*.png)", "SVG (*.svg)", "PDF (*.pdf)"}, "-" + name,
                      [this, figure](const QString& path) {
                          exportFigure(figure(), path);
                          emit m_session.logged("Saved " + path);
                      });
        },
        std::move(isPossible));
}

void FileCommands::addTable(QMenu& menu, const QString& name, const QString& title,
                            const std::function<const QAbstractItemModel&()>& table, std::function<bool()> isPossible)
{
    add(
        menu, "export-" + name, title, {},
        [this, name, table] {
            askToSave("Export the table", {"CSV (*.csv)"}, "-" + name, [this, table](const QString& path) {
                exportTable(table(), path);
                emit m_session.logged("Saved " + path);
            });
        },
        std::move(isPossible));
}

void FileCommands::update()
{
    for (const auto& [action, isPossible] : m_conditions)
        action->setEnabled(isPossible());
}

/// Without filters, it asks for a folder.
void FileCommands::askToOpen(const QString& title, const QStringList& filters, const Use& use)
{
    QFileDialog* dialog = makeDialog(m_window, title, filters);
    dialog->setFileMode(filters.empty() ? QFileDialog::Directory : QFileDialog::ExistingFile);
    connect(dialog, &QFileDialog::fileSelected, this, use);
    dialog->open();
}

void FileCommands::askToSave(const QString& title, const QStringList& filters, const QString& nameEnding,
                             const Use& use)
{
    QFileDialog* dialog = makeDialog(m_window, title, filters);
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    const auto useEndingOf = [dialog](const QString& filter) {
        dialog->setDefaultSuffix(filter.section('.', -1).chopped(1));
    };
    useEndingOf(filters[0]);
    connect(dialog, &QFileDialog::filterSelected, dialog, useEndingOf);
    dialog->selectFile(m_session.state.document().name + nameEnding + "." + dialog->defaultSuffix());
    // A load that ends while the dialog is open replaces what was to be saved.
    connect(&m_session.state, &ViewState::documentChanged, dialog, &QDialog::reject);
    connect(dialog, &QFileDialog::fileSelected, this, [this, use](const QString& path) {
        try {
            use(path);
        } catch (const InputError& error) {
            emit m_session.failed(error.what());
        }
    });
    dialog->open();
}

/// The dialog is kept, so that a wrong path can be corrected.
void FileCommands::askForNewModel()
{
    auto* dialog = m_window->findChild<NewModelDialog*>();
    if (!dialog) {
        dialog = new NewModelDialog(m_window);
        connect(dialog, &QDialog::accepted, this,
                [this, dialog] { m_session.create(dialog->order().name, dialog->order().build); });
    }
    dialog->open();
}

void FileCommands::remember(const QString& path)
{
    QStringList paths = QSettings().value("recent").toStringList();
    paths.removeAll(path);
    paths.prepend(path);
    QSettings().setValue("recent", paths.mid(0, maxRecentFiles));
}

void FileCommands::listRecentFiles(QMenu& menu)
{
    menu.clear();
    for (const QString& path : QSettings().value("recent").toStringList())
        menu.addAction(QString(path).replace("&", "&&"), this, [this, path] { m_session.open({toPath(path)}); });
    if (menu.isEmpty())
        menu.addAction("No files yet")->setEnabled(false);
}

} // namespace tightrope
