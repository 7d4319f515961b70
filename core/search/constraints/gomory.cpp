#include "core/search/constraints/gomory.h"

#include "core/support/ranges.h"
#include "core/support/tuning.h"
#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <optional>
#include <utility>

namespace tightrope
{

namespace
{

/// A sum of columns that is cleared in the time that it took to fill.
class SparseSum
{
public:
    explicit SparseSum(std::size_t size)
        : m_values(size)
        , m_isUsed(size)
    {
    }

    void add(int column, long double value)
    {
        if (!std::exchange(m_isUsed[column], true))
            m_used.push_back(column);
        m_values[column] += value;
    }
    void add(const Row& row, long double multiplier)
    {
        for (std::size_t entry = 0; entry < row.columns.size(); ++entry)
            add(row.columns[entry], multiplier * row.coefficients[entry]);
    }
    std::vector<std::pair<int, long double>> take()
    {
        std::vector<std::pair<int, long double>> entries;
        entries.reserve(m_used.size());
        for (const int column : m_used) {
            entries.emplace_back(column, std::exchange(m_values[column], 0));
            m_isUsed[column] = false;
        }
        m_used.clear();
        return entries;
    }

private:
    std::vector<long double> m_values;
    Flags m_isUsed;
    std::vector<int> m_used;
};

/// How far a column, or a row's activity, is from the nearer end of its range: sign * (value - end), never negative.
struct Distance {
    const Row* row;
    int column;
    double end;
    double sign;
    long double coefficient;
};

/// The least factor that makes the value whole, by continued fractions; zero if it is beyond `most`.
long denominatorOf(double value, long most)
{
    long previous = 0;
    long denominator = 1;
    for (double rest = value; denominator <= most;) {
        const double scaled = value * static_cast<double>(denominator);
        if (std::abs(scaled - std::round(scaled)) < 1e-7)
            return denominator;
        rest = std::min(1e9, 1 / (rest - std::floor(rest)));
        previous = std::exchange(denominator, static_cast<long>(rest) * denominator + previous);
    }
    return 0;
}

class CutMaker
{
public:
    CutMaker(const PricedLp& lp, const Box& box)
        : m_lp(lp)
        , m_box(box)
        , m_sum(box.lower.size())
    {
        m_activities.reserve(lp.rows().size());
        for (const Row& row : lp.rows())
            m_activities.push_back(row.activity(lp.point()));
    }

    std::optional<Row> cutFrom(std::span<const int> rows, std::span<const double> multipliers)
    {
        long double total = 0;
        const std::vector<Distance> distances = addUp(rows, multipliers, total);
        const long double fraction = total - std::floor(total);
        if (!(fraction > tuning::cuts::leastFraction && fraction < 1 - tuning::cuts::leastFraction && m_size < 1e8))
            return std::nullopt;
        // The distances, times these coefficients, add up to at least one.
        long double lower = 1;
        for (const Distance& distance : distances) {
            const bool isWhole = !distance.row || distance.row->isWhole;
            const long double own = distance.coefficient - (isWhole ? std::floor(distance.coefficient) : 0);
            const long double rounded = isWhole ? std::min(own / fraction, (1 - own) / (1 - fraction))
                                                : std::max(own / fraction, -own / (1 - fraction));
            lower += rounded * distance.sign * distance.end;
            if (distance.row)
                m_sum.add(*distance.row, rounded * distance.sign);
            else
                m_sum.add(distance.column, rounded * distance.sign);
        }
        // The rounding is continuous in the sum's numbers, with a slope below 1e4, and those are good to 1e-18.
        return tidied(m_sum.take(), lower - 1e-9 - 1e-14 * m_size);
    }

    double work() const { return m_work; }

private:
    /// The multipliers times "a row's columns less its activity" add up to zero. In distances, that sum is `total`.
    std::vector<Distance> addUp(std::span<const int> rows, std::span<const double> multipliers, long double& total)
    {
        std::vector<Distance> distances;
        m_size = 0;
        const auto add = [&](const Row* row, int column, long double coefficient, double value, double lower,
                             double upper) {
            const bool isLow = value - lower <= upper - value;
            const double end = isLow ? lower : upper;
            total -= coefficient * end;
            if (lower < upper)
                distances.push_back({row, column, end, isLow ? 1.0 : -1.0, isLow ? coefficient : -coefficient});
        };
        for (std::size_t index = 0; index < rows.size(); ++index) {
            const Row& row = m_lp.rows().at(rows[index]);
            m_sum.add(row, multipliers[index]);
            add(&row, 0, -multipliers[index], m_activities[rows[index]], row.lower, row.upper);
            for (std::size_t entry = 0; entry < row.columns.size(); ++entry)
                m_size += std::abs(multipliers[index] * row.coefficients[entry]) * m_box.upper[row.columns[entry]];
            m_work += 100 + 30.0 * sizeOf(row.columns);
        }
        for (const auto& [column, coefficient] : m_sum.take())
            add(nullptr, column, coefficient, m_lp.point()[column], m_box.lower[column], m_box.upper[column]);
        return distances;
    }

    /// Without its tiny coefficients, and in whole numbers if it has small ones. Each change is paid for in the limit.
    std::optional<Row> tidied(std::vector<std::pair<int, long double>> entries, long double lower) const
    {
        std::ranges::sort(entries);
        long double largest = 0;
        for (const auto& [column, coefficient] : entries)
            largest = std::max(largest, std::abs(coefficient));
        if (!(largest > 1e-6 && largest < 1e9))
            return std::nullopt;
        const auto isTiny = [&](long double coefficient) { return std::abs(coefficient) < 1e-5 * largest; };
        long scale = 1;
        for (const auto& [column, coefficient] : entries)
            if (scale > 0 && !isTiny(coefficient))
                scale *= denominatorOf(static_cast<double>(coefficient / largest * scale),
                                       tuning::cuts::maxWholeCoefficient / scale);
        Row cut{.isWhole = scale > 0};
        const long double factor = std::max(scale, 1L) / largest;
        lower *= factor;
        for (const auto& [column, coefficient] : entries) {
            const auto kept = static_cast<double>(isTiny(coefficient) || m_box.isFixed(column) ? 0
                                                      : cut.isWhole ? std::round(factor * coefficient)
                                                                    : factor * coefficient);
            const long double change = kept - factor * coefficient;
            lower += change * (change > 0 ? m_box.lower : m_box.upper)[column];
            if (kept != 0) {
                cut.columns.push_back(column);
                cut.coefficients.push_back(kept);
            }
        }
        cut.lower = static_cast<double>(cut.isWhole ? std::ceil(lower - 1e-7) : lower - 1e-10 * (1 + std::abs(lower)));
        return cut;
    }

    const PricedLp& m_lp;
    const Box& m_box;
    std::vector<double> m_activities;
    SparseSum m_sum;
    /// Of all that went into the last sum.
    double m_size = 0;
    double m_work = 0;
};

struct Candidate {
    Row cut;
    double length;
    /// How far the point lies beyond it.
    double depth;
};

/// The deepest, without those that nearly repeat a deeper one.
std::vector<Row> chooseCuts(std::vector<Candidate> candidates, std::size_t columns, double& work)
{
    std::ranges::stable_sort(candidates, std::greater<>(), &Candidate::depth);
    std::vector<Row> cuts;
    std::vector<double> lengths;
    std::vector<double> dense(columns);
    double room = tuning::cuts::entriesPerRound;
    for (auto& [cut, length, depth] : candidates) {
        for (std::size_t entry = 0; entry < cut.columns.size(); ++entry)
            dense[cut.columns[entry]] = cut.coefficients[entry] / length;
        bool isNew = room > 0;
        for (std::size_t index = 0; isNew && index < cuts.size(); ++index) {
            isNew = cuts[index].activity(dense) < tuning::cuts::maxCosine * lengths[index];
            work += 2.0 * sizeOf(cuts[index].columns);
        }
        for (const int column : cut.columns)
            dense[column] = 0;
        if (!isNew)
            continue;
        room -= sizeOf(cut.columns);
        lengths.push_back(length);
        cuts.push_back(std::move(cut));
    }
    return cuts;
}

} // namespace

std::vector<Row> gomoryCuts(PricedLp& lp, const Box& box, double& work)
{
    const auto wholeness = [&lp](int column) {
        return std::abs(lp.point()[column] - std::floor(lp.point()[column]) - 0.5);
    };
    std::vector<int> sources = lp.columns();
    std::erase_if(sources, [&](int column) { return wholeness(column) > 0.5 - tuning::cuts::leastFraction; });
    std::ranges::stable_sort(sources, {}, wholeness);
    sources.resize(std::min(sizeOf(sources), tuning::cuts::maxSources));
    const SparseRows sums = lp.tableauRows(sources);
    CutMaker maker(lp, box);
    std::vector<Candidate> candidates;
    for (int index = 0; index + 1 < sizeOf(sums.starts); ++index) {
        const int begin = sums.starts[index];
        const int count = sums.starts[index + 1] - begin;
        std::optional<Row> cut = maker.cutFrom(std::span(sums.columns).subspan(begin, count),
                                               std::span(sums.coefficients).subspan(begin, count));
        if (!cut || sizeOf(cut->columns) > tuning::cuts::maxLength)
            continue;
        const double length = std::sqrt(
            std::inner_product(cut->coefficients.begin(), cut->coefficients.end(), cut->coefficients.begin(), 1e-12));
        if (const double depth = (cut->lower - cut->activity(lp.point())) / length; depth > tuning::cuts::leastDepth)
            candidates.push_back({std::move(*cut), length, depth});
    }
    work += maker.work();
    return chooseCuts(std::move(candidates), box.lower.size(), work);
}

} // namespace tightrope
