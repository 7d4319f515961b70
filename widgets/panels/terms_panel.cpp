#include "widgets/panels/terms_panel.h"

#include "core/support/numbers.h"
#include "widgets/export.h"
#include "widgets/theme.h"

#include <QBoxLayout>
#include <QDoubleSpinBox>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QRegularExpressionValidator>
#include <QScrollArea>
#include <QSlider>
#include <QToolButton>

#include <algorithm>
#include <cmath>

namespace tightrope
{
namespace
{

constexpr int maxTermsListed = 100;
/// Further terms are scrolled to.
constexpr double termsInView = 3.5;
/// A slider reaches from 1/100 to 100, on a log scale.
constexpr int stepsPerDecade = 40;

QLabel* numberLabel(QLabel* label)
{
    label->setWordWrap(false);
    label->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    return label;
}

void showEnergy(QLabel& label, std::span<const TermValue> energies, int term)
{
    label.setText(term < sizeOf(energies) ? theme::number(energies[term].value, 6) : "");
    label.setToolTip(term < sizeOf(energies) ? theme::energy(energies[term].value) : "");
}

} // namespace

TermsPanel::TermsPanel(ViewState& state, QWidget* parent)
    : RefreshingWidget(parent)
    , m_state(state)
    , m_scroller(new QScrollArea)
    , m_truthName(theme::mutedLabel())
    , m_scale(new QDoubleSpinBox)
    , m_offer(new QPushButton("Compare with the &truth"))
    , m_load(new QPushButton)
{
    m_scroller->setWidgetResizable(true);
    m_scroller->setFrameShape(QFrame::NoFrame);
    m_scroller->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(8, 4, 6, 6);
    layout->addWidget(m_scroller);
    layout->addLayout(makeTruthRow());

    connect(&state, &ViewState::documentChanged, this, [this] {
        m_pricedLabeling.clear();
        m_energies.clear();
        makeRows();
        showWeights();
        showTruth();
    });
    connect(&state, &ViewState::documentAmended, this, &TermsPanel::showTruth);
    connect(&state, &ViewState::weightsChanged, this, &TermsPanel::showWeights);
    for (const auto signal :
         {&ViewState::frameChanged, &ViewState::explanationChanged, &ViewState::alternativesChanged})
        connect(&state, signal, this, &TermsPanel::requestRefresh);
}

QLayout* TermsPanel::makeTruthRow()
{
    m_truthName->setObjectName("truthName");
    m_truthName->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    m_scale->setObjectName("truthScale");
    m_scale->setPrefix("scale ");
    m_scale->setDecimals(1);
    m_scale->setRange(0.1, 9999);
    m_scale->setKeyboardTracking(false);
    m_offer->setObjectName("compareWithTruth");
    m_load->setObjectName("loadTruth");
    m_load->setToolTip("Compare the labeling with what it should have been: a labeling, a table or a picture");
    auto* row = new QHBoxLayout;
    row->setSpacing(4);
    row->addWidget(m_truthName, 1);
    row->addWidget(m_offer, 1);
    row->addWidget(m_scale);
    row->addWidget(m_load);
    connect(m_load, &QPushButton::clicked, this, &TermsPanel::truthFileRequested);
    connect(m_offer, &QPushButton::clicked, this, [this] { emit truthChosen(m_state.document().nearbyTruth, {}); });
    connect(m_scale, &QDoubleSpinBox::valueChanged, this,
            [this](double scale) { emit truthChosen(m_state.document().truth->path, scale); });
    return row;
}

// A slider must outlive the documents that dragging it makes.
void TermsPanel::makeRows()
{
    if (std::exchange(m_terms, m_state.document().scene->terms) == m_terms && m_truthHeading)
        return;
    m_rows.clear();
    auto* rows = new QWidget;
    auto* grid = new QGridLayout(rows);
    grid->setContentsMargins(0, 0, 2, 0);
    grid->setVerticalSpacing(2);
    grid->setHorizontalSpacing(14);
    grid->setColumnStretch(0, 1);
    m_truthHeading = numberLabel(theme::mutedLabel("truth"));
    m_truthHeading->setToolTip("What the term costs in the truth, with the best labels where that gives none");
    grid->addWidget(theme::headingLabel("Terms and weights"), 0, 0);
    grid->addWidget(numberLabel(theme::mutedLabel("energy")), 0, 1);
    grid->addWidget(m_truthHeading, 0, 2);
    for (const std::string& term : m_terms)
        if (sizeOf(m_rows) < maxTermsListed)
            addRow(*grid, term);
    if (m_terms.size() > m_rows.size())
        grid->addWidget(theme::mutedLabel(QString("and %1 more").arg(m_terms.size() - m_rows.size())), grid->rowCount(),
                        0);
    m_scroller->setWidget(rows);
    m_scroller->setFixedHeight(
        qCeil(rows->sizeHint().height() * std::min(1.0, (termsInView + 0.4) / (sizeOf(m_rows) + 0.4))));
}

void TermsPanel::addRow(QGridLayout& grid, const std::string& term)
{
    auto* sweep = new QToolButton;
    const Row row = m_rows.emplace_back(
        Row{term, numberLabel(new QLabel), numberLabel(new QLabel), new QSlider(Qt::Horizontal), new QLineEdit, sweep});
    const QString name = QString::fromStdString(term);
    QLabel* title = theme::plainLabel(name);
    title->setWordWrap(false);
    title->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    title->setToolTip(theme::plainTip(name));
    row.energy->setObjectName("energy-" + name);
    row.trueEnergy->setObjectName("trueEnergy-" + name);
    row.slider->setObjectName("slider-" + name);
    row.slider->setAccessibleName("Weight of " + name);
    row.slider->setToolTip("The term's costs are multiplied by its weight. The model is solved again as you drag.");
    row.slider->setRange(-2 * stepsPerDecade, 2 * stepsPerDecade);
    row.field->setObjectName("weight-" + name);
    row.field->setToolTip("The weight. 1 is the file's own, and 0 keeps only what the term forbids.");
    row.field->setAlignment(Qt::AlignRight);
    row.field->setFixedWidth(fontMetrics().horizontalAdvance("0.0888") + 12);
    row.field->setValidator(
        new QRegularExpressionValidator(QRegularExpression(R"(\d{1,15}([.,]\d*)?([eE][-+]?\d\d?)?)"), row.field));

    sweep->setObjectName("sweep-" + name);
    sweep->setText("Sweep");
    sweep->setToolTip("Solve at nine weights round this one, and plot how the answer changes. Undo any what-if first.");

    auto* controls = new QHBoxLayout;
    controls->setSpacing(4);
    controls->addWidget(row.slider, 1);
    controls->addWidget(new QLabel("×"));
    controls->addWidget(row.field);
    controls->addWidget(sweep);
    const int line = grid.rowCount();
    grid.addWidget(title, line, 0);
    grid.addWidget(row.energy, line, 1);
    grid.addWidget(row.trueEnergy, line, 2);
    grid.addLayout(controls, line + 1, 0, 1, 3);

    // Two digits would give neighbouring steps the same weight, on which the arrow keys would stick.
    connect(row.slider, &QSlider::valueChanged, this, [this, term](int step) {
        askForWeight(term, QString::number(std::pow(10, 1.0 * step / stepsPerDecade), 'g', 3).toDouble());
    });
    connect(row.field, &QLineEdit::editingFinished, this, [this, row] {
        if (const auto weight = parseNumber(row.field->text().replace(',', '.').toStdString());
            weight && row.field->isModified())
            askForWeight(row.term, *weight);
    });
    connect(sweep, &QToolButton::clicked, this, [this, term] { emit sweepRequested(term); });
}

void TermsPanel::askForWeight(const std::string& term, double weight)
{
    m_state.askForWeights(withWeight(m_state.weights(), {term, weight}));
    refreshIfStale();
}

void TermsPanel::showWeights()
{
    for (const Row& row : m_rows) {
        const double weight = weightOf(m_state.weights(), row.term);
        const QSignalBlocker blocker(row.slider);
        if (!row.slider->isSliderDown())
            row.slider->setValue(weight > 0 ? qRound(stepsPerDecade * std::log10(weight)) : row.slider->minimum());
        row.field->setText(QString::number(weight));
    }
}

void TermsPanel::showTruth()
{
    const Document& document = m_state.document();
    const TruthFile* truth = document.truth.get();
    const bool offers = !truth && !document.nearbyTruth.empty();
    m_truthHeading->setVisible(truth != nullptr);
    m_truthName->setVisible(!offers);
    m_truthName->setText(truth ? fromPath(truth->path.filename()) : "No truth to compare with");
    m_truthName->setToolTip(truth ? theme::plainTip(fromPath(truth->path)) : "");
    m_offer->setVisible(offers);
    m_offer->setToolTip(theme::plainTip(fromPath(document.nearbyTruth)));
    m_load->setText(truth || offers ? "Other…" : "Load truth…");
    const QSignalBlocker blocker(m_scale);
    m_scale->setVisible(truth && truth->scale);
    if (truth && truth->scale) {
        m_scale->setValue(*truth->scale);
        m_scale->setToolTip(QString("The grey value of one label.")
                            + (truth->isScaleGuessed ? " It was guessed, as the one that fits best." : ""));
    }
}

void TermsPanel::refresh()
{
    if (!m_state.document())
        return;
    const Tally& tally = m_state.tally();
    const Run* run = tally.isOutdated ? nullptr : m_state.run().get();
    if (const Labeling shown = run ? tally.labeling : Labeling(); std::exchange(m_pricedLabeling, shown) != shown)
        m_energies = termEnergies(m_state.document().model(), shown);
    const bool hasWhatIf = run && run->explained().before;
    for (int term = 0; term < sizeOf(m_rows); ++term) {
        m_rows[term].sweep->setEnabled(!hasWhatIf && (m_state.document().truth || !tally.labeling.empty()));
        showEnergy(*m_rows[term].energy, m_energies, term);
        showEnergy(*m_rows[term].trueEnergy, run && run->comparison ? run->comparison->terms : std::vector<TermValue>(),
                   term);
        theme::setProvisional(m_rows[term].energy, run && !run->result);
    }
}

} // namespace tightrope
