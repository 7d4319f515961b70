#include "app/python/binding/conversions.h"

#include <limits>

namespace tightrope::python
{
namespace
{

template <class Value>
constexpr const char* typeCode = std::is_same_v<Value, int> ? "<i4" : "<f8";

template <class Value>
std::span<const Value> borrow(const Object& array)
{
    const Object layout = array.attribute("__array_interface__");
    const void* start = PyLong_AsVoidPtr(layout.item("data").at(0).get());
    const std::size_t size = PyLong_AsSize_t(array.attribute("size").get());
    if (PyErr_Occurred())
        throw PythonError();
    if (size > 0
        && (as<std::string>(layout.item("typestr")) != typeCode<Value> || !layout.item("strides").isNone()
            || reinterpret_cast<std::uintptr_t>(start) % alignof(Value) != 0))
        raise(PyExc_TypeError, "expected an aligned, contiguous array of the core's own type");
    return {static_cast<const Value*>(start), size};
}

template <class Value>
Object arrayOf(const std::vector<Value>& values)
{
    const Object memory(PyByteArray_FromStringAndSize(reinterpret_cast<const char*>(values.data()),
                                                      std::ssize(values) * static_cast<Py_ssize_t>(sizeof(Value))));
    const Object numpy(PyImport_ImportModule("numpy"));
    return Object(PyObject_CallMethod(numpy.get(), "frombuffer", "Os", memory.get(), typeCode<Value>));
}

} // namespace

void take(const Object& object, int& value)
{
    const long wide = PyLong_AsLong(object.get());
    if (wide == -1 && PyErr_Occurred())
        throw PythonError();
    if (!std::in_range<int>(wide))
        raise(PyExc_ValueError, "a whole number is out of range");
    value = static_cast<int>(wide);
}

void take(const Object& object, double& value)
{
    value = PyFloat_AsDouble(object.get());
    if (value == -1 && PyErr_Occurred())
        throw PythonError();
}

void take(const Object& object, bool& value)
{
    value = as<int>(object) != 0;
}

void take(const Object& object, std::string& value)
{
    const Object bytes = PyBytes_Check(object.get()) ? object : Object(PyUnicode_AsUTF8String(object.get()));
    value.assign(PyBytes_AsString(bytes.get()), PyBytes_Size(bytes.get()));
}

void take(const Object& object, std::filesystem::path& value)
{
    PyObject* bytes = nullptr;
    PyUnicode_FSConverter(object.get(), &bytes);
    value = as<std::string>(Object(bytes));
}

void take(const Object& object, std::span<const int>& values)
{
    values = borrow<int>(object);
}

void take(const Object& object, std::span<const double>& values)
{
    values = borrow<double>(object);
}

Object none()
{
    return Object::sharing(Py_None);
}

Object toPython(int value)
{
    return Object(PyLong_FromLong(value));
}

Object toPython(double value)
{
    return Object(PyFloat_FromDouble(value));
}

Object toPython(bool value)
{
    return Object(PyBool_FromLong(value ? 1 : 0));
}

Object toPython(std::string_view text)
{
    return Object(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

Object bytesOf(std::string_view bytes)
{
    return Object(PyBytes_FromStringAndSize(bytes.data(), std::ssize(bytes)));
}

Object toPython(const std::vector<int>& values)
{
    return arrayOf(values);
}

Object toPython(const std::vector<double>& values)
{
    return arrayOf(values);
}

Object emptyList()
{
    return Object(PyList_New(0));
}

void append(const Object& list, const Object& item)
{
    if (PyList_Append(list.get(), item.get()) != 0)
        throw PythonError();
}

Object dictionaryOf(const std::vector<Field>& fields)
{
    Object dictionary(PyDict_New());
    for (const Field& field : fields)
        if (PyDict_SetItem(dictionary.get(), field.key.get(), field.value.get()) != 0)
            throw PythonError();
    return dictionary;
}

} // namespace tightrope::python
