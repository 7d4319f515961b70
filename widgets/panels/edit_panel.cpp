#include "widgets/panels/edit_panel.h"

#include "core/model/editing.h"
#include "core/support/numbers.h"
#include "widgets/theme.h"

#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QRegularExpressionValidator>
#include <QSpinBox>
#include <cmath>

namespace tightrope
{

namespace
{

constexpr int maxDrawnLabels = 20;
constexpr double maxTypedEntries = 400;

QFormLayout* formOn(QWidget* widget)
{
    auto* form = new QFormLayout(widget);
    form->setContentsMargins({});
    form->setVerticalSpacing(4);
    return form;
}

/// In full, so that pressing Enter changes nothing by itself.
QString tableText(const Model& model, const std::vector<int>& scope)
{
    QString text;
    const std::vector<double> costs = originalCosts(model, scope);
    for (int entry = 0; entry < sizeOf(costs); ++entry)
        text += (entry == 0                                        ? ""
                     : entry % model.labelCount(scope.back()) == 0 ? "; "
                                                                   : " ")
            + QString::number(costs[entry], 'g', QLocale::FloatingPointShortest);
    return text;
}

} // namespace

EditPanel::EditPanel(ViewState& state, QWidget* parent)
    : QWidget(parent)
    , m_state(state)
    , m_title(theme::headingLabel({}))
    , m_name(new QLineEdit)
    , m_labels(new QSpinBox)
    , m_partner(new QComboBox)
    , m_weight(new QLineEdit(QString::number(usualWeight)))
    , m_costs(new QLineEdit)
    , m_delete(new QPushButton("Delete"))
    , m_nodeFields(makeNodeFields())
    , m_tableFields(makeTableFields())
{
    auto* add = new QPushButton("Add node");
    add->setObjectName("addNodeButton");
    m_delete->setObjectName("deleteButton");
    m_partner->setObjectName("joinTo");
    m_partner->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);

    auto* buttons = new QHBoxLayout;
    buttons->addWidget(add);
    buttons->addWidget(m_delete);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(8, 6, 8, 6);
    layout->addWidget(theme::mutedLabel("Double-click the canvas to add a node. Drag a node onto another to join them, "
                                        "or anywhere else to move it. Click a node or an edge to change it."));
    layout->addLayout(buttons);
    auto* limit = new QPushButton("Limit a count or a sum…");
    limit->setObjectName("limitButton");
    connect(limit, &QPushButton::clicked, this, [this] { emit m_state.limitRequested({}); });
    layout->addWidget(limit);
    layout->addSpacing(8);
    for (QWidget* widget : std::initializer_list<QWidget*>{m_title, m_nodeFields, m_tableFields, m_partner})
        layout->addWidget(widget);
    layout->addStretch();

    connect(m_partner, &QComboBox::activated, this, [this] {
        emit m_state.editRequested(joining(m_state.document(), m_scope, m_partner->currentData().toInt()));
    });
    connect(add, &QPushButton::clicked, this, &EditPanel::addingRequested);
    connect(m_delete, &QPushButton::clicked, this, [this] { emit m_state.editRequested(deleting(m_scope)); });
    for (const auto signal : {&ViewState::selectionChanged, &ViewState::modeChanged})
        connect(&state, signal, this, &EditPanel::showSelection);
}

QWidget* EditPanel::makeNodeFields()
{
    auto* fields = new QWidget;
    QFormLayout* form = formOn(fields);
    m_name->setObjectName("nodeName");
    m_labels->setObjectName("labelCount");
    m_labels->setKeyboardTracking(false);
    form->setFieldGrowthPolicy(QFormLayout::AllNonFixedFieldsGrow);
    form->addRow("Name", m_name);
    form->addRow("Labels", m_labels);

    connect(m_name, &QLineEdit::editingFinished, this, [this] {
        if (!m_name->isModified() || !editsNode())
            return;
        m_name->setModified(false);
        const auto rename = [node = m_scope[0], name = m_name->text().trimmed().toStdString()](Model model) {
            return withName(std::move(model), node, name);
        };
        m_name->setText(m_state.document().nodeName(m_scope[0]));
        emit m_state.editRequested({rename, m_scope});
    });
    connect(m_labels, &QSpinBox::valueChanged, this, [this](int labels) {
        if (!editsNode())
            return;
        emit m_state.editRequested(
            {[node = m_scope[0], labels](const Model& model) { return withLabelCount(model, node, labels); }, m_scope});
        // It may have been refused.
        showNode(m_scope[0]);
    });
    return fields;
}

QWidget* EditPanel::makeTableFields()
{
    auto* kinds = new QHBoxLayout;
    kinds->setSpacing(3);
    const auto addKind = [&](TableKind kind, const QString& title, const char* tip) {
        auto* button = new QPushButton(title);
        button->setObjectName("table" + title);
        button->setToolTip(tip);
        button->setMinimumWidth(fontMetrics().horizontalAdvance(title) + 10);
        connect(button, &QPushButton::clicked, this, [this, kind] { setTable(kind); });
        kinds->addWidget(button);
        return button;
    };
    auto* weightName = new QLabel("Weight");
    m_forEdges = {addKind(TableKind::Potts, "Potts", "Wants equal labels: different ones cost the weight"),
                  addKind(TableKind::Different, "Different", "Wants different labels: equal ones cost the weight"),
                  weightName, m_weight};
    addKind(TableKind::Random, "Random", "Whole costs from 0 to 9");
    m_weight->setObjectName("weight");
    m_weight->setToolTip("What Potts and Different charge; inf forbids");
    m_weight->setValidator(new QRegularExpressionValidator(QRegularExpression(R"(inf|-?\d{1,9}(\.\d*)?)"), m_weight));
    m_costs->setObjectName("typedCosts");
    m_costs->setToolTip("The whole table, row by row, then Enter; inf forbids");
    auto* fields = new QWidget;
    QFormLayout* form = formOn(fields);
    form->addRow(weightName, m_weight);
    form->addRow(kinds);
    form->addRow("Costs", m_costs);
    connect(m_costs, &QLineEdit::returnPressed, this,
            [this] { emit m_state.editRequested(typingTable(m_scope, m_costs->text())); });
    return fields;
}

bool EditPanel::editsNode() const
{
    return m_state.isDrawing() && m_scope.size() == 1 && m_file.lock() == m_state.document().file;
}

void EditPanel::setTable(TableKind kind)
{
    if (!m_weight->hasAcceptableInput())
        m_weight->setText(QString::number(usualWeight));
    emit m_state.editRequested(
        settingTable(m_scope, kind, parseNumber(m_weight->text().toStdString()).value_or(usualWeight)));
}

void EditPanel::showSelection()
{
    const Document& document = m_state.document();
    // A run's news must not wipe what is being typed.
    if (!m_state.isDrawing() || (m_file.lock() == document.file && m_scope == m_state.selectedScope()))
        return;
    const QSignalBlocker blocker(m_labels);
    m_name->setModified(false);
    m_file = document.file;
    m_scope = m_state.selectedScope();
    QStringList names;
    for (const int node : m_scope)
        names << document.nodeName(node);
    m_title->setText(names.empty() ? ""
                                   : (names.size() == 1       ? "Node "
                                          : names.size() == 2 ? "Edge "
                                                              : "Factor ")
                             + names.join(" – "));
    m_delete->setEnabled(!m_scope.empty());
    m_nodeFields->setVisible(m_scope.size() == 1);
    const bool hasTable = !m_scope.empty() && entryCount(document.model().shapeOf(m_scope)) <= maxTypedEntries;
    m_tableFields->setVisible(hasTable);
    for (QWidget* widget : m_forEdges)
        widget->setVisible(m_scope.size() >= 2);
    if (hasTable)
        m_costs->setText(tableText(document.model(), m_scope));
    m_costs->setCursorPosition(0);
    if (m_scope.size() == 1)
        showNode(m_scope[0]);

    m_partner->setVisible(!m_scope.empty());
    m_partner->setPlaceholderText(m_scope.size() == 1 ? "Join to a node…" : "Add a factor with one more node…");
    m_partner->clear();
    for (int other = 0; other < document.model().variableCount(); ++other)
        if (!std::ranges::binary_search(m_scope, other))
            m_partner->addItem(document.nodeName(other), other);
    m_partner->setCurrentIndex(-1);
}

void EditPanel::showNode(int node)
{
    const Document& document = m_state.document();
    const QSignalBlocker blocker(m_labels);
    m_name->setText(document.nodeName(node));
    m_labels->setRange(1, std::max(maxDrawnLabels, document.model().labelCount(node)));
    m_labels->setValue(document.model().labelCount(node));
}

} // namespace tightrope
