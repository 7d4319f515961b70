#include "core/support/blas.h"

#include "core/support/backend_failure.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <dlfcn.h>
#include <mutex>
#include <string>

// Fortran stores a matrix by columns, so to it each of ours is transposed, and our lower triangle is its upper one.
namespace tightrope
{
namespace
{

constexpr const char* blasLibraryName = "libopenblas.so.0";
/// LAPACK works in blocks of up to this many columns, and needs room for one.
constexpr int blockSize = 64;

template <class Value>
const Value* addressOf(const Value& number)
{
    return &number;
}

template <class Value>
Value* addressOf(Value* const& array)
{
    return array;
}

template <std::size_t Size>
const char* addressOf(const char (&letter)[Size])
{
    return letter;
}

/// Fortran takes everything by address.
template <class Result = void, class... Arguments>
Result callFortran(void* routine, const Arguments&... arguments)
{
    return reinterpret_cast<Result (*)(decltype(addressOf(arguments))...)>(routine)(addressOf(arguments)...);
}

/// It also takes the length of each letter at the end, and LAPACK has up to three.
template <class... Arguments>
void callLapack(void* routine, const Arguments&... arguments)
{
    int status = 0;
    using Routine = void (*)(decltype(addressOf(arguments))..., int*, std::size_t, std::size_t, std::size_t);
    reinterpret_cast<Routine>(routine)(addressOf(arguments)..., &status, 1, 1, 1);
    if (status != 0)
        throw BackendFailure("LAPACK failed with the code " + std::to_string(status));
}

struct Tridiagonal {
    Tridiagonal(void* reduce, Matrix<float>& symmetric)
        : diagonal(symmetric.rows())
        , beside(symmetric.rows())
        , factors(symmetric.rows())
        , work(static_cast<std::size_t>(blockSize) * (symmetric.rows() + 2 * blockSize))
    {
        const int size = symmetric.rows();
        callLapack(reduce, "U", size, symmetric[0], size, diagonal.data(), beside.data(), factors.data(), work.data(),
                   sizeOf(work));
    }

    std::vector<float> diagonal;
    std::vector<float> beside;
    std::vector<float> factors;
    std::vector<float> work;
};

} // namespace

struct Blas::Library {
    void* find(const char* name) const
    {
        if (void* routine = handle ? dlsym(handle, name) : nullptr)
            return routine;
        throw BackendFailure(std::string(blasLibraryName) + " could not be loaded, or lacks " + name);
    }

    void* handle = dlopen(blasLibraryName, RTLD_LAZY | RTLD_LOCAL);
    void* sdot = find("sdot_");
    void* saxpy = find("saxpy_");
    void* sgemm = find("sgemm_");
    void* ssymm = find("ssymm_");
    void* ssyrk = find("ssyrk_");
    void* sgeqrf = find("sgeqrf_");
    void* sormqr = find("sormqr_");
    void* ssytrd = find("ssytrd_");
    void* ssterf = find("ssterf_");
    void* sstedc = find("sstedc_");
    void* sormtr = find("sormtr_");
    int (*threads)() = reinterpret_cast<int (*)()>(find("openblas_get_num_threads"));
    void (*setThreads)(int) = reinterpret_cast<void (*)(int)>(find("openblas_set_num_threads"));
    /// The build without threads has no locks either.
    bool isThreadSafe = reinterpret_cast<int (*)()>(find("openblas_get_parallel"))() != 0;

    /// The number of threads is the whole process's, so a host such as NumPy gets its own back.
    std::mutex mutex;
    int users = 0;
    int hostsThreads = 1;
};

Blas::Library& Blas::load()
{
    static Library library;
    if (!library.isThreadSafe)
        throw BackendFailure(std::string(blasLibraryName) + " is a build that threads cannot share");
    return library;
}

Blas::Blas()
    : m_library(load())
{
    const std::lock_guard lock(m_library.mutex);
    if (m_library.users++ == 0)
        m_library.hostsThreads = m_library.threads();
    m_library.setThreads(1);
}

Blas::~Blas()
{
    const std::lock_guard lock(m_library.mutex);
    if (--m_library.users == 0)
        m_library.setThreads(m_library.hostsThreads);
}

float Blas::dot(std::span<const float> first, std::span<const float> second) const
{
    return callFortran<float>(m_library.sdot, sizeOf(first), first.data(), 1, second.data(), 1);
}

void Blas::addScaled(std::span<float> target, float factor, std::span<const float> source) const
{
    callFortran(m_library.saxpy, sizeOf(target), factor, source.data(), 1, target.data(), 1);
}

Matrix<float> Blas::rowProducts(const Matrix<float>& first, const Matrix<float>& second) const
{
    Matrix<float> out(first.rows(), second.rows());
    rowProducts(first, second, out);
    return out;
}

void Blas::rowProducts(const Matrix<float>& first, const Matrix<float>& second, Matrix<float>& out) const
{
    const int length = first.columns();
    callFortran(m_library.sgemm, "T", "N", second.rows(), first.rows(), length, 1.0F, second[0], length, first[0],
                length, 0.0F, out[0], second.rows());
}

Matrix<float> Blas::product(const Matrix<float>& left, const Matrix<float>& right) const
{
    Matrix<float> out(left.rows(), right.columns());
    callFortran(m_library.sgemm, "N", "N", right.columns(), left.rows(), left.columns(), 1.0F, right[0],
                right.columns(), left[0], left.columns(), 0.0F, out[0], right.columns());
    return out;
}

void Blas::multiply(const Matrix<float>& symmetric, const Matrix<float>& right, Matrix<float>& out) const
{
    const int size = right.rows();
    const int length = right.columns();
    callFortran(m_library.ssymm, "R", "U", length, size, 1.0F, symmetric[0], size, right[0], length, 0.0F, out[0],
                length);
}

Blas::Complement Blas::complementOf(Matrix<float> rows) const
{
    std::vector<float> factors(rows.rows());
    std::vector<float> work(static_cast<std::size_t>(blockSize) * rows.columns());
    callLapack(m_library.sgeqrf, rows.columns(), rows.rows(), rows[0], rows.columns(), factors.data(), work.data(),
               sizeOf(work));
    return {std::move(rows), std::move(factors)};
}

Matrix<float> Blas::restrict(Matrix<float> symmetric, const Complement& basis) const
{
    const int size = symmetric.rows();
    const int count = basis.reflections.rows();
    // LAPACK writes into the reflections while it uses them.
    Matrix<float> reflections = basis.reflections;
    std::vector<float> work(static_cast<std::size_t>(blockSize) * (size + 2 * blockSize));
    callLapack(m_library.sormqr, "R", "N", size, size, count, reflections[0], size, basis.factors.data(), symmetric[0],
               size, work.data(), sizeOf(work));
    callLapack(m_library.sormqr, "L", "T", size, size - count, count, reflections[0], size, basis.factors.data(),
               symmetric[count], size, work.data(), sizeOf(work));
    Matrix<float> restricted(size - count, size - count);
    for (int row = count; row < size; ++row)
        std::copy_n(symmetric[row] + count, size - count, restricted[row - count]);
    return restricted;
}

void Blas::reflect(Matrix<float>& rows, const Complement& basis) const
{
    const int size = rows.columns();
    Matrix<float> reflections = basis.reflections;
    std::vector<float> work(static_cast<std::size_t>(blockSize) * (size + 2 * blockSize));
    callLapack(m_library.sormqr, "L", "N", size, rows.rows(), reflections.rows(), reflections[0], size,
               basis.factors.data(), rows[0], size, work.data(), sizeOf(work));
}

Matrix<float> Blas::expand(const Matrix<float>& rows, const Complement& basis) const
{
    Matrix<float> whole(rows.rows(), basis.reflections.columns());
    for (int row = 0; row < rows.rows(); ++row)
        std::copy_n(rows[row], rows.columns(), whole[row] + basis.reflections.rows());
    reflect(whole, basis);
    return whole;
}

Matrix<float> Blas::normalsOf(const Complement& basis) const
{
    Matrix<float> normals(basis.reflections.rows(), basis.reflections.columns());
    for (int row = 0; row < normals.rows(); ++row)
        normals[row][row] = 1;
    reflect(normals, basis);
    return normals;
}

void Blas::sumOfSquares(const Matrix<float>& rows, Matrix<float>& out) const
{
    const int size = rows.columns();
    callFortran(m_library.ssyrk, "U", "N", size, rows.rows(), 1.0F, rows[0], size, 0.0F, out[0], size);
    for (int row = 0; row < size; ++row)
        for (int column = 0; column < row; ++column)
            out[column][row] = out[row][column];
}

float Blas::lowestEigenvalue(Matrix<float> symmetric) const
{
    Tridiagonal form(m_library.ssytrd, symmetric);
    callLapack(m_library.ssterf, symmetric.rows(), form.diagonal.data(), form.beside.data());
    return form.diagonal[0];
}

Matrix<float> Blas::eigenvectors(Matrix<float> symmetric,
                                 const std::function<int(std::span<const float>)>& choose) const
{
    const int size = symmetric.rows();
    Tridiagonal form(m_library.ssytrd, symmetric);
    Matrix<float> all(size, size);
    std::vector<float> work(static_cast<std::size_t>(size + 4) * size + 1);
    std::vector<int> indices(5 * size + 3);
    callLapack(m_library.sstedc, "I", size, form.diagonal.data(), form.beside.data(), all[0], size, work.data(),
               sizeOf(work), indices.data(), sizeOf(indices));
    Matrix<float> chosen(choose(form.diagonal), size);
    std::ranges::copy(all.values().last(chosen.values().size()), chosen[0]);
    callLapack(m_library.sormtr, "L", "U", "N", size, chosen.rows(), symmetric[0], size, form.factors.data(), chosen[0],
               size, form.work.data(), sizeOf(form.work));
    return chosen;
}

} // namespace tightrope
