// The installed C++ interface as it stands. What makes it pleasant in Python is written in Python.
#include "core/support/input_error.h"

#include <mutex>
#include <optional>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>
#include <tightrope/tightrope.h>

namespace py = pybind11;
using namespace tightrope;

namespace
{

template <class Value>
using Array = py::array_t<Value, py::array::c_style>;
using OptionTexts = std::vector<std::pair<std::string, std::string>>;

template <class Value>
std::span<const Value> spanOf(const Array<Value>& array)
{
    return {array.data(), static_cast<std::size_t>(array.size())};
}

/// A property that gives a list of numbers as an array.
template <class Owner, class Value>
auto asArray(std::vector<Value> Owner::*list)
{
    return [list](const Owner& owner) {
        return Array<Value>(static_cast<py::ssize_t>((owner.*list).size()), (owner.*list).data());
    };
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
        .def_property_readonly("labeling", asArray(&Solution::labeling))
        .def_readonly("energy", &Solution::energy)
        .def_readonly("lower_bound", &Solution::lowerBound)
        .def_property_readonly("hard_nodes", asArray(&Solution::hardNodes))
        .def_readonly("warnings", &Solution::warnings);
    py::class_<Answer::Listed>(module, "Listed")
        .def_property_readonly("labeling", asArray(&Answer::Listed::labeling))
        .def_readonly("energy", &Answer::Listed::energy)
        .def_readonly("proved", &Answer::Listed::isProved);
    py::class_<Answer>(module, "Answer")
        .def_readonly("solution", &Answer::solution)
        .def_readonly("lp_bound", &Answer::lpBound)
        .def_readonly("objective", &Answer::objective)
        .def_readonly("conflict", &Answer::conflict)
        .def_property_readonly("matching", asArray(&Answer::matching))
        .def_readonly("listed", &Answer::list)
        .def_readonly("list_complete", &Answer::isListComplete)
        .def_property_readonly("margins", asArray(&Answer::margins))
        .def_readonly("margins_proved", &Answer::areMarginsProved)
        .def_property_readonly("runners_up", asArray(&Answer::runnersUp));
    using Region = Diagnosis::HardRegion;
    using Cycle = Diagnosis::FrustratedCycle;
    py::class_<Region>(module, "Region")
        .def_property_readonly("nodes", asArray(&Region::nodes))
        .def_readonly("gap", &Region::gap)
        .def_readonly("cause", &Region::cause);
    py::class_<Cycle>(module, "Cycle")
        .def_property_readonly("nodes", asArray(&Cycle::nodes))
        .def_property_readonly("labels", asArray(&Cycle::labels))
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
    const auto addVariables = [](Problem& problem, int count, int labels) {
        for (; count > 0; --count)
            problem.addVariable(labels);
    };
    const auto addTables = [](Problem& problem, const Array<int>& scopes, const std::vector<int>& shape,
                              const Array<double>& costs, const Array<double>& weights) {
        problem.addTables(spanOf(scopes), shape, spanOf(costs), spanOf(weights));
    };
    const auto ask = [](const Problem& problem, const Question& question, const OptionTexts& options,
                        Control& control) { return problem.ask(question, control.settingsWith(options)); };
    const auto explain = [](const Problem& problem, const Question& question, const OptionTexts& options,
                            Control& control) { return problem.explain(question, control.settingsWith(options)); };
    // A file's names need not be UTF-8.
    const auto variableName = [](const Problem& problem, int variable) {
        return py::bytes(problem.variableName(variable));
    };
    const auto labelName = [](const Problem& problem, int variable, int label) {
        return py::bytes(problem.labelName(variable, label));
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
        .def("add_potts", &Problem::addPotts)
        .def("add_all_different", &Problem::addAllDifferent)
        .def("variable_count", &Problem::variableCount)
        .def("label_count", &Problem::labelCount)
        .def("variable_name", variableName)
        .def("label_name", labelName)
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
    bindQuestion(module);
    bindAnswers(module);
    bindProblem(module);
}
