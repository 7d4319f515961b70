#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>
#include <memory>
#include <span>
#include <utility>
#include <variant>
#include <vector>

namespace tightrope
{

using Label = int;
using Labeling = std::vector<Label>;
/// The label count of each variable of a scope.
using Shape = std::vector<int>;

constexpr double forbidden = std::numeric_limits<double>::infinity();
/// Costs from here up are read as forbidden.
constexpr double forbiddenThreshold = 1e30;
/// Costs from here down are refused: their sums could pass for forbidden.
constexpr double lowestCost = -1e24;
/// No table is stored or expanded beyond this many entries.
constexpr double maxTableEntries = 1 << 28;
/// The same for a linear function, each of whose entries takes a sum.
constexpr double maxLinearEntries = 1 << 22;

/// Every entry, the last variable running fastest.
struct DenseCosts {
    std::vector<double> values;

    bool operator==(const DenseCosts&) const = default;
};

/// Listed tuples, end to end and in lexicographic order; all others cost `fallback`.
struct SparseCosts {
    double fallback = 0;
    std::vector<Label> tuples;
    std::vector<double> values;

    bool operator==(const SparseCosts&) const = default;
};

/// `same` when all labels agree, else `differ`.
struct PottsCosts {
    double same = 0;
    double differ = 0;

    bool operator==(const PottsCosts&) const = default;
};

/// weight * min(|a - b|, limit), or with the difference squared.
struct TruncatedCosts {
    double weight = 0;
    double limit = 0;
    bool squared = false;

    double atDistance(int distance) const;
    bool operator==(const TruncatedCosts&) const = default;
};

/// Nothing while the chosen labels' coefficients add up to between the limits, and `penalty` for each unit by which
/// they miss. It needs no table, so its scope may be wide. With a finite penalty, all other numbers are whole.
struct LinearCosts {
    /// For each label of each variable, end to end.
    std::vector<double> coefficients;
    double atLeast = -forbidden;
    double atMost = forbidden;
    double penalty = forbidden;

    bool isHard() const { return penalty == forbidden; }
    bool isWhole() const;
    double costAt(double sum) const;
    /// The least and the greatest sum.
    std::pair<double, double> sumRange(const Shape& shape) const;
    bool operator==(const LinearCosts&) const = default;
};

/// A table of energies. It never changes, and its copies refer to the same costs.
class CostFunction
{
public:
    using Costs = std::variant<DenseCosts, SparseCosts, PottsCosts, TruncatedCosts, LinearCosts>;

    /// Sorts sparse tuples, of which the last repeat counts. Throws InputError for costs that do not fit the shape,
    /// for NaN and for minus infinity.
    CostFunction(Shape shape, Costs costs);
    /// From all entries, stored sparsely when most are equal.
    static CostFunction fromEntries(Shape shape, std::span<const double> values);
    static bool mayBeStoredSparsely(const Shape& shape) { return shape.size() == 2 && 1.0 * shape[0] * shape[1] >= 64; }

    const Shape& shape() const { return m_stored->shape; }
    int arity() const { return static_cast<int>(shape().size()); }
    /// The entries of a dense table; empty for any other kind.
    std::span<const double> dense() const { return {m_dense, m_stored->denseEntries}; }
    template <class Kind>
    requires(!std::is_same_v<Kind, DenseCosts>) const Kind* as() const { return std::get_if<Kind>(&m_stored->costs); }
    /// The same for copies, and only for those.
    const void* identity() const { return m_dense ? static_cast<const void*>(m_dense) : m_stored.get(); }

    double operator()(std::span<const Label> labels) const
    {
        if (!m_dense)
            return computedCost(labels);
        std::size_t position = 0;
        for (std::size_t index = 0; index < labels.size(); ++index)
            position = position * shape()[index] + labels[index];
        return m_dense[position];
    }
    /// All entries, the last variable running fastest. Throws InputError above maxTableEntries.
    std::vector<double> expanded() const;
    /// The same costs as a list of tuples; a wide Potts function stays small.
    SparseCosts listed() const;

    /// Calls visit(cost, times) for each stored cost, with the number of entries that have it. Which costs a
    /// linear function attains is hard to tell: it gives zero, and multiples of its penalty up to the largest, once
    /// each.
    template <class Visit>
    void forEachCost(Visit visit) const;

    struct Summary {
        double minimum = forbidden;
        double maximum = -forbidden; ///< Of the entries that are not forbidden.
        double second = forbidden;   ///< The least above the minimum.
        double forbiddenEntries = 0;
        bool integral = true;

        void add(double cost, double times);
    };
    /// Computed once, except for a table of a stack.
    Summary summary() const
    {
        const Memory memory = m_stored->memory.load(std::memory_order_acquire);
        if (memory != Memory::Unwanted)
            return memory == Memory::Filled ? m_stored->summary : sumUp();
        Summary summary;
        for (const double cost : dense())
            summary.add(cost, 1);
        return summary;
    }

    bool operator==(const CostFunction& other) const;

private:
    friend class Grid;
    friend class TableStack;

    enum class Memory { Empty, Taken, Filled, Unwanted };
    struct Stored {
        Shape shape;
        /// Dense costs may be a stack of tables.
        Costs costs;
        std::size_t denseEntries = 0;
        /// Only the thread that takes the empty memory writes the summary.
        mutable std::atomic<Memory> memory = Memory::Empty;
        mutable Summary summary = {};
    };

    CostFunction(std::shared_ptr<const Stored> stored, const double* dense)
        : m_stored(std::move(stored))
        , m_dense(dense)
    {
    }
    double computedCost(std::span<const Label> labels) const;
    Summary sumUp() const;

    std::shared_ptr<const Stored> m_stored;
    const double* m_dense = nullptr;
};

/// Dense tables of one shape in one block of memory, such as the costs of a picture's pixels.
class TableStack
{
public:
    /// `values` has the tables end to end. Throws InputError as CostFunction does.
    TableStack(Shape shape, std::vector<double> values);

    std::size_t size() const { return values().size() / m_stored->denseEntries; }
    CostFunction operator[](std::size_t index) const
    {
        return {m_stored, values().data() + index * m_stored->denseEntries};
    }

private:
    const std::vector<double>& values() const { return std::get<DenseCosts>(m_stored->costs).values; }

    std::shared_ptr<const CostFunction::Stored> m_stored;
};

/// Whether it is a whole number, and so small that sums of such numbers are exact.
inline bool isWholeCost(double cost)
{
    return std::abs(cost) < 1e15 && cost == static_cast<double>(static_cast<long>(cost));
}

inline void CostFunction::Summary::add(double cost, double times)
{
    if (cost == forbidden) {
        forbiddenEntries += times;
        return;
    }
    // Without a branch, which would be mispredicted.
    const double larger = cost != minimum ? std::max(minimum, cost) : forbidden;
    second = std::min(second, larger);
    minimum = std::min(minimum, cost);
    maximum = std::max(maximum, cost);
    integral = integral && isWholeCost(cost);
}

/// As a double, since wide scopes overflow any integer.
double entryCount(std::span<const int> shape);

template <class Visit>
void CostFunction::forEachCost(Visit visit) const
{
    const auto visitIfAny = [&visit](double cost, double times) {
        if (times > 0)
            visit(cost, times);
    };
    if (m_dense) {
        for (const double cost : dense())
            visit(cost, 1.0);
    } else if (const auto* sparse = as<SparseCosts>()) {
        for (const double cost : sparse->values)
            visit(cost, 1.0);
        visitIfAny(sparse->fallback, entryCount(shape()) - static_cast<double>(sparse->values.size()));
    } else if (const auto* potts = as<PottsCosts>()) {
        const double diagonal = *std::min_element(shape().begin(), shape().end());
        visit(potts->same, diagonal);
        visitIfAny(potts->differ, entryCount(shape()) - diagonal);
    } else if (const auto* linear = as<LinearCosts>()) {
        visit(0.0, 1.0);
        const auto [least, most] = linear->sumRange(shape());
        const double largestMiss = linear->isHard() ? 1 : std::max(linear->atLeast - least, most - linear->atMost);
        for (double miss = 1; miss < largestMiss; miss += std::ceil(miss / 8))
            visit(miss * linear->penalty, 1.0);
        if (largestMiss > 0)
            visit(largestMiss * linear->penalty, 1.0);
    } else {
        for (int shift = 1 - shape()[0]; shift < shape()[1]; ++shift)
            visitIfAny(as<TruncatedCosts>()->atDistance(shift < 0 ? -shift : shift),
                       std::min(shape()[0], shape()[1] - shift) - std::max(0, -shift));
    }
}

/// Steps through all tuples, the last label fastest. False once they wrap around to zero.
inline bool nextTuple(std::span<Label> labels, std::span<const int> shape)
{
    for (auto position = labels.size(); position-- > 0;) {
        if (++labels[position] < shape[position])
            return true;
        labels[position] = 0;
    }
    return false;
}

/// The entries of a full table that differ from `fallback`.
SparseCosts listEntries(const Shape& shape, std::span<const double> values, double fallback);

/// A quick guess at the value that fills most of the list.
double majorityValue(std::span<const double> values);

} // namespace tightrope
