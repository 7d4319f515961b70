#include "core/analysis/overuse_gains.h"

#include "core/confine/growth.h"
#include "core/dual/ascent/sweep.h"
#include "core/dual/storage/subproblem.h"
#include "core/search/constraints/priced_lp.h"
#include "core/search/constraints/separator.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"
#include "core/worker/worker.h"
#include <algorithm>
#include <cmath>
#include <iterator>
#include <optional>

namespace tightrope
{

namespace
{

/// The open nodes with what their surroundings know, and without the labels that the energy rules out.
Subproblem openPart(const GainSetting& setting)
{
    Dual dual = setting.plain;
    const std::vector<int> nodes = flaggedIndices(setting.doubts);
    pushBoundary(dual, setting.doubts, nodes);
    Subproblem part = cutOut(dual, nodes);
    const double cutoff = part.dual.bound() + 1.001 * (setting.energy - dual.bound());
    Beliefs beliefs(part.dual.nodeCount());
    for (int left = tuning::portfolio::settlingIterations; left > 0; --left)
        iterate(part.dual, part.dual.graph().sweepOrder(), {.cutoff = cutoff}, beliefs, setting.limits);
    Subproblem rest = cutOut(part.dual, indicesBelow(part.dual.nodeCount()));
    return {std::move(rest.dual), part.reduction.then(rest.reduction)};
}

bool isSmallEnough(const Dual& dual)
{
    const FormulationSize size = formulationSize(dual, tuning::diagnosis::maxGainColumns);
    return size.entries <= tuning::cuts::maxEntries
        && size.labelColumns + size.tableColumns <= tuning::diagnosis::maxGainColumns;
}

class GainProbe
{
public:
    GainProbe(const Subproblem& part, const GainSetting& setting)
        : m_part(part)
        , m_nodes(indicesBelow(part.dual.nodeCount()))
        , m_formulation(part.dual, m_nodes, part.dual.constant, setting.limits)
        , m_separator(m_formulation, true)
        , m_box{std::vector<double>(m_formulation.program().uppers.size()), m_formulation.program().uppers}
        , m_lp(m_formulation.program(), rowsOfTheLp(), m_box, setting.workers.borrow(), setting.limits)
        , m_budget(setting.budget)
    {
    }

    bool hasWorkLeft() const { return m_lp.work() + m_separator.work() < m_budget; }

    /// Nothing if the budget ends first.
    std::optional<double> bound()
    {
        while (hasWorkLeft()) {
            m_lp.solve(m_box, forbidden, tuning::cuts::pivotsPerStep);
            const std::size_t rows = m_lp.rows().size();
            if (m_lp.isSolved())
                m_lp.addRows(m_separator.violatedBy(m_lp.point()));
            if (m_lp.rows().size() == rows && !m_lp.isOutOfIterations())
                return m_lp.bound();
        }
        return std::nullopt;
    }

    std::optional<double> boundWith(const Overuse& overuse)
    {
        std::optional<Row> row = overuse.factor >= 0 ? linearRow(overuse.factor) : cliqueRow(overuse);
        if (!row)
            return std::nullopt;
        row->owner = Row::Owner::Cut;
        m_lp.addRows({std::move(*row)});
        const std::optional<double> result = bound();
        m_lp.dropRows([](const Row& own, int) { return own.owner == Row::Owner::Cut; });
        return result;
    }

private:
    std::vector<Row> rowsOfTheLp() const
    {
        std::vector<Row> rows;
        std::ranges::copy_if(m_formulation.program().rows, std::back_inserter(rows),
                             [](const Row& row) { return row.owner != Row::Owner::Linear; });
        return rows;
    }

    std::optional<Row> linearRow(int factor) const
    {
        for (const Row& row : m_formulation.program().rows)
            if (row.owner == Row::Owner::Linear && m_part.dual.graph().linear[row.index].source == factor)
                return row;
        return std::nullopt;
    }

    /// With every further label that clashes with them all.
    std::optional<Row> cliqueRow(const Overuse& overuse) const
    {
        std::vector<int> vertices;
        for (const Overuse::User& user : overuse.users)
            if (const int node = m_part.reduction.findNode(user.node); node >= 0)
                if (const Label label = m_part.reduction.findLabel(node, user.label); label >= 0)
                    vertices.push_back(m_formulation.conflicts().vertexOf(node, label));
        if (vertices.size() < 2)
            return std::nullopt;
        return m_formulation.cliqueRow(m_formulation.conflicts().grow(std::move(vertices)), 0);
    }

    const Subproblem& m_part;
    std::vector<int> m_nodes;
    Formulation m_formulation;
    Separator m_separator;
    Box m_box;
    PricedLp m_lp;
    double m_budget;
};

} // namespace

void measureGains(std::vector<Overuse>& overuses, const GainSetting& setting)
{
    const double gap = setting.energy - setting.plain.bound();
    if (overuses.empty() || !(gap < forbidden))
        return;
    const Subproblem part = isSmallEnough(setting.plain)
        ? Subproblem{setting.plain, Reduction::identity(setting.plain.graph().labelCounts)}
        : openPart(setting);
    if (part.dual.nodeCount() == 0 || !(part.dual.bound() < forbidden) || !isSmallEnough(part.dual))
        return;
    GainProbe probe(part, setting);
    // The program has no table of higher order in full, so it may start below the dual.
    const double base = std::max(probe.bound().value_or(forbidden), part.dual.bound());
    for (Overuse& overuse : overuses)
        if (const auto bound = probe.hasWorkLeft() ? probe.boundWith(overuse) : std::nullopt;
            bound && *bound - base > 1e-7 * gap)
            overuse.gain = std::min(gap, *bound - base);
    std::ranges::stable_sort(overuses, std::greater<>(),
                             [gap](const Overuse& overuse) { return std::round(1e6 * overuse.gain / gap); });
}

} // namespace tightrope
