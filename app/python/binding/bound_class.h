#pragma once

#include "app/python/binding/conversions.h"
#include "core/support/input_error.h"

#include <array>
#include <cstring>
#include <memory>

// C++ classes as Python's, with lambdas as their methods.
namespace tightrope::python
{

/// Turns an exception into Python's.
template <class Work>
PyObject* guarded(Work work) noexcept
{
    try {
        try {
            return work().release();
        } catch (const InputError& error) {
            PyErr_SetObject(PyExc_ValueError, toPython(std::string_view(error.what())).get());
        }
    } catch (const PythonError&) {
        // It is set.
    } catch (const std::bad_alloc&) {
        PyErr_NoMemory();
    } catch (const std::exception& error) {
        PyErr_SetString(PyExc_RuntimeError, error.what());
    } catch (...) {
        PyErr_SetString(PyExc_RuntimeError, "the solver has failed");
    }
    return nullptr;
}

template <class Value>
class BoundClass
{
public:
    /// The lambda captures nothing, and takes the value first. Its other parameters may be of any type that take()
    /// reads, or an Object.
    template <class Lambda>
    static void define(const char* name, Lambda /*method*/)
    {
        const PyCFunction function = [](PyObject* self, PyObject* arguments) {
            return guarded(
                [&] { return call(&Lambda::operator(), Object::sharing(self), Object::sharing(arguments)); });
        };
        methods().push_back({name, function, METH_VARARGS, nullptr});
    }

    /// Once all methods are defined. In Python, the class makes an empty value.
    static void addTo(const Object& module, const char* fullName)
    {
        methods().push_back({});
        std::array<PyType_Slot, 4> slots{{{Py_tp_new, reinterpret_cast<void*>(create)},
                                          {Py_tp_dealloc, reinterpret_cast<void*>(destroy)},
                                          {Py_tp_methods, methods().data()}}};
        PyType_Spec spec{fullName, sizeof(Instance), 0, Py_TPFLAGS_DEFAULT, slots.data()};
        s_type = Object(PyType_FromSpec(&spec)).release();
        if (PyObject_SetAttrString(module.get(), std::strrchr(fullName, '.') + 1, s_type) != 0)
            throw PythonError();
    }

    static Value& of(const Object& object)
    {
        if (reinterpret_cast<PyObject*>(Py_TYPE(object.get())) != s_type)
            raise(PyExc_TypeError, "an argument is of another class");
        return *reinterpret_cast<Instance*>(object.get())->value;
    }

    static Object wrap(std::unique_ptr<Value> value)
    {
        Object object(PyType_GenericAlloc(reinterpret_cast<PyTypeObject*>(s_type), 0));
        reinterpret_cast<Instance*>(object.get())->value = value.release();
        return object;
    }

private:
    struct Instance {
        PyObject head;
        Value* value;
    };

    template <class Parameter>
    static auto argument(const Object& object)
    {
        if constexpr (std::is_same_v<Parameter, Object>)
            return object;
        else
            return as<Parameter>(object);
    }

    template <class Returned, class Lambda, class Self, class... Parameters>
    static Object call(Returned (Lambda::* /*method*/)(Self, Parameters...) const, const Object& self,
                       const Object& arguments)
    {
        return [&]<std::size_t... Indices>(std::index_sequence<Indices...>)
        {
            const auto invoke = [&] {
                return Lambda()(of(self), argument<std::remove_cvref_t<Parameters>>(arguments.at(Indices))...);
            };
            if constexpr (std::is_void_v<Returned>) {
                invoke();
                return none();
            } else {
                return toPython(invoke());
            }
        }
        (std::index_sequence_for<Parameters...>());
    }

    static PyObject* create(PyTypeObject* /*type*/, PyObject* /*arguments*/, PyObject* /*keywords*/)
    {
        return guarded([] { return wrap(std::make_unique<Value>()); });
    }

    static void destroy(PyObject* object)
    {
        delete reinterpret_cast<Instance*>(object)->value;
        PyObject_Free(object);
        Py_DecRef(s_type);
    }

    static std::vector<PyMethodDef>& methods()
    {
        static std::vector<PyMethodDef> all;
        return all;
    }

    static inline PyObject* s_type = nullptr;
};

} // namespace tightrope::python
