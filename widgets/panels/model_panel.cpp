#include "widgets/panels/model_panel.h"

#include "widgets/panels/model_card.h"
#include "widgets/theme.h"

#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QLabel>

namespace tightrope
{

ModelPanel::ModelPanel(ViewState& state, QWidget* parent)
    : QWidget(parent)
    , m_state(state)

    , m_rows(new QFormLayout)
    , m_values(new QComboBox)
    , m_reading(theme::mutedLabel())

    , m_complete(new QCheckBox("Match every left point"))
    , m_warnings(theme::noticeLabel())
{

    m_values->setObjectName("values");
    m_values->addItems({"Entries are weights", "Entries are logs", "Entries are energies"});
    m_values->setToolTip("This kind of file does not say what its entries mean. Choosing reads it again.");
    m_warnings->setObjectName("fileWarnings");

    m_complete->setObjectName("complete");
    m_complete->setToolTip("Forbid the label \"unmatched\"");
    m_rows->setVerticalSpacing(1);
    m_rows->setHorizontalSpacing(12);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(4);
    layout->addWidget(m_warnings);
    layout->addLayout(m_rows);
    for (QWidget* widget : std::initializer_list<QWidget*>{m_reading, m_values, m_complete})
        layout->addWidget(widget);
    layout->addStretch();

    connect(m_values, &QComboBox::activated, this, [this](int index) {
        reopen([index](ModelSource& source) { source.values = static_cast<Values>(index); });
    });
    connect(m_complete, &QCheckBox::clicked, this,
            [this](bool complete) { reopen([complete](ModelSource& source) { source.complete = complete; }); });
    connect(&state, &ViewState::documentChanged, this, &ModelPanel::showDocument);
}

void ModelPanel::reopen(const std::function<void(ModelSource&)>& change)
{
    ModelSource source = m_state.document().source;
    change(source);
    emit sourceChosen(source);
}

void ModelPanel::addRow(const QString& name, const QString& value, const QString& tip)
{
    QLabel* label = theme::plainLabel(value);
    label->setToolTip(tip);
    label->setWordWrap(false);
    m_rows->addRow(theme::mutedLabel(name), label);
}

void ModelPanel::showDocument()
{
    while (m_rows->rowCount() > 0)
        m_rows->removeRow(0);
    const Document& document = m_state.document();
    if (!document)
        return;
    const ModelSummary& summary = document.scene->summary;
    addRow("Nodes",
           QString::number(summary.variables)
               + (document.scene->gridWidth > 0 ? QString(" (%1 × %2)")
                                                      .arg(document.scene->gridWidth)
                                                      .arg(summary.variables / document.scene->gridWidth)
                                                : ""),
           "The variables");
    addRow("Labels",
           summary.minLabels == summary.maxLabels ? QString::number(summary.maxLabels)
                                                  : QString("%1 to %2").arg(summary.minLabels).arg(summary.maxLabels),
           "The choices that a node has");
    addRow("Factors", QString("%1, arity ≤ %2").arg(summary.factors).arg(summary.maxArity),
           "The tables that are added up, and the most nodes that one joins");
    if (const int constraints = sizeOf(document.model().constraints()); constraints > 0)
        addRow("Constraints", QString::number(constraints),
               "Each says that something is used at most once. The factors include theirs.");
    addRow("Density", theme::number(100 * summary.density, 3) + "%",
           "The share of all pairs of nodes that have a factor in common");
    addRow("Forbidden", theme::number(100 * summary.forbiddenShare, 3) + "%",
           "The share of all table entries that no labeling may use");
    if (const auto fixed = std::ranges::count(document.fixings, Fixing::Origin::User, &Fixing::origin); fixed > 0)
        addRow("Fixings", QString::number(fixed), "Labels that were fixed or forbidden when the model was opened");
    if (!document.source.likelihoods.empty())
        addRow("Likelihoods", QString::number(document.source.likelihoods.size()),
               "Soft evidence, which is part of the energy");
    for (const auto& [term, weight] : document.source.weights)
        addRow("Weight", QString::fromStdString(term) + " × " + theme::number(weight, 6),
               "This term's costs are multiplied by it");

    m_complete->setVisible(document.model().rightPoints && !document.source.path.empty());
    m_complete->setChecked(document.source.complete);
    m_reading->setText("Values: " + QString::fromStdString(document.file->reading));
    m_reading->setVisible(!document.file->values || document.source.path.empty());
    m_values->setVisible(document.file->values && !document.source.path.empty());
    m_values->setCurrentIndex(static_cast<int>(document.file->values.value_or(Values::Weights)));
    const QStringList warnings = warningsOf(document);
    m_warnings->setText(warnings.join("\n\n"));
    m_warnings->setVisible(!warnings.empty());
}

} // namespace tightrope
