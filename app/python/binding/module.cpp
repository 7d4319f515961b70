#include "app/python/binding/module.h"

PyMODINIT_FUNC PyInit__core()
{
    using namespace tightrope::python;
    static PyModuleDef definition{
        PyModuleDef_HEAD_INIT, "tightrope._core", nullptr, -1, nullptr, nullptr, nullptr, nullptr, nullptr};
    return guarded([] {
        Object module(PyModule_Create(&definition));
        if (PyModule_AddStringConstant(module.get(), "version", TIGHTROPE_VERSION) != 0)
            throw PythonError();
        defineBuilding();
        defineEditing();
        defineSolving(module);
        defineMessages(module);
        BoundProblem::addTo(module, "tightrope._core.Problem");
        return module;
    });
}
