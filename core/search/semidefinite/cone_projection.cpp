#include "core/search/semidefinite/cone_projection.h"

#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <cmath>

namespace tightrope
{
namespace
{

Matrix<float> stacked(const Matrix<float>& top, const Matrix<float>& bottom)
{
    Matrix<float> both(top.rows() + bottom.rows(), top.columns());
    std::ranges::copy(bottom.values(), std::ranges::copy(top.values(), both[0]).out);
    return both;
}

/// As many of the last rows as there are values, each times its value to this power.
Matrix<float> scaledRows(const Matrix<float>& rows, std::span<const float> values, float power)
{
    Matrix<float> scaled(sizeOf(values), rows.columns());
    for (int row = 0; row < scaled.rows(); ++row)
        std::ranges::transform(std::span(rows[rows.rows() - scaled.rows() + row], rows.columns()), scaled[row],
                               [factor = std::pow(values[row], power)](float entry) { return factor * entry; });
    return scaled;
}

} // namespace

ConeProjection::ConeProjection(Matrix<float> equations, float trace, const Blas& blas)
    : m_blas(blas)
    , m_basis(blas.complementOf(std::move(equations)))
    , m_normals(blas.normalsOf(m_basis))
    , m_trace(trace)
{
}

void ConeProjection::project(const Matrix<float>& symmetric, bool isExact, Matrix<float>& out)
{
    const auto choose = [this](std::span<const float> values) { return takeEigenvalues(values); };
    const int size = symmetric.rows();
    const double share = static_cast<double>(m_vectors.rows()) / size;
    if (isExact || share == 0 || share > tuning::labelLifting::mostFollowed) {
        m_vectors = m_blas.expand(m_blas.eigenvectors(restricted(symmetric), choose), m_basis);
        m_work += eigenWork(size);
    } else {
        // The best vectors among the old ones and the new directions, by Rayleigh and Ritz.
        const Matrix<float> images = m_blas.product(m_vectors, symmetric);
        const Matrix<float> directions = newDirections(images);
        const Matrix<float> space = stacked(m_vectors, directions);
        const Matrix<float> small = m_blas.rowProducts(stacked(images, m_blas.product(directions, symmetric)), space);
        m_vectors = m_blas.product(m_blas.eigenvectors(small, choose), space);
        m_work += eigenWork(size) * (0.1 + 5 * share * share);
    }
    m_blas.sumOfSquares(scaledRows(m_vectors, m_values, 0.5), out);
}

int ConeProjection::takeEigenvalues(std::span<const float> values)
{
    int count = 1;
    double excess = values.back() - m_trace;
    while (count < sizeOf(values) && values[values.size() - count - 1] > excess / count)
        excess += values[values.size() - ++count];
    m_values.clear();
    for (const float value : values.last(count))
        m_values.push_back(std::max(0.0F, static_cast<float>(value - excess / count)));
    return std::min(sizeOf(values), count + tuning::labelLifting::spareVectors);
}

/// Orthonormal rows along which the images leave the vectors most.
Matrix<float> ConeProjection::newDirections(Matrix<float> images) const
{
    const Matrix<float> known = stacked(m_normals, m_vectors);
    const auto removeKnown = [&](Matrix<float>& rows) {
        m_blas.addScaled(rows.values(), -1, m_blas.product(m_blas.rowProducts(rows, known), known).values());
    };
    removeKnown(images);
    std::vector<float> squares;
    const Matrix<float> mixes =
        m_blas.eigenvectors(m_blas.rowProducts(images, images), [&](std::span<const float> all) {
            // Shorter ones would be mostly rounding errors.
            int count = 1;
            while (2 * count < sizeOf(all) && all[all.size() - count - 1] > 1e-4 * all.back())
                ++count;
            for (const float square : all.last(count))
                squares.push_back(std::max(square, 1e-20F));
            return count;
        });
    Matrix<float> directions = m_blas.product(scaledRows(mixes, squares, -0.5), images);
    removeKnown(directions);
    return directions;
}

} // namespace tightrope
