#include "core/exact/pricing.h"

#include "core/dual/storage/structure.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{
namespace
{

constexpr double roundingNoise = 1e-12;

/// Moves the costs of a node's unused labels between the node and its tables. What the point uses is left alone.
class LabelPricer
{
public:
    LabelPricer(Dual& dual, const LpPoint& point, KeptLabels& kept)
        : m_dual(dual)
        , m_point(point)
        , m_kept(kept)
        , m_space(dual.graph())
    {
    }

    /// The restricted LP has taken from the tables all that a kept label costs, and has left some of them negative.
    /// What it did not need goes back.
    void repay(int node)
    {
        look(node);
        for (const Label label : m_kept[node]) {
            double debt = 0;
            for (int link = 0; link < m_layout->degree; ++link)
                debt -= std::min(0.0, marginals(link)[label]);
            const double share = debt > 0 && isUnused(label) ? std::clamp(surplus(label) / debt, 0.0, 1.0) : 0;
            for (int link = 0; share > 0 && link < m_layout->degree; ++link)
                message(link)[label] -= share * std::min(0.0, marginals(link)[label]);
        }
    }

    /// Gathers what each label costs beyond the used ones, in the node and its tables. A surplus is shared evenly among
    /// the tables, for the neighbours to draw on. Returns the largest deficit of a label that is not kept.
    double spread(int node, bool movesKept)
    {
        look(node);
        m_totals.assign(m_layout->labels, forbidden);
        for (Label label = 0; label < m_layout->labels; ++label) {
            if (!isUnused(label) || (!movesKept && std::ranges::count(m_kept[node], label) > 0))
                continue;
            double& total = m_totals[label] = surplus(label);
            for (int link = 0; link < m_layout->degree; ++link)
                total += marginals(link)[label];
            if (total == forbidden) {
                m_dual.forbid(node, label);
                std::erase(m_kept[node], label);
                continue;
            }
            // Huge messages would swallow the small costs.
            const double share = std::clamp(total / std::max(1, m_layout->degree), 0.0, largestForeignMessage);
            for (int link = 0; link < m_layout->degree; ++link)
                message(link)[label] += share - marginals(link)[label];
        }
        for (const Label label : m_kept[node])
            m_totals[label] = forbidden;
        const double least = std::ranges::min(m_totals);
        return least < -roundingNoise ? -least : 0;
    }

    void keepLabelsBelow(double limit, int node)
    {
        spread(node, true);
        for (Label label = 0; label < sizeOf(m_totals); ++label)
            if (m_totals[label] < limit)
                m_kept[node].push_back(label);
    }

    double work() const { return m_dual.graph().work() * m_visits / m_dual.nodeCount(); }

private:
    void look(int node)
    {
        ++m_visits;
        m_node = node;
        m_layout = &m_dual.graph().node(node);
        m_marginals.resize(static_cast<std::size_t>(m_layout->degree) * m_layout->stride);
        m_dual.reparametrizedUnary(node, m_space.costs());
        for (int link = 0; link < m_layout->degree; ++link)
            m_dual.minMarginal(node, link, marginals(link), m_space.scratch());
    }

    // These are of the node that was last looked at.
    double* marginals(int link) { return &m_marginals[static_cast<std::size_t>(link) * m_layout->stride]; }
    double* message(int link) { return m_dual.message(m_layout->message(link)); }
    double surplus(Label label) { return m_space.costs()[label] - m_space.costs()[m_point.labeling[m_node]]; }
    bool isUnused(Label label) const { return m_dual.isAlive(m_node, label) && m_point.weight(m_node, label) == 0; }

    Dual& m_dual;
    const LpPoint& m_point;
    KeptLabels& m_kept;
    Workspace m_space;
    int m_node = 0;
    const Node* m_layout = nullptr;
    std::vector<double> m_marginals;
    std::vector<double> m_totals;
    double m_visits = 0;
};

} // namespace

bool keepCheapLabels(Dual& dual, const LpPoint& point, Flags changed, PricingMargins margins, KeptLabels& kept,
                     double& budget, const Limits& limits)
{
    LabelPricer pricer(dual, point, kept);
    for (const int node : flaggedIndices(changed))
        if (kept[node].size() > 1)
            pricer.repay(node);

    // Tables are still negative only on labels that are not kept, so those take the debt first.
    Flags lacking = std::move(changed);
    double deficit = forbidden;
    for (int pass = 0; pass <= tuning::exactLp::pricingPasses && deficit > margins.deficit; ++pass) {
        limits.throwIfReached();
        dilate(dual.graph(), lacking, pass == 0 ? 1 : 2);
        deficit = 0;
        for (const int node : flaggedIndices(lacking)) {
            const double own = pricer.spread(node, pass > 0);
            lacking[node] = own > 0 ? 1 : 0;
            deficit += own;
        }
    }
    const bool isLacking = deficit > margins.deficit;
    dilate(dual.graph(), lacking, margins.reach);
    for (const int node : isLacking ? flaggedIndices(lacking) : std::vector<int>())
        pricer.keepLabelsBelow(margins.nearly, node);
    budget -= pricer.work();
    return isLacking;
}

} // namespace tightrope
