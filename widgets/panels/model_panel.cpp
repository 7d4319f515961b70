#include "widgets/panels/model_panel.h"

#include "widgets/theme.h"

#include <QComboBox>
#include <QFormLayout>
#include <QLabel>

namespace tightrope
{

ModelPanel::ModelPanel(ViewState& state, QWidget* parent)
    : QWidget(parent)
    , m_state(state)
    , m_name(theme::headingLabel({}, 1.1))
    , m_rows(new QFormLayout)
    , m_values(new QComboBox)
    , m_reading(theme::mutedLabel())
    , m_objective(theme::plainLabel())
    , m_warnings(theme::plainLabel())
{
    m_name->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    m_values->setObjectName("values");
    m_values->addItems({"Entries are weights", "Entries are logs", "Entries are energies"});
    m_values->setToolTip("A UAI file does not say what its entries mean. Choosing reads it again.");
    m_warnings->setObjectName("fileWarnings");
    m_warnings->setStyleSheet("QLabel { border-left: 3px solid " + theme::violated.name() + "; padding-left: 4px; }");
    m_rows->setVerticalSpacing(2);
    m_rows->setHorizontalSpacing(12);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(4);
    layout->addWidget(m_name);
    layout->addLayout(m_rows);
    for (QWidget* widget : std::initializer_list<QWidget*>{m_reading, m_values, m_objective, m_warnings})
        layout->addWidget(widget);
    connect(m_values, &QComboBox::activated, this,
            [this](int index) { emit valuesChosen(static_cast<Values>(index)); });
    connect(&state, &ViewState::documentChanged, this, &ModelPanel::showDocument);
    connect(&state, &ViewState::runChanged, this, [this] {
        const auto& run = m_state.run();
        const std::string objective =
            run && run->result ? m_state.document().file->describeObjective(run->result->energy) : "";
        m_objective->setText(QString::fromStdString("Best " + objective));
        m_objective->setVisible(!objective.empty());
    });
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
    m_name->setText(document.name);
    m_name->setToolTip(theme::plainTip(
        document.source.path.empty() ? document.name : QString::fromStdString(document.source.path.string())));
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
           "The terms of the energy, and the most nodes that one joins");
    addRow("Density", theme::number(100 * summary.density, 3) + "%",
           "The share of all pairs of nodes that have a factor in common");
    addRow("Forbidden", theme::number(100 * summary.forbiddenShare, 3) + "%",
           "The share of all table entries that no labeling may use");
    if (!document.fixings.empty())
        addRow("Fixed", QString::number(document.fixings.size()), "Nodes held by evidence or by --fix");
    m_reading->setText("Values: " + QString::fromStdString(document.file->reading));
    m_values->setVisible(document.file->values && !document.source.path.empty());
    m_values->setCurrentIndex(static_cast<int>(document.file->values.value_or(Values::Weights)));
    QStringList warnings;
    for (const std::string& warning : document.file->warnings)
        warnings << QString::fromStdString(warning);
    m_warnings->setText(warnings.join("\n\n"));
    m_warnings->setVisible(!warnings.empty());
}

} // namespace tightrope
