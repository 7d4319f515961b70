#include "core/search/semidefinite/convex_bound.h"

#include "core/support/limits.h"

#include <algorithm>
#include <cmath>

// The function is y'Fy, where y is x with a 1 appended. No entry of y exceeds 1 on a labeling, so an error in an entry
// of F changes an energy by no more than itself.
namespace tightrope
{
namespace
{

constexpr double roundoff = 0x1p-52;

/// An entry of y as a sum of the others.
using Expression = std::vector<std::pair<int, double>>;

bool counts(const DenseProblem& problem, const Convexity::Product& product)
{
    return product.multiplier > 0 || problem.excludes[product.first][product.second];
}

class QuadraticForm
{
public:
    QuadraticForm(const DenseProblem& problem, const Convexity& multipliers)
        : one(problem.choiceCount())
        , entries(one + 1, one + 1)
        , expressions(one)
    {
        for (int row = 0; row < one; ++row) {
            std::transform(problem.costs[row], problem.costs[row] + one, entries[row],
                           [](double cost) { return cost / 2; });
            entries[row][one] = entries[one][row] = problem.unaries[row] / 2;
        }
        for (const Convexity::Product& product : multipliers.products)
            if (counts(problem, product))
                addProduct(product.first, product.second, -product.multiplier);
        for (const Convexity::OddCut& cut : multipliers.cuts)
            if (cut.multiplier > 0)
                subtract(cut);
    }

    /// Gauss-Jordan on the equations "these choices add up to one", whose numbers stay whole. One that has no pivot of
    /// size 1 is left out, which can only lower the bound.
    void substitute(const std::vector<std::vector<int>>& sums)
    {
        Matrix<double> equations(sizeOf(sums), one + 1);
        for (int row = 0; row < sizeOf(sums); ++row) {
            for (const int choice : sums[row])
                equations[row][choice] = 1;
            equations[row][one] = -1;
        }
        std::vector<int> pivots;
        for (int row = 0; row < equations.rows(); ++row) {
            const double* own = equations[row];
            int& pivot = pivots.emplace_back(one - 1);
            while (pivot >= 0 && std::abs(own[pivot]) != 1)
                --pivot;
            for (int other = 0; pivot >= 0 && other < equations.rows(); ++other)
                if (const double factor = equations[other][pivot] * own[pivot]; factor != 0 && other != row)
                    for (int column = 0; column <= one; ++column)
                        equations[other][column] -= factor * own[column];
        }
        for (int row = 0; row < equations.rows(); ++row)
            for (int column = 0; pivots[row] >= 0 && column <= one; ++column)
                if (equations[row][column] != 0 && column != pivots[row])
                    expressions[pivots[row]].emplace_back(column,
                                                          -equations[row][column] * equations[row][pivots[row]]);
        for (const int pivot : pivots)
            if (pivot >= 0 && expressions[pivot].empty())
                expressions[pivot].emplace_back(one, 0);
        for (int pass = 0; pass < 2; ++pass) {
            substituteInRows();
            for (int row = 0; row <= one; ++row)
                for (int column = 0; column < row; ++column)
                    std::swap(entries[row][column], entries[column][row]);
        }
    }

    const int one;
    Matrix<double> entries;
    /// Empty for the choices that are still free.
    std::vector<Expression> expressions;
    double error = 0;

private:
    void addProduct(int first, int second, double factor)
    {
        error += roundoff * std::abs(entries[first][second] += factor / 2);
        error += roundoff * std::abs(entries[second][first] += factor / 2);
    }

    void subtract(const Convexity::OddCut& cut)
    {
        const double level = cut.level;
        for (const int first : cut.choices) {
            for (const int second : cut.choices)
                error += roundoff * std::abs(entries[first][second] -= cut.multiplier);
            addProduct(first, one, (2 * level + 1) * cut.multiplier);
        }
        addProduct(one, one, -level * (level + 1) * cut.multiplier);
        error += roundoff * cut.multiplier * std::pow(sizeOf(cut.choices) + std::abs(level) + 1, 2);
    }

    void substituteInRows()
    {
        std::vector<double> sizes(one + 1);
        for (int pivot = 0; pivot < one; ++pivot) {
            double* own = entries[pivot];
            for (const auto& [row, factor] : expressions[pivot]) {
                double* target = entries[row];
                for (int column = 0; column <= one; ++column) {
                    target[column] += factor * own[column];
                    sizes[column] += std::abs(target[column]) + std::abs(factor * own[column]);
                }
            }
            if (!expressions[pivot].empty())
                std::fill_n(own, one + 1, 0);
        }
        error += roundoff * std::accumulate(sizes.begin(), sizes.end(), 0.0);
    }
};

/// F on the free choices z as R'R, so that y'Fy = least + |R z + r|^2. Further columns go through the same forward
/// substitution: the expression of each choice w, as g with R'g = w.
class Factorization
{
public:
    Factorization(const QuadraticForm& form, bool withChoices)
        : m_form(form)
    {
        std::vector<int> places(form.one, -1);
        for (int choice = 0; choice < form.one; ++choice) {
            places[choice] = sizeOf(m_free);
            (form.expressions[choice].empty() ? m_free : m_choices).push_back(choice);
        }
        m_size = sizeOf(m_free);
        // The free ones come last, where row k has entries for the first k + 1 only.
        m_choices.insert(m_choices.end(), m_free.begin(), m_free.end());
        m_choices.resize(withChoices ? form.one : 0);
        m_rows = Matrix<double>(m_size, m_size + 1 + sizeOf(m_choices));
        for (int row = 0; row < m_size; ++row) {
            for (int column = row; column <= m_size; ++column) {
                const int other = column < m_size ? m_free[column] : form.one;
                m_rows[row][column] = (form.entries[m_free[row]][other] + form.entries[other][m_free[row]]) / 2;
            }
        }
        for (int column = m_size + 1; const int choice : m_choices) {
            for (const auto& [other, factor] :
                 form.expressions[choice].empty() ? Expression{{choice, 1}} : form.expressions[choice])
                if (other < form.one)
                    m_rows[places[other]][column] = factor;
            ++column;
        }
    }

    /// Returns whether F is convex.
    bool factorize(const Limits& limits)
    {
        for (int row = 0; row < m_size; ++row) {
            if (row % 64 == 63)
                limits.throwIfReached();
            double* own = m_rows[row];
            subtractEarlierRows(row);
            if (!(own[row] > 0))
                return false;
            const double root = own[row] = std::sqrt(own[row]);
            for (int column = row + 1; column < endOf(row); ++column)
                own[column] /= root;
        }
        std::vector<double> squares(m_rows.columns());
        m_alongConstant.resize(m_rows.columns());
        for (int row = 0; row < m_size; ++row) {
            for (int column = row; column < endOf(row); ++column) {
                squares[column] += m_rows[row][column] * m_rows[row][column];
                m_alongConstant[column] += m_rows[row][column] * m_rows[row][m_size];
            }
        }
        for (const double square : squares)
            m_lengths.push_back(std::sqrt(square));
        m_slip = (m_size + 4) * roundoff * std::accumulate(m_lengths.begin(), m_lengths.begin() + m_size + 1, 0.0);
        return true;
    }

    double least() const
    {
        const double corner = m_form.entries[m_form.one][m_form.one];
        return corner - m_alongConstant[m_size] - m_form.error - roundoff * std::abs(corner)
            - 3 * m_slip * m_slip / ((m_size + 4) * roundoff);
    }

    /// With w'z + w0 = 1, the square is at least (1 - w0 + g'r)^2 / |g|^2, by Cauchy and Schwarz.
    std::vector<double> leastSquares() const
    {
        std::vector<double> squares(m_form.one);
        for (int column = m_size + 1; const int choice : m_choices) {
            double distance = 1 + m_alongConstant[column];
            for (const auto& [other, factor] : m_form.expressions[choice])
                distance -= other == m_form.one ? factor : 0;
            const double length = m_lengths[column++];
            if (length == 0)
                squares[choice] = distance == 0 ? 0 : forbidden;
            else
                squares[choice] = std::pow(std::max(0.0, (1 - 1e-9) * std::abs(distance) / length - 4 * m_slip), 2);
        }
        return squares;
    }

    double work() const
    {
        return 0.06 * m_size * m_size * (m_size + 2.0 * sizeOf(m_choices) - (m_choices.empty() ? 0 : m_size));
    }

private:
    int endOf(int row) const { return m_choices.empty() ? m_size + 1 : m_rows.columns() - m_size + row + 1; }

    /// Four at a time, which saves most of the writing.
    void subtractEarlierRows(int row)
    {
        double* own = m_rows[row];
        int earlier = 0;
        for (; earlier + 4 <= row; earlier += 4) {
            const std::array rows{m_rows[earlier], m_rows[earlier + 1], m_rows[earlier + 2], m_rows[earlier + 3]};
            const std::array factors{rows[0][row], rows[1][row], rows[2][row], rows[3][row]};
            for (int column = row, end = endOf(earlier + 3); column < end; ++column)
                own[column] -= (factors[0] * rows[0][column] + factors[1] * rows[1][column])
                    + (factors[2] * rows[2][column] + factors[3] * rows[3][column]);
        }
        for (; earlier < row; ++earlier) {
            const double factor = m_rows[earlier][row];
            for (int column = row, end = endOf(earlier); column < end; ++column)
                own[column] -= factor * m_rows[earlier][column];
        }
    }

    const QuadraticForm& m_form;
    std::vector<int> m_free;
    int m_size = 0;
    /// The choice of each further column.
    std::vector<int> m_choices;
    Matrix<double> m_rows;
    /// Of each column: its length, and its product with r.
    std::vector<double> m_lengths;
    std::vector<double> m_alongConstant;
    /// The most by which rounding has moved R z + r.
    double m_slip = 0;
};

/// For each choice, what the products with it add up to at least.
std::vector<double> leastProducts(const DenseProblem& problem, const Convexity& multipliers)
{
    Matrix<double> paid(problem.choiceCount(), problem.choiceCount());
    for (const auto& [first, second, multiplier] : multipliers.products)
        if (multiplier > 0)
            paid[first][second] = paid[second][first] = multiplier;
    std::vector<double> totals(problem.choiceCount());
    for (int choice = 0; choice < problem.choiceCount(); ++choice) {
        for (int node = 0; node < problem.nodeCount(); ++node) {
            double least = forbidden;
            for (int other = problem.choicesOf(node).begin; other < problem.choicesOf(node).end; ++other)
                least = problem.excludes[choice][other] ? least : std::min(least, paid[choice][other]);
            totals[choice] += (1 - 1e-9) * least;
        }
    }
    return totals;
}

} // namespace

ConvexBound convexBound(const DenseProblem& problem, const Convexity& multipliers, bool withChoices,
                        const Limits& limits)
{
    QuadraticForm form(problem, multipliers);
    std::vector<std::vector<int>> sums(problem.nodeCount());
    for (int choice = 0; choice < problem.choiceCount(); ++choice)
        sums[problem.nodeOf[choice]].push_back(choice);
    sums.insert(sums.end(), multipliers.groups.begin(), multipliers.groups.end());
    form.substitute(sums);
    Factorization factors(form, withChoices);
    ConvexBound result{.work = factors.work() + 10.0 * form.one * form.one};
    if (!factors.factorize(limits) || !std::isfinite(factors.least()))
        return result;
    const double least = factors.least();
    result.bound =
        problem.constant + least - problem.error - 4 * roundoff * (std::abs(problem.constant) + std::abs(least));
    if (!withChoices)
        return result;
    result.ofChoices = factors.leastSquares();
    const std::vector<double> products = leastProducts(problem, multipliers);
    for (int choice = 0; choice < problem.choiceCount(); ++choice)
        result.ofChoices[choice] = result.bound + (result.ofChoices[choice] + products[choice]);
    return result;
}

} // namespace tightrope
