#include "widgets/pages/datasets_page.h"

#include "core/run/options.h"
#include "widgets/plots/study_plots.h"
#include "widgets/plots/tightness_view.h"
#include "widgets/rows_model.h"
#include "widgets/state/narration.h"
#include "widgets/theme.h"

#include <QCheckBox>
#include <QDir>
#include <QGridLayout>
#include <QHeaderView>
#include <QLabel>
#include <QLineEdit>
#include <QProgressBar>
#include <QPushButton>
#include <QSortFilterProxyModel>
#include <QSpinBox>
#include <QStandardPaths>
#include <QTabWidget>
#include <QTableView>

namespace tightrope
{
namespace
{

RowsModel::Row rowOf(const Record& record)
{
    RowsModel::Row row{
        {QString::fromStdString(record.dataset)},
        {fromPath(std::filesystem::path(record.path).filename()), {}, QString::fromStdString(record.path)},
        {QString::fromStdString(record.method)}};
    const Result& result = record.result;
    const RowsModel::Cell applied{
        QString::fromStdString(record.applied()), {}, QString::fromStdString(record.applied())};
    if (!record.error.empty()) {
        row.push_back({"Error", {}, QString::fromStdString(record.error)});
        row.resize(8, {"", forbidden});
        row.push_back(applied);
        return row;
    }
    const double gap =
        result.status == Status::Optimal || result.lowerBound >= result.energy ? 0 : result.energy - result.lowerBound;
    QStringList warnings;
    for (const std::string& warning : result.warnings)
        warnings << QString::fromStdString(warning);
    row.insert(row.end(),
               {{QString::fromStdString(statusTitle(result.status)), {}, warnings.join('\n')},
                {theme::energy(result.energy), result.energy},
                {theme::number(gap, 4), gap},
                {QString::number(100 * result.hardLabelShare, 'f', 2), 100 * result.hardLabelShare},
                {QString::number(record.seconds(), 'f', 2), record.seconds()},
                applied});
    return row;
}

} // namespace

DatasetsPage::DatasetsPage(QWidget* parent)
    : QWidget(parent)
    , m_models(new QLineEdit)
    , m_results(new QLineEdit)
    , m_limit(new QSpinBox)
    , m_evidence(new QCheckBox("Apply each model's evidence"))
    , m_explains(new QCheckBox("Explain"))
    , m_run(new QPushButton("Run all"))
    , m_stop(new QPushButton("Stop"))
    , m_progress(new QProgressBar)
    , m_note(theme::mutedLabel())
    , m_rows(new RowsModel({{"Dataset", "The model's folder", true},
                            {"Model", "", true},
                            {"Method", "", true},
                            {"Status", "", true},
                            {"Energy", "Of the best labeling"},
                            {"Gap", "The energy less the lower bound"},
                            {"B, % of labels", "The labelwise share of the final subproblem"},
                            {"Seconds", "Reading included"},
                            {"Applied", "The evidence and fixings of this run", true}},
                           this))
    , m_sorted(new QSortFilterProxyModel(this))
    , m_plots(new StudyPlots)
    , m_tightness(new TightnessView)
{
    m_sorted->setSourceModel(m_rows);
    m_sorted->setSortRole(Qt::UserRole);
    auto* table = new QTableView;
    table->setObjectName("batchTable");
    table->setModel(m_sorted);
    theme::styleTable(table);
    table->horizontalHeader()->setMinimumSectionSize(90);
    table->horizontalHeader()->setResizeContentsPrecision(1000);
    table->horizontalHeader()->moveSection(m_rows->columnCount() - 1, 2);
    table->setSortingEnabled(true);
    table->sortByColumn(1, Qt::AscendingOrder);
    auto* runs = new QWidget;
    auto* runsLayout = new QVBoxLayout(runs);
    runsLayout->setContentsMargins({});
    runsLayout->addWidget(table, 4);
    m_note->setObjectName("batchNote");
    runsLayout->addWidget(m_note);
    runsLayout->addWidget(m_plots, 4);
    auto* tabs = new QTabWidget;
    tabs->setObjectName("batchTabs");
    tabs->setDocumentMode(true);
    tabs->addTab(runs, "Runs");
    tabs->addTab(m_tightness, "Tightness");
    auto* layout = new QVBoxLayout(this);
    layout->addLayout(makeControls());
    layout->addWidget(tabs, 1);
    setRunning(false);
    setRecords({});

    connect(m_models, &QLineEdit::textChanged, this, &DatasetsPage::suggestResultFolder);
    connect(m_run, &QPushButton::clicked, this, &DatasetsPage::runRequested);
    connect(m_stop, &QPushButton::clicked, this, &DatasetsPage::stopRequested);
    connect(table, &QTableView::doubleClicked, this, [this](const QModelIndex& index) {
        const Record& record = m_records[m_sorted->mapToSource(index).row()];
        if (record.point)
            m_note->setText("A point of a sweep keeps no run to replay.");
        else if (record.error.empty())
            emit replayRequested(fromPath(record.folder / record.trace));
        else
            m_note->setText(QString::fromStdString(record.error));
    });
}

QLayout* DatasetsPage::makeControls()
{
    m_models->setObjectName("modelFolder");
    m_models->setPlaceholderText("A folder of models");
    m_results->setObjectName("resultFolder");
    m_results->setPlaceholderText("A folder for the results; those already in it are kept");
    m_run->setObjectName("runBatch");
    m_evidence->setObjectName("applyEvidence");
    m_evidence->setToolTip("The .evid file that lies beside it. A file of several samples gives a row for each.");
    m_explains->setObjectName("explainBatch");
    m_explains->setToolTip("Also find each model's LP gap and the cycles that close it, for the Tightness tab");
    m_limit->setRange(1, 1'000'000);
    m_limit->setValue(60);
    m_limit->setSuffix(" s each");
    auto* browse = new QPushButton("Browse…");
    connect(browse, &QPushButton::clicked, this, &DatasetsPage::browseRequested);

    auto* folders = new QHBoxLayout;
    for (QWidget* widget :
         std::initializer_list<QWidget*>{m_models, browse, new QLabel("  Results"), m_results, m_evidence, m_explains})
        folders->addWidget(widget);
    auto* methods = new QHBoxLayout;
    for (const auto& choice : optionSpec("method").choices) {
        QCheckBox* box = m_methods.emplace_back(new QCheckBox(QString::fromStdString(choice.name)));
        box->setObjectName("batch-" + box->text());
        box->setToolTip(QString::fromStdString(choice.help));
        box->setChecked(m_methods.size() <= 3);
        methods->addWidget(box);
    }
    methods->addWidget(m_limit);
    methods->addWidget(m_progress, 1);
    methods->addWidget(m_run);
    methods->addWidget(m_stop);
    auto* tables = new QPushButton("Save tables…");
    tables->setObjectName("saveTables");
    tables->setToolTip("Write the study's tables into a folder, each as LaTeX, CSV, Markdown and text");
    connect(tables, &QPushButton::clicked, this, &DatasetsPage::tablesRequested);
    methods->addWidget(tables);
    auto* grid = new QGridLayout;
    grid->addWidget(new QLabel("Models"), 0, 0);
    grid->addLayout(folders, 0, 1);
    grid->addWidget(new QLabel("Methods"), 1, 0);
    grid->addLayout(methods, 1, 1);
    return grid;
}

QString DatasetsPage::modelFolder() const
{
    return m_models->text();
}
QString DatasetsPage::resultFolder() const
{
    return m_results->text();
}
double DatasetsPage::timeLimit() const
{
    return m_limit->value();
}
bool DatasetsPage::appliesEvidence() const
{
    return m_evidence->isChecked();
}

bool DatasetsPage::explains() const
{
    return m_explains->isChecked();
}

const QAbstractItemModel& DatasetsPage::table() const
{
    return *m_sorted;
}

QStringList DatasetsPage::methods() const
{
    QStringList names;
    for (const QCheckBox* box : m_methods)
        if (box->isChecked())
            names << box->text();
    return names;
}

void DatasetsPage::setModelFolder(const QString& folder)
{
    m_models->setText(folder);
}

void DatasetsPage::suggestResultFolder()
{
    if (m_results->text().isEmpty() || !m_results->isModified())
        m_results->setText(QStandardPaths::writableLocation(QStandardPaths::AppDataLocation) + "/results/"
                           + QDir(modelFolder()).dirName());
}

void DatasetsPage::setRecords(std::vector<Record> records)
{
    m_records = std::move(records);
    std::vector<RowsModel::Row> rows;
    for (Record& record : m_records) {
        record.result.labeling = {};
        rows.push_back(rowOf(record));
    }
    m_rows->setRows(std::move(rows));
    m_plots->setRecords(m_records);
    const Study study(m_records);
    m_tightness->setModels(study.tightness());
    std::vector<std::string> warnings = study.disagreements();
    std::ranges::copy(study.warnings(), std::back_inserter(warnings));
    const QString title = warnings.size() > 1 ? QString("Warning 1 of %1: ").arg(warnings.size()) : "Warning: ";
    m_note->setText(warnings.empty() ? "Double-click a row to replay its run."
                                     : title + QString::fromStdString(warnings[0]));
}

void DatasetsPage::addRecord(const Record& record)
{
    m_records.push_back(record);
    setRecords(std::move(m_records));
}

void DatasetsPage::setRunning(bool running)
{
    m_run->setEnabled(!running);
    m_stop->setEnabled(running);
    if (!running)
        m_progress->setFormat("%v of %m");
}

void DatasetsPage::showProgress(int done, int total, const QString& job)
{
    m_progress->setRange(0, total);
    m_progress->setValue(done);
    m_progress->setFormat("%v of %m  " + QString(job).remove('%'));
}

} // namespace tightrope
