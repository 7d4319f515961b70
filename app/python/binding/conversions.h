#pragma once

#include "app/python/binding/object.h"

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

// Values on their way between C++ and Python. Arrays cross without NumPy's headers, whose binary layout changes.
namespace tightrope::python
{

void take(const Object& object, int& value);
void take(const Object& object, double& value);
void take(const Object& object, bool& value);
/// From str or bytes.
void take(const Object& object, std::string& value);
void take(const Object& object, std::filesystem::path& value);
/// These two borrow the memory of an array, which must have just that type and be contiguous.
void take(const Object& object, std::span<const int>& values);
void take(const Object& object, std::span<const double>& values);
template <class First, class Second>
void take(const Object& object, std::pair<First, Second>& pair);

/// From a list or a tuple, and numbers also from an array.
template <class Item>
void take(const Object& object, std::vector<Item>& items)
{
    if constexpr (std::is_arithmetic_v<Item>) {
        if (std::span<const Item> array; !PyList_Check(object.get()) && !PyTuple_Check(object.get())) {
            take(object, array);
            return items.assign(array.begin(), array.end());
        }
    }
    const Py_ssize_t count = PySequence_Size(object.get());
    if (count < 0)
        throw PythonError();
    items.resize(count);
    for (Py_ssize_t index = 0; index < count; ++index)
        take(object.at(index), items[index]);
}

template <class First, class Second>
void take(const Object& object, std::pair<First, Second>& pair)
{
    take(object.at(0), pair.first);
    take(object.at(1), pair.second);
}

template <class Value>
Value as(const Object& object)
{
    Value value{};
    take(object, value);
    return value;
}

inline Object toPython(Object object)
{
    return object;
}
Object none();
Object toPython(int value);
Object toPython(double value);
Object toPython(bool value);
/// A file's names need not be UTF-8, and get replacement characters where they are not.
Object toPython(std::string_view text);
Object bytesOf(std::string_view bytes);
/// These two make arrays of NumPy's.
Object toPython(const std::vector<int>& values);
Object toPython(const std::vector<double>& values);

Object emptyList();
void append(const Object& list, const Object& item);

template <class Range, class Convert>
Object listOf(const Range& items, Convert convert)
{
    Object list = emptyList();
    for (const auto& item : items)
        append(list, convert(item));
    return list;
}

template <class Item>
Object toPython(const std::vector<Item>& items)
{
    return listOf(items, [](const Item& item) { return toPython(item); });
}

template <class Value>
Object toPython(const std::optional<Value>& value)
{
    return value ? toPython(*value) : none();
}

template <class... Values>
Object tupleOf(const Values&... values)
{
    return Object(PyTuple_Pack(sizeof...(values), toPython(values).get()...));
}

/// An entry of a dictionary.
struct Field {
    template <class Value>
    Field(std::string_view name, const Value& given)
        : key(toPython(name))
        , value(toPython(given))
    {
    }

    Object key;
    Object value;
};

Object dictionaryOf(const std::vector<Field>& fields);

} // namespace tightrope::python
