#include "core/search/constraints/packing.h"

#include "core/search/constraints/constraint_relaxation.h"
#include "core/search/constraints/formulation.h"
#include "core/support/disjoint_sets.h"
#include "core/support/random.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{
namespace
{

/// A label other than its node's default, and what it saves against that.
struct Item {
    int node;
    Label label;
    double gain;
    /// Of other nodes.
    std::vector<int> rivals = {};
    /// Sets of further items with all of which together it clashes.
    std::vector<std::vector<int>> gangs = {};
};

bool isPacking(const Formulation& formulation)
{
    const IntegerProgram& program = formulation.program();
    const auto hasFreeDefault = [&](int node) {
        return formulation.conflicts().rivalsOf(formulation.defaultOf(node)).empty();
    };
    const auto forbidsAllTogether = [](const Row& row) {
        return std::ranges::count(row.coefficients, 1) == sizeOf(row.columns) && row.upper == sizeOf(row.columns) - 1;
    };
    return sizeOf(program.costs) == formulation.labelColumnCount()
        && std::ranges::all_of(indicesBelow(formulation.nodeCount()), hasFreeDefault)
        && std::ranges::all_of(program.lazyRows, forbidsAllTogether);
}

/// One for each column.
std::vector<Item> itemsOf(const Formulation& formulation)
{
    std::vector<Item> items;
    for (int column = 0; column < formulation.labelColumnCount(); ++column) {
        const int vertex = formulation.vertexOf(column);
        const auto [node, label] = formulation.conflicts().labelOf(vertex);
        items.push_back({node, label, -static_cast<double>(formulation.program().costs[column])});
        for (const int rival : formulation.conflicts().rivalsOf(vertex))
            if (formulation.nodeOf(rival) != node)
                items.back().rivals.push_back(formulation.columnOf(rival));
    }
    for (const Row& row : formulation.program().lazyRows)
        for (const int column : row.columns)
            std::erase(items[column].gangs.emplace_back(row.columns), column);
    return items;
}

class Packing : public Technique
{
public:
    explicit Packing(Arena& arena)
        : m_arena(arena)
    {
    }

    double takeTurn(double work) override
    {
        const double before = m_work;
        if (!std::exchange(m_hasStarted, true))
            start();
        while (m_work < before + work && !hasRetired() && !m_arena.isOver())
            sweep();
        m_arena.meter.add(m_work - before);
        return m_work - before;
    }

    /// The LP's share is large, and its own labelings are poor wherever it does not soon finish.
    std::optional<double> askedShare() const override
    {
        return m_work < tuning::packing::workOnCredit ? std::optional(tuning::packing::share) : std::nullopt;
    }
    bool hasRetired() const override { return m_hasStarted && m_wanted.empty(); }

private:
    void start()
    {
        const Dual& problem = m_arena.problem;
        const std::vector<int> nodes = indicesBelow(problem.nodeCount());
        const Formulation formulation(problem, nodes, 0, m_arena.limits);
        m_work += cuttingWork(problem.graph().work());
        if (!isPacking(formulation))
            return;
        m_items = itemsOf(formulation);
        m_wanted = indicesBelow(sizeOf(m_items));
        std::erase_if(m_wanted, [this](int item) { return !(m_items[item].gain > 0); });
        std::ranges::stable_sort(m_wanted, std::greater<>(), [this](int item) { return m_items[item].gain; });
        for (const int node : nodes)
            m_defaults.push_back(formulation.conflicts().labelOf(formulation.defaultOf(node)).second);
        m_taken.assign(nodes.size(), -1);
        m_losses.resize(m_items.size());
    }

    /// From the best labeling, at the temperature of a random item's gain, since gains may differ by orders.
    void startRun()
    {
        const Labeling best = m_arena.goal().labeling;
        for (const int item : m_taken)
            if (item >= 0)
                setTaken(item, false);
        for (const int item : best.empty() ? std::span<const int>() : m_wanted)
            if (best[m_items[item].node] == m_items[item].label)
                setTaken(item, true);
        m_first = m_taken;
        m_sweeps *= tuning::packing::sweepGrowth;
        m_temperature = tuning::packing::hot * m_items[m_wanted[m_random.below(sizeOf(m_wanted))]].gain;
        m_sweepsLeft = static_cast<long>(m_sweeps);
        m_cooling = std::pow(tuning::packing::cold / tuning::packing::hot, 1 / m_sweeps);
    }

    void sweep()
    {
        if (m_sweepsLeft == 0)
            startRun();
        sweepAt(m_temperature *= m_cooling);
        if (--m_sweepsLeft > 0)
            return;
        for (double temperature = m_temperature; temperature > tuning::packing::cold * m_items[m_wanted.back()].gain;)
            sweepAt(temperature *= tuning::packing::quenching);
        sweepAt(1e-3 * m_items[m_wanted.back()].gain);
        offerFused();
    }

    void sweepAt(double temperature)
    {
        for (const int item : m_wanted)
            if (const double change = changeOfTaking(item); change < tuning::annealing::reach * temperature)
                tryToTake(item, change + temperature * std::log(1 - m_random.uniform()));
        m_work += 4.0 * sizeOf(m_wanted);
    }

    bool isTaken(int item) const { return m_taken[m_items[item].node] == item; }

    double changeOfTaking(int item) const
    {
        const int own = m_taken[m_items[item].node];
        return own == item ? forbidden : m_losses[item] - m_items[item].gain + (own < 0 ? 0 : m_items[own].gain);
    }

    /// If the change stays below zero with the cheapest member of each gang that has to go.
    void tryToTake(int item, double change)
    {
        const Item& own = m_items[item];
        m_leaving.clear();
        const auto stays = [&](int other) {
            return isTaken(other) && std::ranges::count(m_leaving, other) == 0
                && !std::ranges::binary_search(own.rivals, other);
        };
        for (auto gang = own.gangs.begin(); gang != own.gangs.end() && change < 0; ++gang) {
            if (!std::ranges::all_of(*gang, stays))
                continue;
            m_leaving.push_back(std::ranges::min(*gang, {}, [this](int other) { return m_items[other].gain; }));
            change += m_items[m_leaving.back()].gain;
        }
        m_work += 20 + 2.0 * sizeOf(own.gangs);
        if (!(change < 0))
            return;
        std::ranges::copy_if(own.rivals, std::back_inserter(m_leaving), [this](int other) { return isTaken(other); });
        if (m_taken[own.node] >= 0)
            m_leaving.push_back(m_taken[own.node]);
        for (const int other : m_leaving)
            setTaken(other, false);
        setTaken(item, true);
    }

    void setTaken(int item, bool takes)
    {
        const Item& own = m_items[item];
        const double gain = takes ? own.gain : -own.gain;
        m_taken[own.node] = takes ? item : -1;
        for (const int rival : own.rivals)
            m_losses[rival] += gain;
        m_work += 10 + sizeOf(own.rivals);
    }

    /// The run's start and its end differ in parts that do not clash with each other. Each part gets the better one.
    void offerFused()
    {
        const auto differs = [this](int item) { return isTaken(item) != (m_first[m_items[item].node] == item); };
        const auto isInEither = [&](int item) { return isTaken(item) || differs(item); };
        DisjointSets parts(sizeOf(m_taken));
        const auto joinAll = [&](int node, std::span<const int> items) {
            for (const int item : items)
                if (differs(item))
                    parts.join(node, m_items[item].node);
        };
        std::vector<int> changed = m_wanted;
        std::erase_if(changed, std::not_fn(differs));
        for (const int item : changed) {
            joinAll(m_items[item].node, m_items[item].rivals);
            for (const std::vector<int>& gang : m_items[item].gangs)
                if (std::ranges::all_of(gang, isInEither))
                    joinAll(m_items[item].node, gang);
        }
        std::vector<double> gains(m_taken.size());
        for (const int item : changed)
            gains[parts.find(m_items[item].node)] += isTaken(item) ? m_items[item].gain : -m_items[item].gain;
        Labeling labeling = m_defaults;
        for (int node = 0; node < sizeOf(labeling); ++node)
            if (const int item = (gains[parts.find(node)] < 0 ? m_first : m_taken)[node]; item >= 0)
                labeling[node] = m_items[item].label;
        m_arena.offer(labeling);
        m_work += m_arena.problem.graph().work() / 10;
    }

    Arena& m_arena;
    bool m_hasStarted = false;
    std::vector<Item> m_items;
    /// Those with a gain, the largest first.
    std::vector<int> m_wanted;
    Labeling m_defaults;

    /// Each node's item, or -1.
    std::vector<int> m_taken;
    /// For each item, the gains of its rivals that are taken.
    std::vector<double> m_losses;
    std::vector<int> m_leaving;
    /// What was taken when the run began.
    std::vector<int> m_first;

    Random m_random{1};
    double m_temperature = 0;
    double m_cooling = 1;
    long m_sweepsLeft = 0;
    double m_sweeps = tuning::packing::firstSweeps;
    double m_work = 0;
};

} // namespace

std::unique_ptr<Technique> makePacking(Arena& arena)
{
    return arena.problem.graph().linear.empty() && leadsWithConstraints(arena.problem)
        ? std::make_unique<Packing>(arena)
        : nullptr;
}

} // namespace tightrope
