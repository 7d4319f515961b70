#include "widgets/panels/model_card.h"

#include "widgets/export.h"
#include "widgets/theme.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QToolButton>

namespace tightrope
{
namespace
{

constexpr int longestWarningShown = 170;

} // namespace

QStringList warningsOf(const Document& document)
{
    QStringList warnings;
    if (document.file->looksLikeEnergies)
        warnings
            << "The entries were read as weights, but they look like energies. If they are, choose that under Details.";
    for (const std::string& warning : document.file->warnings)
        warnings << QString::fromStdString(warning);
    return warnings;
}

ModelCard::ModelCard(ViewState& state, QWidget* parent)
    : QWidget(parent)
    , m_state(state)
    , m_name(theme::headingLabel({}, 1.1))
    , m_facts(theme::mutedLabel())
    , m_evidence(theme::noticeLabel())
    , m_evidenceButton(new QPushButton)
    , m_warning(theme::noticeLabel())
{
    m_name->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    m_facts->setObjectName("modelFacts");
    m_evidence->setObjectName("evidenceNote");
    m_evidenceButton->setObjectName("evidenceButton");
    m_warning->setObjectName("firstWarning");
    auto* details = new QToolButton;
    details->setObjectName("modelDetails");
    details->setText("Details");
    details->setToolTip("The model's sizes, and how its file is read");
    auto* layout = new QGridLayout(this);
    layout->setContentsMargins(8, 2, 6, 4);
    layout->setVerticalSpacing(2);
    layout->setColumnStretch(0, 1);
    layout->addWidget(m_name, 0, 0);
    layout->addWidget(details, 0, 1, Qt::AlignRight);
    layout->addWidget(m_facts, 1, 0, 1, 2);
    layout->addWidget(m_evidence, 2, 0);
    layout->addWidget(m_evidenceButton, 2, 1);
    layout->addWidget(m_warning, 3, 0, 1, 2);

    connect(details, &QToolButton::clicked, this, &ModelCard::detailsRequested);
    connect(m_evidenceButton, &QPushButton::clicked, this, [this] {
        ModelSource source = m_state.document().source;
        source.evidence = m_state.document().unusedEvidence;
        source.sample = 0;
        emit sourceChosen(source);
    });
    connect(&state, &ViewState::documentChanged, this, &ModelCard::showDocument);
}

void ModelCard::showDocument()
{
    const Document& document = m_state.document();
    m_name->setText(document.name);
    m_name->setToolTip(theme::plainTip(document.source.path.empty() ? document.name : fromPath(document.source.path)));
    QString facts = theme::counted(document.model().variableCount(), "node") + ", " + factorsText(document);
    for (const auto& [term, weight] : document.source.weights)
        facts += QString("; %1 × %2").arg(QString::fromStdString(term), theme::number(weight, 3));
    m_facts->setText(facts);
    showEvidence();
    const QStringList warnings = warningsOf(document);
    const QString first = warnings.value(0);
    m_warning->setText(warnings.size() > 1 || first.size() > longestWarningShown
                           ? first.left(longestWarningShown) + "… Details has more."
                           : first);
    m_warning->setVisible(!warnings.empty());
}

void ModelCard::showEvidence()
{
    const Document& document = m_state.document();
    const ModelSource& source = document.source;
    const int observed = countObserved(document.fixings);
    const bool isApplied = !source.evidence.empty();
    const std::filesystem::path& path = isApplied ? source.evidence : document.unusedEvidence;
    m_evidence->setText(!isApplied && observed == 0
                            ? "Evidence lies beside the model, and is not applied."
                            : QString("Evidence%1 is applied: %2 observed.")
                                  .arg(source.sample > 0 ? QString(" sample %1").arg(source.sample) : "",
                                       theme::counted(observed, "node")));
    m_evidence->setToolTip(theme::plainTip(fromPath(path)));
    m_evidence->setVisible(!path.empty() || observed > 0);
    m_evidenceButton->setText(isApplied ? "Remove" : "Apply");
    m_evidenceButton->setToolTip(m_evidence->toolTip());
    m_evidenceButton->setVisible(!path.empty() && !source.path.empty());
}

} // namespace tightrope
