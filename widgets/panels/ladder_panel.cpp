#include "widgets/panels/ladder_panel.h"

#include "widgets/plots/bar_list.h"
#include "widgets/state/lp_story.h"
#include "widgets/state/narration.h"
#include "widgets/theme.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPainter>

#include <algorithm>
#include <cmath>

namespace tightrope
{
namespace
{

constexpr int maxTermBars = 4;

BarList::Row rungRow(const ViewState& state, const QString& name, double bound, const QColor& colour,
                     const QString& tip)
{
    return {name, 0, closedShare(state, bound), colour, theme::number(bound, 7), tip};
}

std::vector<BarList::Row> ladderRows(const ViewState& state)
{
    std::vector<BarList::Row> rows;
    const auto addRung = [&](const QString& name, const Rung& rung, const QColor& colour) {
        rows.push_back(
            rungRow(state, name, rung.bound, colour,
                    QString("This lower bound took %1 s, and closes %2 of the LP gap")
                        .arg(theme::number(rung.seconds, 2), theme::percent(closedShare(state, rung.bound)))));
    };
    const Run& run = *state.run();
    for (const Rung& rung : run.explanation->ladder) {
        if (rung.relaxation == "lp")
            addRung("LP", rung, theme::dual);
        else if (rung.relaxation != "search")
            addRung("+ " + QString::fromStdString(rung.relaxation), rung,
                    rung.relaxation == "semidefinite" ? theme::lifted : theme::cycle);
        else if (!run.isOptimal() && rows.back().number != theme::number(rung.bound, 7))
            addRung("+ search", rung, theme::hard);
    }
    if (run.mends() && run.result)
        rows.push_back(
            rungRow(state, "your mends", run.result->lowerBound, theme::mended, "The LP with what you have added"));
    const double energy = (run.result ? run : run.explained()).answer().result->energy;
    rows.push_back(run.isOptimal() ? rungRow(state, "optimum", energy, theme::good, "The energy of the best labeling")
                                   : rungRow(state, "best found", energy, theme::primal, "The optimum may be lower"));
    return rows;
}

std::vector<BarList::Row> termRows(const ViewState& state)
{
    std::vector<TermGap> terms = state.explanation()->terms;
    if (state.tally().lpGap == 0 || !pointSavesAnything(*state.explanation()) || !std::isfinite(terms[0].gap))
        return {};
    if (sizeOf(terms) > maxTermBars)
        std::erase_if(terms, [](const TermGap& term) { return term.gap == 0; });
    while (sizeOf(terms) > maxTermBars) {
        const TermGap last = terms.back();
        terms.pop_back();
        terms.back() = {"all others", terms.back().energy + last.energy, terms.back().lpEnergy + last.lpEnergy,
                        terms.back().gap + last.gap};
    }
    const auto [least, most] = std::ranges::minmax(terms, {}, &TermGap::gap);
    const double left = std::min(0.0, least.gap);
    const double span = std::max(std::max(0.0, most.gap) - left, 1e-300);
    std::vector<BarList::Row> rows;
    rows.reserve(terms.size());
    for (const TermGap& term : terms)
        rows.push_back({QString::fromStdString(term.name), (std::min(0.0, term.gap) - left) / span,
                        (std::max(0.0, term.gap) - left) / span, term.gap > 0 ? theme::heat(0.6) : theme::unknown(),
                        gapText(term.gap),
                        QString("%1 costs %2 in the labeling, and %3 in the LP")
                            .arg(QString::fromStdString(term.name), theme::number(term.energy, 8),
                                 theme::number(term.lpEnergy, 8))});
    return rows;
}

} // namespace

LadderPanel::LadderPanel(ViewState& state, QWidget* parent)
    : QWidget(parent)
    , m_state(state)
    , m_verdict(theme::headingLabel({}))
    , m_gap(new QLabel)
    , m_ladder(new BarList)
    , m_termsHeading(theme::headingLabel({}))
    , m_terms(new BarList)
{
    m_verdict->setObjectName("verdict");
    m_gap->setObjectName("lpGap");
    m_gap->setToolTip("The energy less the LP's bound. The bars show how much of it each stronger bound closes.");
    m_ladder->setObjectName("ladder");
    m_termsHeading->setToolTip(
        "What the LP saves in each term against the labeling. It may pay more in one, to save in another.");
    m_terms->setObjectName("termGaps");
    auto* heading = new QHBoxLayout;
    heading->addWidget(m_verdict, 1);
    heading->addWidget(m_gap);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(8, 4, 8, 6);
    layout->setSpacing(3);
    layout->addLayout(heading);
    for (QWidget* widget : std::initializer_list<QWidget*>{m_ladder, m_termsHeading, m_terms})
        layout->addWidget(widget);
    for (const auto signal : {&ViewState::explanationChanged, &ViewState::weightsChanged})
        connect(&state, signal, this, &LadderPanel::showExplanation);
    connect(&state, &ViewState::runChanged, this, [this] { m_verdict->setText(verdictTitle(m_state)); });
}

void LadderPanel::showExplanation()
{
    const Tally& tally = m_state.tally();
    m_verdict->setText(verdictTitle(m_state));
    m_gap->setText(tally.knowsLp ? "LP gap " + lpGapText(tally) : "");
    m_ladder->setRows(tally.knowsLp ? ladderRows(m_state) : std::vector<BarList::Row>());
    m_terms->setRows(tally.knowsLp ? termRows(m_state) : std::vector<BarList::Row>());
    m_termsHeading->setVisible(!m_terms->rows().empty());
    m_termsHeading->setText(tally.isLpGapExact ? "The LP gap by term" : "What an LP point saves, by term");
    for (QWidget* widget : std::initializer_list<QWidget*>{m_gap, m_ladder, m_terms})
        theme::setProvisional(widget, isProvisional(m_state));
}

Figure LadderPanel::figure() const
{
    const int line = m_ladder->rowHeight();
    const int height =
        (sizeOf(m_ladder->rows()) + sizeOf(m_terms->rows()) + (m_terms->rows().empty() ? 1 : 2)) * line + 8;
    return {{420, height}, height, [this, line](QPaintDevice& device, QSize size) {
                QPainter painter(&device);
                painter.fillRect(QRect({}, size), theme::canvas());
                QRect area(4, 4, size.width() - 8, line);
                const auto paintPart = [&](const QString& heading, const BarList& bars) {
                    painter.setPen(theme::text());
                    painter.setFont(m_verdict->font());
                    painter.drawText(area, Qt::AlignVCenter, heading);
                    bars.paintTo(painter, area.translated(0, line));
                    area.translate(0, (sizeOf(bars.rows()) + 1) * line);
                };
                paintPart(m_verdict->text() + (m_gap->text().isEmpty() ? "" : ": " + m_gap->text()), *m_ladder);
                if (!m_terms->rows().empty())
                    paintPart(m_termsHeading->text(), *m_terms);
            }};
}

} // namespace tightrope
