#pragma once

#include "core/run/options.h"

#include <QWidget>

class QComboBox;

namespace tightrope
{

/// A field for each of optionSpecs(). The method's stands apart, for the toolbar.
class OptionsForm : public QWidget
{
    Q_OBJECT

public:
    explicit OptionsForm(QWidget* parent = nullptr);

    QComboBox* methodBox() const { return m_method; }
    /// Throws InputError for a field that holds no valid value.
    Options options() const;
    void setOptions(const Options& options);

private:
    QWidget* makeField(const OptionSpec& spec);

    Options m_base;
    std::vector<QWidget*> m_fields;
    QComboBox* m_method = nullptr;
};

} // namespace tightrope
