// The installed C++ interface as it stands. What makes it pleasant in Python is written in Python.
// Arrays cross as plain buffers. pybind11/numpy.h must stay out: it depends on NumPy's binary layout, which changes.
#include "core/support/input_error.h"

#include <bit>
#include <map>
#include <mutex>
#include <optional>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>
#include <tightrope/tightrope.h>

namespace py = pybind11;
using namespace tightrope;

namespace
{

using OptionTexts = std::vector<std::pair<std::string, std::string>>;

/// Lends the memory of a Python buffer, which must hold `Value`s end to end.
template <class Value>
class Borrowed
{
public:
    explicit Borrowed(const py::buffer& buffer)
        : m_info(buffer.request())
    {
        const std::string code = py::format_descriptor<Value>::format();
        const char* const ownOrder = std::endian::native == std::endian::little ? "<" : ">";
        const bool hasType = m_info.format == code || m_info.format == ownOrder + code;
        const bool isAligned = reinterpret_cast<std::uintptr_t>(m_info.ptr) % alignof(Value) == 0;
        if (m_info.size > 0 && !(hasType && isAligned && PyBuffer_IsContiguous(m_info.view(), 'C')))
            throw py::type_error("expected an aligned, contiguous buffer of the format " + code);
    }

    operator std::span<const Value>() const
    {
        return {static_cast<const Value*>(m_info.ptr), static_cast<std::size_t>(m_info.size)};
    }

private:
    py::buffer_info m_info;
};

/// A list that Python sees as a writable buffer, on which it makes an array without another copy.
template <class Value>
struct Buffer {
    std::vector<Value> values;
};

template <class Value>
void bindBuffer(py::module_& module, const char* name)
{
    py::class_<Buffer<Value>>(module, name, py::buffer_protocol()).def_buffer([](Buffer<Value>& buffer) {
        return py::buffer_info(buffer.values.data(), std::ssize(buffer.values));
    });
}

/// A property that gives a copy of a list of numbers.
template <class Owner, class Value>
auto asBuffer(std::vector<Value> Owner::*list)
{
    return [list](const Owner& owner) { return Buffer<Value>{owner.*list}; };
}

/// A file's names need not be UTF-8.
std::vector<py::bytes> asBytes(const std::vector<std::string>& names)
{
    return {names.begin(), names.end()};
}

/// Lets one Python thread watch and stop a run in another. The solver's own threads never touch Python.
class Control
{
public:
    Settings settingsWith(OptionTexts options)
    {
        const auto note = [this](double lower, double upper) {
            const std::lock_guard lock(m_mutex);
            m_news = {lower, upper};
        };
        return {.options = std::move(options), .onProgress = note, .stop = m_stop.get_token()};
    }

    void stop() { m_stop.request_stop(); }

    std::optional<std::pair<double, double>> takeNews()
    {
        const std::lock_guard lock(m_mutex);
        return std::exchange(m_news, std::nullopt);
    }

private:
    std::stop_source m_stop;
    std::mutex m_mutex;
    std::optional<std::pair<double, double>> m_news;
};

void bindQuestion(py::module_& module)
{
    py::class_<Control>(module, "Control")
        .def(py::init())
        .def("stop", &Control::stop)
        .def("take_news", &Control::takeNews);
    py::class_<Question>(module, "Question")
        .def(py::init())
        .def_readwrite("allowed", &Question::allowed)
        .def_readwrite("fixings", &Question::fixings)
        .def_readwrite("evidence", &Question::evidence)
        .def_readwrite("sample", &Question::sample)
        .def_readwrite("likelihoods", &Question::likelihoods)
        .def_readwrite("complete", &Question::complete)
        .def_readwrite("start", &Question::start)
        .def_readwrite("best", &Question::best)
        .def_readwrite("within", &Question::within)
        .def_readwrite("distance", &Question::distance)
        .def_readwrite("margins", &Question::margins);
}

void bindAnswers(py::module_& module)
{
    py::class_<Solution>(module, "Solution")
        .def_readonly("status", &Solution::status)
        .def_property_readonly("labeling", asBuffer(&Solution::labeling))
        .def_readonly("energy", &Solution::energy)
        .def_readonly("lower_bound", &Solution::lowerBound)
        .def_property_readonly("hard_nodes", asBuffer(&Solution::hardNodes))
        .def_readonly("warnings", &Solution::warnings);
    py::class_<Answer::Listed>(module, "Listed")
        .def_property_readonly("labeling", asBuffer(&Answer::Listed::labeling))
        .def_readonly("energy", &Answer::Listed::energy)
        .def_readonly("proved", &Answer::Listed::isProved);
    py::class_<Answer>(module, "Answer")
        .def_readonly("solution", &Answer::solution)
        .def_readonly("lp_bound", &Answer::lpBound)
        .def_readonly("objective", &Answer::objective)
        .def_readonly("conflict", &Answer::conflict)
        .def_property_readonly("matching", asBuffer(&Answer::matching))
        .def_readonly("listed", &Answer::list)
        .def_readonly("list_complete", &Answer::isListComplete)
        .def_property_readonly("margins", asBuffer(&Answer::margins))
        .def_readonly("margins_proved", &Answer::areMarginsProved)
        .def_property_readonly("runners_up", asBuffer(&Answer::runnersUp));
    using Region = Diagnosis::HardRegion;
    using Cycle = Diagnosis::FrustratedCycle;
    py::class_<Region>(module, "Region")
        .def_property_readonly("nodes", asBuffer(&Region::nodes))
        .def_readonly("gap", &Region::gap)
        .def_readonly("cause", &Region::cause);
    py::class_<Cycle>(module, "Cycle")
        .def_property_readonly("nodes", asBuffer(&Cycle::nodes))
        .def_property_readonly("labels", asBuffer(&Cycle::labels))
        .def_readonly("label_sets", &Cycle::labelSets)
        .def_readonly("gain", &Cycle::gain);
    py::class_<Diagnosis>(module, "Diagnosis")
        .def_readonly("verdict", &Diagnosis::verdict)
        .def_readonly("reason", &Diagnosis::reason)
        .def_readonly("solution", &Diagnosis::solution)
        .def_readonly("lp_bound", &Diagnosis::lpBound)
        .def_readonly("tightened_bound", &Diagnosis::tightenedBound)
        .def_readonly("regions", &Diagnosis::regions)
        .def_readonly("cycles", &Diagnosis::cycles);
}

void bindProblem(py::module_& module)
{
    const py::call_guard<py::gil_scoped_release> withoutGil;
    const auto read = [](const std::filesystem::path& path, const std::string& format, const std::string& values,
                         const std::string& part) {
        return std::unique_ptr<Problem>(new Problem(Problem::readAs(path, {format, values, part})));
    };
    const auto addVariables = [](Problem& problem, int labels, const py::buffer& costs) {
        return problem.addVariables(labels, Borrowed<double>(costs));
    };
    const auto addTables = [](Problem& problem, const py::buffer& scopes, const std::vector<int>& shape,
                              const py::buffer& costs, const py::buffer& weights) {
        problem.addTables(Borrowed<int>(scopes), shape, Borrowed<double>(costs), Borrowed<double>(weights));
    };
    const auto addGrid = [](Problem& problem, int rows, int columns, int labels, const py::buffer& costs,
                            const py::buffer& pairwise, const py::buffer& weights) {
        return problem.addGrid(rows, columns, labels, Borrowed<double>(costs), Borrowed<double>(pairwise),
                               Borrowed<double>(weights));
    };
    const auto ask = [](const Problem& problem, const Question& question, const OptionTexts& options,
                        Control& control) { return problem.ask(question, control.settingsWith(options)); };
    const auto explain = [](const Problem& problem, const Question& question, const OptionTexts& options,
                            Control& control) { return problem.explain(question, control.settingsWith(options)); };
    const auto variableName = [](const Problem& problem, int variable) {
        return py::bytes(problem.variableName(variable));
    };
    const auto labelName = [](const Problem& problem, int variable, int label) {
        return py::bytes(problem.labelName(variable, label));
    };
    const auto givenLabelNames = [](const Problem& problem) {
        std::map<int, std::vector<py::bytes>> named;
        for (int variable = 0; variable < problem.variableCount(); ++variable)
            if (const std::vector<std::string> names = problem.labelNames(variable); !names.empty())
                named[variable] = asBytes(names);
        return named;
    };
    const auto terms = [](const Problem& problem) {
        std::vector<std::pair<py::bytes, int>> listed;
        for (const auto& [name, factors] : problem.terms())
            listed.emplace_back(py::bytes(name), factors);
        return listed;
    };
    py::class_<Problem>(module, "Problem")
        .def(py::init())
        .def(py::init<const Problem&>())
        .def_static("read", read, withoutGil)
        .def("write", &Problem::write, withoutGil)
        .def("add_variable", &Problem::addNamedVariable)
        .def("add_variables", addVariables)
        .def("add_table", &Problem::addTable)
        .def("add_tables", addTables)
        .def("add_grid", addGrid)
        .def("add_potts", &Problem::addPotts)
        .def("add_potts_by_name", &Problem::addPottsByName)
        .def("add_all_different", &Problem::addAllDifferent)
        .def("add_all_different_by_name", &Problem::addAllDifferentByName)
        .def("set_term", &Problem::setTerm)
        .def("terms", terms)
        .def("variable_count", &Problem::variableCount)
        .def("label_count", &Problem::labelCount)
        .def("variable_name", variableName)
        .def("label_name", labelName)
        .def("given_variable_names", [](const Problem& problem) { return asBytes(problem.variableNames()); })
        .def("given_label_names", givenLabelNames)
        .def("find_variable", &Problem::findVariable)
        .def("reading", &Problem::reading)
        .def("warnings", &Problem::warnings)
        .def("energy", &Problem::energy)
        .def("ask", ask, withoutGil)
        .def("explain", explain, withoutGil);
}

} // namespace

PYBIND11_MODULE(_core, module)
{
    module.attr("version") = TIGHTROPE_VERSION;
    py::register_local_exception_translator([](std::exception_ptr thrown) {
        try {
            std::rethrow_exception(std::move(thrown));
        } catch (const InputError& error) {
            const py::object message = py::bytes(error.what()).attr("decode")("utf-8", "replace");
            PyErr_SetObject(PyExc_ValueError, message.ptr());
        }
    });
    bindBuffer<int>(module, "IntegerBuffer");
    bindBuffer<double>(module, "FloatBuffer");
    bindQuestion(module);
    bindAnswers(module);
    bindProblem(module);
}
