// The semidefinite relaxation for two labels, with odd cuts. The energy is a quadratic form of one sign for each node
// and a constant sign. Each sign becomes a short unit vector, so that their products X are positive semidefinite by
// themselves (Burer and Monteiro 2003), and no step needs eigenvalues. The cuts go into an augmented Lagrangian, which
// L-BFGS minimises over the vectors. Before a check, the penalty falls for a few steps: that lets the vectors settle
// for the present multipliers, without which their bound would be far too low.

#include "core/search/semidefinite/lifting.h"
#include "core/search/semidefinite/odd_cuts.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <deque>
#include <unordered_map>

namespace tightrope
{
namespace
{

/// Row 0 is the constant. Node i has row i + 1, and its first choice is the sign +1, so a choice is its sign less two.
constexpr int firstChoiceSign = 2;

class CutLifting : public Lifting
{
public:
    CutLifting(const DenseProblem& problem, const LiftedState* start, const Blas& blas)
        : m_problem(problem)
        , m_blas(blas)
        , m_size(problem.nodeCount() + 1)
        , m_costs(m_size, m_size)
        , m_products(m_size, m_size)
        , m_priced(m_size, m_size)
        , m_diagonal(m_size)
        , m_random(m_size)
        , m_isCold(!start)
    {
        takeCosts();
        addEquations();
        const int rank = start
            ? start->values.columns()
            : 8 * static_cast<int>(std::ceil(tuning::cutLifting::rankFactor * std::sqrt(m_size) / 8));
        m_vectors = Matrix<float>(m_size, rank);
        shake();
        if (start)
            resume(*start);
        normalize(m_vectors);
    }

    Advice step(double cutoff, double /*bound*/, bool isPatient) override
    {
        if (m_settlings > 0)
            return settle(cutoff);
        if (!m_values.empty()) {
            updateMultipliers();
            std::erase_if(m_cuts, [](const SignCut& cut) { return cut.multiplier == 0 && !cut.isEquation; });
            m_work += addViolatedCuts(m_products, m_cuts, m_random, m_blas);
        }
        const bool isFirst = m_values.empty() && m_isCold;
        m_values.push_back(
            minimize(tuning::cutLifting::stepsPerRound * (isFirst ? 5 : 1), tuning::cutLifting::penalty));
        if (!std::isfinite(m_values.back()))
            return Advice::Split;
        const int rounds = sizeOf(m_values);
        const int window = tuning::cutLifting::roundsOfATrend * (isPatient ? 3 : 1);
        const double gain = rounds > 1 ? m_values.back() - m_values[rounds - 2] : forbidden;
        const double trend = rounds > window ? (m_values.back() - m_values[rounds - 1 - window]) / window : forbidden;
        const double gap = cutoff - m_values.back();
        m_hasStalled = m_failures > tuning::cutLifting::maxFailures
            || (rounds > window + 1 && gap > 0 && trend * tuning::cutLifting::horizon * (isPatient ? 3 : 1) < gap);
        const bool isDue = isPatient && rounds >= m_nextCheck;
        if (isDue)
            m_nextCheck = 2 * rounds + 6;
        // Settling gives back about as much as the last few rounds have gained.
        m_mayClose = -gap > tuning::cutLifting::roundsOfMargin * std::max(gain, 0.0);
        if (isFirst && m_cuts.empty())
            return Advice::Check;
        if (m_hasStalled && !isPatient && m_problem.decided.size() % tuning::cutLifting::depthPerCheck != 0)
            return Advice::Split;
        m_settlings = m_mayClose || m_hasStalled || isDue ? 1 : 0;
        return Advice::GoOn;
    }

    // A node's sign squared is one less four times the product of its two choices.
    Convexity multipliers(double slack) override
    {
        Matrix<float> rest = m_priced;
        for (int row = 0; row < m_size; ++row)
            rest[row][row] = -m_diagonal[row];
        const double blur = 1e-6 * std::sqrt(m_blas.dot(rest.values(), rest.values()) + static_cast<float>(m_size));
        const double shift = blur + slack / m_unit / m_size - m_blas.lowestEigenvalue(std::move(rest));
        m_work += m_size * m_size * (15 + 0.03 * m_size);
        Convexity result;
        for (int node = 0; node + 1 < m_size; ++node)
            result.products.push_back({2 * node, 2 * node + 1, 4 * m_unit * (shift - m_diagonal[node + 1])});
        writeCuts(result.cuts, result.products);
        // An odd cut has the squares of its members, which X has as constants.
        for (const Convexity::OddCut& cut : result.cuts)
            for (const int choice : cut.choices)
                result.products[choice / 2].multiplier += cut.multiplier;
        return result;
    }

    std::vector<double> weights() const override { return weightsAlong({m_vectors[0], rank()}); }

    /// By a random hyperplane (Goemans and Williamson 1995).
    std::vector<double> drawWeights(Random& random) const override
    {
        std::vector<float> normal(rank());
        std::ranges::generate(normal, [&] { return static_cast<float>(random.normal(1)); });
        if (m_blas.dot(normal, {m_vectors[0], rank()}) < 0)
            std::ranges::transform(normal, normal.begin(), std::negate<>());
        return weightsAlong(normal);
    }

    /// With their two opposites, since a cut and its mirror image are the same.
    double together(int first, int second) const override
    {
        return (1 + (first % 2 == second % 2 ? 1.0 : -1.0) * m_products[first / 2 + 1][second / 2 + 1]) / 2;
    }

    std::vector<double> splitScores() const override
    {
        std::vector<double> scores;
        for (int row = 1; row < m_size; ++row)
            scores.push_back((1 - std::abs(m_products[row][0])) * std::abs(m_diagonal[row]));
        return scores;
    }

    LiftedState state() const override
    {
        LiftedState state{m_problem.sources, 0, m_vectors};
        writeCuts(state.cuts, state.products);
        return state;
    }

    double work() const override { return m_work; }

private:
    std::size_t rank() const { return m_vectors.columns(); }

    void takeCosts()
    {
        Matrix<double> costs(m_size, m_size);
        m_offset = m_problem.constant;
        for (int first = 0; first < m_problem.choiceCount(); ++first) {
            const int row = first / 2 + 1;
            const double sign = first % 2 == 0 ? 1 : -1;
            m_offset += m_problem.unaries[first] / 2;
            costs[row][0] += sign * m_problem.unaries[first] / 4;
            for (int second = 0; second < first / 2 * 2; ++second) {
                const double cost = m_problem.costs[first][second];
                const double other = second % 2 == 0 ? 1 : -1;
                m_offset += cost / 4;
                costs[row][0] += sign * cost / 8;
                costs[second / 2 + 1][0] += other * cost / 8;
                costs[row][second / 2 + 1] += sign * other * cost / 8;
            }
        }
        const std::span<const double> all = costs.values();
        m_unit = std::sqrt(1e-40 + 2 * std::inner_product(all.begin(), all.end(), all.begin(), 0.0) / m_size);
        std::ranges::transform(all, m_costs[0], [this](double cost) { return static_cast<float>(cost / m_unit); });
        m_work += 3.0 * m_problem.choiceCount() * m_problem.choiceCount();
    }

    // That triangle's value is four times the product of the two choices.
    void addEquations()
    {
        for (int first = 0; m_problem.hasClashes && first < m_problem.choiceCount(); ++first)
            for (int second = 0; second < first / 2 * 2; ++second)
                if (m_problem.excludes[first][second])
                    m_cuts.push_back({3, {0, second + firstChoiceSign, first + firstChoiceSign}, 0, true});
    }

    /// The signs of a cut add up to 2 (s - level) - 1, so its value is twice that of an odd cut.
    void writeCuts(std::vector<Convexity::OddCut>& cuts, std::vector<Convexity::Product>& products) const
    {
        for (int index = 0; index < sizeOf(m_cuts); ++index) {
            const SignCut& cut = m_cuts[index];
            if (m_proposed[index] == 0)
                continue;
            if (cut.isEquation) {
                products.push_back(
                    {cut.signs[1] - firstChoiceSign, cut.signs[2] - firstChoiceSign, 4 * m_unit * m_proposed[index]});
                continue;
            }
            Convexity::OddCut& own = cuts.emplace_back(Convexity::OddCut{{}, 0, 2 * m_unit * m_proposed[index]});
            int constant = 0;
            for (const int sign : cut.members()) {
                if (sign >= firstChoiceSign)
                    own.choices.push_back(sign - firstChoiceSign);
                else
                    constant = 1 - 2 * sign;
            }
            own.level = (sizeOf(own.choices) - constant - 1) / 2;
        }
    }

    // A node that has been decided since joins the constant sign, in the vectors and in the cuts.
    void resume(const LiftedState& start)
    {
        std::vector<int> signs;
        for (int choice = 0; choice < sizeOf(start.sources); ++choice) {
            const auto found = std::ranges::lower_bound(m_problem.sources, start.sources[choice]);
            const bool isOpen = found != m_problem.sources.end() && *found == start.sources[choice];
            const int sign = isOpen ? static_cast<int>(found - m_problem.sources.begin()) + firstChoiceSign
                                    : (std::ranges::binary_search(m_problem.decided, start.sources[choice]) ? 0 : 1);
            signs.push_back(sign);
            if (choice % 2 == 0)
                m_blas.addScaled({m_vectors[sign / 2], rank()}, sign == 1 ? -1 : 1,
                                 {start.values[choice / 2 + 1], rank()});
        }
        m_blas.addScaled({m_vectors[0], rank()}, 1, {start.values[0], rank()});
        std::unordered_map<std::uint64_t, int> places;
        for (int index = 0; index < sizeOf(m_cuts); ++index)
            places[m_cuts[index].normalize()] = index;
        const auto take = [&](std::span<const int> choices, int constant, double multiplier, bool isNew) {
            SignCut cut;
            for (const int choice : choices) {
                if (signs[choice] >= firstChoiceSign)
                    cut.signs.at(cut.size++) = signs[choice];
                else
                    constant += 1 - 2 * signs[choice];
            }
            if (std::abs(constant) == 1)
                cut.signs.at(cut.size++) = constant > 0 ? 0 : 1;
            if (std::abs(constant) > 1 || cut.size < 3 || (!isNew && !places.contains(cut.normalize())))
                return;
            const auto [place, isAdded] = places.try_emplace(cut.normalize(), sizeOf(m_cuts));
            (isAdded ? m_cuts.emplace_back(cut) : m_cuts[place->second]).multiplier += static_cast<float>(multiplier);
        };
        for (const auto& [choices, level, multiplier] : start.cuts)
            take(choices, sizeOf(choices) - 2 * level - 1, multiplier / 2 / m_unit, true);
        for (const auto& [first, second, multiplier] : start.products)
            take(std::array{first, second}, 1, multiplier / 4 / m_unit, false);
    }

    std::vector<double> weightsAlong(std::span<const float> direction) const
    {
        std::vector<double> weights;
        for (int row = 1; row < m_size; ++row) {
            const double sign = m_blas.dot(direction, {m_vectors[row], rank()});
            weights.insert(weights.end(), {(1 + sign) / 2, (1 - sign) / 2});
        }
        return weights;
    }

    Advice settle(double cutoff)
    {
        updateMultipliers();
        const double value =
            minimize(tuning::cutLifting::stepsPerSettling,
                     tuning::cutLifting::penalty * std::pow(tuning::cutLifting::softening, m_settlings));
        const bool isOver = m_mayClose && value > cutoff ? m_settlings >= tuning::cutLifting::mostSettlings
                                                         : m_mayClose || m_settlings >= tuning::cutLifting::settlings;
        const bool isWorthChecking =
            m_settlings >= tuning::cutLifting::settlings || (m_mayClose && value > cutoff && m_settlings > 1);
        m_settlings = isOver ? 0 : m_settlings + 1;
        m_failures += isOver && m_mayClose ? 1 : 0;
        if (isOver && m_hasStalled)
            return Advice::CheckAndSplit;
        return isWorthChecking ? Advice::Check : Advice::GoOn;
    }

    void updateMultipliers()
    {
        for (int index = 0; index < sizeOf(m_cuts); ++index)
            m_cuts[index].multiplier = m_proposed[index];
    }

    void shake()
    {
        for (float& entry : m_vectors.values())
            entry += static_cast<float>(m_random.uniform(-1, 1) * tuning::cutLifting::noise);
    }

    void normalize(Matrix<float>& vectors) const
    {
        for (int row = 0; row < m_size; ++row) {
            const std::span own(vectors[row], rank());
            const float scale = 1 / std::sqrt(m_blas.dot(own, own));
            for (float& entry : own)
                entry *= scale;
        }
    }

    /// A longer cut has more entries, and gets a lower penalty for each.
    void listEntries(float penalty)
    {
        m_entries.clear();
        m_penalties.clear();
        for (const SignCut& cut : m_cuts) {
            m_penalties.push_back(6 * penalty / static_cast<float>(cut.size * (cut.size - 1)));
            for (int first = 1; first < cut.size; ++first) {
                for (int second = 0; second < first; ++second) {
                    const auto [low, high] = std::minmax(cut.signs[first], cut.signs[second]);
                    m_entries.push_back({high / 2 * m_size + low / 2, high % 2 == low % 2 ? 1.0F : -1.0F});
                }
            }
        }
        m_proposed.resize(m_cuts.size());
    }

    /// The augmented Lagrangian, and its gradient along the spheres.
    double evaluate(const Matrix<float>& vectors, Matrix<float>& gradient)
    {
        m_blas.rowProducts(vectors, vectors, m_products);
        std::ranges::copy(m_costs.values(), m_priced[0]);
        const float* products = m_products[0];
        float* priced = m_priced[0];
        double value = 0;
        const Entry* entry = m_entries.data();
        for (int index = 0; index < sizeOf(m_cuts); ++index) {
            const SignCut& cut = m_cuts[index];
            const std::span own(entry, cut.size * (cut.size - 1) / 2);
            entry += own.size();
            float sum = 0;
            for (const auto& [place, sign] : own)
                sum += sign * products[place];
            const float moved = cut.multiplier - m_penalties[index] * (sum + cut.constant());
            const float multiplier = m_proposed[index] = cut.isEquation ? moved : std::max(moved, 0.0F);
            value += (multiplier - cut.multiplier) * (multiplier + cut.multiplier) / (2 * m_penalties[index])
                + multiplier * sum;
            for (const auto& [place, sign] : multiplier != 0 ? own : own.first(0))
                priced[place] -= multiplier / 2 * sign;
        }
        m_blas.multiply(m_priced, vectors, gradient);
        for (int row = 0; row < m_size; ++row) {
            const std::span own(gradient[row], rank());
            const std::span vector(vectors[row], rank());
            const float along = m_diagonal[row] = m_blas.dot(own, vector);
            value += along;
            std::ranges::transform(own, vector, own.begin(),
                                   [along](float all, float unit) { return 2 * (all - along * unit); });
        }
        m_work += 2000 + m_size * (60 + static_cast<double>(rank()) * (2.5 + 0.045 * m_size) + 0.3 * m_size)
            + 2.5 * sizeOf(m_entries);
        return value;
    }

    /// One over about each vector's curvature.
    std::vector<float> stepScales() const
    {
        std::vector<float> scales(m_size);
        for (int index = 0; index < sizeOf(m_cuts); ++index)
            for (const int sign : m_proposed[index] != 0 ? m_cuts[index].members() : std::span<const int>())
                scales[sign / 2] += 0.3F * m_penalties[index] * static_cast<float>(m_cuts[index].size - 1);
        float mean = 1e-10F;
        for (int row = 0; row < m_size; ++row)
            mean += (scales[row] += 2 * std::abs(m_diagonal[row])) / static_cast<float>(m_size);
        for (float& scale : scales)
            scale = 1 / (scale + 0.05F * mean);
        return scales;
    }

    /// A step of L-BFGS: how the vectors and the gradient changed, and the product of those.
    struct Change {
        Matrix<float> vectors;
        Matrix<float> gradient;
        float product;
    };

    Matrix<float> ascentDirection(Matrix<float> direction, const std::deque<Change>& changes,
                                  std::span<const float> scales) const
    {
        std::vector<float> shares;
        for (const Change& change : changes) {
            shares.push_back(m_blas.dot(change.vectors.values(), direction.values()) / change.product);
            m_blas.addScaled(direction.values(), -shares.back(), change.gradient.values());
        }
        for (int row = 0; row < m_size; ++row)
            for (float& entry : std::span(direction[row], rank()))
                entry *= m_stride * scales[row];
        for (int index = sizeOf(changes); index-- > 0;) {
            const Change& change = changes[index];
            const float back = m_blas.dot(change.gradient.values(), direction.values()) / change.product;
            m_blas.addScaled(direction.values(), shares[index] - back, change.vectors.values());
        }
        return direction;
    }

    /// Returns the value in the problem's units.
    double minimize(int steps, double penalty)
    {
        listEntries(static_cast<float>(penalty * std::max(1.0, tuning::cutLifting::fewNodes / m_size)));
        Matrix<float> gradient(m_size, m_vectors.columns());
        double value = evaluate(m_vectors, gradient);
        // In a symmetric problem, a violated cut may pull at no vector. That is a saddle, which no step would leave.
        if (m_settlings == 0 && m_blas.dot(gradient.values(), gradient.values()) < tuning::cutLifting::flatGradient) {
            shake();
            normalize(m_vectors);
            value = evaluate(m_vectors, gradient);
        }
        const std::vector<float> scales = stepScales();
        std::deque<Change> changes;
        while (steps-- > 0) {
            const Matrix<float> direction = ascentDirection(gradient, changes, scales);
            const double slope = m_blas.dot(direction.values(), gradient.values());
            if (!(slope > 1e-14))
                break;
            Change change{m_vectors, gradient, 0};
            const double before = value;
            double length = 1;
            for (int tries = 0; tries < 6; ++tries) {
                m_vectors = change.vectors;
                m_blas.addScaled(m_vectors.values(), static_cast<float>(-length), direction.values());
                normalize(m_vectors);
                value = evaluate(m_vectors, gradient);
                if (value <= before - 1e-4 * length * slope + 2e-7 * std::abs(before))
                    break;
                length *= std::clamp(length * slope / (2 * (value - before + length * slope)), 0.1, 0.5);
            }
            remember(std::move(change), gradient, scales, changes);
        }
        return m_offset + m_unit * value;
    }

    /// `change` has the vectors and the gradient from before the step.
    void remember(Change change, const Matrix<float>& gradient, std::span<const float> scales,
                  std::deque<Change>& changes)
    {
        m_blas.addScaled(change.vectors.values(), -1, m_vectors.values());
        m_blas.addScaled(change.gradient.values(), -1, gradient.values());
        change.product = m_blas.dot(change.vectors.values(), change.gradient.values());
        if (!(change.product > 1e-12F))
            return;
        float square = 0;
        for (int row = 0; row < m_size; ++row)
            square += scales[row] * m_blas.dot({change.gradient[row], rank()}, {change.gradient[row], rank()});
        m_stride = change.product / square;
        changes.push_front(std::move(change));
        if (sizeOf(changes) > tuning::cutLifting::rememberedSteps)
            changes.pop_back();
    }

    struct Entry {
        int place;
        float sign;
    };

    const DenseProblem& m_problem;
    const Blas& m_blas;
    int m_size;
    /// The energy is the offset plus the unit times the sum of C X. Only C's lower triangle is stored.
    double m_offset = 0;
    double m_unit = 1;
    Matrix<float> m_costs;

    Matrix<float> m_vectors;
    std::vector<SignCut> m_cuts;
    std::vector<Entry> m_entries;
    std::vector<float> m_penalties;
    // As of the last evaluation: X, the cuts' next multipliers, C less those cuts, and the multipliers of X's diagonal.
    Matrix<float> m_products;
    std::vector<float> m_proposed;
    Matrix<float> m_priced;
    std::vector<float> m_diagonal;
    float m_stride = 0.5;
    Random m_random;

    bool m_isCold;
    /// The Lagrangian after each round.
    std::vector<double> m_values;
    int m_nextCheck = 1;
    /// Which of them comes next; zero while it adds cuts.
    int m_settlings = 0;
    bool m_mayClose = false;
    bool m_hasStalled = false;
    /// How often it has settled for a bound at the cutoff in vain.
    int m_failures = 0;
    double m_work = 0;
};

} // namespace

std::unique_ptr<Lifting> makeCutLifting(const DenseProblem& problem, const LiftedState* start, const Blas& blas)
{
    return std::make_unique<CutLifting>(problem, start, blas);
}

} // namespace tightrope
