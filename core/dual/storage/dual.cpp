#include "core/dual/storage/dual.h"

#include "core/dual/storage/high_order.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/support/sum.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace tightrope
{
namespace
{

/// In pieces, since a picture's fresh memory can take a second.
void fillWithZeros(LargeVector<double>& values, std::size_t size, const Limits* limits)
{
    constexpr std::size_t piece = 1 << 20;
    values.reserve(size);
    while (values.size() < size) {
        if (limits)
            limits->throwIfReached();
        values.resize(std::min(size, values.size() + piece));
    }
}

} // namespace

Dual::Dual(std::shared_ptr<const Graph> graph, const Kernels& kernels, const Limits* limits)
    : nodeMinima(graph->nodeCount())
    , cliqueMessages(graph->members.size())
    , m_graph(std::move(graph))
    , m_kernels(&kernels)
    , m_linearPrices(m_graph->linear.size())
{
    fillWithZeros(m_unaries, m_graph->unarySize(), limits);
    fillWithZeros(m_messages, m_graph->messageSize(), limits);
    for (int index = 0; index < nodeCount(); ++index)
        for (Label label = m_graph->node(index).labels; label < m_graph->node(index).stride; ++label)
            forbid(index, label);
}

NodeRows Dual::rows(int node)
{
    const Node& layout = m_graph->node(node);
    return {unary(node), message(layout.messages), layout.degree, layout.stride};
}

int Dual::aliveCount(int node) const
{
    return static_cast<int>(std::count_if(unary(node), unary(node) + m_graph->node(node).labels,
                                          [](double cost) { return cost < forbidden; }));
}

void Dual::forbid(int node, Label label)
{
    const Node& layout = m_graph->node(node);
    unary(node)[label] = forbidden;
    for (int link = 0; link < layout.degree; ++link)
        message(layout.message(link))[label] = forbidden;
    const std::span<const int> members = m_graph->memberships(node);
    const auto labelOf = [this](int member) { return m_graph->members[member].label; };
    for (auto member = std::ranges::lower_bound(members, label, {}, labelOf);
         member != members.end() && labelOf(*member) == label; ++member)
        cliqueMessages[*member] = forbidden;
}

void Dual::fix(int node, Label label)
{
    for (Label other = 0; other < m_graph->node(node).labels; ++other)
        if (other != label && isAlive(node, other))
            forbid(node, other);
}

double Dual::reparametrizedUnary(int node, double* out) const
{
    // The gather kernel only reads the rows.
    const double minimum = m_kernels->gather(const_cast<Dual*>(this)->rows(node), out);
    if (m_graph->node(node).memberships == 0)
        return minimum;
    for (const int member : m_graph->memberships(node))
        if (double& cost = out[m_graph->members[member].label]; cost < forbidden)
            cost -= cliqueMessages[member];
    return out[m_kernels->argmin(out, m_graph->node(node).stride)];
}

double Dual::tableCost(const HighOrderFactor& factor, std::span<const Label> labeling) const
{
    if (const auto dense = factor.function->dense(); !dense.empty()) {
        std::size_t position = 0;
        for (const int node : factor.scope)
            position = position * m_graph->labelCounts[node] + labeling[node];
        return dense[position];
    }
    Labeling labels;
    for (const int node : factor.scope)
        labels.push_back(labeling[node]);
    return (*factor.function)(labels);
}

double Dual::reparametrizedCost(int node, int link, std::span<const Label> labeling) const
{
    const Link& end = m_graph->links(node)[link];
    if (end.isPair())
        return m_graph->tables.at(end.side, labeling[end.neighbour], labeling[node])
            + message(end.neighbourMessage)[labeling[end.neighbour]]
            + message(m_graph->node(node).message(link))[labeling[node]];
    const HighOrderFactor& factor = m_graph->highOrder[end.factor];
    double cost = tableCost(factor, labeling);
    for (int position = 0; position < sizeOf(factor.scope); ++position)
        cost += message(factor.messages[position])[labeling[factor.scope[position]]];
    return cost;
}

void Dual::pulledHighOrderMessage(int node, const Link& link, double* out) const
{
    const HighOrderFactor& factor = m_graph->highOrder[link.factor];
    thread_local std::vector<const double*> messages;
    messages.clear();
    for (const Offset offset : factor.messages)
        messages.push_back(message(offset));
    pullHighOrder(*factor.function, messages, link.side, out);
    std::fill(out + m_graph->node(node).labels, out + m_graph->node(node).stride, 0.0);
}

void Dual::minMarginal(int node, int link, double* out, double* scratch) const
{
    const Node& layout = m_graph->node(node);
    const double* own = message(layout.message(link));
    pulledMessage(node, m_graph->links(node)[link], out, scratch);
    std::transform(own, own + layout.stride, out, out, std::minus<>());
}

std::vector<double> Dual::labelExcesses(int node, Workspace& space) const
{
    const Node& layout = m_graph->node(node);
    std::vector<double> excesses(layout.labels);
    const auto add = [&](const double* costs) {
        const double least = costs[m_kernels->argmin(costs, layout.stride)];
        for (Label label = 0; label < layout.labels; ++label)
            excesses[label] += costs[label] < forbidden ? costs[label] - least : forbidden;
    };
    reparametrizedUnary(node, space.costs());
    add(space.costs());
    for (int link = 0; link < layout.degree; ++link) {
        minMarginal(node, link, space.pulled(), space.scratch());
        add(space.pulled());
    }
    return excesses;
}

double Dual::cliqueMinimum(int clique, int without) const
{
    const IndexRange members = m_graph->clique(clique);
    double minimum = 0;
    for (int member = members.begin; member < members.end; ++member)
        minimum = std::min(minimum, member == without ? 0 : cliqueMessages[member]);
    return minimum;
}

double Dual::linearCost(int index, std::span<const Label> labeling) const
{
    const LinearFactor& factor = m_graph->linear[index];
    Sum sum;
    factor.forEachNode([&](int node, std::span<const double> coefficients) { sum += coefficients[labeling[node]]; });
    const double price = m_linearPrices[index];
    return factor.costs().costAt(sum.value()) + price * (factor.limitFor(price) - sum.value());
}

void Dual::setLinearPrice(int index, double price)
{
    const LinearFactor& factor = m_graph->linear[index];
    price = std::isinf(factor.limitFor(price)) ? 0 : std::clamp(price, -factor.costs().penalty, factor.costs().penalty);
    const double before = std::exchange(m_linearPrices[index], price);
    constant += before * factor.limitFor(before) - price * factor.limitFor(price);
    factor.forEachNode([&](int node, std::span<const double> coefficients) {
        for (Label label = 0; label < sizeOf(coefficients); ++label)
            unary(node)[label] += (price - before) * coefficients[label];
    });
}

void Dual::markForbiddenMessages()
{
    for (int node = 0; node < nodeCount(); ++node)
        for (Label label = 0; label < m_graph->node(node).labels; ++label)
            if (!isAlive(node, label))
                forbid(node, label);
}

void Dual::normalize(const Limits& limits)
{
    markForbiddenMessages();
    Workspace space(*m_graph);
    for (int node = 0; node < nodeCount(); ++node) {
        if (node % nodesPerCheck == 0)
            limits.throwIfReached();
        const Node& layout = m_graph->node(node);
        for (int link = layout.earlierEnd; link < layout.degree; ++link) {
            double* own = message(layout.message(link));
            double* marginal = space.pulled();
            minMarginal(node, link, marginal, space.scratch());
            const double minimum = marginal[m_kernels->argmin(marginal, layout.stride)];
            if (minimum == forbidden)
                constant = forbidden;
            else if (minimum != 0)
                std::for_each(own, own + layout.labels, [minimum](double& value) { value -= minimum; });
        }
        nodeMinima[node] = reparametrizedUnary(node, space.costs());
    }
}

void Dual::refreshNodeMinima()
{
    markForbiddenMessages();
    Workspace space(*m_graph);
    for (int node = 0; node < nodeCount(); ++node)
        nodeMinima[node] = reparametrizedUnary(node, space.costs());
}

double Dual::bound() const
{
    Sum total;
    total += constant;
    for (const double minimum : nodeMinima)
        total += minimum;
    for (int clique = 0; clique < m_graph->cliqueCount(); ++clique)
        total += cliqueMinimum(clique);
    return total.value();
}

void Dual::checkWitness(double bound, const char* step) const
{
    const double value = witness.empty() ? forbidden : energy(witness);
    if (bound > value + 1e-6 + 1e-9 * std::abs(value))
        throw std::logic_error(std::string(step) + " has excluded the known optimum");
}

double Dual::energy(std::span<const Label> labeling) const
{
    int takenClique = -1;
    for (const Member& member : m_graph->members)
        if (labeling[member.node] == member.label && std::exchange(takenClique, member.clique) == member.clique)
            return forbidden;
    Sum total;
    total += constant;
    for (int node = 0; node < nodeCount(); ++node)
        total += unary(node)[labeling[node]];
    for (const PairFactor& pair : m_graph->pairs)
        total += m_graph->tables.at(pair.table, labeling[pair.first], labeling[pair.second]);
    for (const HighOrderFactor& factor : m_graph->highOrder)
        total += tableCost(factor, labeling);
    for (int index = 0; index < sizeOf(m_graph->linear); ++index)
        total += linearCost(index, labeling);
    return total.value();
}

} // namespace tightrope
