#include "widgets/graph/region_painter.h"

#include "core/analysis/cycle_words.h"
#include "widgets/graph/cost_painter.h"
#include "widgets/state/findings.h"
#include "widgets/theme.h"

#include <algorithm>

namespace tightrope
{
namespace
{

constexpr int maxHaloLines = 1500;
/// Of more users of one constraint, each gets only a ring.
constexpr int maxUsersJoined = 16;

QColor regionFill()
{
    return QColor::fromRgb(theme::isDark() ? 0x4A3A2A : 0xFFF0CC);
}

const Cycle* chosenCycle(const ViewState& state)
{
    const int chosen = state.selection().cycle;
    return chosen >= 0 && state.question() == Question::Tightness ? &state.explanation()->frustration.cycles[chosen]
                                                                  : nullptr;
}

const Overuse* chosenOveruse(const ViewState& state)
{
    const int chosen = state.selection().overuse;
    return chosen >= 0 && state.question() == Question::Tightness ? &state.explanation()->overuses[chosen] : nullptr;
}

/// Where the thing that its users share is drawn: above them if there is room.
QPointF hubOf(const Projection& projection, const ViewState& state)
{
    const Scene& scene = *state.document().scene;
    const QRectF users = projection.toPixels(scene.boundsOf(nodesOfFinding(state)));
    const double lift = 36 * projection.enlargement;
    return {users.center().x(),
            users.top() - 1.5 * lift > projection.area.top() ? users.top() - lift : users.center().y()};
}

QList<QLineF> linesOf(const Scene& scene, const Cycle& cycle, int edge)
{
    return scene.linesOf(std::array{cycle.nodes[edge], cycle.nodes[cycle.next(edge)]});
}

void paintPixelBorder(QPainter& painter, const Projection& projection, const Scene& scene,
                      const std::vector<int>& nodes)
{
    const int width = scene.board ? scene.board->side : scene.gridWidth;
    const auto isOutside = [&nodes](int node) { return !std::ranges::binary_search(nodes, node); };
    QList<QLineF> border;
    for (const int node : nodes) {
        const QRectF pixel = squareAround(projection.toPixels(scene.positions[node]), projection.scale);
        if (node % width == 0 || isOutside(node - 1))
            border.emplace_back(pixel.topLeft(), pixel.bottomLeft());
        if (node % width == width - 1 || isOutside(node + 1))
            border.emplace_back(pixel.topRight(), pixel.bottomRight());
        if (isOutside(node - width))
            border.emplace_back(pixel.topLeft(), pixel.topRight());
        if (isOutside(node + width))
            border.emplace_back(pixel.bottomLeft(), pixel.bottomRight());
    }
    painter.setPen(QPen(theme::text(), projection.scale > 4 ? 2 : 1));
    painter.drawLines(border);
}

} // namespace

void paintRegionOutline(QPainter& painter, const Projection& projection, const ViewState& state)
{
    if (state.selection().region < 0 || state.question() != Question::Tightness || chosenOveruse(state))
        return;
    const std::vector<int>& nodes = state.explanation()->regions[state.selection().region].nodes;
    const Scene& scene = *state.document().scene;
    if (scene.isPicture() || scene.board)
        return paintPixelBorder(painter, projection, scene, nodes);
    if (scene.matrix) {
        painter.setPen(QPen(theme::text(), 1.5));
        painter.setBrush(Qt::NoBrush);
        return painter.drawRect(projection.toPixels(scene.boundsOf(nodes)));
    }
    const auto isInside = [&nodes](int node) { return std::ranges::binary_search(nodes, node); };
    QList<QLineF> lines;
    for (const int node : nodes)
        for (const int factor : scene.factorsOf[node])
            if (const auto scope = state.document().model().scope(factor);
                lines.size() <= maxHaloLines && scope[0] == node && std::ranges::all_of(scope, isInside))
                for (const QLineF& line : scene.linesOf(scope))
                    lines.push_back(projection.toPixels(line));
    if (lines.size() > maxHaloLines)
        lines.clear();
    // The wider shape shows round the narrower one as the outline of their union.

    for (const auto& [colour, extra] : {std::pair(theme::mutedText(), 1.2), std::pair(regionFill(), 0.0)}) {
        painter.setPen(QPen(colour, std::min(projection.nodeRadius, 7.0) + 2 * extra));
        painter.drawLines(lines);
        painter.setPen(Qt::NoPen);
        painter.setBrush(colour);
        const double radius = 1.2 * projection.nodeRadius + 2 + extra;
        for (const int node : nodes)
            painter.drawEllipse(projection.toPixels(scene.positions[node]), radius, radius);
    }
}

void paintCycleEdges(QPainter& painter, const Projection& projection, const ViewState& state)
{
    const Cycle* cycle = chosenCycle(state);
    const Scene& scene = *state.document().scene;
    for (int edge = 0; cycle && edge < sizeOf(cycle->nodes); ++edge) {
        for (const QLineF& line : linesOf(scene, *cycle, edge)) {
            painter.setPen(QPen(theme::canvas(), 7, Qt::SolidLine, Qt::RoundCap));
            painter.drawLine(projection.toPixels(line));
            painter.setPen(QPen(theme::cycle, 4, Qt::SolidLine, Qt::RoundCap));
            painter.drawLine(projection.toPixels(line));
        }
    }
}

void paintCycleWishes(QPainter& painter, const Projection& projection, const ViewState& state)
{
    const Cycle* cycle = chosenCycle(state);
    if (!cycle)
        return;
    const Document& document = state.document();
    const Scene& scene = *document.scene;
    const double enlargement = std::max(1.0, projection.enlargement);
    const double wishRadius = 8 * enlargement;
    const auto paintWish = [&](const QRectF& box, const QString& text, bool isFilled) {
        painter.setPen(QPen(theme::cycle, 1.5));
        painter.setBrush(isFilled ? theme::cycle : theme::canvas());
        painter.drawRoundedRect(box, wishRadius, wishRadius);
        painter.setPen(isFilled ? Qt::white : theme::text());
        painter.drawText(box, Qt::AlignCenter, text);
    };
    painter.save();
    QFont font = painter.font();
    font.setPixelSize(qRound(12 * enlargement));
    painter.setFont(font);
    const double radius = scene.isPicture() ? 0 : projection.nodeRadius;

    for (int edge = 0; edge < sizeOf(cycle->nodes); ++edge) {
        const QList<QLineF> lines = linesOf(scene, *cycle, edge);
        if (const QLineF line = projection.toPixels(lines[0]); scene.matrix || line.length() > radius + 2 * wishRadius)
            paintWish(squareAround(lines.size() > 1 ? line.p2() : line.center(), 2 * wishRadius),
                      cycle->wantsCut[edge] ? "≠" : "=", cycle->wantsCut[edge]);
        const QPointF centre = projection.toPixels(scene.positions[cycle->nodes[edge]]);
        painter.setPen(QPen(theme::cycle, 3));
        painter.setBrush(scene.isPicture() ? QBrush(theme::cycle) : Qt::NoBrush);
        painter.drawEllipse(centre, radius + 2, radius + 2);
        if (isPlainCycle(document.model(), *cycle) || scene.spacing * projection.scale < 2 * wishRadius)
            continue;
        const QString label = document.labelName(cycle->nodes[edge], cycle->labels[edge]) + "?";
        QRectF box(0, 0, painter.fontMetrics().horizontalAdvance(label) + wishRadius, 2 * wishRadius);
        // A node's name stands below it.
        box.moveCenter(centre - QPointF(0, radius + wishRadius + 4));
        paintWish(box, label, false);
    }
    painter.restore();
}

void paintOveruseLines(QPainter& painter, const Projection& projection, const ViewState& state)
{
    const Overuse* overuse = chosenOveruse(state);
    if (!overuse || sizeOf(overuse->users) > maxUsersJoined)
        return;
    const QPointF hub = hubOf(projection, state);
    for (const Overuse::User& user : overuse->users) {
        painter.setPen(QPen(theme::cycle, 1 + 6 * user.weight, Qt::SolidLine, Qt::RoundCap));
        painter.drawLine(hub, projection.toPixels(state.document().scene->positions[user.node]));
    }
}

void paintOveruseTags(QPainter& painter, const Projection& projection, const ViewState& state)
{
    const Overuse* overuse = chosenOveruse(state);
    if (!overuse)
        return;
    const Scene& scene = *state.document().scene;
    const QPointF hub = hubOf(projection, state);
    for (const Overuse::User& user : overuse->users) {
        const QPointF centre = projection.toPixels(scene.positions[user.node]);
        if (scene.isPicture()) {
            painter.fillRect(squareAround(centre, std::max(1.0, 0.5 * projection.scale)), theme::cycle);
            continue;
        }
        painter.setPen(QPen(theme::cycle, std::clamp(projection.nodeRadius / 2, 1.0, 3.0)));
        painter.setBrush(Qt::NoBrush);
        painter.drawEllipse(centre, projection.nodeRadius + 2, projection.nodeRadius + 2);
        if (sizeOf(overuse->users) <= maxUsersJoined)
            paintTag(painter, QLineF(centre, hub).center(), theme::number(user.weight, 2), theme::text());
    }
    const QString text = QString::fromStdString(stateOveruse(state.document().model(), *overuse));
    QRectF box({}, painter.fontMetrics().size(Qt::TextSingleLine, text) + QSize(16, 6));
    box.moveCenter(hub);
    painter.setPen(Qt::NoPen);
    painter.setBrush(theme::cycle);
    painter.drawRoundedRect(box, 6, 6);
    painter.setPen(Qt::white);
    painter.drawText(box, Qt::AlignCenter, text);
}

bool showsLpPoint(const ViewState& state)
{
    return state.tally().knowsLp && state.frame().kind == Frame::Kind::End && !state.run()->mends()
        && state.question() == Question::Tightness;
}

std::vector<std::span<const Region::Weight>> fractionalWeights(const ViewState& state)
{
    std::vector<std::span<const Region::Weight>> weights;
    if (!showsLpPoint(state))
        return weights;
    for (const Region& region : state.explanation()->regions) {
        for (auto first = region.point.begin(), last = first; first != region.point.end(); first = last) {
            last =
                std::find_if(first, region.point.end(), [first](const auto& own) { return own.node != first->node; });
            if (last - first < 2 || !std::ranges::binary_search(region.nodes, first->node))
                continue;
            weights.resize(state.document().model().variableCount());
            weights[first->node] = {first, last};
        }
    }
    return weights;
}

void paintPie(QPainter& painter, QPointF centre, double radius, const QColor& colour,
              std::span<const Region::Weight> weights)
{
    constexpr int fullTurn = 16 * 360;
    const std::array shades{colour, colour.darker(190), colour.darker(135)};
    double before = 0;
    painter.setPen(Qt::NoPen);
    for (int slice = 0; slice < sizeOf(weights); ++slice) {
        painter.setBrush(shades.at(slice == 0 ? 0 : 2 - slice % 2));
        painter.drawPie(squareAround(centre, 2 * radius), qRound(fullTurn * (0.25 - before)),
                        -qRound(fullTurn * weights[slice].weight));
        before += weights[slice].weight;
    }
}

void addFindingToLegend(Legend& legend, const ViewState& state)
{
    if (const Scene& scene = *state.document().scene; state.selection().region >= 0
        && state.question() == Question::Tightness && !chosenOveruse(state) && !scene.isPicture()
        && scene.form() == Scene::Form::Graph)
        legend.add(Legend::Mark::Dot, theme::mutedText(), regionFill(), "the chosen region");
    if (const Overuse* overuse = chosenOveruse(state); overuse && sizeOf(overuse->users) > maxUsersJoined)
        legend.add(Legend::Mark::Dot, QPen(theme::cycle, 2), Qt::NoBrush,
                   QString("counted in it (%1)").arg(overuse->users.size()));
    else if (overuse)
        legend.add(Legend::Mark::Line, QPen(theme::cycle, 4), Qt::NoBrush, "how much each takes");
    if (chosenCycle(state))
        legend.add(Legend::Mark::Line, QPen(theme::cycle, 4), Qt::NoBrush, "wants equal (=), different (≠)");
}

} // namespace tightrope
