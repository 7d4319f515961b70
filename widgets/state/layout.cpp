#include "widgets/state/layout.h"

#include "core/support/limits.h"
#include "core/support/random.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <array>
#include <igraph.h>
#include <mutex>
#include <utility>

namespace tightrope
{
namespace
{

using Neighbours = std::vector<std::vector<int>>;
using Positions = std::vector<QPointF>;

/// Forces are applied in this many stages of falling temperature, between which the layout can be cancelled.
constexpr int stages = 20;
constexpr int maxForcedNodes = 30'000;
constexpr int maxSpringNodes = 150;

/// Appends the nodes reached from `source`, nearest first, and sets their distances.
void walk(const Neighbours& neighbours, int source, std::vector<int>& distances, std::vector<int>& order)
{
    distances[source] = 0;
    order.push_back(source);
    for (std::size_t next = order.size() - 1; next < order.size(); ++next)
        for (const int other : neighbours[order[next]])
            if (distances[other] < 0) {
                distances[other] = distances[order[next]] + 1;
                order.push_back(other);
            }
}

/// Distances from four far-apart nodes unfold the graph, which forces alone would leave in knots.
Positions unfolded(const Neighbours& neighbours)
{
    const int count = sizeOf(neighbours);
    std::vector<std::vector<int>> distances;
    std::vector<int> nearestPivot(count, count);
    for (int pivot = 0; distances.size() < 5;
         pivot = static_cast<int>(std::max_element(nearestPivot.begin(), nearestPivot.end()) - nearestPivot.begin())) {
        std::vector<int> order;
        walk(neighbours, pivot, distances.emplace_back(count, -1), order);
        std::transform(nearestPivot.begin(), nearestPivot.end(), distances.back().begin(), nearestPivot.begin(),
                       [&](int a, int b) { return distances.size() == 2 ? b : std::min(a, b); });
    }
    Random random(1);
    Positions positions;
    for (int node = 0; node < count; ++node)
        positions.push_back({distances[1][node] - distances[2][node] + random.uniform(-1, 1),
                             distances[3][node] - distances[4][node] + random.uniform(-1, 1)}); // Braces fix the order
    return positions;
}

void applyForces(const Neighbours& neighbours, Positions& positions, const std::stop_token& stop)
{
    // igraph's random numbers and error handler are global.
    static std::mutex onlyOne;
    const std::scoped_lock lock(onlyOne);
    igraph_set_error_handler(igraph_error_handler_ignore);
    igraph_rng_seed(igraph_rng_default(), 1);
    const int count = sizeOf(neighbours);
    std::vector<igraph_integer_t> ends;
    std::vector<double> columns(2 * positions.size());
    for (int node = 0; node < count; ++node) {
        columns[node] = positions[node].x();
        columns[count + node] = positions[node].y();
        for (const int other : neighbours[node])
            if (node < other)
                ends.insert(ends.end(), {node, other});
    }
    igraph_vector_int_t edges;
    igraph_matrix_t view;
    igraph_matrix_t matrix;
    igraph_t graph;
    if (igraph_create(&graph, igraph_vector_int_view(&edges, ends.data(), sizeOf(ends)), count, false)
        != IGRAPH_SUCCESS)
        return;
    if (igraph_matrix_init_copy(&matrix, igraph_matrix_view(&view, columns.data(), count, 2)) == IGRAPH_SUCCESS) {
        if (count <= maxSpringNodes)
            igraph_layout_kamada_kawai(&graph, &matrix, true, 100L * count, 0, count, nullptr, nullptr, nullptr,
                                       nullptr, nullptr);
        for (int stage = stages; count > maxSpringNodes && stage > 0 && !stop.stop_requested(); --stage)
            igraph_layout_fruchterman_reingold(&graph, &matrix, true, std::clamp(8000 / count, 1, 15),
                                               std::sqrt(count) / 8 * stage / stages, IGRAPH_LAYOUT_AUTOGRID, nullptr,
                                               nullptr, nullptr, nullptr, nullptr);
        for (int node = 0; node < count; ++node)
            positions[node] = {MATRIX(matrix, node, 0), MATRIX(matrix, node, 1)};
        igraph_matrix_destroy(&matrix);
    }
    igraph_destroy(&graph);
}

/// Turns the longest direction to the horizontal with the first node on the left, scales to about one unit between
/// nodes, and moves the top left corner to the origin. Returns the size.
QPointF normalize(Positions& positions)
{
    const QPointF centre = std::accumulate(positions.begin(), positions.end(), QPointF()) / sizeOf(positions);
    double across = 0;
    double skew = 0;
    double spread = 1e-12;
    for (QPointF& point : positions) {
        point -= centre;
        across += point.x() * point.x() - point.y() * point.y();
        skew += 2 * point.x() * point.y();
        spread += QPointF::dotProduct(point, point);
    }
    double angle = std::hypot(across, skew) > 0.01 * spread ? std::atan2(skew, across) / 2 : 0;
    if (positions[0].x() * std::cos(angle) + positions[0].y() * std::sin(angle) > 1e-6)
        angle += std::numbers::pi;
    const double scale = 0.45 * sizeOf(positions) / std::sqrt(spread);
    QPointF low;
    QPointF high;
    for (QPointF& point : positions) {
        point = scale
            * QPointF(point.x() * std::cos(angle) + point.y() * std::sin(angle),
                      point.y() * std::cos(angle) - point.x() * std::sin(angle));
        low = {std::min(low.x(), point.x()), std::min(low.y(), point.y())};
        high = {std::max(high.x(), point.x()), std::max(high.y(), point.y())};
    }
    for (QPointF& point : positions)
        point -= low;
    return high - low;
}

Positions layoutConnected(const Neighbours& neighbours, const std::stop_token& stop)
{
    const int count = sizeOf(neighbours);
    const double degrees = std::accumulate(neighbours.begin(), neighbours.end(), 0.0,
                                           [](double sum, const auto& list) { return sum + sizeOf(list); });
    // In a nearly complete graph no arrangement means anything, and a ring shows every node.
    if (count <= maxSpringNodes && degrees >= 0.7 * count * (count - 1)) {
        Positions ring;
        for (int node = 0; node < count; ++node)
            ring.emplace_back(std::sin(2 * std::numbers::pi * node / count),
                              -std::cos(2 * std::numbers::pi * node / count));
        return ring;
    }
    Positions positions = unfolded(neighbours);
    if (count <= maxForcedNodes)
        applyForces(neighbours, positions, stop);
    return positions;
}

bool isLattice(const Neighbours& neighbours, int width, int layer)
{
    const std::array sizes{width, layer / width, sizeOf(neighbours) / layer};
    const auto place = [&](int node) { return std::array{node % width, node % layer / width, node / layer}; };
    for (int node = 0; node < sizeOf(neighbours); ++node) {
        for (const int other : neighbours[node]) {
            int steps = 0;
            for (int axis = 0; axis < 3; ++axis) {
                const int distance = std::abs(place(node)[axis] - place(other)[axis]);
                steps += std::min(distance, sizes[axis] - distance);
            }
            if (steps != 1 || neighbours[node].size() < 3)
                return false;
        }
    }
    return std::ranges::min(sizes) > 2;
}

} // namespace

// The first node has a neighbour at the start of the next row, and one at the start of the next layer.
Positions layeredLayout(const Neighbours& neighbours)
{
    const int count = sizeOf(neighbours);
    if (count == 0 || neighbours[0].size() > 6)
        return {};
    for (const int width : neighbours[0]) {
        for (const int layer : neighbours[0]) {
            if (layer % width != 0 || count % layer != 0 || !isLattice(neighbours, width, layer))
                continue;
            const int layers = count / layer;
            const int height = layer / width;
            const auto perRow = static_cast<int>(std::ceil(std::sqrt(1.5 * layers)));
            Positions positions;
            for (int node = 0; node < count; ++node)
                positions.emplace_back(node % width + node / layer % perRow * (width + 2),
                                       node % layer / width + node / layer / perRow * (height + 2));
            return positions;
        }
    }
    return {};
}

// Connected parts are laid out one by one, and set in rows from the largest down.
Positions computeLayout(const Neighbours& neighbours, const std::stop_token& stop)
{
    std::vector<int> indexInPart(neighbours.size(), -1);
    std::vector<std::vector<int>> parts;
    for (int node = 0; node < sizeOf(neighbours); ++node)
        if (indexInPart[node] < 0)
            walk(neighbours, node, indexInPart, parts.emplace_back());
    std::stable_sort(parts.begin(), parts.end(), [](const auto& a, const auto& b) { return a.size() > b.size(); });

    Positions positions(neighbours.size());
    double rowWidth = 2.2 * std::sqrt(sizeOf(neighbours));
    QPointF corner;
    double rowHeight = 0;
    for (std::vector<int>& part : parts) {
        std::sort(part.begin(), part.end());
        for (int index = 0; index < sizeOf(part); ++index)
            indexInPart[part[index]] = index;
        Neighbours local;
        for (const int node : part)
            for (int& other : local.emplace_back(neighbours[node]))
                other = indexInPart[other];
        Positions own = layoutConnected(local, stop);
        if (stop.stop_requested())
            throw Stopped();
        const QPointF size = normalize(own) + QPointF(1, 1);
        rowWidth = std::max(rowWidth, size.x());
        if (corner.x() + size.x() > rowWidth)
            corner = {0, corner.y() + std::exchange(rowHeight, 0)};
        for (int index = 0; index < sizeOf(part); ++index)
            positions[part[index]] = corner + own[index];
        corner.rx() += size.x();
        rowHeight = std::max(rowHeight, size.y());
    }
    return positions;
}

} // namespace tightrope
