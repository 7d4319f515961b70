#include "widgets/plots/tightness_view.h"

#include "core/io/model_file.h"
#include "widgets/plots/plot_style.h"
#include "widgets/rows_model.h"
#include "widgets/theme.h"

namespace tightrope
{
namespace
{

constexpr int maxModelsNamed = 30;
constexpr int maxNamePixels = 90;

RowsModel::Row tightnessRow(const ModelTightness& model)
{
    const Tightness& own = model.tightness;
    const double gap = own.lpGap();
    const std::optional<double> closed = own.closedShare();
    return {{QString::fromStdString(model.dataset)},
            {QString::fromStdString(model.model)},
            {QString::fromStdString(own.error.empty() ? own.verdict : "error"), {}, QString::fromStdString(own.error)},
            {gap == forbidden ? "" : (own.isOptimal || gap == 0 ? "" : "≤ ") + theme::number(gap, 4), gap},
            {closed ? QString::number(100 * *closed, 'f', 1) : "", closed ? 100 * *closed : -forbidden},
            {QString::number(own.cycleCount()), own.cycleCount()},
            {QString::fromStdString(own.describeLengths())}};
}

QString summaryOf(const std::vector<ModelTightness>& models)
{
    if (models.empty())
        return "Tick “Explain” and run, to see how tight each model's LP is.";
    const auto count = [&models](const char* verdict) {
        return std::ranges::count(models, verdict, [](const ModelTightness& model) { return model.tightness.verdict; });
    };
    return QString("%1 tight, %2 loose, %3 undecided. In %4 of them, cycles close the whole LP gap.")
        .arg(count("tight"))
        .arg(count("loose"))
        .arg(count("undecided"))
        .arg(std::ranges::count(models, 1.0,
                                [](const ModelTightness& model) { return model.tightness.closedShare().value_or(0); }));
}

} // namespace

TightnessView::TightnessView(QWidget* parent)
    : RefreshingWidget(parent)
    , m_rows(new RowsModel({{"Dataset", "The model's folder", true},
                            {"Model", "", true},
                            {"Verdict", "On the paper's LP", true},
                            {"LP gap", "The energy less the LP bound"},
                            {"Closed, %", "The share of the LP gap that cycles close"},
                            {"Cycles", "How many the tightened bound rests on"},
                            {"Lengths", "Of those cycles, in edges", true}},
                           this))
    , m_sorted(new QSortFilterProxyModel(this))
    , m_summary(theme::mutedLabel())
    , m_plot(new QCustomPlot)
{
    m_sorted->setSourceModel(m_rows);
    m_sorted->setSortRole(Qt::UserRole);
    auto* table = new QTableView;
    table->setObjectName("tightnessTable");
    table->setModel(m_sorted);
    theme::styleTable(table);
    table->horizontalHeader()->setMinimumSectionSize(90);
    table->setSortingEnabled(true);
    table->sortByColumn(3, Qt::DescendingOrder);
    m_plot->setObjectName("tightnessPlot");
    m_plot->setMinimumHeight(200);
    m_plot->yAxis->setLabel("% of the LP gap");
    m_plot->yAxis2->setLabel("LP gap");
    m_plot->yAxis2->setVisible(true);
    makeLogarithmic(*m_plot->yAxis2);
    putLegendOnTop(*m_plot);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(table, 4);
    layout->addWidget(m_summary);
    layout->addWidget(m_plot, 5);
}

void TightnessView::setModels(std::vector<ModelTightness> models)
{
    m_models = std::move(models);
    std::ranges::stable_sort(m_models, std::greater<>(),
                             [](const ModelTightness& model) { return model.tightness.lpGap(); });
    std::vector<RowsModel::Row> rows(m_models.size());
    std::ranges::transform(m_models, rows.begin(), tightnessRow);
    m_rows->setRows(std::move(rows));
    m_summary->setText(summaryOf(m_models));
    requestRefresh();
}

const QAbstractItemModel& TightnessView::table() const
{
    return *m_sorted;
}

Figure TightnessView::figure()
{
    return figureOf(*this, *m_plot);
}

void TightnessView::refresh()
{
    m_plot->clearPlottables();
    stylePlot(*m_plot);
    const auto addBars = [this](const QString& name, const QColor& colour) {
        auto* bars = new QCPBars(m_plot->xAxis, m_plot->yAxis);
        bars->setName(name);
        bars->setPen(Qt::NoPen);
        bars->setBrush(colour);
        return bars;
    };
    QCPBars* closed = addBars("closed by cycles", theme::easy);
    QCPBars* left = addBars("left", theme::withAlpha(theme::hard, 170));
    left->moveAbove(closed);
    QCPGraph* gaps = m_plot->addGraph(m_plot->xAxis, m_plot->yAxis2);
    gaps->setName("LP gap (right)");
    gaps->setLineStyle(QCPGraph::lsNone);
    gaps->setScatterStyle(QCPScatterStyle(QCPScatterStyle::ssDisc, theme::text(), 6));
    const auto names = QSharedPointer<QCPAxisTickerText>::create();
    for (const auto& [dataset, model, tightness] : m_models) {
        const std::optional<double> share = tightness.closedShare();
        if (!share)
            continue;
        const int position = gaps->dataCount();
        closed->addData(position, 100 * *share);
        left->addData(position, 100 * (1 - *share));
        gaps->addData(position, tightness.lpGap());
        names->addTick(
            position,
            fontMetrics().elidedText(QString::fromStdString(modelName(model)), Qt::ElideMiddle, maxNamePixels));
    }
    m_plot->xAxis->setTicker(names);
    m_plot->xAxis->setTickLabels(gaps->dataCount() <= maxModelsNamed);
    m_plot->xAxis->setTickLabelRotation(gaps->dataCount() > maxModelsNamed / 3 ? 30 : 0);
    m_plot->xAxis->setLabel("the models with an LP gap, the largest first");
    m_plot->xAxis->setRange(-0.7, std::max(gaps->dataCount(), 6) - 0.3);
    m_plot->yAxis->setRange(0, 100);
    m_plot->yAxis2->setRange(gaps->dataCount() > 0
                                 ? QCPRange(gaps->dataMainValue(gaps->dataCount() - 1) / 4, 4 * gaps->dataMainValue(0))
                                 : QCPRange(0.1, 10));
    m_plot->replot(QCustomPlot::rpQueuedReplot);
}

} // namespace tightrope
