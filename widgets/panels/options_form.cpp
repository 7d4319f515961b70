#include "widgets/panels/options_form.h"

#include "core/support/input_error.h"
#include "widgets/theme.h"

#include <QAbstractItemView>
#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QStyledItemDelegate>

namespace tightrope
{

namespace
{

/// In the open list, each name is followed by what it means.
class DescribingDelegate : public QStyledItemDelegate
{
public:
    using QStyledItemDelegate::QStyledItemDelegate;

protected:
    void initStyleOption(QStyleOptionViewItem* option, const QModelIndex& index) const override
    {
        QStyledItemDelegate::initStyleOption(option, index);
        option->text += " – " + index.data(Qt::ToolTipRole).toString();
    }
};

} // namespace

OptionsForm::OptionsForm(QWidget* parent)
    : QWidget(parent)
{
    auto* layout = new QFormLayout(this);
    layout->setContentsMargins({});
    layout->setVerticalSpacing(3);
    for (const OptionSpec& spec : optionSpecs()) {
        QWidget* field = m_fields.emplace_back(makeField(spec));
        field->setObjectName(QString::fromStdString(spec.name));
        field->setAccessibleName(QString::fromStdString(spec.title));
        std::string help = spec.help;
        for (const auto& choice : spec.isList ? spec.choices : std::vector<OptionSpec::Choice>())
            help += "\n" + choice.name + ": " + choice.help;
        field->setToolTip(QString::fromStdString(help));
        if (spec.name == "method") {
            m_method = qobject_cast<QComboBox*>(field);
            QLabel* description = theme::plainLabel();
            description->setObjectName("methodHelp");
            layout->addRow(description);
            const auto describe = [this, description] {
                description->setText(m_method->currentText() + ": "
                                     + m_method->currentData(Qt::ToolTipRole).toString());
                m_method->setToolTip(description->text());
            };
            connect(m_method, &QComboBox::currentIndexChanged, this, describe);
            describe();
            continue;
        }
        QLabel* label = theme::mutedLabel(
            QString::fromStdString(spec.title + (spec.range.unit.empty() ? "" : ", " + spec.range.unit)));
        label->setWordWrap(false);
        layout->addRow(label, field);
    }
    setOptions({});
}

QWidget* OptionsForm::makeField(const OptionSpec& spec)
{
    if (spec.choices.empty() || spec.isList) {
        auto* edit = new QLineEdit(this);
        edit->setPlaceholderText(
            QString::fromStdString(spec.range.defaultMeaning.empty() ? spec.format({}) : spec.range.defaultMeaning));
        return edit;
    }
    auto* box = new QComboBox(this);
    for (const auto& choice : spec.choices) {
        box->addItem(QString::fromStdString(choice.name));
        box->setItemData(box->count() - 1, QString::fromStdString(choice.help), Qt::ToolTipRole);
    }
    box->setItemDelegate(new DescribingDelegate(box));
    box->view()->setMinimumWidth(box->view()->sizeHintForColumn(0) + 12);
    return box;
}

Options OptionsForm::options() const
{
    Options options = m_base;
    for (auto field = m_fields.begin(); const OptionSpec& spec : optionSpecs()) {
        if (const auto* box = qobject_cast<QComboBox*>(*field++)) {
            spec.set(options, box->currentIndex());
            continue;
        }
        QString text = qobject_cast<QLineEdit*>(field[-1])->text().trimmed();
        // A decimal comma is welcome where there can be decimals.
        if (!spec.range.whole && !spec.isList)
            text.replace(',', '.');
        try {
            spec.parse(options, text.isEmpty() ? spec.format({}) : text.toStdString());
        } catch (const InputError& error) {
            // The message starts with the flag.
            throw InputError("The option \"" + spec.title + "\"" + error.cause().substr(2 + spec.name.size()));
        }
    }
    return options;
}

void OptionsForm::setOptions(const Options& options)
{
    m_base.toulbar2 = options.toulbar2;
    for (auto field = m_fields.begin(); const OptionSpec& spec : optionSpecs()) {
        if (auto* box = qobject_cast<QComboBox*>(*field++))
            box->setCurrentIndex(static_cast<int>(spec.get(options)));
        else
            qobject_cast<QLineEdit*>(field[-1])->setText(
                spec.get(options) == spec.get({}) ? "" : QString::fromStdString(spec.format(options)));
    }
}

} // namespace tightrope
