#include "widgets/panels/solution_panel.h"

#include "widgets/panels/solution_model.h"
#include "widgets/state/narration.h"
#include "widgets/theme.h"

#include <QBoxLayout>
#include <QHeaderView>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QTableView>

namespace tightrope
{

SolutionPanel::SolutionPanel(ViewState& state, QWidget* parent)
    : RefreshingWidget(parent)
    , m_state(state)
    , m_rows(new SolutionModel(this))
    , m_table(new QTableView)
    , m_summary(theme::plainLabel())
    , m_export(new QPushButton("Export…"))
    , m_margins(new QPushButton("Margins"))
{
    m_summary->setObjectName("solutionSummary");
    m_summary->setTextInteractionFlags(Qt::TextSelectableByMouse);
    m_export->setObjectName("exportSolution");
    m_export->setToolTip("Save the run's labeling, with all its rows");
    m_margins->setObjectName("findMargins");
    m_margins->setToolTip(
        "Work out how sure each label is: what the best labeling with another label there costs more");
    for (QPushButton* button : {m_margins, m_export})
        button->setFixedWidth(fontMetrics().horizontalAdvance(button->text()) + 16);
    auto* filter = new QLineEdit;
    filter->setObjectName("solutionFilter");
    filter->setPlaceholderText("Search");
    filter->setToolTip("A part of a variable's name, of a label's, or of a state");
    filter->setClearButtonEnabled(true);
    m_table->setObjectName("solution");
    m_table->setModel(m_rows);
    theme::styleTable(m_table);
    m_table->setIconSize({9, 9});
    m_table->setMinimumHeight(70);
    m_table->horizontalHeader()->setMinimumSectionSize(24);
    m_table->horizontalHeader()->setSectionResizeMode(QHeaderView::Interactive);
    m_table->horizontalHeader()->moveSection(SolutionModel::ExactMargin, SolutionModel::State);
    m_table->setSortingEnabled(true);
    m_table->horizontalHeader()->setSortIndicatorClearable(true);
    m_table->sortByColumn(-1, Qt::AscendingOrder);

    auto* controls = new QHBoxLayout;
    controls->addWidget(filter, 1);
    controls->addWidget(m_margins);
    controls->addWidget(m_export);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(8, 4, 6, 6);
    layout->setSpacing(4);
    layout->addWidget(m_summary);
    layout->addWidget(m_table, 1);
    layout->addLayout(controls);

    for (const auto signal :
         {&ViewState::frameChanged, &ViewState::explanationChanged, &ViewState::alternativesChanged})
        connect(&state, signal, this, &SolutionPanel::requestRefresh);
    connect(&state, &ViewState::documentChanged, this, [this, filter](bool keepsView) {
        if (!keepsView)
            filter->clear();
        refresh();
        fitColumns();
    });
    connect(&state, &ViewState::selectionChanged, this, [this] { showSelection(true); });
    connect(m_margins, &QPushButton::clicked, this, &SolutionPanel::marginsRequested);
    connect(m_export, &QPushButton::clicked, this, &SolutionPanel::exportRequested);
    connect(filter, &QLineEdit::textChanged, this, [this](const QString& text) {
        m_rows->setFilter(text);
        showSelection(false);
    });
    connect(m_table->horizontalHeader(), &QHeaderView::sortIndicatorChanged, this, [this] { showSelection(false); });
    connect(m_table->selectionModel(), &QItemSelectionModel::selectionChanged, this, [this] {
        if (const QModelIndexList cells = m_table->selectionModel()->selectedIndexes();
            !cells.empty() && !m_isSelecting)
            m_state.select({m_rows->variableAt(cells[0].row())});
    });
    connect(m_table, &QTableView::activated, this,
            [this](const QModelIndex& index) { emit m_state.focusRequested({m_rows->variableAt(index.row())}); });
}

/// By the longest names of the model, so that the columns do not jump as the labeling changes.
void SolutionPanel::fitColumns()
{
    if (!m_state.document())
        return;
    const Model& model = m_state.document().model();
    const auto longestOf = [](const std::vector<std::string>& names, std::string longest) {
        for (const std::string& name : names)
            longest = name.size() > longest.size() ? name : longest;
        return longest;
    };
    std::string label = "Label";
    for (const auto& names : model.labelNames)
        label = longestOf(names, label);
    const auto widthOf = [this](const std::string& text) {
        return std::min(150, fontMetrics().horizontalAdvance(QString::fromStdString(text)) + 10);
    };
    m_table->setColumnWidth(SolutionModel::Variable,
                            widthOf(longestOf(model.variableNames, model.rightPoints ? "Point  " : "Variable")));
    m_table->setColumnWidth(SolutionModel::LabelName, std::max(widthOf(label), 56));
    m_table->setColumnWidth(SolutionModel::ExactMargin, widthOf("Margin   "));
    // As the last column it takes what is left.
    m_table->setColumnWidth(SolutionModel::State,
                            m_table->isColumnHidden(SolutionModel::ExactMargin) ? widthOf("searched") : widthOf("St"));
}

QString SolutionPanel::summary() const
{
    const Frame& frame = m_state.frame();
    const Run* run = m_state.run().get();
    if (!run)
        return "Press Run to find the best labeling.";
    if (frame.upper == forbidden)
        return frame.lower == forbidden ? "No labeling is allowed." : "No labeling has been found yet.";
    const double gap = m_state.document().scene->shownGap(frame.lower, frame.upper);
    QString text = gap == 0 ? "Optimal: energy " + theme::energy(frame.upper)
                            : QString("Not proved: energy %1, at most %2 above the optimum")
                                  .arg(theme::energy(frame.upper), theme::number(gap, 4));
    if (gap == 0 && std::ranges::count(run->margins, 0.0, &Margin::upper) > 0)
        text += ", and tied";
    const Document& document = m_state.document();
    if (const std::string objective = document.file->describeObjective(frame.upper); !objective.empty())
        text += "\n" + QString::fromStdString(objective);
    if (const auto& points = document.model().rightPoints) {
        int matched = 0;
        for (int node = 0; node < sizeOf(points->ofLabels); ++node)
            matched += points->of(node, m_state.replay().labeling()[node]) >= 0 ? 1 : 0;
        text += QString("\n%1 of %2 left points are matched").arg(matched).arg(points->ofLabels.size());
    }
    return text;
}

void SolutionPanel::refresh()
{
    m_rows->show(m_state);
    m_summary->setText(summary());
    const Run* run = m_state.run().get();
    m_margins->setEnabled(run && run->isOptimal());
    if (const bool hidesMargins = !run || !run->wantsAllMargins;
        hidesMargins != m_table->isColumnHidden(SolutionModel::ExactMargin)) {
        m_table->setColumnHidden(SolutionModel::ExactMargin, hidesMargins);
        fitColumns();
    }
    m_export->setEnabled(m_state.frame().kind == Frame::Kind::End && m_state.frame().upper < forbidden
                         && m_state.run()->result);
    showSelection(false);
}

void SolutionPanel::showSelection(bool scrolls)
{
    const int row = m_state.selection().node >= 0 ? m_rows->rowOf(m_state.selection().node) : -1;
    m_isSelecting = true;
    if (row < 0) {
        m_table->clearSelection();
    } else {
        const QModelIndex index = m_rows->index(row, SolutionModel::Variable);
        m_table->selectionModel()->select(index, QItemSelectionModel::ClearAndSelect | QItemSelectionModel::Rows);
        if (scrolls)
            m_table->setCurrentIndex(index);
    }
    m_isSelecting = false;
}

} // namespace tightrope
