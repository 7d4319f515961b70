#pragma once

#include "core/dual/storage/reparametrization.h"
#include "core/dual/tightening/cycle.h"
#include "core/model/model.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"

#include <functional>
#include <map>

// The proof checker. It shares no arithmetic with the solver: it reads costs from the model entry by entry, and sums
// its bounds rounding down, so that a fault in the solver cannot confirm itself.
namespace tightrope
{

/// A saved reparametrization applied to a model. Each step throws Rejected with the reason, and Stopped at a limit.
class Proof
{
public:
    struct Rejected {
        std::string reason;
    };

    /// Of a message or a multiplier: far beyond any cost, and far below overflow.
    static constexpr double largestValue = 1e40;

    Proof(const Model& model, std::span<const Fixing> fixings, const Reparametrization& saved, const Limits& limits);

    static long double energyOf(const Model& model, const Labeling& labeling);

    /// Derives each removed label by propagation. Returns how many do not follow; those stay allowed.
    int checkRemovedLabels();
    /// After that. The model must allow no two members of a clique together.
    void checkCliques() const;
    /// The saved messages, cliques and prices, with these in their place or beside them.
    static Reparametrization merged(const Reparametrization& saved, const Reparametrization& multipliers,
                                    const Model& model);
    /// Applies cycles and shifts to the tables, whatever their values: each is a reparametrization, once a cycle's own
    /// least cost is counted. Returns false, and changes nothing, if one of the tables is too wide to list.
    bool tighten(const Tightening& tightening);
    long double dualBound() const;
    /// Takes a region, and the nodes that its variables stand for.
    using SolveRegion = std::function<double(const Model&, std::span<const int>)>;
    /// The paper's bound (6): the minima outside B, plus a bound from `solve` for each connected part of B.
    long double partitionBound(const Flags& hard, const SolveRegion& solve) const;
    /// Raises a bound to the next energy that a labeling can have, if the costs lie `step` apart. It measures for
    /// itself how far they miss that, so the result holds for any step.
    long double roundUp(long double bound, double step) const;
    /// Whether a table is too wide to list, so that the bounds here may be weaker than the solver's.
    bool hasWideTerm() const;

private:
    /// A saved scope with the model's factors that belong to it, or a factor that belongs to none.
    struct Term {
        std::vector<int> scope;
        const double* messages = nullptr;
        std::vector<int> factors = {};
        /// What tightening has added to each entry; empty if nothing.
        std::vector<double> added = {};
    };
    struct Clique {
        int begin;
        int end;
    };

    /// A linear factor whose price has gone into the unaries. What is left of it is never negative.
    struct Priced {
        int factor;
        long double price;
        /// What came off the constant for it, at most.
        long double paid;
    };

    /// All that lies in one connected part of B.
    struct Part {
        std::vector<int> nodes;
        std::vector<const Term*> terms;
        std::vector<const Clique*> cliques;
        std::vector<const Priced*> linear;
    };

    void assignFactor(int factor, const std::vector<std::vector<int>>& hostsAt);
    void applyPrice(int factor, double price);
    /// Whether an all-different or an at-most-one of the model has all its members in one group.
    bool isStated(const Clique& clique, const std::vector<std::vector<std::pair<int, int>>>& constraintsAt) const;
    bool excludes(const Term& term, int first, int second) const;
    void addToScope(const std::vector<int>& scope, const std::function<double(const Labeling&)>& cost);
    bool isWide(const Term& term) const;
    /// Costs plus messages, the last node fastest; infinite where a label is removed.
    std::vector<double> table(const Term& term) const;
    long double minimum(const Term& term) const;
    std::optional<double> minimumNearDiagonal(const Term& term) const;
    long double minimum(int node) const;
    long double minimum(const Clique& clique, const Flags& without) const;
    bool isSupported(const Term& term, int position, Label label) const;
    Model regionModel(const Part& part, const Flags& hard) const;

    const Model& m_model;
    const Reparametrization& m_saved;
    const Limits& m_limits;
    std::vector<Term> m_terms;
    /// The first term on each scope.
    std::map<std::vector<int>, int> m_termOf;
    std::vector<Clique> m_cliques;
    std::vector<Priced> m_linear;
    /// Of each function of the model.
    std::vector<CostFunction::Summary> m_summaries;
    long double m_constant = 0;
    /// Reparametrized; infinite where a label is removed.
    std::vector<std::vector<long double>> m_unaries;
};

} // namespace tightrope
