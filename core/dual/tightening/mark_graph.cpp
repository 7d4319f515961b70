#include "core/dual/tightening/mark_graph.h"

#include "core/dual/tightening/label_sets.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tightrope
{
namespace
{

/// Of a table of two labels by two, for being cut or for not being cut.
double preferenceOf(const ClusterDual& dual, const ClusterDual::Table& pair)
{
    const double* beliefs = dual.beliefs.data() + pair.first;
    return std::abs(std::min(beliefs[0], beliefs[3]) - std::min(beliefs[1], beliefs[2]));
}

bool isTwoByTwo(const ClusterDual::Table& table)
{
    return table.scope.size() == 2 && table.size == 4;
}

double meanPreference(const ClusterDual& dual)
{
    double total = 0;
    int count = 0;
    for (const ClusterDual::Table& table : dual.tables) {
        total += isTwoByTwo(table) ? preferenceOf(dual, table) : 0;
        count += isTwoByTwo(table) ? 1 : 0;
    }
    return total / std::max(1, count);
}

} // namespace

MarkGraph::MarkGraph(const ClusterDual& dual, const Weights& point, const SeparationRequest& request)
    : m_request(request)
    , m_weak(tuning::cycles::weakPreference * meanPreference(dual))
{
    addMarks(dual, point);
    for (const Mark& mark : marks)
        m_isChosen.push_back(std::ranges::binary_search(mark.labels, request.labeling[mark.node]) ? 1 : 0);
    for (int table = dual.nodeCount(); table < sizeOf(dual.tables); ++table)
        if (dual.tables[table].scope.size() == 2)
            addEdges(dual, dual.tables[table], point);
    isCovered.resize(marks.size());
    std::ranges::stable_sort(seeds, std::greater<>(), &Seed::surprise);
}

void MarkGraph::addMarks(const ClusterDual& dual, const Weights& point)
{
    for (int node = 0; node < dual.nodeCount(); ++node) {
        m_firstMark.push_back(sizeOf(marks));
        const double* weights = point.data() + dual.tables[node].first;
        Labeling labels = indicesBelow(dual.labelCount(node));
        if (labels.size() == 2) {
            marks.push_back({node, {0}});
            continue;
        }
        std::stable_sort(labels.begin(), labels.end(), [&](Label a, Label b) { return weights[a] > weights[b]; });
        if (weights[labels[1]] < wholeWeight && !m_request.includesDecided)
            continue;
        // Of just two labels with weight, one mark says all.
        const int count = weights[labels[2]] > wholeWeight ? tuning::cycles::maxMarksPerNode
            : m_request.includesDecided                    ? 2
                                                           : 1;
        const Labeling set =
            labels.size() > 3 ? labelsThatGoTogether(dual, node, labels, weights, found.work) : Labeling();
        if (!set.empty())
            marks.push_back({node, set});
        // Where the point cannot tell the set from its heaviest label, the set says more.
        const bool isReplaced = !set.empty() && weights[labels[2]] <= wholeWeight;
        for (const Label label : std::span(labels).first(count).subspan(isReplaced ? 1 : 0))
            marks.push_back({node, {label}});
    }
    m_firstMark.push_back(sizeOf(marks));
}

void MarkGraph::addEdges(const ClusterDual& dual, const ClusterDual::Table& pair, const Weights& point)
{
    const int rows = dual.labelCount(pair.scope[0]);
    const int columns = dual.labelCount(pair.scope[1]);
    const double* weights = point.data() + pair.first;
    const double toll = isTwoByTwo(pair) && m_weak > 0 ? 2 * tuning::cycles::plainToll
            * (tuning::cycles::strongTollShare + m_weak / (m_weak + preferenceOf(dual, pair)))
                                                       : tuning::cycles::plainToll;
    for (int from = m_firstMark[pair.scope[0]]; from < m_firstMark[pair.scope[0] + 1]; ++from) {
        for (int to = m_firstMark[pair.scope[1]]; to < m_firstMark[pair.scope[1] + 1]; ++to) {
            double cut = 0;
            for (const Label row : marks[from].labels) {
                cut = std::accumulate(weights + row * columns, weights + (row + 1) * columns, cut);
                for (const Label column : marks[to].labels)
                    cut -= 2 * weights[row * columns + column];
            }
            for (const Label column : marks[to].labels)
                for (int entry = column; entry < rows * columns; entry += columns)
                    cut += weights[entry];
            cut = std::clamp(cut, 0.0, 1.0);
            found.work += rows + columns + 4 * workPerArc;
            if (std::min(cut, 1 - cut) >= m_request.threshold)
                continue;
            marks[from].arcs.push_back({to, cut, toll});
            marks[to].arcs.push_back({from, cut, toll});
            if (const double surprise = isChosen(from) != isChosen(to) ? 1 - cut : cut;
                surprise > 1 - m_request.threshold || surprise > 0.5)
                seeds.push_back({from, {to, cut}, surprise});
        }
    }
}

void MarkGraph::addCycle(const std::vector<int>& path)
{
    Cycle cycle{{}, {}, {}};
    std::vector<int> key;
    for (int index = 0; index < sizeOf(path); ++index) {
        const int next = index + 1 < sizeOf(path) ? path[index + 1] : path[0] ^ 1;
        cycle.nodes.push_back(marks[path[index] / 2].node);
        cycle.addMarks(marks[path[index] / 2].labels);
        cycle.wantsCut.push_back(static_cast<char>((path[index] ^ next) & 1));
        key.push_back(path[index] / 2);
    }
    for (const int mark : key)
        isCovered[mark] = true;
    std::sort(key.begin(), key.end());
    if (path.size() > 2 && m_known.insert(std::move(key)).second)
        found.cycles.push_back(std::move(cycle));
}

} // namespace tightrope
