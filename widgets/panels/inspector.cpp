#include "widgets/panels/inspector.h"

#include "core/analysis/local_costs.h"
#include "widgets/panels/cost_view.h"
#include "widgets/state/answer_story.h"
#include "widgets/state/lp_story.h"
#include "widgets/state/narration.h"
#include "widgets/state/node_story.h"
#include "widgets/theme.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>
#include <utility>

namespace tightrope
{
namespace
{

constexpr double maxEntriesShown = 20'000;
constexpr int maxChoicesListed = 2000;
constexpr int maxNamesShown = 6;

QString namesOf(const Document& document, std::span<const int> scope)
{
    QStringList names;
    for (const int node : scope.first(std::min(maxNamesShown, sizeOf(scope))))
        names << document.nodeName(node);
    return names.join(", ") + (sizeOf(scope) > maxNamesShown ? ", …" : "");
}

/// The wide ones first.
std::vector<int> factorsAt(const Document& document, int node)
{
    std::vector<int> factors = document.scene->wideFactors;
    std::erase_if(factors, [&](int factor) { return std::ranges::count(document.model().scope(factor), node) == 0; });
    factors.insert(factors.end(), document.scene->factorsOf[node].begin(), document.scene->factorsOf[node].end());
    return factors;
}

/// In a network, a node comes last in its own table.
std::vector<int> parentFactors(const Document& document, int node)
{
    std::vector<int> factors = document.scene->factorsOf[node];
    std::erase_if(factors, [&](int factor) { return document.model().scope(factor).back() != node; });
    return factors;
}

void addCostsGivenParents(const Document& document, int node, Labeling labeling, std::vector<double>& costs)
{
    for (const int factor : parentFactors(document, node))
        for (labeling[node] = 0; labeling[node] < sizeOf(costs); ++labeling[node])
            costs[labeling[node]] += document.model().factorCost(factor, labeling);
}

QLayout* column(QWidget* title, QWidget* view)
{
    auto* layout = new QVBoxLayout;
    layout->setSpacing(1);
    layout->addWidget(title);
    layout->addWidget(view);
    layout->addStretch();
    return layout;
}

} // namespace

Inspector::Inspector(ViewState& state, QWidget* parent)
    : RefreshingWidget(parent)
    , m_state(state)
    , m_title(theme::headingLabel({}))
    , m_why(theme::plainLabel())
    , m_runnerUp(theme::plainLabel())
    , m_details(new QWidget)
    , m_tables(new QVBoxLayout(m_details))
    , m_original(new CostView)
    , m_reparametrized(new CostView)
    , m_originalTitle(theme::mutedLabel())
    , m_reparametrizedTitle(theme::mutedLabel())
    , m_label(new QComboBox)
    , m_factors(new QComboBox)
    , m_whatIf(makeWhatIfRow())
    , m_outcome(theme::plainLabel())
    , m_undo(new QPushButton("Undo"))
{
    m_why->setObjectName("why");
    m_runnerUp->setObjectName("runnerUp");
    m_runnerUp->setToolTip("The best labeling with another label here, and what it costs more than the optimum");
    m_outcome->setObjectName("whatIf");
    m_undo->setObjectName("undoWhatIf");
    m_original->setObjectName("originalCosts");
    m_reparametrized->setObjectName("reparametrizedCosts");
    m_factors->setObjectName("factors");
    m_factors->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    m_tables->setContentsMargins({});
    m_tables->addLayout(column(m_originalTitle, m_original));
    m_tables->addLayout(column(m_reparametrizedTitle, m_reparametrized));
    auto* outcome = new QHBoxLayout;
    outcome->addWidget(m_outcome, 1);
    outcome->addWidget(m_undo);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(8, 6, 8, 6);
    layout->setSpacing(5);
    layout->addLayout(outcome);
    for (QWidget* widget : std::initializer_list<QWidget*>{m_title, m_runnerUp, m_why, m_details, m_whatIf, m_factors})
        layout->addWidget(widget);
    layout->addStretch();

    connect(&state, &ViewState::selectionChanged, this, [this] {
        requestRefresh();
        refreshIfStale();
    });
    for (const auto signal :
         {&ViewState::frameChanged, &ViewState::explanationChanged, &ViewState::alternativesChanged})
        connect(&state, signal, this, &Inspector::requestRefresh);
    connect(&state, &ViewState::documentChanged, this, [this] { m_listedNode = -1; });
    connect(m_undo, &QPushButton::clicked, this, &Inspector::undoRequested);
    connect(m_factors, &QComboBox::activated, this, [this] { m_state.select({-1, m_factors->currentData().toInt()}); });
    connect(m_original, &CostView::entryEdited, this,
            [this](int entry, double value) { emit m_state.editRequested(settingCost(m_scope, entry, value)); });
    for (const CostView* view : {m_original, m_reparametrized})
        connect(view, &CostView::entryClicked, m_label, &QComboBox::setCurrentIndex);
}

QWidget* Inspector::makeWhatIfRow()
{
    auto* row = new QWidget;
    auto* layout = new QHBoxLayout(row);
    layout->setContentsMargins({});
    layout->addWidget(new QLabel("What if"));
    m_label->setObjectName("whatIfLabel");
    m_label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    layout->addWidget(m_label, 1);
    for (const bool excludes : {false, true}) {
        auto* button = new QPushButton(excludes ? "Forbid" : "Fix");
        button->setObjectName(excludes ? "forbidLabel" : "fixLabel");
        button->setFixedWidth(fontMetrics().horizontalAdvance(button->text()) + 16);
        button->setToolTip(excludes ? "Solve again without this label"
                                    : "Solve again with the node held at this label");
        connect(button, &QPushButton::clicked, this, [this, excludes] {
            emit fixingRequested({m_state.selection().node, m_label->currentIndex(), excludes});
        });
        layout->addWidget(button);
    }
    auto* limit = new QPushButton("Limit…");
    limit->setObjectName("limitLabel");
    limit->setFixedWidth(fontMetrics().horizontalAdvance(limit->text()) + 14);
    limit->setToolTip("Solve again with a limit on how many nodes take this label");
    connect(limit, &QPushButton::clicked, this, [this] {
        emit m_state.limitRequested(m_state.document().labelName(m_state.selection().node, m_label->currentIndex()));
    });
    layout->addWidget(limit);
    return row;
}

void Inspector::followInTabOrder(QWidget* first)
{
    for (QWidget* next :
         {findChild<QWidget*>("whatIfLabel"), findChild<QWidget*>("fixLabel"), findChild<QWidget*>("forbidLabel"),
          findChild<QWidget*>("limitLabel"), findChild<QWidget*>("factors")})
        setTabOrder(std::exchange(first, next), next);
}

void Inspector::startEditing()
{
    refreshIfStale();
    m_original->setFocus();
}

void Inspector::refresh()
{
    const Selection& selection = m_state.selection();
    const auto& run = m_state.run();
    m_outcome->setText(!run               ? QString()
                           : run->mends() ? describeTightening(m_state)
                                          : describeWhatIf(m_state.document(), *run));
    m_outcome->setVisible(run && run->before);
    m_undo->setVisible(run && run->before);
    m_whatIf->setVisible(selection.node >= 0);
    m_whatIf->setEnabled(run && run->result);
    m_factors->setVisible(selection.node >= 0 && !factorsAt(m_state.document(), selection.node).empty());
    m_runnerUp->setText(selection.node >= 0 && !m_state.tally().isOutdated ? describeRunnerUp(m_state, selection.node)
                                                                           : QString());
    m_runnerUp->setVisible(!m_runnerUp->text().isEmpty());
    m_scope = m_state.selectedScope();
    if (selection.node >= 0) {
        showNode(selection.node);
    } else if (selection.factor >= 0) {
        showFactor();
    } else {
        m_title->setText("Nothing is selected");
        m_why->setText("Click a node or an edge to see its costs, and why it is in A or B.");
    }
    showCosts();
}

void Inspector::showNode(int node)
{
    const Document& document = m_state.document();

    QString title = "Node " + document.nodeName(node);
    if (const Tally& tally = m_state.tally(); !tally.labeling.empty() && !tally.isOutdated)
        title += ", label " + document.labelName(node, tally.labeling[node]);
    m_title->setText(title);
    QString why = describeNode(m_state, node);
    if (m_state.frame().kind >= Frame::Kind::Search) {
        const auto& removed = m_state.run()->trace.removedLabels;
        if (const auto count = std::count_if(removed.begin(), removed.end(),
                                             [node](const auto& entry) { return entry.first == node; }))
            why += QString(" %1 of its %2 labels were removed.").arg(count).arg(document.model().labelCount(node));
    }
    m_why->setText(why);
    if (std::exchange(m_listedNode, node) != node)
        listChoices(node);
}

void Inspector::listChoices(int node)
{
    const Document& document = m_state.document();
    m_label->clear();
    for (Label label = 0; label < std::min(maxChoicesListed, document.model().labelCount(node)); ++label)
        m_label->addItem("label " + document.labelName(node, label));
    m_label->setCurrentIndex(std::min(m_label->count() - 1, m_state.replay().labeling()[node]));
    const std::vector<int> factors = factorsAt(document, node);
    m_factors->clear();
    m_factors->setPlaceholderText(factors.size() == 1 ? "Show its factor…"
                                                      : QString("Show one of its %1 factors…").arg(factors.size()));
    for (const int factor : std::span(factors).first(std::min(maxChoicesListed, sizeOf(factors))))
        m_factors->addItem((document.model().function(factor).unweighted().as<LinearCosts>() ? "Sum over " : "")
                               + namesOf(document, document.model().scope(factor)),
                           factor);
    m_factors->setCurrentIndex(-1);
}

void Inspector::showFactor()
{
    m_listedNode = -1;
    const auto scope = m_state.document().model().scope(m_state.selection().factor);

    m_title->setText("Factor on " + namesOf(m_state.document(), m_scope));
    const auto inHard = std::count_if(scope.begin(), scope.end(),
                                      [this](int node) { return m_state.tally().standings[node] > Standing::Decided; });
    const auto& failed = m_state.frame().violations;
    const bool hasFailed = std::any_of(failed.begin(), failed.end(), [&](const auto& nodes) {
        return std::is_permutation(nodes.begin(), nodes.end(), scope.begin(), scope.end());
    });
    const QString place = !m_state.tally().hasPartition ? "The solver has not looked at it yet."
        : hasFailed                                     ? "It has failed this round's check."
        : inHard == 0                                   ? "It lies in A."
        : inHard == sizeOf(scope)                       ? "It lies in B."
                                                        : "It lies on the boundary, and must end at a minimum.";
    const QString sum = describeSum(m_state, m_state.selection().factor);
    m_why->setText(sum.isEmpty()
                       ? place + " The columns are the labels of " + m_state.document().nodeName(m_scope.back()) + "."
                       : sum);
}

void Inspector::showCosts()
{
    const Document document = m_state.document();
    const Shape shape = m_scope.empty() ? Shape() : document.model().shapeOf(m_scope);
    const bool fits = !m_scope.empty() && entryCount(shape) <= maxEntriesShown;
    m_details->setVisible(fits);
    if (!fits) {
        if (!m_scope.empty() && describeSum(m_state, m_state.selection().factor).isEmpty())
            m_why->setText(m_why->text() + " The table is too large to show.");
        return;
    }
    CostView::Costs costs{originalCosts(document.model(), m_scope), shape.back(), shape.size() == 1, -1,
                          document.isEditable()};
    const Labeling labeling = m_state.tally().isOutdated ? Labeling() : m_state.tally().labeling;
    if (!labeling.empty())
        costs.chosen = std::accumulate(m_scope.begin(), m_scope.end(), 0, [&](int entry, int node) {
            return entry * document.model().labelCount(node) + labeling[node];
        });
    const bool hasParents =
        shape.size() == 1 && document.model().isNetwork && !parentFactors(document, m_scope[0]).empty();
    costs.asProbabilities =
        document.file->isBayesian && document.model().isNetwork && !(hasParents && labeling.empty());
    if (costs.asProbabilities && hasParents) {
        addCostsGivenParents(document, m_scope[0], labeling, costs.values);
        costs.isEditable = false;
    }
    costs.namesOf = [document, scope = m_scope](int entry) {
        QStringList labels;
        for (auto node = scope.rbegin(); node != scope.rend(); entry /= document.model().labelCount(*node++))
            labels.prepend(document.labelName(*node, entry % document.model().labelCount(*node)));
        return labels;
    };
    m_originalTitle->setText(QString(!costs.asProbabilities ? "Original"
                                         : hasParents       ? "Probability, given its parents' states"
                                                            : "Probability")
                             + (costs.isEditable ? " (double-click or F2 to edit)" : ""));
    if (costs.values != m_original->costs().values || costs.chosen != m_original->costs().chosen
        || !m_original->findChild<QWidget*>())
        m_original->setCosts(costs);

    costs.values = m_state.costs() ? reparametrizedCosts(*m_state.costs(), m_scope) : std::vector<double>();
    costs.isEditable = costs.asProbabilities = false;
    m_reparametrizedTitle->setText(!m_state.costs()           ? "Reparametrized costs come with a run's end"
                                       : costs.values.empty() ? "The solver has folded this factor into others"
                                                              : "Reparametrized, " + costsInstant(m_state));
    m_reparametrized->setVisible(!costs.values.empty());
    m_reparametrized->setCosts(std::move(costs));
}

} // namespace tightrope
