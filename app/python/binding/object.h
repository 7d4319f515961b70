#pragma once

// Only Python's stable interface is used, so one build loads in every version from 3.8 on.
#define Py_LIMITED_API 0x03080000
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <utility>

namespace tightrope::python
{

/// Python has its exception set already.
struct PythonError {
};

[[noreturn]] inline void raise(PyObject* kind, const char* message)
{
    PyErr_SetString(kind, message);
    throw PythonError();
}

/// An owned reference.
class Object
{
public:
    /// Takes what a function of Python's has returned, where null means an error.
    explicit Object(PyObject* owned)
        : m_object(owned)
    {
        if (!owned)
            throw PythonError();
    }
    static Object sharing(PyObject* borrowed)
    {
        Py_IncRef(borrowed);
        return Object(borrowed);
    }
    Object(const Object& other)
        : Object(sharing(other.m_object))
    {
    }
    Object(Object&& other) noexcept
        : m_object(other.release())
    {
    }
    Object& operator=(const Object&) = delete;
    ~Object() { Py_DecRef(m_object); }

    PyObject* get() const { return m_object; }
    PyObject* release() { return std::exchange(m_object, nullptr); }
    bool isNone() const { return m_object == Py_None; }

    Object attribute(const char* name) const { return Object(PyObject_GetAttrString(m_object, name)); }
    Object item(const char* key) const { return Object(PyMapping_GetItemString(m_object, key)); }
    Object at(Py_ssize_t index) const { return Object(PySequence_GetItem(m_object, index)); }

private:
    PyObject* m_object;
};

/// Lets other Python threads go on meanwhile. The work must not touch Python.
template <class Work>
auto withoutGil(Work work)
{
    struct Released {
        PyThreadState* state = PyEval_SaveThread();
        ~Released() { PyEval_RestoreThread(state); }
    } const released;
    return work();
}

} // namespace tightrope::python
