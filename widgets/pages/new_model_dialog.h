#pragma once

#include "widgets/state/model_order.h"

#include <QDialog>

class QFormLayout;
class QLineEdit;
class QTabWidget;

namespace tightrope
{

/// A model from a generator, from a picture, or from a stereo pair.
class NewModelDialog : public QDialog
{
    Q_OBJECT

public:
    explicit NewModelDialog(QWidget* parent = nullptr);

    ModelOrder order() const;

private:
    QFormLayout* addPage(const QString& title, const QString& summary);
    QLineEdit* addPictureField(QFormLayout* form, const QString& title, const QString& name);
    void addGeneratorPage();
    void addSegmentationPage();
    void addPaintingPage();
    void addRestorationPage();
    void addStereoPage();

    QTabWidget* m_tabs;
    std::vector<std::function<ModelOrder()>> m_orders;
};

} // namespace tightrope
