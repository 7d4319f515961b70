#pragma once

#include "core/dual/storage/pair_tables.h"

#include <cstdint>
#include <memory>

namespace tightrope
{

/// A position in a dual's array of unaries or of messages.
using Offset = std::uint32_t;

struct PairFactor {
    int first = 0;
    int second = 0;
    int table = 0; ///< Its rows are the labels of `first`.
    Offset firstMessage = 0;
    Offset secondMessage = 0;
};

struct HighOrderFactor {
    std::vector<int> scope;
    std::shared_ptr<const CostFunction> function; ///< Dense or sparse.
    std::vector<Offset> messages = {};
};

/// A label in a clique: a set of labels, on different nodes, of which at most one may be chosen.
struct Member {
    int node = 0;
    Label label = 0;
    int clique = 0;
};

/// A linear function that is never written out. It has one price in the place of messages, and no links.
struct LinearFactor {
    const LinearCosts& costs() const { return *function->as<LinearCosts>(); }
    /// The limit that a price of this sign presses on.
    double limitFor(double price) const { return price > 0 ? costs().atMost : price < 0 ? costs().atLeast : 0; }
    /// Calls visit(node, its labels' coefficients).
    template <class Visit>
    void forEachNode(Visit visit) const
    {
        const double* own = costs().coefficients.data();
        for (std::size_t position = 0; position < scope.size(); own += function->shape()[position++])
            visit(scope[position], std::span(own, function->shape()[position]));
    }

    std::vector<int> scope;
    std::shared_ptr<const CostFunction> function;
    /// The model's factor.
    int source = 0;
};

/// The factors of a working graph, before they are laid out. Members are listed clique by clique.
struct Factors {
    std::vector<int> labelCounts;
    PairTables tables;
    std::vector<PairFactor> pairs;
    std::vector<HighOrderFactor> highOrder;
    std::vector<Member> members;
    std::vector<LinearFactor> linear;
    /// Whether cliques, prices or folded tables make this more than the model's own LP.
    bool isTightened = false;
};

/// One node's end of a factor.
struct Link {
    int neighbour; ///< Negative for a higher-order factor.
    int factor;
    /// A pair's table, with the neighbour's labels as rows; or the node's position in a higher-order scope.
    int side;
    Offset neighbourMessage;

    bool isPair() const { return neighbour >= 0; }
};

/// Half-open.
struct IndexRange {
    int begin;
    int end;

    int size() const { return end - begin; }
};

struct Node {
    int labels = 0;
    int stride = 0;
    Offset unary = 0;
    Offset messages = 0;
    int firstLink = 0;
    int degree = 0;
    /// Links are sorted: first those whose other nodes all come earlier in the sweep, last those where all come later.
    int earlierEnd = 0;
    int laterBegin = 0;
    int firstMembership = 0;
    int memberships = 0;
    int block = 0;

    IndexRange linksToEarlier() const { return {0, earlierEnd}; }
    IndexRange linksToLater() const { return {laterBegin, degree}; }
    Offset message(int link) const { return messages + static_cast<Offset>(link) * stride; }
};

/// The structure that message passing runs on, with each node's messages side by side. Immutable, and shared by
/// the duals of a search.
class Graph : public Factors
{
public:
    /// With several threads, a large graph is cut into blocks that share no factor and are swept side by side,
    /// followed by the seam between them. Throws std::bad_alloc if the messages would not fit an Offset.
    explicit Graph(Factors factors, int threads = 1);

    int nodeCount() const { return static_cast<int>(m_nodes.size()); }
    const Node& node(int index) const { return m_nodes[index]; }
    std::span<const Link> links(int node) const
    {
        return std::span(m_links).subspan(m_nodes[node].firstLink, m_nodes[node].degree);
    }
    /// Indices into `members`, by label.
    std::span<const int> memberships(int node) const
    {
        return std::span(m_memberships).subspan(m_nodes[node].firstMembership, m_nodes[node].memberships);
    }
    /// Indices into `linear`.
    std::span<const int> linearAt(int node) const
    {
        return m_linearAt.empty() ? std::span<const int>() : m_linearAt[node];
    }
    bool hasOnlyPairs() const { return !pairs.empty() && highOrder.empty() && members.empty() && linear.empty(); }
    /// Whether it has nothing but cliques, and no label is in two of them.
    bool isAssignment() const { return m_isAssignment; }
    /// Which link of its first node is the factor on this sorted scope; -1 if there is none.
    int findLink(std::span<const int> scope) const;
    /// Where the messages of the factor on this sorted scope lie; empty if there is none.
    std::vector<Offset> messagesOf(std::span<const int> scope) const;
    int cliqueCount() const { return static_cast<int>(m_cliqueStarts.size()) - 1; }
    IndexRange clique(int index) const { return {m_cliqueStarts[index], m_cliqueStarts[index + 1]}; }

    /// Calls visit for each other node of the link's factor.
    template <class Visit>
    void forOthers(int node, const Link& link, Visit visit) const
    {
        if (link.isPair()) {
            visit(link.neighbour);
            return;
        }
        for (const int other : highOrder[link.factor].scope)
            if (other != node)
                visit(other);
    }

    /// Calls visit for each node that shares a table with this one, perhaps more than once.
    template <class Visit>
    void forNeighbours(int node, Visit visit) const
    {
        for (const Link& link : links(node))
            forOthers(node, link, visit);
    }

    /// All nodes, block by block. The seam is the last block.
    const std::vector<int>& sweepOrder() const { return m_order; }
    int blockCount() const { return m_blockCount; }

    std::size_t unarySize() const { return m_unarySize; }
    std::size_t messageSize() const { return m_messageSize; }
    int maxStride() const { return m_maxStride; }
    /// About the nanoseconds that a forward and a backward sweep take.
    double work() const { return m_work; }

private:
    void estimateWork();
    void assignBlocks(int threads);
    void linkFactors();
    void linkCliques();

    std::vector<Node> m_nodes;
    std::vector<Link> m_links;
    std::vector<int> m_memberships;
    std::vector<int> m_cliqueStarts;
    std::vector<int> m_order;
    std::vector<std::vector<int>> m_linearAt;
    bool m_isAssignment = false;
    int m_blockCount = 1;
    std::size_t m_unarySize = 0;
    std::size_t m_messageSize = 0;
    int m_maxStride = laneCount;
    double m_work = 0;
};

} // namespace tightrope
