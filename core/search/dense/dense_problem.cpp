#include "core/search/dense/dense_problem.h"

#include "core/support/disjoint_sets.h"
#include "core/support/sum.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{

bool isDense(const Graph& graph)
{
    const double nodes = graph.nodeCount();
    double couplings = sizeOf(graph.pairs);
    for (int clique = 0; clique < graph.cliqueCount() && !graph.pairs.empty(); ++clique)
        couplings += graph.clique(clique).size() * (graph.clique(clique).size() - 1.0) / 2;
    return graph.highOrder.empty() && graph.linear.empty() && nodes >= 4
        && couplings > std::min(tuning::cycles::sparseEdgesPerNode * nodes, nodes * (nodes - 1) / 3);
}

DenseProblem::DenseProblem(const Dual& dual, double gap)
    : reduction(Reduction::identity(dual.graph().labelCounts))
    , sources(indicesBelow(sizeOf(reduction.labels)))
    , constant(dual.constant)
    , costs(sizeOf(sources), sizeOf(sources))
    , excludes(sizeOf(sources), sizeOf(sources))
{
    const Graph& graph = dual.graph();
    for (int node = 0; node < nodeCount(); ++node) {
        const IndexRange own = choicesOf(node);
        for (Label label = 0; label < own.size(); ++label) {
            // The cliques' messages stay in it, since their rule is in `excludes`.
            Sum cost(dual.unary(node)[label]);
            for (int link = 0; link < graph.node(node).degree; ++link)
                cost += -dual.message(graph.node(node).message(link))[label];
            unaries.push_back(dual.isAlive(node, label) ? cost.value() : 0);
            nodeOf.push_back(node);
            std::fill_n(excludes[own.begin + label] + own.begin, own.size(), 1);
            excludes[own.begin + label][own.begin + label] = 0;
        }
        const auto [least, most] = std::minmax_element(unaries.begin() + own.begin, unaries.end());
        error += 0x1p-52 * std::max(-*least, *most);
    }
    for (int dead = 0; dead < choiceCount(); ++dead)
        for (int other = 0; !dual.isAlive(nodeOf[dead], reduction.labels[dead]) && other < choiceCount(); ++other)
            if (other != dead)
                excludes[dead][other] = excludes[other][dead] = hasClashes = true;
    for (const PairFactor& pair : graph.pairs)
        takeTable(dual, pair, gap);
    takeCliques(graph);
}

void DenseProblem::takeTable(const Dual& dual, const PairFactor& pair, double gap)
{
    const IndexRange rows = choicesOf(pair.first);
    const IndexRange columns = choicesOf(pair.second);
    double total = 0;
    int count = 0;
    double largest = 0;
    for (int row = rows.begin; row < rows.end; ++row) {
        const double own = dual.message(pair.firstMessage)[row - rows.begin];
        for (int column = columns.begin; column < columns.end; ++column) {
            const double other = dual.message(pair.secondMessage)[column - columns.begin];
            const double cost =
                dual.graph().tables.at(pair.table, row - rows.begin, column - columns.begin) + own + other;
            if (cost >= gap || excludes[row][column]) {
                excludes[row][column] = excludes[column][row] = hasClashes = true;
                continue;
            }
            costs[row][column] = costs[column][row] = cost;
            total += cost;
            ++count;
            largest = std::max(largest, std::abs(cost) + std::abs(other));
        }
    }
    error += 0x1p-52 * largest;
    for (int row = rows.begin; row < rows.end; ++row)
        for (int column = columns.begin; column < columns.end; ++column)
            if (excludes[row][column])
                costs[row][column] = costs[column][row] = total / std::max(count, 1);
}

void DenseProblem::takeCliques(const Graph& graph)
{
    groups.assign(choiceCount(), -1);
    for (int clique = 0; clique < graph.cliqueCount(); ++clique) {
        std::vector<int> members;
        for (int member = graph.clique(clique).begin; member < graph.clique(clique).end; ++member)
            members.push_back(choicesOf(graph.members[member].node).begin + graph.members[member].label);
        for (const int first : members) {
            groups[first] = groups[first] < 0 ? clique : groups[first];
            for (const int second : members)
                excludes[first][second] = first != second;
        }
        hasClashes = true;
    }
    groupCount = graph.cliqueCount();
    for (int& group : groups)
        group = group < 0 ? groupCount++ : group;
}

bool DenseProblem::hasTwoLabels() const
{
    return std::ranges::all_of(indicesBelow(nodeCount()), [this](int node) { return choicesOf(node).size() == 2; });
}

std::vector<std::vector<int>> DenseProblem::fullGroups() const
{
    std::vector<std::vector<int>> members(groupCount);
    DisjointSets parts(nodeCount());
    for (int choice = 0; choice < choiceCount(); ++choice) {
        members[groups[choice]].push_back(choice);
        parts.join(nodeOf[choice], nodeOf[members[groups[choice]].front()]);
    }
    std::erase(members, std::vector<int>());
    std::vector<int> spare(nodeCount());
    for (int node = 0; node < nodeCount(); ++node)
        --spare[parts.find(node)];
    for (const std::vector<int>& own : members)
        ++spare[parts.find(nodeOf[own.front()])];
    std::erase_if(members, [&](const std::vector<int>& own) { return spare[parts.find(nodeOf[own.front()])] != 0; });
    return members;
}

bool DenseProblem::propagate(Flags& allowed) const
{
    for (bool hasChanged = true; std::exchange(hasChanged, false);) {
        for (int node = 0; node < nodeCount(); ++node) {
            Flags isSupported(choiceCount());
            bool isEmpty = true;
            for (int own = choicesOf(node).begin; own < choicesOf(node).end; ++own) {
                isEmpty = isEmpty && !allowed[own];
                for (int other = 0; hasClashes && allowed[own] && other < choiceCount(); ++other)
                    isSupported[other] = static_cast<char>(isSupported[other] | (excludes[own][other] ^ 1));
            }
            if (isEmpty)
                return false;
            for (int other = 0; hasClashes && other < choiceCount(); ++other)
                hasChanged = (!isSupported[other] && std::exchange(allowed[other], 0)) || hasChanged;
        }
    }
    return true;
}

DenseProblem DenseProblem::restricted(const Flags& allowed) const
{
    DenseProblem part;
    for (int node = 0; node < nodeCount(); ++node) {
        Labeling labels;
        for (Label label = 0; label < choicesOf(node).size(); ++label)
            if (allowed[choicesOf(node).begin + label])
                labels.push_back(label);
        if (labels.size() == 1) {
            part.reduction.decided.emplace_back(node, labels[0]);
            part.decided.push_back(choicesOf(node).begin + labels[0]);
            continue;
        }
        for (const Label label : labels) {
            part.sources.push_back(choicesOf(node).begin + label);
            part.nodeOf.push_back(part.nodeCount());
        }
        part.reduction.addNode(node, labels);
    }
    Sum total(constant);
    for (const int own : part.decided) {
        total += unaries[own];
        for (auto earlier = part.decided.begin(); *earlier != own; ++earlier)
            total += costs[own][*earlier];
    }
    part.constant = total.value();
    part.error = error + 0x1p-52 * std::abs(part.constant);
    part.costs = Matrix<double>(part.choiceCount(), part.choiceCount());
    part.excludes = Matrix<char>(part.choiceCount(), part.choiceCount());
    for (int row = 0; row < part.choiceCount(); ++row) {
        const int source = part.sources[row];
        Sum unary(unaries[source]);
        for (const int own : part.decided)
            unary += costs[source][own];
        part.unaries.push_back(unary.value());
        part.error += 0x1p-52 * std::abs(part.unaries.back());
        part.groups.push_back(groups[source]);
        for (int column = 0; column < part.choiceCount(); ++column) {
            part.costs[row][column] = costs[source][part.sources[column]];
            part.excludes[row][column] = excludes[source][part.sources[column]];
        }
    }
    part.hasClashes = hasClashes;
    part.groupCount = groupCount;
    return part;
}

} // namespace tightrope
