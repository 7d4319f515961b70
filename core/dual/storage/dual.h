#pragma once

#include "core/dual/storage/graph.h"
#include "core/support/large_vector.h"
#include <utility>

namespace tightrope
{

class Limits;
struct Workspace;

/// A graph's costs together with a reparametrization of them (the paper's equation 8):
///
///     reparametrized unary  = unary - the node's messages
///     reparametrized factor = table + its nodes' messages
///
/// Any messages leave every labeling's energy as it is. After normalize(), and through all message passing, no
/// reparametrized table is negative, so the nodes' and cliques' minima add up to a lower bound.
/// A forbidden label has an infinite unary; its messages then mean nothing, and are infinite too.
class Dual
{
public:
    /// Throws Stopped at a limit, if it is given any.
    Dual(std::shared_ptr<const Graph> graph, const Kernels& kernels, const Limits* limits = nullptr);

    const Graph& graph() const { return *m_graph; }
    const Kernels& kernels() const { return *m_kernels; }
    int nodeCount() const { return m_graph->nodeCount(); }

    double* unary(int node) { return m_unaries.data() + m_graph->node(node).unary; }
    const double* unary(int node) const { return m_unaries.data() + m_graph->node(node).unary; }
    double* message(Offset offset) { return m_messages.data() + offset; }
    const double* message(Offset offset) const { return m_messages.data() + offset; }
    NodeRows rows(int node);

    bool isAlive(int node, Label label) const { return unary(node)[label] < forbidden; }
    int aliveCount(int node) const;
    void forbid(int node, Label label);
    void fix(int node, Label label);

    /// Writes a padded vector and returns its minimum.
    double reparametrizedUnary(int node, double* out) const;
    /// The reparametrized cost that the link's factor has under the labeling.
    double reparametrizedCost(int node, int link, std::span<const Label> labeling) const;
    /// The message that would take the link's whole min-marginal into the node. `out` may be the link's own message.
    void pulledMessage(int node, const Link& link, double* out, double* scratch) const
    {
        if (link.isPair())
            m_graph->tables.pull(link.side, *m_kernels, message(link.neighbourMessage), out, scratch);
        else
            pulledHighOrderMessage(node, link, out);
    }
    /// For each of the node's labels, the least reparametrized cost of the link's factor.
    void minMarginal(int node, int link, double* out, double* scratch) const;
    /// For each label, how much choosing it adds to the bound at least: its excess in the node and in its tables.
    std::vector<double> labelExcesses(int node, Workspace& space) const;
    /// A clique's least reparametrized cost when the given member, if any, is not chosen.
    double cliqueMinimum(int clique, int without = -1) const;

    /// What is left of a linear factor's cost, which is never negative.
    double linearCost(int index, std::span<const Label> labeling) const;
    double linearPrice(int index) const { return m_linearPrices[index]; }
    /// Adds the price times each coefficient to the unaries, and takes it times the limit from the constant. A price
    /// that the factor cannot bear is cut down. The nodes' minima are stale afterwards.
    void setLinearPrice(int index, double price);
    /// For unaries and a constant that have these prices in them already.
    void inheritLinearPrices(std::vector<double> prices) { m_linearPrices = std::move(prices); }

    /// Recomputes every minimum from the tables and messages, trusting nothing that message passing left, and moves
    /// each table's minimum into a node.
    void normalize(const Limits& limits);
    /// The same after the messages were replaced. If it is stopped, the bound is minus infinity.
    void normalizeAnew(const Limits& limits)
    {
        std::ranges::fill(nodeMinima, -forbidden);
        normalize(limits);
    }
    /// Recomputes the nodes' minima alone.
    void refreshNodeMinima();

    double bound() const;
    /// From the tables alone, without the messages.
    double energy(std::span<const Label> labeling) const;
    double tableCost(const HighOrderFactor& factor, std::span<const Label> labeling) const;

    /// Throws std::logic_error if `bound`, which `step` claims for this problem, lies above the witness's energy.
    void checkWitness(double bound, const char* step) const;

    /// For debugging: a labeling, usually a known optimum, that no step may wrongly rule out. Mostly empty.
    Labeling witness;
    double constant = 0;
    /// No larger than the minimum of each node's reparametrized unary.
    std::vector<double> nodeMinima;
    /// What choosing each member adds to its clique.
    std::vector<double> cliqueMessages;

private:
    void pulledHighOrderMessage(int node, const Link& link, double* out) const;
    void markForbiddenMessages();

    std::shared_ptr<const Graph> m_graph;
    const Kernels* m_kernels;
    LargeVector<double> m_unaries;
    LargeVector<double> m_messages;
    std::vector<double> m_linearPrices;
};

/// Room for the label vectors that work on one node needs.
struct Workspace {
    explicit Workspace(const Graph& graph)
        : m_stride(graph.maxStride())
        , m_values(5 * m_stride)
    {
    }

    double* costs() { return m_values.data(); }
    double* pulled() { return m_values.data() + m_stride; }
    double* scratch() { return m_values.data() + 2 * m_stride; }

private:
    std::size_t m_stride;
    std::vector<double> m_values;
};

/// How many nodes are handled between two looks at the limits.
constexpr int nodesPerCheck = 256;

} // namespace tightrope
