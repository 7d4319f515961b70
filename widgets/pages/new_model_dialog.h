#pragma once

#include "core/model/model.h"

#include <QDialog>
#include <QImage>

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
    struct Order {
        QString name;
        /// Slow, and safe to call on any thread. Throws InputError.
        std::function<Model()> build;
        std::function<QImage()> photograph;
    };

    explicit NewModelDialog(QWidget* parent = nullptr);

    Order order() const;

private:
    QFormLayout* addPage(const QString& title, const QString& summary);
    QLineEdit* addPictureField(QFormLayout* form, const QString& title, const QString& name);
    void addGeneratorPage();
    void addSegmentationPage();
    void addStereoPage();

    QTabWidget* m_tabs;
    std::vector<std::function<Order()>> m_orders;
};

} // namespace tightrope
