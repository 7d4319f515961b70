#include "widgets/graph/graph_painter.h"

#include "widgets/graph/board_painter.h"
#include "widgets/graph/cost_painter.h"
#include "widgets/graph/match_painter.h"
#include "widgets/graph/matrix_painter.h"
#include "widgets/graph/network_painter.h"
#include "widgets/graph/picture_painter.h"
#include "widgets/graph/region_painter.h"
#include "widgets/graph/update_painter.h"
#include "widgets/state/findings.h"
#include "widgets/theme.h"

#include <algorithm>

namespace tightrope
{
namespace
{

/// More marks than this would be a smear, and slow.
constexpr int maxFactorsDrawn = 4000;
constexpr int maxDenseFactorsDrawn = 400;
constexpr int maxMovesMarked = 300;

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
    for (const Fixing& fixing : fixingsOf(state))
        m_held[fixing.variable] = m_held[fixing.variable] || !fixing.excludes;
    if (const auto& branch = state.frame().branch)
        for (const auto& [node, label] : branch->path)
            m_held[node] = true;
    if (state.question() == Question::Algorithm
        && (state.frame().isSearching() || state.frame().kind == Frame::Kind::Check)) {
        const auto& frames = state.run()->trace.frames;
        const int search = state.run()->trace.roundStart(state.replay().frame());
        m_anyJoined = search > 0 && frames[search - 1].kind == Frame::Kind::Check;
        for (const int node : m_anyJoined ? frames[search].flipped : std::vector<int>())
            m_joined[node] = !state.replay().bystanders()[node];
    }
    if (m_scene.isPicture())
        m_cells = composePicture(state, m_colours);
    else if (m_scene.matrix)
        m_cells = composeMatrix(state, m_colours);
}

std::vector<int> GraphPainter::visibleFactors(const Projection& projection) const
{
    const int selected = m_state.selection().node;
    std::vector<int> own = selected >= 0 ? m_scene.factorsOf[selected] : std::vector<int>();
    if (m_scene.isPicture())
        return projection.scale > 12 ? own : std::vector<int>();
    if (m_scene.form() != Scene::Form::Graph)
        return {};
    // A matching's own lines are its answer.
    if (showsMatches(m_state))
        return own;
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

void GraphPainter::paint(QPainter& painter, const Projection& projection, int hoveredNode) const
{
    const auto designed = CostDiagram::of(m_state, projection);
    const CostDiagram* diagram = designed ? &*designed : nullptr;
    const bool hasCells = (m_scene.isPicture() && !diagram) || m_scene.form() != Scene::Form::Graph;
    const NodeUpdate* update = m_state.frame().update.get();
    // Rings and halos go round a whole box.
    Projection marks = projection;
    marks.nodeRadius = diagram ? diagram->reach : projection.nodeRadius;
    painter.save();
    painter.setClipRect(projection.area);
    if (m_scene.matrix) {
        paintMatrix(painter, projection, m_state, m_colours, m_cells);
    } else if (m_scene.board) {
        paintBoard(painter, projection, m_state, m_colours, m_held);
    } else if (hasCells) {
        paintCells(painter, projection, m_cells);
        paintSpecks(painter, projection, m_scene, m_colours, m_held);
    }
    painter.setRenderHint(QPainter::Antialiasing);
    // Its borders would pass for lines of a bundle.
    painter.setOpacity(diagram ? 0.35 : 1);
    paintRegionOutline(painter, marks, m_state);
    painter.setOpacity(1);
    paintEdges(painter, projection, diagram, hoveredNode);
    paintViolations(painter, projection);
    paintConflict(painter, marks);
    paintMatches(painter, projection, m_state);
    if (hasCells && m_scene.isPicture())
        paintCellMarks(painter, projection);
    paintCycleEdges(painter, projection, m_state);
    paintOveruseLines(painter, projection, m_state);
    if (diagram) {
        paintBundles(painter, *diagram);
        for (const CostDiagram::Box& box : diagram->boxes)
            paintBox(painter, *diagram, box,
                     {QColor(m_colours.colours[box.node]),
                      m_held[box.node] || m_joined[box.node] || (update && update->node == box.node),
                      m_pies.empty() ? std::span<const Region::Weight>() : m_pies[box.node]},
                     m_state);
    } else if (!hasCells) {
        paintNodes(painter, projection);
    }
    paintMoves(painter, marks);
    painter.setPen(QPen(theme::text(), 2));
    if (m_state.selection().node >= 0 && !diagram && !m_scene.matrix)
        ring(painter, projection, m_state.selection().node, 3);

    // All that is written comes last, so that no ring runs over it.
    for (const CostDiagram::Box& box : diagram ? diagram->boxes : std::vector<CostDiagram::Box>())
        paintBoxName(painter, *diagram, box, m_state);
    if (!hasCells && !diagram && m_scene.isNetwork)
        paintNetworkNames(painter, projection, m_state);
    else if (!hasCells && !diagram && projection.nodeRadius >= 8)
        paintNames(painter, projection);
    paintCycleWishes(painter, projection, m_state);
    paintOveruseTags(painter, projection, m_state);
    if (update)
        paintUpdate(painter, marks, m_scene, *update);
    painter.restore();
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
    const bool areFaint = factors.size() > 150 || !nodesOfFinding(m_state).empty() || (diagram && m_scene.isDense());
    paintFactors(factors, theme::withAlpha(theme::mutedText(), areFaint ? 60 : 150), areFaint ? 1 : 1.5);
    for (const int node : {m_state.selection().node, hoveredNode})
        if (node >= 0 && !m_scene.isPicture() && m_scene.form() == Scene::Form::Graph)
            paintFactors(m_scene.factorsOf[node], theme::withAlpha(theme::text(), m_scene.isDense() ? 50 : 160), 1);
    if (m_state.selection().factor >= 0 && makesNeighbours(m_model.function(m_state.selection().factor)))
        paintFactors({m_state.selection().factor}, theme::text(), 3);
}

void GraphPainter::paintViolations(QPainter& painter, const Projection& projection) const
{
    if (m_state.question() != Question::Algorithm)
        return;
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

/// On the pixels of a picture, once they are large enough.
void GraphPainter::paintCellMarks(QPainter& painter, const Projection& projection) const
{
    const double radius = 0.36 * projection.scale;
    for (int node = 0; radius >= minPieRadius / 2 && node < m_model.variableCount(); ++node) {
        const QPointF centre = projection.toPixels(m_scene.positions[node]);
        if (m_joined[node])
            painter.fillRect(squareAround(centre, radius), Qt::white);
        else if (showsPies(projection) && !m_pies[node].empty() && projection.area.contains(centre))
            paintPie(painter, centre, radius, QColor(m_colours.colours[node]).lighter(140), m_pies[node]);
    }
}

void GraphPainter::paintFactor(QPainter& painter, const Projection& projection, std::span<const int> scope) const
{
    if (m_scene.matrix && scope.size() == 2) {
        const QPointF cell(m_scene.positions[scope[0]].x(), m_scene.positions[scope[1]].y());
        painter.setBrush(Qt::NoBrush);
        for (const QPointF centre : {cell, QPointF(cell.y(), cell.x())})
            painter.drawRect(squareAround(projection.toPixels(centre), projection.scale));
        return;
    }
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
        if (showsPies(projection) && !m_pies[node].empty())
            paintPie(painter, centre, radius, colour, m_pies[node]);
    };
    Flags isLater = m_held;
    for (const int node : m_colours.standingOut)
        isLater[node] = true;
    for (int node = 0; node < m_model.variableCount(); ++node)
        if (!isLater[node])
            paintNode(node);
    std::ranges::for_each(m_colours.standingOut, paintNode);
    std::ranges::for_each(flaggedIndices(m_held), paintNode);
}

bool GraphPainter::showsPies(const Projection& projection) const
{
    return !m_pies.empty() && m_state.colouring() == Colouring::Gap && m_scene.form() == Scene::Form::Graph
        && (m_scene.isPicture() ? 0.36 * projection.scale : projection.nodeRadius) >= minPieRadius;
}

/// A label's name takes the node's place when the colours are by label. In the node if it fits, else below it if the
/// next node leaves room.
void GraphPainter::paintNames(QPainter& painter, const Projection& projection) const
{
    const Labeling& labeling = m_state.tally().labeling;
    const bool showsLabels = m_state.colouring() == Colouring::Label && !labeling.empty() && !m_model.rightPoints;
    const double radius = projection.nodeRadius;
    const double room = m_scene.spacing * projection.scale;
    painter.save();
    QFont font = painter.font();
    font.setPointSizeF(font.pointSizeF() * (radius < 13 * projection.enlargement ? 0.75 : 1));
    painter.setFont(font);
    for (int node = 0; node < m_model.variableCount(); ++node) {
        const QPointF centre = projection.toPixels(m_scene.positions[node]);
        if (!projection.area.contains(centre))
            continue;
        const QString name =
            showsLabels ? m_state.document().labelName(node, labeling[node]) : m_state.document().nodeName(node);
        const QSizeF size = painter.fontMetrics().size(Qt::TextSingleLine, name);
        if (size.width() < 2 * radius && !(showsPies(projection) && !m_pies[node].empty())) {
            painter.setPen(qGray(m_colours.colours[node]) < 140 ? Qt::white : Qt::black);
            painter.drawText(squareAround(centre, 3 * radius), Qt::AlignCenter, name);
        } else if (size.width() + 6 < room && 2 * radius + size.height() < room) {
            // In a grid, an edge leaves straight down.
            const double aside = m_scene.isLattice ? radius + size.width() / 2 : 0;
            paintTag(painter, centre + QPointF(aside, radius + 1 + size.height() / 2), name, theme::text());
        }
    }
    painter.restore();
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

/// New weights move whole areas of a picture, which rings would only hide.
std::span<const int> GraphPainter::movesShown() const
{
    if (m_state.frame().kind != Frame::Kind::End || m_state.alternative() || m_state.question() == Question::Tightness
        || sizeOf(m_state.run()->moved) > maxMovesMarked)
        return {};
    return m_state.run()->moved;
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
    } else {
        painter.setPen(QPen(theme::cycle, 2));
        for (const int node : movesShown())
            ring(painter, projection, node, 2);
    }
}

Legend GraphPainter::legend(const Projection& projection) const
{
    const auto diagram = CostDiagram::boxesOf(m_state, projection);
    Legend legend = m_colours.legend;
    if (const Alternative* alternative = m_state.alternative(); alternative && !alternative->changes.empty())
        legend.add(Mark::Dot, QPen(theme::cycle, 2.5), Qt::NoBrush,
                   QString("changed in labeling %1").arg(m_state.alternativeRank() + 1));
    if (m_state.frame().update)
        legend.add(Mark::Line, QPen(theme::primal, 3.5), Qt::NoBrush, "costs moved, by label");
    if (diagram)
        addCostsToLegend(legend, *diagram, m_state);
    if (const Conflict* conflict = shownConflict(m_state); conflict && !conflict->variables.empty())
        legend.add(Mark::Dot, Qt::NoPen, theme::violated,
                   QString("in the conflict (%1)").arg(conflict->variables.size()));
    if (const auto held = std::ranges::count(m_held, 1); held > 0 && m_scene.form() == Scene::Form::Graph) {
        const int observed = countObserved(fixingsOf(m_state));
        legend.add(Mark::Square, QPen(theme::text(), 1.5), m_scene.isPicture() ? QBrush(Qt::black) : Qt::NoBrush,
                   QString("%1 (%2)")
                       .arg(m_state.frame().branch ? "held"
                                : observed == held ? "observed"
                                : observed > 0     ? "observed or fixed"
                                                   : "fixed")
                       .arg(held));
    }
    if (!m_state.frame().violations.empty() && m_state.question() == Question::Algorithm)
        legend.add(Mark::Line, QPen(theme::violated, 2.5), Qt::NoBrush, "failed check");
    if (m_anyJoined && !m_scene.isPicture() && m_scene.form() == Scene::Form::Graph)
        legend.add(diagram ? Mark::Dot : Mark::Diamond, QPen(theme::text(), diagram ? 2 : 1), theme::hard, "new in B");
    if (!movesShown().empty())
        legend.add(Mark::Dot, QPen(theme::cycle, 2), Qt::NoBrush, QString("label moved (%1)").arg(movesShown().size()));
    addFindingToLegend(legend, m_state);
    if (!m_pies.empty() && diagram)
        legend.add(Mark::Line, QPen(theme::cycle, 3.5), Qt::NoBrush, "weight in the LP");
    else if (showsPies(projection))
        legend.add(Mark::Pie, Qt::NoPen, theme::heat(0.5), "the LP's weights on the labels");
    addMatchesToLegend(legend, m_state);
    if (m_scene.isNetwork && m_scene.spacing * projection.scale < 30)
        legend.addText("Zoom in for the names");
    if (m_scene.matrix)
        addMatrixToLegend(legend, m_state);
    if (m_scene.board)
        legend.addText(QString("Bold is given.") + (m_model.labelNames.empty() ? " A digit is its label plus 1." : ""));
    return legend;
}

} // namespace tightrope
