#include "widgets/state/scene.h"

#include "core/model/terms.h"
#include "widgets/state/layout.h"
#include "widgets/state/network_layout.h"

#include <QLineF>
#include <algorithm>
#include <cmath>

namespace tightrope
{
namespace
{

constexpr int spacingSamples = 100;
constexpr double leastMatrixDensity = 0.3;

double typicalSpacing(const std::vector<QPointF>& positions)
{
    std::vector<double> distances;
    for (std::size_t sample = 0; sample < positions.size(); sample += positions.size() / spacingSamples + 1) {
        double nearest = forbidden;
        for (const QPointF& other : positions)
            if (const QPointF offset = other - positions[sample]; !offset.isNull())
                nearest = std::min(nearest, QPointF::dotProduct(offset, offset));
        if (nearest < forbidden)
            distances.push_back(std::sqrt(nearest));
    }
    std::sort(distances.begin(), distances.end());
    return distances.empty() ? 1 : distances[distances.size() / 2];
}

std::vector<std::vector<int>> parentLists(const Model& model)
{
    std::vector<std::vector<int>> parents(model.variableCount());
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (const auto scope = model.scope(factor); scope.size() > 1)
            parents[scope.back()].assign(scope.begin(), scope.end() - 1);
    return parents;
}

int countOwnFactors(const Model& model)
{
    const std::vector<std::vector<int>> constraints = model.constraintsOfFactors();
    int count = 0;
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const auto hasCosts = [&] {
            const CostFunction::Summary costs = model.function(factor).summary();
            return costs.minimum != 0 || costs.maximum != 0;
        };
        count += constraints[factor].empty() || hasCosts() ? 1 : 0;
    }
    return count;
}

std::vector<double> roomsToTheRight(const std::vector<QPointF>& positions, double spacing)
{
    constexpr int maxCompared = 3000;
    std::vector<double> rooms(positions.size(), sizeOf(positions) > maxCompared ? spacing : 5 * spacing);
    for (int node = 0; node < sizeOf(positions) && sizeOf(positions) <= maxCompared; ++node)
        for (const QPointF& other : positions)
            if (const QPointF offset = other - positions[node]; offset.x() > 0 && std::abs(offset.y()) < 0.4 * spacing)
                rooms[node] = std::min(rooms[node], offset.x());
    return rooms;
}

} // namespace

Scene::Scene(const Model& model, const std::vector<Point>& given, const std::stop_token& stop, std::optional<Form> form)
    : isNetwork(model.isNetwork)
    , factorsOf(model.variableCount())
    , summary(summarize(model))
    , ownFactors(countOwnFactors(model))
    , terms(TermIndex(model).names)
    , precision(model)
{
    for (int factor = 0; factor < model.factorCount(); ++factor)
        noteFactor(model, factor);

    board = findBoard(model);
    otherForm = board ? Form::Board : suitsMatrix(summary) ? Form::Matrix : Form::Graph;
    const bool prefersMatrix = given.empty() && !isNetwork && summary.density >= leastMatrixDensity;
    if (otherForm == Form::Graph || (form ? form != otherForm : !board && !prefersMatrix)) {
        board.reset();
        placeAsGraph(model, given, stop);
    } else if (board) {
        for (int node = 0; node < model.variableCount(); ++node)
            positions.emplace_back(node % board->side, node / board->side);
        bounds = boundsOf(indicesBelow(model.variableCount()));
    } else {
        matrix.emplace(model, stop);
        positions.resize(model.variableCount());
        for (int rank = 0; rank < model.variableCount(); ++rank)
            positions[matrix->order[rank]] = QPointF(rank, rank);
        bounds = matrix->bounds();
    }
}

void Scene::noteFactor(const Model& model, int factor)
{
    if (makesNeighbours(model.function(factor)))
        for (const int node : model.scope(factor))
            factorsOf[node].push_back(factor);
    else if (model.scope(factor).size() > 1)
        wideFactors.push_back(factor);
}

void Scene::placeAsGraph(const Model& model, const std::vector<Point>& given, const std::stop_token& stop)
{
    for (const Point& point : given)
        positions.emplace_back(point.x, point.y);
    if (given.empty() && isNetwork)
        positions = networkLayout(parentLists(model));
    if (positions.empty()) {
        const auto neighbours = neighbourLists(model);
        gridWidth = tightrope::gridWidth(neighbours);
        for (int node = 0; gridWidth > 0 && node < model.variableCount(); ++node)
            positions.emplace_back(node % gridWidth, node / gridWidth);
        if (gridWidth == 0)
            positions = layeredLayout(neighbours);
        isLattice = !positions.empty();
        if (!isLattice)
            positions = computeLayout(neighbours, stop);
    }
    spacing = gridWidth > 0 ? 1 : typicalSpacing(positions);
    bounds = boundsOf(indicesBelow(model.variableCount()));
    if (isNetwork) {
        roomForName = roomsToTheRight(positions, spacing);
        bounds.setRight(bounds.right() + 1.2 * spacing);
    }
    if (isPicture())
        unaryLabels = bestUnaryLabels(model);
    const auto isSame = [](const Point& a, const Point& b) { return a.x == b.x && a.y == b.y; };
    if (!model.rightPoints || given.empty() || !std::ranges::equal(given, model.positions, isSame))
        return;
    for (const Point& point : model.rightPoints->positions)
        bounds |= QRectF(rightPositions.emplace_back(point.x, point.y), QSizeF(spacing, spacing) / 100);
}

QList<QLineF> Scene::linesOf(std::span<const int> scope) const
{
    QList<QLineF> lines;
    if (matrix) {
        // From one node by way of their cell to the next.
        for (int index = 1; index < sizeOf(scope); ++index) {
            const auto [first, last] = std::minmax({positions[scope[index - 1]].x(), positions[scope[index]].x()});
            lines << QLineF(first, first, last, first) << QLineF(last, first, last, last);
        }
        return lines;
    }
    if (isNetwork) {
        for (const int parent : scope.first(scope.size() - 1))
            lines.emplace_back(positions[parent], positions[scope.back()]);
        return lines;
    }
    if (scope.size() != 2) {
        const QPointF centre = centreOf(scope);
        for (const int node : scope)
            lines.emplace_back(centre, positions[node]);
        return lines;
    }
    const QLineF line(positions[scope[0]], positions[scope[1]]);
    if (!isLattice || std::max(std::abs(line.dx()), std::abs(line.dy())) <= 2)
        return {line};
    const QPointF stub = 0.6 * (line.p2() - line.p1()) / line.length();
    return {{line.p1(), line.p1() - stub}, {line.p2(), line.p2() + stub}};
}

double Scene::shownGap(double lower, double upper) const
{
    const bool isFinite = std::isfinite(lower) && std::isfinite(upper);
    return lower >= upper || (isFinite && upper - lower <= precision.promisedGap(Sum(lower))) ? 0 : upper - lower;
}

QPointF Scene::centreOf(std::span<const int> nodes) const
{
    return std::accumulate(nodes.begin(), nodes.end(), QPointF(),
                           [this](QPointF sum, int node) { return sum + positions[node]; })
        / sizeOf(nodes);
}

QRectF Scene::boundsOf(std::span<const int> nodes) const
{
    QPointF low = nodes.empty() ? QPointF() : positions[nodes[0]];
    QPointF high = low;
    for (const int node : nodes) {
        low = {std::min(low.x(), positions[node].x()), std::min(low.y(), positions[node].y())};
        high = {std::max(high.x(), positions[node].x()), std::max(high.y(), positions[node].y())};
    }
    const QPointF margin(spacing / 2, spacing / 2);
    return {low - margin, high + margin};
}

} // namespace tightrope
