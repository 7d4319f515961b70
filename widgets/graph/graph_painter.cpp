#include "widgets/graph/graph_painter.h"

#include "widgets/graph/cost_painter.h"
#include "widgets/graph/match_painter.h"
#include "widgets/graph/network_painter.h"
#include "widgets/graph/region_painter.h"
#include "widgets/graph/update_painter.h"
#include "widgets/theme.h"

#include <algorithm>

namespace tightrope
{
namespace
{

/// More marks than this would be a smear, and slow.
constexpr int maxFactorsDrawn = 4000;
constexpr int maxDenseFactorsDrawn = 400;
constexpr int maxMarks = 20'000;

constexpr double minSpeckPixels = 3;
constexpr double minPieRadius = 4;

using Mark = Legend::Mark;

} // namespace

GraphPainter::GraphPainter(const ViewState& state)
    : m_state(state)
    , m_model(state.document().model())
    , m_scene(*state.document().scene)
    , m_colours(state)
    , m_held(m_model.variableCount())
    , m_joined(m_model.variableCount())
    , m_pies(fractionalWeights(state))
{
    for (int node = 0; node < m_model.variableCount(); ++node)
        if (m_colours.standings[node] == Standing::InDoubt)
            m_doubts.push_back(node);
    for (const Fixing& fixing : fixingsOf(state))
        m_held[fixing.variable] = m_held[fixing.variable] || !fixing.excludes;
    if (const auto& branch = state.frame().branch)
        for (const auto& [node, label] : branch->path)
            m_held[node] = true;
    if (state.frame().isSearching() || state.frame().kind == Frame::Kind::Check) {
        const auto& frames = state.run()->trace.frames;
        const int search = state.run()->trace.roundStart(state.replay().frame());
        m_anyJoined = search > 0 && frames[search - 1].kind == Frame::Kind::Check;
        for (const int node : m_anyJoined ? frames[search].flipped : std::vector<int>())
            m_joined[node] = !state.replay().bystanders()[node];
    }
    if (m_scene.isPicture())
        m_picture = QImage(reinterpret_cast<const uchar*>(m_colours.colours.data()), m_scene.gridWidth,
                           m_model.variableCount() / m_scene.gridWidth, QImage::Format_RGB32)
                        .copy();
}

std::vector<int> GraphPainter::visibleFactors(const Projection& projection) const
{
    const int selected = m_state.selection().node;
    std::vector<int> own = selected >= 0 ? m_scene.factorsOf[selected] : std::vector<int>();
    if (m_scene.isPicture())
        return projection.scale > 12 ? own : std::vector<int>();
    // A dense graph shows its factors once few of its nodes are in view.
    const auto isInView = [&](int node) {
        return projection.area.contains(projection.toPixels(m_scene.positions[node]));
    };
    std::vector<int> factors;
    for (int node = 0; node < m_model.variableCount(); ++node) {
        if (!isInView(node))
            continue;
        for (const int factor : m_scene.factorsOf[node]) {
            const auto scope = m_model.scope(factor);
            if (*std::find_if(scope.begin(), scope.end(), isInView) == node
                && (!m_scene.isDense() || std::all_of(scope.begin(), scope.end(), isInView)))
                factors.push_back(factor);
        }
        if (sizeOf(factors) > (m_scene.isDense() ? maxDenseFactorsDrawn : maxFactorsDrawn))
            return own;
    }
    return factors;
}

void GraphPainter::paint(QPainter& painter, const Projection& projection, const QRectF& legendArea,
                         int hoveredNode) const
{
    const auto designed = CostDiagram::of(m_state, projection);
    const CostDiagram* diagram = designed ? &*designed : nullptr;
    const bool isPicture = m_scene.isPicture() && !diagram;
    const NodeUpdate* update = m_state.frame().update.get();
    // Rings and halos go round a whole box.
    Projection marks = projection;
    marks.nodeRadius = diagram ? diagram->reach : projection.nodeRadius;
    painter.save();
    painter.setClipRect(projection.area);
    if (isPicture)
        paintPicture(painter, projection);
    painter.setRenderHint(QPainter::Antialiasing);
    // Its borders would pass for lines of a bundle.
    painter.setOpacity(diagram ? 0.35 : 1);
    paintRegionOutline(painter, marks, m_state);
    painter.setOpacity(1);
    paintEdges(painter, projection, diagram, hoveredNode);
    paintViolations(painter, projection);
    paintConflict(painter, marks);
    paintMatches(painter, projection, m_state);
    if (isPicture)
        paintPicturePies(painter, projection);
    paintCycleEdges(painter, projection, m_state);
    if (diagram) {
        paintBundles(painter, *diagram);
        for (const CostDiagram::Box& box : diagram->boxes)
            paintBox(painter, *diagram, box,
                     {QColor(m_colours.colours[box.node]),
                      m_held[box.node] || m_joined[box.node] || (update && update->node == box.node),
                      m_pies.empty() ? std::span<const Region::Weight>() : m_pies[box.node]},
                     m_state);
    } else if (!isPicture) {
        paintNodes(painter, projection);
        if (m_scene.isNetwork)
            paintNetworkNames(painter, projection, m_state);
    }
    paintCycleWishes(painter, projection, m_state);
    paintMoves(painter, marks);
    if (update)
        paintUpdate(painter, marks, m_scene, *update);
    painter.setPen(QPen(theme::text(), 2));
    if (m_state.selection().node >= 0 && !diagram)
        ring(painter, projection, m_state.selection().node, 3);
    painter.restore();
    if (!legendArea.isEmpty())
        paintLegend(painter, legendArea, diagram);
}

/// All but those that the diagram has as bundles.
void GraphPainter::paintEdges(QPainter& painter, const Projection& projection, const CostDiagram* diagram,
                              int hoveredNode) const
{
    const auto isBundled = [diagram](std::span<const int> scope) {
        return diagram && std::ranges::any_of(diagram->bundles, [scope](const auto& bundle) {
                   return std::ranges::is_permutation(bundle.scope, scope);
               });
    };
    const auto paintFactors = [&](const std::vector<int>& factors, const QColor& colour, double width) {
        painter.setPen(QPen(colour, width));
        painter.setBrush(theme::mutedText());
        for (const int factor : factors)
            if (!isBundled(m_model.scope(factor)))
                paintFactor(painter, projection, m_model.scope(factor));
    };
    const std::vector<int> factors = visibleFactors(projection);
    const bool areFaint = factors.size() > 150 || (diagram && m_scene.isDense());
    paintFactors(factors, theme::withAlpha(theme::mutedText(), areFaint ? 60 : 150), areFaint ? 1 : 1.5);
    for (const int node : {m_state.selection().node, hoveredNode})
        if (node >= 0 && !m_scene.isPicture())
            paintFactors(m_scene.factorsOf[node], theme::withAlpha(theme::text(), m_scene.isDense() ? 50 : 160), 1);
    if (m_state.selection().factor >= 0)
        paintFactors({m_state.selection().factor}, theme::text(), 3);
}

void GraphPainter::paintViolations(QPainter& painter, const Projection& projection) const
{
    const auto& violations = m_state.frame().violations;
    const bool few = violations.size() < 60;
    painter.setPen(
        QPen(theme::withAlpha(theme::violated, few ? 255 : 150), few ? 2.5 : 1, few ? Qt::DashLine : Qt::SolidLine));
    painter.setBrush(theme::violated);
    for (const auto& scope : std::span(violations).first(std::min(sizeOf(violations), maxFactorsDrawn / 4))) {
        if (scope.size() > 1 && !(m_scene.isPicture() && projection.scale < 4))
            paintFactor(painter, projection, scope);
        else if (!scope.empty())
            painter.fillRect(
                squareAround(projection.toPixels(m_scene.positions[scope.back()]), 2 * projection.nodeRadius + 1),
                theme::violated);
    }
}

void GraphPainter::paintPicture(QPainter& painter, const Projection& projection) const
{
    const QRectF seen(projection.toScene(projection.area.topLeft()), projection.toScene(projection.area.bottomRight()));
    const QRect source = seen.translated(0.5, 0.5).toAlignedRect() & m_picture.rect();
    painter.drawImage(
        QRectF(projection.toPixels(source.topLeft() - QPointF(0.5, 0.5)), source.size().toSizeF() * projection.scale),
        m_picture, source);
    if (const std::vector<int> held = flaggedIndices(m_held); sizeOf(held) <= maxMarks)
        for (const int node : held)
            painter.fillRect(
                squareAround(projection.toPixels(m_scene.positions[node]), std::max(2.0, 0.5 * projection.scale)),
                Qt::black);
    if (!m_colours.marksHard || sizeOf(m_doubts) > maxMarks)
        return;
    for (const int node : m_doubts) {
        const QPointF centre = projection.toPixels(m_scene.positions[node]);
        if (projection.scale < minSpeckPixels)
            painter.fillRect(squareAround(centre, minSpeckPixels).toRect(), QColor(m_colours.colours[node]));
        else if (m_joined[node] && projection.scale > 6)
            painter.fillRect(squareAround(centre, projection.scale / 3), Qt::white);
    }
}

void GraphPainter::paintPicturePies(QPainter& painter, const Projection& projection) const
{
    const double radius = 0.36 * projection.scale;
    for (int node = 0; radius >= minPieRadius && node < sizeOf(m_pies); ++node)
        if (const QPointF centre = projection.toPixels(m_scene.positions[node]);
            !m_pies[node].empty() && projection.area.contains(centre))
            paintPie(painter, centre, radius, QColor(m_colours.colours[node]).lighter(140), m_pies[node]);
}

void GraphPainter::paintFactor(QPainter& painter, const Projection& projection, std::span<const int> scope) const
{
    for (const QLineF& line : m_scene.linesOf(scope)) {
        painter.drawLine(projection.toPixels(line));
        if (m_scene.isNetwork)
            paintArrowHead(painter, projection.toPixels(line), projection.nodeRadius);
    }
    if (scope.size() > 2 && !m_scene.isNetwork)
        painter.fillRect(squareAround(projection.toPixels(m_scene.centreOf(scope)),
                                      std::clamp(0.6 * projection.nodeRadius, 2.0, 10.0)),
                         painter.brush());
}

void GraphPainter::paintNodes(QPainter& painter, const Projection& projection) const
{
    const double radius = projection.nodeRadius;
    const QRectF visible = projection.area.adjusted(-radius, -radius, radius, radius);
    const bool plain = m_model.variableCount() > maxSmoothNodes && radius < 3;
    const QPen outline = radius >= 5 ? QPen(theme::withAlpha(theme::text(), 110), 1) : QPen(Qt::NoPen);
    painter.setRenderHint(QPainter::Antialiasing, !plain);
    QFont font = painter.font();
    font.setPointSizeF(font.pointSizeF() * (radius < 13 ? 0.75 : 1));
    painter.setFont(font);
    const auto paintNode = [&](int node) {
        const QPointF centre = projection.toPixels(m_scene.positions[node]);
        const QColor colour(m_colours.colours[node]);
        if (!visible.contains(centre))
            return;
        painter.setBrush(colour);
        painter.setPen(m_held[node]         ? QPen(theme::text(), std::clamp(radius / 3, 1.2, 2.5))
                           : m_joined[node] ? QPen(theme::text(), 1)
                                            : outline);
        if (plain && !m_held[node])
            painter.fillRect(squareAround(centre, 2 * radius), colour);
        else
            drawMark(painter, m_held[node] ? Mark::Square : m_joined[node] ? Mark::Diamond : Mark::Dot, centre, radius);
        if (radius >= minPieRadius && !m_pies.empty() && !m_pies[node].empty())
            paintPie(painter, centre, radius, colour, m_pies[node]);
        if (radius >= 8 && !m_scene.isNetwork)
            paintName(painter, projection, node);
    };
    for (int node = 0; node < m_model.variableCount(); ++node)
        if (m_colours.standings[node] != Standing::InDoubt && !m_held[node])
            paintNode(node);
    std::for_each(m_doubts.begin(), m_doubts.end(), paintNode);
    for (const int node : flaggedIndices(m_held))
        paintNode(node);
}

/// The label's name takes its place when the colours are by label. In the node if it fits, else below it if the next
/// node leaves room.
void GraphPainter::paintName(QPainter& painter, const Projection& projection, int node) const
{
    const bool showsLabel = m_state.colouring() == Colouring::Label && m_state.frame().upper < forbidden;
    const QString name = showsLabel ? m_state.document().labelName(node, m_state.replay().labeling()[node])
                                    : m_state.document().nodeName(node);
    const QPointF centre = projection.toPixels(m_scene.positions[node]);
    const QSizeF size = painter.fontMetrics().size(Qt::TextSingleLine, name);
    const double radius = projection.nodeRadius;
    const double room = m_scene.spacing * projection.scale;
    if (size.width() < 2 * radius) {
        painter.setPen(qGray(m_colours.colours[node]) < 140 ? Qt::white : Qt::black);
        painter.drawText(squareAround(centre, 3 * radius), Qt::AlignCenter, name);
    } else if (size.width() + 6 < room && 2 * radius + size.height() < room) {
        painter.setPen(theme::text());
        painter.drawText(QRectF(centre + QPointF(-room / 2, radius + 1), QSizeF(room, size.height())), Qt::AlignCenter,
                         name);
    }
}

void GraphPainter::paintConflict(QPainter& painter, const Projection& projection) const
{
    const Conflict* conflict = shownConflict(m_state);
    if (!conflict || sizeOf(conflict->variables) > maxFactorsDrawn)
        return;
    const auto isInvolved = [conflict](int node) { return std::ranges::binary_search(conflict->variables, node); };
    painter.setPen(QPen(theme::violated, 3));
    painter.setBrush(theme::violated);
    for (const int node : conflict->variables)
        for (const int factor : m_scene.factorsOf[node])
            if (const auto scope = m_model.scope(factor); scope[0] == node && std::ranges::all_of(scope, isInvolved))
                paintFactor(painter, projection, scope);
    painter.setPen(Qt::NoPen);
    painter.setBrush(theme::withAlpha(theme::violated, 110));
    for (const int node : conflict->variables)
        ring(painter, projection, node, 4);
}

void GraphPainter::ring(QPainter& painter, const Projection& projection, int node, double width) const
{
    const double radius = projection.nodeRadius + 1.5 * width;
    painter.drawEllipse(projection.toPixels(m_scene.positions[node]), radius, radius);
}

void GraphPainter::paintMoves(QPainter& painter, const Projection& projection) const
{
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setBrush(Qt::NoBrush);
    if (const Alternative* alternative = m_state.alternative()) {
        painter.setPen(QPen(theme::cycle, 3));
        for (const auto& [node, label] :
             std::span(alternative->changes).first(std::min(sizeOf(alternative->changes), maxFactorsDrawn)))
            ring(painter, projection, node, 4.5);
    } else if (const auto& run = m_state.run(); run && m_state.frame().kind == Frame::Kind::End) {
        painter.setPen(QPen(theme::good, 2));
        for (const int node : std::span(run->moved).first(std::min(sizeOf(run->moved), maxFactorsDrawn / 4)))
            ring(painter, projection, node, 1.5);
    }
}

void GraphPainter::paintLegend(QPainter& painter, const QRectF& area, const CostDiagram* diagram) const
{
    Legend legend(painter, area);
    const Alternative* alternative = m_state.alternative();
    if (alternative && !alternative->changes.empty())
        legend.add(Mark::Dot, QPen(theme::cycle, 2.5), Qt::NoBrush,
                   QString("changed in labeling %1 (+%2)")
                       .arg(m_state.alternativeRank() + 1)
                       .arg(theme::number(alternative->energy - m_state.run()->result->energy, 4)));
    m_colours.addTo(legend, m_state);
    if (m_state.frame().update)
        legend.add(Mark::Line, QPen(theme::primal, 3.5), Qt::NoBrush, "costs moved, by label");
    if (diagram)
        addCostsToLegend(legend, *diagram, m_state);
    if (const Conflict* conflict = shownConflict(m_state); conflict && !conflict->variables.empty())
        legend.add(Mark::Dot, Qt::NoPen, theme::violated,
                   QString("in the conflict (%1)").arg(conflict->variables.size()));
    if (const auto held = std::ranges::count(m_held, 1); held > 0) {
        const int observed = countObserved(fixingsOf(m_state));
        legend.add(Mark::Square, QPen(theme::text(), 1.5), m_scene.isPicture() ? QBrush(Qt::black) : Qt::NoBrush,
                   QString("%1 (%2)")
                       .arg(m_state.frame().branch ? "held"
                                : observed == held ? "observed"
                                : observed > 0     ? "observed or fixed"
                                                   : "fixed")
                       .arg(held));
    }
    if (!m_state.frame().violations.empty())
        legend.add(Mark::Line, QPen(theme::violated, 2.5), Qt::NoBrush, "failed check");
    if (m_anyJoined && !m_scene.isPicture())
        legend.add(diagram ? Mark::Dot : Mark::Diamond, QPen(theme::text(), diagram ? 2 : 1), theme::hard, "new in B");
    if (m_state.frame().kind == Frame::Kind::End && !m_state.run()->moved.empty() && !alternative)
        legend.add(Mark::Dot, QPen(theme::good, 2), Qt::NoBrush, "label moved");
    addCycleToLegend(legend, m_state);
    if (!m_pies.empty() && diagram) {
        legend.add(Mark::Line, QPen(theme::cycle, 3.5), Qt::NoBrush, "LP weight");
    } else if (!m_pies.empty()) {
        const QColor colour = colourOf(m_state.run()->usesCycles() ? Standing::Mended : Standing::InDoubt);
        QLinearGradient halves(0, 0, 1, 0);
        halves.setCoordinateMode(QGradient::ObjectMode);
        halves.setStops({{0.49, colour.darker(190)}, {0.51, colour}});
        legend.add(Mark::Dot, Qt::NoPen, halves,
                   m_state.run()->usesCycles() ? "fractional without cycles" : "fractional");
    }
    addMatchesToLegend(legend, m_state);
}

} // namespace tightrope
