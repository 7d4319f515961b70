// The doubly nonnegative relaxation, by ADMM (Oliveira, Wolkowicz and Xu 2018). Y stands for y y', where y is a
// constant followed by x. One copy of it is positive semidefinite, has the right trace, and keeps the equations. The
// other is nowhere negative, and is zero for choices that exclude each other. Each iteration projects on both sets, and
// the multipliers G of the second set draw the copies together.

#include "core/search/semidefinite/cone_projection.h"
#include "core/search/semidefinite/lifting.h"
#include "core/support/disjoint_sets.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{
namespace
{

class LabelLifting : public Lifting
{
public:
    LabelLifting(const DenseProblem& problem, const LiftedState* start, const Blas& blas)
        : m_problem(problem)
        , m_blas(blas)
        , m_size(problem.choiceCount() + 1)
        , m_trace(lead * lead + static_cast<float>(problem.nodeCount()))
        , m_groups(problem.fullGroups())
        , m_cone(equations(), m_trace, blas)
        , m_costs(m_size, m_size)
        , m_point(m_size, m_size)
        , m_multipliers(m_size, m_size)
        , m_projected(m_size, m_size)
    {
        takeCosts();
        if (start)
            resume(*start);
        else
            begin();
        m_earlierPoint = m_point;
        m_earlierMultipliers = m_multipliers;
    }

    Advice step(double cutoff, double bound, bool isPatient) override
    {
        iterate();
        if (++m_iterations >= m_nextBalancing)
            balance();
        if (m_iterations < m_nextCheck)
            return Advice::GoOn;
        m_nextCheck += tuning::labelLifting::iterationsPerCheck + m_iterations / 8;
        m_bounds.emplace_back(m_iterations, bound);
        // The bounds are those of the checks before, so each is a little older than its iteration.
        const int checks = sizeOf(m_bounds);
        const int window = isPatient ? tuning::labelLifting::patientChecks : tuning::labelLifting::checks;
        if (checks <= window + 1)
            return Advice::Check;
        const auto [then, earlier] = m_bounds[checks - 1 - window];
        const double horizon = isPatient ? tuning::labelLifting::patientHorizon : tuning::labelLifting::horizon;
        return (bound - earlier) / (m_iterations - then) * horizon > cutoff - bound ? Advice::Check
                                                                                    : Advice::CheckAndSplit;
    }

    // The shift that makes C - G convex costs its size times y'y. On a node whose x add up to one, the sum of their
    // squares is one less the products among them.
    Convexity multipliers(double slack) override
    {
        Matrix<float> rest = m_costs;
        m_blas.addScaled(rest.values(), -1, m_multipliers.values());
        const double blur = 1e-6 * std::sqrt(m_blas.dot(rest.values(), rest.values()));
        const double shift = blur + slack / m_trace - m_blas.lowestEigenvalue(m_cone.restricted(std::move(rest)));
        m_work += eigenWork(m_size) / 2;
        Convexity result{.groups = m_groups};
        for (int first = 0; first < m_problem.choiceCount(); ++first) {
            for (int second = 0; second < first; ++second) {
                const double multiplier = 2.0 * m_multipliers[first + 1][second + 1]
                    + (m_problem.nodeOf[first] == m_problem.nodeOf[second] ? 2 * shift : 0);
                if (multiplier != 0)
                    result.products.push_back({first, second, multiplier});
            }
        }
        return result;
    }

    std::vector<double> weights() const override
    {
        std::vector<double> weights;
        for (int row = 1; row < m_size; ++row)
            weights.push_back(m_projected[row][row]);
        return weights;
    }

    /// Given one choice, the others' weights are its row.
    std::vector<double> drawWeights(Random& random) const override
    {
        std::vector<double> drawn = weights();
        const IndexRange own = m_problem.choicesOf(random.below(m_problem.nodeCount()));
        int given = own.begin;
        for (double left = random.uniform(); given + 1 < own.end && (left -= drawn[given]) > 0;)
            ++given;
        std::copy_n(m_projected[given + 1] + 1, drawn.size(), drawn.begin());
        return drawn;
    }

    double together(int first, int second) const override
    {
        return std::clamp(m_projected[first + 1][second + 1], 0.0F, 1.0F);
    }

    /// How far the node's covariances with all others reach.
    std::vector<double> splitScores() const override
    {
        std::vector<double> scores(m_problem.nodeCount());
        const std::vector<double> own = weights();
        for (int first = 0; first < m_problem.choiceCount(); ++first) {
            for (int second = 0; second < m_problem.choiceCount(); ++second) {
                const double covariance = m_projected[first + 1][second + 1] - own[first] * own[second];
                scores[m_problem.nodeOf[first]] += covariance * covariance;
            }
        }
        return scores;
    }

    /// The point is below the diagonal and on it, and the multipliers are above it.
    LiftedState state() const override
    {
        LiftedState state{m_problem.sources, m_penalty, m_point};
        for (int row = 0; row < m_size; ++row)
            std::copy(m_multipliers[row] + row + 1, m_multipliers[row] + m_size, state.values[row] + row + 1);
        state.corner = m_offset + lead * lead * m_multipliers[0][0];
        return state;
    }

    double work() const override { return m_work + m_cone.work(); }

private:
    /// The constant in y.
    static constexpr float lead = tuning::labelLifting::lead;

    /// Those of the nodes and of the groups, without the one group in each part that follows from the others.
    Matrix<float> equations() const
    {
        std::vector<std::vector<int>> sums(m_problem.nodeCount());
        for (int choice = 0; choice < m_problem.choiceCount(); ++choice)
            sums[m_problem.nodeOf[choice]].push_back(choice);
        DisjointSets parts(m_problem.nodeCount());
        for (const std::vector<int>& group : m_groups)
            for (const int choice : group)
                parts.join(m_problem.nodeOf[choice], m_problem.nodeOf[group[0]]);
        Flags hasSkipped(m_problem.nodeCount());
        for (const std::vector<int>& group : m_groups)
            if (std::exchange(hasSkipped[parts.find(m_problem.nodeOf[group[0]])], 1))
                sums.push_back(group);
        Matrix<float> rows(sizeOf(sums), m_size);
        for (int row = 0; row < rows.rows(); ++row) {
            rows[row][0] = -1 / lead;
            for (const int choice : sums[row])
                rows[row][choice + 1] = 1;
        }
        return rows;
    }

    double evenWeight(int choice) const { return 1.0 / m_problem.choicesOf(m_problem.nodeOf[choice]).size(); }

    /// Less the energy of even weights, which would only take digits away.
    void takeCosts()
    {
        double mean = 0;
        for (int first = 0; first < m_problem.choiceCount(); ++first) {
            m_costs[0][first + 1] = m_costs[first + 1][0] = static_cast<float>(m_problem.unaries[first] / 2 / lead);
            double field = m_problem.unaries[first];
            for (int second = 0; second < m_problem.choiceCount(); ++second) {
                m_costs[first + 1][second + 1] = static_cast<float>(m_problem.costs[first][second] / 2);
                field += m_problem.costs[first][second] / 2 * evenWeight(second);
            }
            mean += field * evenWeight(first);
        }
        m_costs[0][0] = static_cast<float>(-mean / lead / lead);
        m_offset = m_problem.constant + mean;
    }

    void begin()
    {
        for (int row = 0; row < m_size; ++row)
            for (int column = 0; column < m_size; ++column)
                m_point[row][column] = static_cast<float>((row > 0 ? evenWeight(row - 1) : lead)
                                                          * (column == 0         ? lead
                                                                 : row == column ? 1
                                                                                 : evenWeight(column - 1)));
        const Matrix<float> costs = m_cone.restricted(m_costs);
        m_penalty = static_cast<float>(tuning::labelLifting::firstPenalty
                                       * std::sqrt(1e-20 + m_blas.dot(costs.values(), costs.values()) / m_size));
    }

    // The product with a choice that has been decided since is the sum of those with any other node's choices, so its
    // multiplier is spread over them, which keeps the bound.
    void resume(const LiftedState& start)
    {
        const auto placeOf = [&](int source) {
            const auto found = std::ranges::lower_bound(start.sources, source);
            return found != start.sources.end() && *found == source
                ? 1 + static_cast<int>(found - start.sources.begin())
                : 0;
        };
        const auto multiplier = [&](int first, int second) {
            return first == second ? 0 : start.values[std::min(first, second)][std::max(first, second)];
        };
        std::vector<int> places{0};
        std::ranges::transform(m_problem.sources, std::back_inserter(places), placeOf);
        for (int row = 0; row < m_size; ++row) {
            for (int column = 0; column <= row; ++column) {
                m_point[row][column] = m_point[column][row] = start.values[places[row]][places[column]];
                m_multipliers[row][column] = m_multipliers[column][row] = multiplier(places[row], places[column]);
            }
        }
        std::vector<int> decided;
        std::ranges::transform(m_problem.decided, std::back_inserter(decided), placeOf);
        std::erase(decided, 0);
        double corner = start.corner - m_offset;
        std::vector<float> spread(m_size);
        for (const int own : decided) {
            for (int row = 1; row < m_size; ++row)
                spread[row] +=
                    multiplier(own, places[row]) / static_cast<float>(std::max(1, m_problem.nodeCount() - 1));
            for (const int other : decided)
                corner += multiplier(own, other);
        }
        for (int row = 1; row < m_size; ++row)
            for (int column = 1; column < m_size; ++column)
                if (m_problem.nodeOf[row - 1] != m_problem.nodeOf[column - 1])
                    m_multipliers[row][column] += spread[row] + spread[column];
        m_multipliers[0][0] = static_cast<float>(corner / lead / lead);
        m_penalty = start.penalty;
    }

    void projectOnTheCone()
    {
        Matrix<float> target = m_point;
        m_blas.addScaled(target.values(), 1 / m_penalty, m_multipliers.values());
        m_blas.addScaled(target.values(), -1 / m_penalty, m_costs.values());
        // An eigenvector that is missed would spoil the bound, so the last before a check is exact. At the start, they
        // change fast.
        const bool isExact =
            m_iterations < 2 || (m_nextCheck - m_iterations) % tuning::labelLifting::iterationsPerCheck == 1;
        m_cone.project(target, isExact, m_projected);
    }

    // The constant's row and the diagonal are left free, since they are sums of other entries.
    void iterate()
    {
        projectOnTheCone();
        const float overshoot = tuning::labelLifting::overshoot;
        const float penalty = m_penalty;
        for (int row = 0; row < m_size; ++row) {
            float* point = m_point[row];
            float* multipliers = m_multipliers[row];
            const float* projected = m_projected[row];
            for (int column = 0; column < m_size; ++column)
                multipliers[column] =
                    overshoot * projected[column] + (1 - overshoot) * point[column] - multipliers[column] / penalty;
            const char* excludes = m_problem.excludes[std::max(row - 1, 0)];
            for (int column = 1; column < m_size; ++column)
                point[column] = row == 0
                    ? multipliers[column]
                    : std::max(multipliers[column], 0.0F) * static_cast<float>(1 - excludes[column - 1]);
            point[row] = multipliers[row];
            point[0] = row == 0 ? lead * lead : multipliers[0];
            for (int column = 0; column < m_size; ++column)
                multipliers[column] = penalty * (point[column] - multipliers[column]);
        }
    }

    /// The penalty goes towards the ratio of how far the multipliers and the point have moved lately.
    void balance()
    {
        m_nextBalancing += tuning::labelLifting::iterationsPerBalancing + m_iterations / 5;
        const auto moved = [this](Matrix<float>& earlier, const Matrix<float>& present) {
            m_blas.addScaled(earlier.values(), -1, present.values());
            const double distance = std::sqrt(m_blas.dot(earlier.values(), earlier.values()));
            earlier = present;
            return distance;
        };
        const double ratio = moved(m_earlierMultipliers, m_multipliers) / moved(m_earlierPoint, m_point);
        if (ratio > 0 && std::isfinite(ratio))
            m_penalty *=
                static_cast<float>(std::clamp(std::sqrt(tuning::labelLifting::balance * ratio / m_penalty), 0.25, 4.0));
    }

    const DenseProblem& m_problem;
    const Blas& m_blas;
    int m_size;
    float m_trace;
    std::vector<std::vector<int>> m_groups;
    ConeProjection m_cone;
    /// The energy is this plus y'Cy.
    double m_offset = 0;
    Matrix<float> m_costs;

    Matrix<float> m_point;
    Matrix<float> m_multipliers;
    Matrix<float> m_projected;
    float m_penalty = 1;
    Matrix<float> m_earlierPoint;
    Matrix<float> m_earlierMultipliers;

    int m_iterations = 0;
    int m_nextBalancing = tuning::labelLifting::iterationsPerBalancing;
    int m_nextCheck = tuning::labelLifting::iterationsPerCheck;
    std::vector<std::pair<int, double>> m_bounds;
    double m_work = 0;
};

} // namespace

std::unique_ptr<Lifting> makeLabelLifting(const DenseProblem& problem, const LiftedState* start, const Blas& blas)
{
    return std::make_unique<LabelLifting>(problem, start, blas);
}

double firstLiftingWork(int nodes, int choices)
{
    return choices == 2 * nodes ? 8 * eigenWork(nodes) : tuning::labelLifting::iterationsPerCheck * eigenWork(choices);
}

} // namespace tightrope
