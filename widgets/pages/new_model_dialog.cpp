#include "widgets/pages/new_model_dialog.h"

#include "core/generate/families.h"
#include "core/generate/pictures.h"
#include "widgets/photographs.h"
#include "widgets/theme.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QSpinBox>
#include <QTabWidget>

namespace tightrope
{
namespace
{

/// A smaller grid is drawn as dots.
constexpr int leastSide = 32;

QDoubleSpinBox* addNumber(QFormLayout* form, const QString& title, double value, double lowest, double highest,
                          int decimals = 0)
{
    auto* box = new QDoubleSpinBox;
    box->setDecimals(decimals);
    box->setSingleStep(decimals > 0 ? 0.05 : 1);
    box->setRange(lowest, highest);
    box->setValue(value);
    form->addRow(title, box);
    return box;
}

} // namespace

NewModelDialog::NewModelDialog(QWidget* parent)
    : QDialog(parent)
    , m_tabs(new QTabWidget)
{
    setWindowTitle("New model");
    setMinimumWidth(520);
    addGeneratorPage();
    addSegmentationPage();
    addStereoPage();
    addPaintingPage();
    addRestorationPage();
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    buttons->button(QDialogButtonBox::Ok)->setText("Build and solve");
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    auto* layout = new QVBoxLayout(this);
    layout->addWidget(m_tabs);
    layout->addWidget(buttons);
}

ModelOrder NewModelDialog::order() const
{
    return m_orders[m_tabs->currentIndex()]();
}

QFormLayout* NewModelDialog::addPage(const QString& title, const QString& summary)
{
    auto* page = new QWidget;
    auto* form = new QFormLayout(page);
    form->addRow(theme::mutedLabel(summary));
    m_tabs->addTab(page, title);
    return form;
}

QLineEdit* NewModelDialog::addPictureField(QFormLayout* form, const QString& title, const QString& name)
{
    auto* edit = new QLineEdit;
    edit->setObjectName(name);
    connect(edit->addAction(theme::icon("open"), QLineEdit::TrailingPosition), &QAction::triggered, this,
            [this, edit, title] {
                if (const QString path = QFileDialog::getOpenFileName(
                        this, title, edit->text(), "Pictures (*.png *.jpg *.jpeg *.ppm *.pgm *.bmp)");
                    !path.isEmpty())
                    edit->setText(path);
            });
    form->addRow(title, edit);
    return edit;
}

void NewModelDialog::addGeneratorPage()
{
    QFormLayout* form = addPage("Generator", "The families of the samples, at any size.");
    auto* kind = new QComboBox;
    QLabel* help = theme::plainLabel();
    form->addRow("Kind", kind);
    form->addRow("", help);
    auto* size = addNumber(form, "Nodes", 3, 3, 5e6);
    auto* labels = addNumber(form, "Labels", 2, 2, 1000);
    auto* seed = addNumber(form, "Seed", 1, 0, 1e9);
    connect(kind, &QComboBox::currentIndexChanged, this, [=](int index) {
        help->setText(QString::fromStdString(families()[index].help));
        size->setValue(families()[index].usual.size);
        labels->setValue(families()[index].usual.labels);
    });
    for (const Family& family : families())
        kind->addItem(QString::fromStdString(family.name));
    m_orders.emplace_back([=] {
        const Family& family = families()[kind->currentIndex()];
        const Recipe recipe{qRound(size->value()), qRound(labels->value()), static_cast<std::uint64_t>(seed->value())};
        return ModelOrder{kind->currentText(), [&family, recipe] { return family.make(family.completed(recipe)); },
                          [&family, recipe] { return photographOf(family, recipe); }};
    });
}

void NewModelDialog::addSegmentationPage()
{
    const SegmentationSettings usual;
    QFormLayout* form = addPage("Picture", "Potts segmentation: each pixel takes one of the picture's main colours.");
    QLineEdit* picture = addPictureField(form, "Picture", "picture");
    auto* labels = addNumber(form, "Colours", usual.labels, 2, 64);
    auto* smoothness = addNumber(form, "Price of a border", usual.smoothness, 0, 100, 2);
    auto* diagonals = new QCheckBox("8 neighbours instead of 4");
    form->addRow("", diagonals);
    m_orders.emplace_back([=] {
        const SegmentationSettings settings{qRound(labels->value()), smoothness->value(), diagonals->isChecked()};
        return ModelOrder{
            QFileInfo(picture->text()).baseName(),
            [path = picture->text(), settings] { return segmentationModel(toPicture(readPhotograph(path)), settings); },
            [path = picture->text()] { return readPhotograph(path); }};
    });
}

void NewModelDialog::addPaintingPage()
{
    QFormLayout* form = addPage("Strokes",
                                "Cut an object out of a photograph: paint on it and on its background, and the best "
                                "border follows as you paint.");
    QLineEdit* picture = addPictureField(form, "Photograph", "paintedPicture");
    auto* side = addNumber(form, "Longest side in pixels", 400, leastSide, 2000);
    m_orders.emplace_back([=] {
        const auto photograph = [path = picture->text(), side = qRound(side->value())] {
            return readScaled(path, side);
        };
        const auto build = [photograph] {
            const Picture own = toPicture(photograph());
            return paintedModel(own, Labeling(own.pixels.size(), -1));
        };
        return ModelOrder{QFileInfo(picture->text()).baseName(), build, photograph, ModelOrder::Use::Painting};
    });
}

void NewModelDialog::addRestorationPage()
{
    const RestorationSettings usual;
    QFormLayout* form = addPage("Noise",
                                "Restore a noisy picture: each pixel takes a grey that is near its own and near its "
                                "neighbours'.");
    QLineEdit* picture = addPictureField(form, "Picture", "noisyPicture");
    auto* side = addNumber(form, "Longest side in pixels", 300, leastSide, 2000);
    auto* labels = addNumber(form, "Grey levels", usual.labels, 3, 256);
    auto* smoothness = addNumber(form, "Price of a step of grey", usual.smoothness, 0, 1e4, 1);
    auto* keepsEdges = new QCheckBox("Keep edges: pay for a difference, not for its square");
    keepsEdges->setChecked(usual.keepsEdges);
    form->addRow("", keepsEdges);
    connect(keepsEdges, &QCheckBox::clicked, this,
            [=](bool keeps) { smoothness->setValue(keeps ? usual.smoothness : 1); });
    m_orders.emplace_back([=] {
        const RestorationSettings settings{qRound(labels->value()), smoothness->value(), keepsEdges->isChecked()};
        const auto photograph = [path = picture->text(), side = qRound(side->value())] {
            return readScaled(path, side);
        };
        return ModelOrder{QFileInfo(picture->text()).baseName(),
                          [photograph, settings] { return restorationModel(toPicture(photograph()), settings); },
                          photograph, ModelOrder::Use::Restoring};
    });
}

void NewModelDialog::addStereoPage()
{
    const StereoSettings usual;
    QFormLayout* form = addPage("Stereo pair",
                                "Each pixel of the left picture takes a disparity. The usual values are the Middlebury "
                                "benchmark's for Tsukuba.");
    QLineEdit* left = addPictureField(form, "Left picture", "leftPicture");
    QLineEdit* right = addPictureField(form, "Right picture", "rightPicture");
    auto* labels = addNumber(form, "Disparities", usual.labels, 2, 256);
    auto* dataCap = addNumber(form, "Highest data cost", usual.dataCap, 1, 1e6);
    auto* smoothness = addNumber(form, "Price of a step", usual.smoothness, 0, 1e6);
    auto* jumpCap = addNumber(form, "Most steps paid for", usual.jumpCap, 1, 256);
    m_orders.emplace_back([=] {
        const StereoSettings settings{qRound(labels->value()), dataCap->value(), smoothness->value(), jumpCap->value()};
        return ModelOrder{QFileInfo(left->text()).baseName(),
                          [first = left->text(), second = right->text(), settings] {
                              return stereoModel(toPicture(readPhotograph(first)), toPicture(readPhotograph(second)),
                                                 settings);
                          },
                          [path = left->text()] { return readPhotograph(path); }};
    });
}

} // namespace tightrope
