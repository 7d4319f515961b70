#include "widgets/graph/cost_diagram.h"

#include "core/analysis/local_costs.h"
#include "widgets/graph/region_painter.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

namespace tightrope
{

namespace
{

/// In pixels, between two nodes.
constexpr double leastRoom = 85;
constexpr int maxBoxes = 40;
/// Beyond this many edges, only those of the selected node are drawn.
constexpr int maxBundles = 70;
constexpr int maxDots = 5;
constexpr double maxTableEntriesRead = 20'000;
/// Finding a model's own costs takes a pass over all its factors.
constexpr int maxFactorsSearched = 5000;
/// Of the room, for a box's length.
constexpr double boxShare = 0.62;

bool isTiedWith(double cost, double minimum)
{
    return cost < forbidden && cost - minimum <= 1e-7 * std::max(1.0, std::abs(minimum));
}

class Designer
{
public:
    Designer(const ViewState& state, const Projection& projection)
        : m_state(state)
        , m_model(state.document().model())
        , m_scene(*state.document().scene)
        , m_projection(projection)
        , m_room(m_scene.spacing * projection.scale)
        , m_dual(state.frame().costs || state.frame().kind == Frame::Kind::End ? state.costs() : nullptr)
    {
    }

    std::optional<CostDiagram> design(bool withBundles)
    {
        const bool showsFinding = m_state.question() == Question::Tightness
            && (m_state.selection().cycle >= 0 || m_state.selection().overuse >= 0);
        if (!m_state.showsCosts() || showsFinding || m_scene.form() != Scene::Form::Graph)
            return std::nullopt;
        if (m_room < leastRoom || (!m_dual && m_model.factorCount() > maxFactorsSearched))
            return std::nullopt;
        const std::vector<int> nodes = nodesInView();
        int labels = 1;
        for (const int node : nodes)
            labels = std::max(labels, m_model.labelCount(node));
        if (nodes.empty() || sizeOf(nodes) > maxBoxes || labels > maxTableEntriesRead)
            return std::nullopt;
        const int dots = std::min({labels, maxDots, static_cast<int>(boxShare * m_room / 19)});
        m_pitch = std::min(boxShare * m_room / std::max(dots, 3), 44 * m_projection.enlargement);
        m_diagram = {m_dual != nullptr, 0.43 * m_pitch, 0.5 * dots * m_pitch};
        for (const int node : nodes)
            addBox(node, dots);
        if (withBundles)
            for (const std::vector<int>& scope : edgesToDraw())
                addBundle(scope);
        return std::move(m_diagram);
    }

private:
    QPointF pixelOf(int node) const { return m_projection.toPixels(m_scene.positions[node]); }

    std::vector<int> nodesInView() const
    {
        const QRectF area = m_projection.area.adjusted(-m_room / 3, -m_room / 3, m_room / 3, m_room / 3);
        std::vector<int> nodes;
        for (int node = 0; node < m_model.variableCount() && sizeOf(nodes) <= maxBoxes; ++node)
            if (area.contains(pixelOf(node)))
                nodes.push_back(node);
        return nodes;
    }

    std::vector<double> costsOn(const std::vector<int>& scope) const
    {
        return m_dual ? reparametrizedCosts(*m_dual, scope) : originalCosts(m_model, scope);
    }

    Label chosenLabel(int node) const { return m_state.tally().labeling.empty() ? -1 : m_state.tally().labeling[node]; }

    bool isRuledOut(int node, Label label) const
    {
        const Branch* branch = m_state.frame().branch.get();
        return branch && std::ranges::any_of(branch->path, [&](const auto& held) {
                   return held.first == node && held.second != label;
               });
    }

    /// Upright, unless the lines to a neighbour would then run along the box and hide each other.
    QPointF axisOf(int node) const
    {
        QPointF best(0, 1);
        double bestOpening = -1;
        for (const double degrees : {90, 45, 0, 135, 60, 120, 30, 150}) {
            const QPointF axis(std::cos(degrees * std::numbers::pi / 180), std::sin(degrees * std::numbers::pi / 180));
            double opening = 1;
            for (const int factor : m_scene.factorsOf[node])
                for (const int other : m_model.scope(factor))
                    if (const QLineF edge(pixelOf(node), pixelOf(other)); edge.length() > 0)
                        opening =
                            std::min(opening, std::abs(edge.dx() * axis.y() - edge.dy() * axis.x()) / edge.length());
            if (opening > bestOpening + 0.1) {
                best = axis;
                bestOpening = opening;
            }
        }
        return best;
    }

    void addBox(int node, int room)
    {
        const std::vector<double> costs = costsOn({node});
        Labeling labels = indicesBelow(sizeOf(costs));
        std::ranges::stable_sort(labels, {},
                                 [&](Label label) { return std::pair(label != chosenLabel(node), costs[label]); });
        labels.resize(std::min(room, sizeOf(labels)));
        std::ranges::sort(labels);
        m_boxOf[node] = sizeOf(m_diagram.boxes);
        CostDiagram::Box& box = m_diagram.boxes.emplace_back(CostDiagram::Box{node, {}, labels.size() == costs.size()});
        const QPointF step = m_pitch * axisOf(node);
        const double minimum = std::ranges::min(costs);
        for (double place = 0.5 * (1 - sizeOf(labels)); const Label label : labels)
            box.dots.push_back({label, pixelOf(node) + place++ * step, costs[label], isTiedWith(costs[label], minimum),
                                label == chosenLabel(node), isRuledOut(node, label)});
    }

    std::set<std::vector<int>> edgesToDraw() const
    {
        std::set<std::vector<int>> edges;
        for (const auto& [node, box] : m_boxOf) {
            for (const int factor : m_scene.factorsOf[node]) {
                const auto scope = m_model.scope(factor);
                if (scope.size() == 2 && m_boxOf.contains(scope[0]) && m_boxOf.contains(scope[1])
                    && m_scene.linesOf(scope).size() == 1 && entryCount(m_model.shapeOf(scope)) <= maxTableEntriesRead)
                    edges.insert({std::min(scope[0], scope[1]), std::max(scope[0], scope[1])});
            }
        }
        if (sizeOf(edges) > std::min(maxBundles, 3 * sizeOf(m_boxOf)))
            std::erase_if(
                edges, [this](const auto& scope) { return std::ranges::count(scope, m_state.selection().node) == 0; });
        return edges;
    }

    double lpWeight(const std::vector<int>& scope, const Labeling& labels) const
    {
        const LpPoint* point = showsLpPoint(m_state) ? m_state.explanation()->lpPoint.get() : nullptr;
        if (!point || std::ranges::none_of(scope, [point](int node) { return point->fractions.contains(node); }))
            return 0;
        const auto table = point->tables.find(scope);
        if (table == point->tables.end())
            return point->weight(scope[0], labels[0]) * point->weight(scope[1], labels[1]);
        const auto entry = std::ranges::find(table->second, labels, &LpPoint::Entry::labels);
        return entry != table->second.end() ? entry->weight : 0;
    }

    void addBundle(const std::vector<int>& scope)
    {
        const std::vector<double> costs = costsOn(scope);
        if (costs.empty())
            return;
        const double minimum = std::ranges::min(costs);
        CostDiagram::Bundle& bundle = m_diagram.bundles.emplace_back(CostDiagram::Bundle{scope, {}});
        for (const CostDiagram::Dot& from : m_diagram.boxes[m_boxOf.at(scope[0])].dots) {
            for (const CostDiagram::Dot& to : m_diagram.boxes[m_boxOf.at(scope[1])].dots) {
                const double cost = costs[from.label * m_model.labelCount(scope[1]) + to.label];
                if (cost < forbidden && !from.isRuledOut && !to.isRuledOut)
                    bundle.lines.push_back({{from.centre, to.centre},
                                            cost,
                                            isTiedWith(cost, minimum),
                                            from.isChosen && to.isChosen,
                                            lpWeight(scope, {from.label, to.label})});
            }
        }
    }

    const ViewState& m_state;
    const Model& m_model;
    const Scene& m_scene;
    const Projection& m_projection;
    double m_room;
    const Dual* m_dual;
    double m_pitch = 0;
    CostDiagram m_diagram;
    std::map<int, int> m_boxOf;
};

} // namespace

std::optional<CostDiagram> CostDiagram::of(const ViewState& state, const Projection& projection)
{
    return Designer(state, projection).design(true);
}

std::optional<CostDiagram> CostDiagram::boxesOf(const ViewState& state, const Projection& projection)
{
    return Designer(state, projection).design(false);
}

} // namespace tightrope
