#include "core/search/local/annealing.h"

#include "core/dual/labelings/rounding.h"
#include "core/dual/storage/to_model.h"
#include "core/search/local/position.h"
#include "core/support/limits.h"
#include "core/support/parallel.h"
#include "core/support/random.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <utility>

namespace tightrope
{
namespace
{

/// For each node and label, what a labeling with it costs at least, beyond the problem's bound.
using Excesses = std::vector<std::vector<double>>;

/// One thread's runs.
class Annealer
{
public:
    Annealer(Arena& arena, const Landscape& landscape, const Excesses& excesses, int seed)
        : m_arena(arena)
        , m_landscape(landscape)
        , m_excesses(excesses)
        , m_random(seed)
    {
        for (int node = 0; node < sizeOf(landscape.sites); ++node)
            if (landscape.sites[node].leader < 0)
                m_movers.push_back(node);
    }

    double anneal(double work)
    {
        double done = 0;
        while (done < work && !m_arena.isOver()) {
            if (!m_position)
                done += startRun();
            const double before = m_position->work();
            while (m_temperature > m_cold && m_position->work() - before < std::min(work, 1e6))
                sweepAndCool();
            done += m_position->work() - before;
            m_arena.meter.add(m_position->work() - before);
            if (!(m_temperature > m_cold))
                done += endRun();
        }
        return done;
    }

private:
    /// The temperatures come from what the cheapest move of each node costs.
    double startRun()
    {
        m_best = m_arena.goal().labeling;
        m_best.resize(m_landscape.sites.size());
        m_position.emplace(m_landscape, m_best);
        m_bestEnergy = forbidden;
        std::vector<double> steps;
        for (const int node : m_movers)
            if (const double step = cheapestStep(node); step < forbidden)
                steps.push_back(step);
        if (steps.empty())
            steps.push_back(m_landscape.penalty);
        std::ranges::sort(steps);
        m_cold = tuning::annealing::coldShare * steps[steps.size() / 20];
        const double hot = tuning::annealing::hotShare * steps[steps.size() * 9 / 10];
        m_hasStartedHot = m_random.chance(tuning::annealing::hotStartShare);
        m_temperature = hot
            * std::pow(m_hasStartedHot ? tuning::annealing::greatestHeat
                                       : std::pow(m_cold / hot, tuning::annealing::startingRange),
                       m_random.uniform());
        m_cooling = std::pow(m_cold / m_temperature, 1 / (m_sweeps *= tuning::annealing::sweepGrowth));
        m_unrest = 1;

        if (m_random.chance(tuning::annealing::ambitiousShare))
            shunDearLabels();
        return m_position->work() + pricingWork();
    }

    /// Aims at a random part of the gap, and shuns the labels that would miss it. A cost that only falls once many
    /// nodes have moved thus becomes clashes, which can be mended one by one.
    void shunDearLabels()
    {
        const double allowed = m_random.uniform() * (m_arena.cutoff() - m_arena.problem.bound());
        for (int node = 0; node < sizeOf(m_excesses); ++node)
            for (Label label = 0; label < sizeOf(m_excesses[node]); ++label)
                if (const double excess = m_excesses[node][label]; excess > allowed && excess < forbidden)
                    m_position->surcharge(node, label, tuning::annealing::shunningPenalties * m_landscape.penalty);
    }

    /// Of those that lead uphill.
    double cheapestStep(int node)
    {
        double cheapest = forbidden;
        for (Label label = 0; label < m_landscape.sites[node].labels; ++label) {
            const double before = m_position->energy();
            m_position->move(node, label);
            if (const double step = m_position->energy() - before; step > 1e-6 * m_landscape.penalty)
                cheapest = std::min(cheapest, step);
            m_position->undo();
        }
        return cheapest;
    }

    /// It hurries where the energy moves by less than the temperature, since nothing is decided there.
    void sweepAndCool()
    {
        const double before = m_position->energy();
        sweep();
        m_unrest += 0.1 * (std::min(4.0, std::abs(m_position->energy() - before) / m_temperature) - m_unrest);
        m_temperature *=
            std::pow(m_cooling, 1 / std::clamp(m_unrest * m_unrest, 1 / tuning::annealing::greatestHurry, 1.0));
    }

    void sweep()
    {
        for (const int node : m_movers) {
            if (m_landscape.sites[node].hasFollowers)
                tryMove(node);
            else
                redraw(node);
            m_position->keep();
        }

        if (m_position->energy() < m_bestEnergy) {
            m_bestEnergy = m_position->energy();
            m_best = m_position->labeling();
        }
    }

    /// Draws among all labels by their costs.
    void redraw(int node)
    {
        const std::span<const float> costs = m_position->costs(node);
        const auto temperature = static_cast<float>(m_temperature);
        const float least = std::ranges::min(costs);
        float total = 0;
        Label drawn = m_position->labeling()[node];
        for (Label label = 0; label < sizeOf(costs); ++label) {
            if (costs[label] - least > tuning::annealing::reach * temperature)
                continue;
            const float weight = costs[label] == least ? 1 : std::exp((least - costs[label]) / temperature);
            if (const bool isFirst = std::exchange(total, total + weight) == 0;
                isFirst || m_random.uniform() * total < weight)
                drawn = label;
        }
        if (drawn != m_position->labeling()[node])
            m_position->move(node, drawn);
    }

    /// What a move with followers costs is known only by making it. Half the time another node takes the label that
    /// is given up, which keeps counts as they are.
    void tryMove(int node)
    {
        const double before = m_position->energy();
        const Label own = m_position->labeling()[node];
        const int other = m_movers[m_random.below(sizeOf(m_movers))];
        const int labels = m_landscape.sites[node].labels;
        if (m_random.chance(0.5) && m_landscape.sites[other].labels == labels) {
            m_position->move(node, m_position->labeling()[other]);
            m_position->move(other, own);
        } else {
            m_position->move(node, (own + 1 + m_random.below(std::max(1, labels - 1))) % labels);
        }
        if (m_position->energy() - before > -m_temperature * std::log(1 - m_random.uniform()))
            m_position->undo();
    }

    double endRun()
    {
        // The last sweeps only go downhill.
        m_temperature = 1e-3 * m_cold;
        sweep();
        sweep();
        if (!m_arena.offer(m_best) && m_hasStartedHot)
            m_arena.propose(m_best, m_arena.problem.energy(m_best));
        fuseLabelings(m_arena.problem, m_arena.goal().labeling, m_best);
        m_arena.offer(m_best);
        m_position.reset();
        return 4 * pricingWork();
    }

    double pricingWork() const
    {
        const Graph& graph = m_arena.problem.graph();
        return 10.0 * (graph.nodeCount() + sizeOf(graph.pairs)) + 50.0 * sizeOf(graph.highOrder);
    }

    Arena& m_arena;
    const Landscape& m_landscape;
    const Excesses& m_excesses;
    Random m_random;
    std::vector<int> m_movers;
    std::optional<Position> m_position;
    Labeling m_best;
    double m_bestEnergy = forbidden;
    double m_temperature = 0;
    double m_cooling = 1;
    double m_sweeps = tuning::annealing::firstSweeps;
    double m_cold = 0;
    bool m_hasStartedHot = false;
    /// How far the last sweeps moved the energy, in temperatures.
    double m_unrest = 1;
};

class Annealing : public Technique
{
public:
    explicit Annealing(Arena& arena)
        : m_arena(arena)
        , m_entries(expandedEntries(arena.problem.graph()))
    {
    }

    double takeTurn(double work) override
    {
        if (!m_landscape) {
            m_landscape.emplace(toModel(m_arena.problem, false, m_arena.limits));
            Workspace space(m_arena.problem.graph());
            for (int node = 0; node < m_arena.problem.nodeCount(); ++node)
                m_excesses.push_back(m_arena.problem.labelExcesses(node, space));
            for (int thread = 0; thread < m_arena.threads; ++thread)
                m_annealers.emplace_back(m_arena, *m_landscape, m_excesses, thread);
            return tuning::annealing::workPerEntry * m_entries;
        }
        std::atomic<double> done = 0;
        parallelFor(m_arena.threads, m_arena.threads,
                    [&](int thread) { done += m_annealers[thread].anneal(work / m_arena.threads); });
        return done;
    }

    double leastTurn() const override { return m_landscape ? 0 : tuning::annealing::workPerEntry * m_entries; }
    bool hasRetired() const override
    {
        return !m_landscape
            && (m_entries > tuning::annealing::maxEntries || m_arena.problem.nodeCount() == 0
                || !m_arena.limits.canAllocate(32 * m_entries));
    }

private:
    Arena& m_arena;
    double m_entries;
    std::optional<Landscape> m_landscape;
    Excesses m_excesses;
    std::vector<Annealer> m_annealers;
};

} // namespace

std::unique_ptr<Technique> makeAnnealing(Arena& arena)
{
    return arena.mayExpandTables() ? std::make_unique<Annealing>(arena) : nullptr;
}

} // namespace tightrope
