#include "widgets/panels/solution_panel.h"

#include "widgets/panels/solution_model.h"
#include "widgets/theme.h"

#include <QBoxLayout>
#include <QHeaderView>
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

    , m_export(new QPushButton("Export…"))
    , m_margins(new QPushButton("Margins"))
{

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

    layout->addWidget(m_table, 1);
    layout->addLayout(controls);

    for (const auto signal :
         {&ViewState::frameChanged, &ViewState::explanationChanged, &ViewState::alternativesChanged})
        connect(&state, signal, this, &SolutionPanel::requestRefresh);
    connect(&state, &ViewState::documentChanged, this, [this, filter](bool keepsView) {
        if (keepsView && !isVisible())
            return;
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
    const bool hasMargins = !m_table->isColumnHidden(SolutionModel::ExactMargin);
    const int marginWidth = hasMargins ? widthOf("≥ 0.00888") : 0;
    const int nameWidth = widthOf(longestOf(model.variableNames, model.rightPoints ? "Point  " : "Variable"));
    const int labelWidth = std::max(widthOf(label), 56);
    // Long names give way, so that the margins stay in view. The state, as the last column, takes what is left.
    const double share = std::min(1.0,
                                  1.0 * (std::max(280, m_table->viewport()->width()) - marginWidth - widthOf("● B, "))
                                      / (nameWidth + labelWidth));
    m_table->setColumnWidth(SolutionModel::Variable, qFloor(share * nameWidth));
    m_table->setColumnWidth(SolutionModel::LabelName, qFloor(share * labelWidth));
    m_table->setColumnWidth(SolutionModel::ExactMargin, marginWidth);
    m_table->setColumnWidth(SolutionModel::State, widthOf("St"));
}

void SolutionPanel::refresh()
{
    m_rows->show(m_state);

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
