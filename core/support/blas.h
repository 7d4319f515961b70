#pragma once

#include "core/support/matrix.h"

#include <functional>

namespace tightrope
{

/// OpenBLAS with its LAPACK, in single precision. It is loaded on first use, since that takes longer than a small model
/// does. While an object of this class lives, the library keeps to the calling thread. No bound rests on its results.
class Blas
{
public:
    /// Throws BackendFailure if the library is missing.
    Blas();
    ~Blas();
    Blas(const Blas&) = delete;
    Blas& operator=(const Blas&) = delete;

    float dot(std::span<const float> first, std::span<const float> second) const;
    void addScaled(std::span<float> target, float factor, std::span<const float> source) const;
    /// The products of each row of the first with each of the second.
    Matrix<float> rowProducts(const Matrix<float>& first, const Matrix<float>& second) const;
    void rowProducts(const Matrix<float>& first, const Matrix<float>& second, Matrix<float>& out) const;
    Matrix<float> product(const Matrix<float>& left, const Matrix<float>& right) const;
    /// The sum of v v' over the rows v.
    void sumOfSquares(const Matrix<float>& rows, Matrix<float>& out) const;
    /// Reads only the lower triangle of `symmetric`.
    void multiply(const Matrix<float>& symmetric, const Matrix<float>& right, Matrix<float>& out) const;

    /// An orthonormal basis of the vectors at right angles to some independent ones, as Householder reflections.
    struct Complement {
        Matrix<float> reflections;
        std::vector<float> factors;
    };
    Complement complementOf(Matrix<float> rows) const;
    /// A symmetric matrix in that basis.
    Matrix<float> restrict(Matrix<float> symmetric, const Complement& basis) const;
    /// Rows that are given in that basis, in the usual one.
    Matrix<float> expand(const Matrix<float>& rows, const Complement& basis) const;
    /// An orthonormal basis of the independent ones themselves.
    Matrix<float> normalsOf(const Complement& basis) const;

    /// These two read only the lower triangle, and throw BackendFailure if LAPACK fails.
    float lowestEigenvalue(Matrix<float> symmetric) const;
    /// `choose` gets all eigenvalues in rising order, and says how many of the last are wanted. Returns their
    /// eigenvectors as rows.
    Matrix<float> eigenvectors(Matrix<float> symmetric, const std::function<int(std::span<const float>)>& choose) const;

private:
    struct Library;
    static Library& load();
    void reflect(Matrix<float>& rows, const Complement& basis) const;

    Library& m_library;
};

} // namespace tightrope
