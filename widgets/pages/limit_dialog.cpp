#include "widgets/pages/limit_dialog.h"

#include "core/support/input_error.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"
#include "widgets/state/node_story.h"
#include "widgets/theme.h"
#include <QComboBox>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QRegularExpression>
#include <algorithm>
#include <cmath>
#include <utility>

namespace tightrope
{

namespace
{

constexpr int maxLabelsOffered = 200;

QStringList wordsOf(const QString& text)
{
    return text.split(QRegularExpression("[\\s;]+|,\\s+"), Qt::SkipEmptyParts);
}

double typedNumber(const QString& word)
{
    const auto number = parseNumber(word.trimmed().toStdString());
    if (!number || !std::isfinite(*number))
        throw InputError(excerpt(word.toStdString()) + " is not a finite number");
    return *number;
}

/// In the order typed. A word with * or ? stands for all that it matches.
std::vector<int> typedNodes(const Document& document, const QString& text)
{
    const int count = document.model().variableCount();
    if (wordsOf(text).empty())
        return indicesBelow(count);
    std::vector<int> nodes;
    for (const QString& word : wordsOf(text)) {
        if (!word.contains('*') && !word.contains('?')) {
            nodes.push_back(document.model().findVariable(word.toStdString()));
            continue;
        }
        const QRegularExpression pattern = QRegularExpression::fromWildcard(word, Qt::CaseSensitive);
        const std::size_t before = nodes.size();
        for (int node = 0; node < count; ++node)
            if (pattern.match(document.nodeName(node)).hasMatch())
                nodes.push_back(node);
        if (nodes.size() == before)
            throw InputError("no node's name matches " + excerpt(word.toStdString()));
    }
    return nodes;
}

} // namespace

LimitDialog::LimitDialog(Document document, Labeling labeling, const QString& label, QWidget* parent)
    : QDialog(parent)
    , m_document(std::move(document))
    , m_labeling(std::move(labeling))
    , m_nodes(new QLineEdit)
    , m_labels(new QComboBox)
    , m_sizes(new QLineEdit)
    , m_atLeast(new QLineEdit)
    , m_atMost(new QLineEdit)
    , m_note(theme::plainLabel())
{
    setWindowTitle("Limit a count or a sum");
    setMinimumWidth(420);
    QStringList names;
    for (int node = 0; node < std::min(maxLabelsOffered, m_document.model().variableCount()); ++node)
        for (Label own = 0; own < m_document.model().labelCount(node) && names.size() < maxLabelsOffered; ++own)
            if (!names.contains(m_document.labelName(node, own)))
                names << m_document.labelName(node, own);
    m_labels->setEditable(true);
    m_labels->addItems(names);
    m_labels->setCurrentText(label.isEmpty() ? names.value(names.size() > 1 ? 1 : 0) : label);

    auto* form = new QFormLayout(this);
    const auto addField = [&](const char* title, QWidget* field, QLineEdit* text, const char* name, const char* hint) {
        text->setObjectName(name);
        text->setPlaceholderText(hint);
        form->addRow(title, field);
        connect(text, &QLineEdit::textChanged, this, &LimitDialog::showSum);
    };
    addField("&Nodes", m_nodes, m_nodes, "limitNodes", "all; or names, such as p q day*");
    addField("With the &label", m_labels, m_labels->lineEdit(), "limitLabels", "one, or several with blanks between");
    addField("Each &counts", m_sizes, m_sizes, "limitSizes", "1; or a number for each node, in order");
    addField("At l&east", m_atLeast, m_atLeast, "limitAtLeast", "no limit");
    addField("At &most", m_atMost, m_atMost, "limitAtMost", "no limit");
    m_note->setObjectName("limitNote");
    m_note->setMinimumHeight(2 * fontMetrics().lineSpacing());
    form->addRow(m_note);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    m_add = buttons->addButton("Add and solve", QDialogButtonBox::AcceptRole);
    m_add->setObjectName("addLimit");
    m_add->setDefault(true);
    form->addRow(buttons);
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    m_atMost->setFocus();
    showSum();
}

Constraint LimitDialog::sum() const
{
    const Model& model = m_document.model();
    const std::vector<int> nodes = typedNodes(m_document, m_nodes->text());
    const QStringList sizes = wordsOf(m_sizes->text());
    if (sizes.size() > 1 && sizes.size() != sizeOf(nodes))
        throw InputError(
            QString("there are %1 numbers for %2 nodes").arg(sizes.size()).arg(nodes.size()).toStdString());
    // A label's own name may have a blank in it.
    const QString typed = m_labels->currentText().trimmed();
    QStringList unseen = m_labels->findText(typed) >= 0 ? QStringList{typed} : wordsOf(typed);
    std::vector<std::string> labels;
    for (const QString& word : unseen)
        labels.push_back(word.toStdString());
    Constraint constraint{Constraint::Kind::Linear};
    for (int position = 0; position < sizeOf(nodes); ++position) {
        const double size = sizes.empty() ? 1 : typedNumber(sizes[sizes.size() > 1 ? position : 0]);
        std::vector<double> row(model.labelCount(nodes[position]));
        bool counts = false;
        for (Label label = 0; label < sizeOf(row); ++label) {
            if (const std::string name = model.labelName(nodes[position], label);
                std::ranges::count(labels, name) > 0) {
                row[label] = size;
                counts = true;
                if (!unseen.empty())
                    unseen.removeAll(QString::fromStdString(name));
            }
        }
        if (counts) {
            constraint.scope.push_back(nodes[position]);
            constraint.numbers.push_back(std::move(row));
        }
    }
    if (!unseen.empty() || labels.empty())
        throw InputError(labels.empty() ? "choose a label"
                                        : "none of these nodes has the label " + excerpt(unseen[0].toStdString()));
    return constraint;
}

Constraint LimitDialog::constraint() const
{
    Constraint constraint = sum();
    constraint.atLeast = m_atLeast->text().trimmed().isEmpty() ? -forbidden : typedNumber(m_atLeast->text());
    constraint.atMost = m_atMost->text().trimmed().isEmpty() ? forbidden : typedNumber(m_atMost->text());
    m_document.model().checkConstraint(constraint);
    return constraint;
}

QString LimitDialog::description() const
{
    const Constraint stated = constraint();
    return QString("the %1 of label %2 held to %3")
        .arg(m_sizes->text().trimmed().isEmpty() ? "count" : "sum", m_labels->currentText().trimmed(),
             limitsText(stated.atLeast, stated.atMost));
}

void LimitDialog::showSum()
{
    try {
        const Constraint stated = constraint();
        double now = 0;
        for (int position = 0; !m_labeling.empty() && position < sizeOf(stated.scope); ++position)
            now += stated.numbers[position][m_labeling[stated.scope[position]]];
        m_note->setText(
            "It is over " + theme::counted(sizeOf(stated.scope), "node")
            + (m_labeling.empty() ? "." : ", and is " + theme::number(now, 8) + " in the present labeling."));
        m_add->setEnabled(stated.atLeast > -forbidden || stated.atMost < forbidden);
    } catch (const InputError& error) {
        QString cause = QString::fromStdString(error.cause());
        m_note->setText(cause.replace(0, 1, cause[0].toUpper()) + ".");
        m_add->setEnabled(false);
    }
}

} // namespace tightrope
