#pragma once

#include "core/support/blas.h"

namespace tightrope
{

/// Finds the nearest positive semidefinite matrix that has a given trace, and that is zero along some equations: the
/// eigenvalues are lowered alike and cut off at zero. Only the leading eigenvectors matter, and these move little
/// between the iterations of ADMM. So where they are few, it can improve the last ones in the place of a full
/// decomposition (Rontsis, Goulart and Nakatsukasa 2022).
class ConeProjection
{
public:
    /// The equations are independent rows. The library must outlive it.
    ConeProjection(Matrix<float> equations, float trace, const Blas& blas);

    /// An exact one also finds the eigenvectors that have newly risen.
    void project(const Matrix<float>& symmetric, bool isExact, Matrix<float>& out);
    /// The matrix on the vectors that satisfy the equations.
    Matrix<float> restricted(Matrix<float> symmetric) const { return m_blas.restrict(std::move(symmetric), m_basis); }
    double work() const { return m_work; }

private:
    /// Takes the eigenvalues in rising order, and returns how many of the last vectors are to be followed.
    int takeEigenvalues(std::span<const float> values);
    Matrix<float> newDirections(Matrix<float> images) const;

    const Blas& m_blas;
    Blas::Complement m_basis;
    /// Orthonormal rows that span the equations.
    Matrix<float> m_normals;
    float m_trace;
    /// The leading eigenvectors as rows, and what is left of the eigenvalues of the last few.
    Matrix<float> m_vectors;
    std::vector<float> m_values;
    double m_work = 0;
};

/// The measured price of a full decomposition.
inline double eigenWork(int size)
{
    return size * (300 + size * (32 + 0.055 * size));
}

} // namespace tightrope
