#include "core/search/semidefinite/odd_cuts.h"

#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <unordered_set>

namespace tightrope
{
namespace
{

/// With their values, which are negative.
using Violated = std::vector<std::pair<float, SignCut>>;

/// For each two rows, the worst triangle with an earlier one.
Violated violatedTriangles(const Matrix<float>& products)
{
    const float enough = tuning::cutLifting::leastViolation;
    Violated found;
    for (int first = 2; first < products.rows(); ++first) {
        for (int second = 1; second < first; ++second) {
            const float* own = products[first];
            const float* other = products[second];
            const float sumLimit = 1 + own[second];
            const float differenceLimit = 1 - own[second];
            // This loop has no branch, and so takes several entries at once.
            int count = 0;
            for (int third = 0; third < second; ++third)
                count += static_cast<int>(std::abs(own[third] + other[third]) > sumLimit + enough)
                    + static_cast<int>(std::abs(own[third] - other[third]) > differenceLimit + enough);
            if (count == 0)
                continue;
            auto& [worst, cut] = found.emplace_back(0, SignCut{3, {2 * first, 2 * second, 0}});
            for (int third = 0; third < second; ++third) {
                const float sum = own[third] + other[third];
                const float difference = own[third] - other[third];
                if (const float value = sumLimit - std::abs(sum); value < worst) {
                    worst = value;
                    cut.signs = {2 * first, 2 * second, 2 * third + (sum > 0 ? 1 : 0)};
                }
                if (const float value = differenceLimit - std::abs(difference); value < worst) {
                    worst = value;
                    cut.signs = {2 * first, 2 * second + 1, 2 * third + (difference > 0 ? 1 : 0)};
                }
            }
        }
    }
    return found;
}

/// A local search on one cut: each member in turn gives way to the sign that is most opposed to the sum of the others.
class CutGrower
{
public:
    CutGrower(const Matrix<float>& products, const Blas& blas, const SignCut& cut)
        : m_products(products)
        , m_blas(blas)
        , m_pulls(products.rows())
    {
        for (const int sign : cut.members())
            add(sign);
    }

    /// Two more members if there is room, and else another in the place of one.
    std::pair<float, SignCut> grow(Random& random)
    {
        if (m_cut.size == SignCut::maxSize)
            remove(random.below(m_cut.size));
        int sign = 0;
        do
            sign = random.below(2 * m_products.rows());
        while (has(sign / 2));
        add(sign);
        if (m_cut.size % 2 == 0)
            add(mostOpposed());
        for (int calm = 0, steps = 0; calm < m_cut.size && steps < 6 * m_cut.size; ++steps) {
            const int old = remove(0);
            add(mostOpposed());
            calm = m_cut.members().back() == old ? calm + 1 : 1;
        }
        float square = 0;
        for (const int own : m_cut.members())
            square += own % 2 == 0 ? m_pulls[own / 2] : -m_pulls[own / 2];
        return {(square - 1) / 2, m_cut};
    }

private:
    bool has(int row) const
    {
        return std::ranges::any_of(m_cut.members(), [row](int sign) { return sign / 2 == row; });
    }

    void pull(int sign) { m_blas.addScaled(m_pulls, sign % 2 == 0 ? 1 : -1, {m_products[sign / 2], m_pulls.size()}); }
    void add(int sign) { pull(m_cut.signs.at(m_cut.size++) = sign); }

    int remove(int position)
    {
        const int sign = m_cut.signs.at(position);
        std::shift_left(m_cut.signs.begin() + position, m_cut.signs.begin() + m_cut.size--, 1);
        pull(sign ^ 1);
        return sign;
    }

    int mostOpposed() const
    {
        int best = 0;
        float most = -1;
        for (int row = 0; row < sizeOf(m_pulls); ++row) {
            if (std::abs(m_pulls[row]) > most && !has(row)) {
                most = std::abs(m_pulls[row]);
                best = row;
            }
        }
        return 2 * best + (m_pulls[best] > 0 ? 1 : 0);
    }

    const Matrix<float>& m_products;
    const Blas& m_blas;
    SignCut m_cut;
    /// Each row's product with the sum of the members.
    std::vector<float> m_pulls;
};

} // namespace

std::uint64_t SignCut::normalize()
{
    std::ranges::sort(std::span(signs).first(std::min(size, maxSize)));
    std::uint64_t key = 0;
    for (const int sign : members()) {
        key = (key + (sign ^ (signs[0] & 1)) + 1) * 0x9E3779B97F4A7C15;
        key ^= key >> 29;
    }
    return key;
}

double addViolatedCuts(const Matrix<float>& products, std::vector<SignCut>& cuts, Random& random, const Blas& blas)
{
    const int rows = products.rows();
    const int old = sizeOf(cuts);
    std::unordered_set<std::uint64_t> present(2 * cuts.size());
    for (SignCut& cut : cuts)
        present.insert(cut.normalize());
    const auto addWorst = [&](Violated& found, int most) {
        std::ranges::stable_sort(found, {}, &Violated::value_type::first);
        for (auto own = found.begin(); own != found.end() && most > 0; ++own) {
            if (present.insert(own->second.normalize()).second) {
                cuts.push_back(own->second);
                --most;
            }
        }
    };
    Violated found = violatedTriangles(products);
    addWorst(found, tuning::cutLifting::trianglesPerNode * rows);
    const double work = 60.0 * old + rows * (0.05 * rows * rows + 0.5 * sizeOf(found));
    if (rows < 5 || (!found.empty() && found[0].first < -tuning::cutLifting::nearlyKept))
        return work;
    found.clear();
    // Without any cut so far, the seeds are single signs, which grow to triangles and on to pentagons.
    const auto drawSeed = [&] {
        return old > 0 ? cuts[random.below(old)]
                       : CutGrower(products, blas, {1, {2 * random.below(rows)}}).grow(random).second;
    };
    const int tries = tuning::cutLifting::growthsPerNode * rows;
    for (int left = tries; left > 0; --left)
        if (const SignCut seed = drawSeed(); seed.size + 2 <= rows)
            if (auto grown = CutGrower(products, blas, seed).grow(random);
                grown.first < -tuning::cutLifting::leastViolation)
                found.push_back(grown);
    addWorst(found, rows);
    return work + tries * (800 + 10.0 * rows);
}

} // namespace tightrope
