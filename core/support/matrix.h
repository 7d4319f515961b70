#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace tightrope
{

/// Row by row, and zero at first.
template <class Value>
class Matrix
{
public:
    Matrix() = default;
    Matrix(int rows, int columns)
        : m_rows(rows)
        , m_columns(columns)
        , m_values(static_cast<std::size_t>(rows) * columns)
    {
    }

    int rows() const { return m_rows; }
    int columns() const { return m_columns; }
    Value* operator[](int row) { return m_values.data() + static_cast<std::size_t>(row) * m_columns; }
    const Value* operator[](int row) const { return m_values.data() + static_cast<std::size_t>(row) * m_columns; }
    std::span<Value> values() { return m_values; }
    std::span<const Value> values() const { return m_values; }

private:
    int m_rows = 0;
    int m_columns = 0;
    std::vector<Value> m_values;
};

} // namespace tightrope
