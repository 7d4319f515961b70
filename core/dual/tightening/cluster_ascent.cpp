// Message passing on a ClusterDual, for problems too large for the simplex method. It is SRMP (Kolmogorov 2015): each
// table in turn takes the min-marginals of the tables and cycles above it, and hands shares back to those that lead
// further. It can stall short of the LP's optimum.
//
// Cycles are found from the reparametrized costs (Sontag, Choe and Li 2012): if every edge of a cycle strictly prefers
// what it wants, the bound gains the least of those preferences. Costs become weights at a temperature, which is
// lowered until such cycles show, so the strongest come first.
#include "core/dual/tightening/engine.h"
#include "core/dual/tightening/separation.h"
#include "core/support/limits.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <set>

namespace tightrope
{
namespace
{

class ClusterAscent : public Engine
{
public:
    ClusterAscent(ClusterDual& dual, double gap, const Limits& limits)
        : Engine(dual)
        , m_limits(limits)
        , m_temperature(gap / 20)
        , m_coldest(1e-6 * gap / (1 + dual.nodeCount()))
        , m_ranks(dual.tables.size())
        , m_spans(dual.tables.size())
    {
        // A table comes right after its first node, and the smaller of two tables there first.
        std::vector<int> order = indicesBelow(sizeOf(dual.tables));
        std::ranges::stable_sort(order, {}, [&](int table) {
            return std::pair(dual.tables[table].scope[0], dual.tables[table].scope.size());
        });
        for (int rank = 0; rank < sizeOf(order); ++rank)
            m_ranks[order[rank]] = rank;
        m_order = std::move(order);
        indexRings();
    }

    bool advance() override
    {
        const double passWork = 3 * m_dual.work();
        for (double spent = 0; m_iterations < tuning::cycles::iterationsPerPoint;
             ++m_iterations, spent += 2 * passWork) {
            if (spent > tuning::cycles::passingWorkPerTurn)
                return false;
            pass(Direction::Forward);
            pass(Direction::Backward);
            m_work += 2 * passWork;
        }
        for (int left = tuning::cycles::evenPasses; left > 0; --left)
            pass(Direction::None);
        m_work += (tuning::cycles::evenPasses + 2) * passWork;
        m_iterations = 0;
        weigh();
        return true;
    }

    bool separate(const Labeling& rounded) override
    {
        std::vector<Cycle> fresh;
        const double warmest = m_temperature *= tuning::cycles::cooling;
        const std::size_t enough = 1 + m_dual.nodeCount() / 20;
        for (; fresh.size() < enough && m_temperature > std::max(m_coldest, warmest / 300);
             m_temperature /= tuning::cycles::cooling) {
            weigh();
            Separation found = findViolatedCycles(m_dual, m_point,
                                                  {.labeling = rounded,
                                                   .threshold = tuning::cycles::cycleThreshold,
                                                   .includesDecided = true,
                                                   .budget = 30 * m_dual.work(),
                                                   .limits = m_limits});
            m_work += found.work + 5 * m_dual.work();
            for (Cycle& cycle : found.cycles)
                if (m_known.insert(keyOf(cycle)).second)
                    fresh.push_back(std::move(cycle));
        }
        m_temperature *= tuning::cycles::cooling;
        addCycles(fresh);
        return !fresh.empty();
    }

    void addCycles(const std::vector<Cycle>& cycles) override
    {
        for (const Cycle& cycle : cycles)
            if (m_dual.addCycle(cycle))
                m_known.insert(keyOf(cycle));
        indexRings();
    }

    void removeLastCycles(int count) override
    {
        m_dual.rings.resize(m_dual.rings.size() - count);
        indexRings();
    }

    bool isExact() const override { return false; }

private:
    enum class Direction { Forward, Backward, None };
    struct RingEdge {
        int ring;
        int edge;
    };
    /// The first and the last rank among a parent's children, and the parent itself if it is anyone's child.
    struct Span {
        int first = std::numeric_limits<int>::max();
        int last = -1;

        void include(int rank) { *this = {std::min(first, rank), std::max(last, rank)}; }
        bool leadsOn(int rank, Direction direction) const
        {
            return direction == Direction::Forward ? last > rank : direction == Direction::None || first < rank;
        }
    };

    static std::vector<std::pair<int, Label>> keyOf(const Cycle& cycle)
    {
        std::vector<std::pair<int, Label>> key;
        for (int position = 0; position < sizeOf(cycle.nodes); ++position)
            for (const Label label : cycle.markedLabels(position))
                key.emplace_back(cycle.nodes[position], label);
        std::sort(key.begin(), key.end());
        return key;
    }

    void indexRings()
    {
        m_ringEdges.assign(m_dual.tables.size(), {});
        m_ringSpans.assign(m_dual.rings.size(), {});
        for (int ring = 0; ring < sizeOf(m_dual.rings); ++ring) {
            for (int edge = 0; const int table : m_dual.rings[ring].tables) {
                m_ringEdges[table].push_back({ring, edge++});
                m_ringSpans[ring].include(m_ranks[table]);
            }
        }
        for (int table = 0; table < sizeOf(m_dual.tables); ++table) {
            Span& span = m_spans[table] = {};
            for (const int link : m_dual.tables[table].children)
                span.include(m_ranks[m_dual.links[link].child]);
            if (isChild(table))
                span.include(m_ranks[table]);
        }
    }

    bool isChild(int table) const { return !m_dual.tables[table].parents.empty() || !m_ringEdges[table].empty(); }

    void pass(Direction direction)
    {
        m_limits.throwIfReached();
        for (int step = 0; step < sizeOf(m_order); ++step)
            if (const int table = m_order[direction == Direction::Backward ? sizeOf(m_order) - 1 - step : step];
                isChild(table))
                update(table, direction);
    }

    void update(int index, Direction direction)
    {
        const ClusterDual::Table& table = m_dual.tables[index];
        const int rank = m_ranks[index];
        int onward = 0;
        for (const int link : table.parents) {
            pull(m_dual.links[link]);
            onward += m_spans[m_dual.links[link].parent].leadsOn(rank, direction) ? 1 : 0;
        }
        for (const auto [ring, edge] : m_ringEdges[index]) {
            moveToRing(ring, edge, -priceOfCutting(m_dual.rings[ring].multipliers, edge));
            onward += m_ringSpans[ring].leadsOn(rank, direction) ? 1 : 0;
        }
        if (onward == 0)
            return;
        int kept = direction == Direction::None ? 1 : 0;
        for (const int link : table.children)
            kept += direction != Direction::None
                    && (m_ranks[m_dual.links[link].child] > rank) == (direction == Direction::Forward)
                ? 1
                : 0;
        int shares = kept + std::max(onward, sizeOf(table.parents) + sizeOf(m_ringEdges[index]) - onward);
        for (const int link : table.parents)
            if (m_spans[m_dual.links[link].parent].leadsOn(rank, direction))
                push(m_dual.links[link], 1.0 / shares--);
        for (const auto [ring, edge] : m_ringEdges[index]) {
            if (!m_ringSpans[ring].leadsOn(rank, direction))
                continue;
            std::array least{forbidden, forbidden};
            m_dual.forEntries(m_dual.rings[ring], edge, [&](int entry, bool isCut) {
                least[isCut ? 1 : 0] = std::min(least[isCut ? 1 : 0], m_dual.beliefs[entry]);
            });
            moveToRing(ring, edge, (least[1] - least[0]) / shares--);
        }
    }

    void moveToRing(int ring, int edge, double cost)
    {
        m_dual.rings[ring].multipliers[edge] += cost;
        m_dual.forEntries(m_dual.rings[ring], edge,
                          [&](int entry, bool isCut) { m_dual.beliefs[entry] -= isCut ? cost : 0; });
    }

    void pull(const ClusterDual::Link& link)
    {
        const ClusterDual::Table& parent = m_dual.tables[link.parent];
        const int* projected = m_dual.projection(link);
        m_moved.assign(m_dual.tables[link.child].size, forbidden);
        for (int entry = 0; entry < parent.size; ++entry)
            m_moved[projected[entry]] = std::min(m_moved[projected[entry]], m_dual.beliefs[parent.first + entry]);
        moveToChild(link, 1);
    }

    void push(const ClusterDual::Link& link, double share)
    {
        const auto own = m_dual.beliefs.begin() + m_dual.tables[link.child].first;
        m_moved.assign(own, own + m_dual.tables[link.child].size);
        moveToChild(link, -share);
    }

    /// Constants stay where they are, which keeps the messages small.
    void moveToChild(const ClusterDual::Link& link, double share)
    {
        const double least = std::ranges::min(m_moved);
        for (int entry = 0; entry < sizeOf(m_moved); ++entry) {
            m_moved[entry] = share * (m_moved[entry] - least);
            m_dual.messages[link.firstMessage + entry] += m_moved[entry];
            m_dual.beliefs[m_dual.tables[link.child].first + entry] += m_moved[entry];
        }
        const ClusterDual::Table& parent = m_dual.tables[link.parent];
        const int* projected = m_dual.projection(link);
        for (int entry = 0; entry < parent.size; ++entry)
            m_dual.beliefs[parent.first + entry] -= m_moved[projected[entry]];
    }

    void weigh()
    {
        m_point.resize(m_dual.beliefs.size());
        for (const ClusterDual::Table& table : m_dual.tables) {
            const auto beliefs = std::span(m_dual.beliefs).subspan(table.first, table.size);
            const double least = std::ranges::min(beliefs);
            // The tail is heavy, so that the weights still rank the labels far from the best.
            double total = 0;
            for (int entry = 0; entry < table.size; ++entry) {
                const double excess = 1 + (beliefs[entry] - least) / m_temperature;
                total += m_point[table.first + entry] = 1 / (excess * excess * excess * excess);
            }
            for (int entry = 0; entry < table.size; ++entry)
                m_point[table.first + entry] /= total;
        }
    }

    const Limits& m_limits;
    double m_temperature;
    double m_coldest;
    int m_iterations = 0;
    std::vector<int> m_order;
    std::vector<int> m_ranks;
    std::vector<Span> m_spans;
    std::vector<Span> m_ringSpans;
    std::vector<std::vector<RingEdge>> m_ringEdges;
    std::set<std::vector<std::pair<int, Label>>> m_known;
    std::vector<double> m_moved;
};

} // namespace

std::unique_ptr<Engine> makeClusterAscent(ClusterDual& dual, double gap, const Limits& limits)
{
    return std::make_unique<ClusterAscent>(dual, gap, limits);
}

} // namespace tightrope
