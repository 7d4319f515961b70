// The installed C++ interface as it stands. What makes it pleasant in Python is written in Python.
// Arrays cross as plain buffers. pybind11/numpy.h must stay out: it depends on NumPy's binary layout, which changes.
#include "core/support/input_error.h"

#include <bit>
#include <deque>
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

py::object asText(const std::string& text)
{
    return py::bytes(text).attr("decode")("utf-8", "replace");
}

/// Properties for what may hold such names.
template <class Owner>
auto asText(std::string Owner::*text)
{
    return [text](const Owner& owner) { return asText(owner.*text); };
}

template <class Owner>
auto asDictionary(TermNumbers Owner::*terms)
{
    return [terms](const Owner& owner) {
        py::dict dictionary;
        for (const auto& [name, number] : owner.*terms)
            dictionary[asText(name)] = number;
        return dictionary;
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
    py::class_<Experiment>(module, "Experiment")
        .def(py::init())
        .def_readwrite("weights", &Experiment::weights)
        .def_readwrite("truth", &Experiment::truth)
        .def_readwrite("truth_file", &Experiment::truthFile)
        .def_readwrite("truth_scale", &Experiment::truthScale)
        .def_readwrite("truth_width", &Experiment::truthWidth);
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

void bindExperiments(py::module_& module)
{
    py::class_<TruthVerdict>(module, "TruthVerdict")
        .def_readonly("verdict", &TruthVerdict::verdict)
        .def_property_readonly("reason", asText(&TruthVerdict::reason))
        .def_readonly("known", &TruthVerdict::known)
        .def_property_readonly("wrong", asBuffer(&TruthVerdict::wrong))
        .def_readonly("energy", &TruthVerdict::energy)
        .def_property_readonly("terms", asDictionary(&TruthVerdict::terms))
        .def_property_readonly("obstacles", [](const TruthVerdict& truth) { return asBytes(truth.obstacles); })
        .def_property_readonly("term", asText(&TruthVerdict::term));
    py::class_<ExperimentAnswer, Answer>(module, "ExperimentAnswer")
        .def_property_readonly("terms", asDictionary(&ExperimentAnswer::terms))
        .def_readonly("truth", &ExperimentAnswer::truth);
    py::class_<SweepAnswer, ExperimentAnswer>(module, "SweepAnswer")
        .def_property_readonly("weights", asDictionary(&SweepAnswer::weights))
        .def_readonly("tightness", &SweepAnswer::tightness)
        .def_readonly("seconds", &SweepAnswer::seconds);

    using Split = ExperimentDiagnosis::TermSplit;
    using Step = ExperimentDiagnosis::LadderRung;
    using Overused = ExperimentDiagnosis::Overused;
    py::class_<Split>(module, "TermSplit")
        .def_property_readonly("name", asText(&Split::name))
        .def_readonly("energy", &Split::energy)
        .def_readonly("lp_energy", &Split::lpEnergy)
        .def_readonly("gap", &Split::gap);
    py::class_<Step>(module, "Rung")
        .def_readonly("relaxation", &Step::relaxation)
        .def_readonly("bound", &Step::bound)
        .def_readonly("seconds", &Step::seconds);
    py::class_<Overused>(module, "Overused")
        .def_property_readonly("name", asText(&Overused::name))
        .def_readonly("use", &Overused::use)
        .def_readonly("limit", &Overused::limit)
        .def_readonly("gain", &Overused::gain)
        .def_property_readonly("nodes", asBuffer(&Overused::nodes))
        .def_property_readonly("labels", asBuffer(&Overused::labels))
        .def_property_readonly("weights", asBuffer(&Overused::weights))
        .def_property_readonly("text", asText(&Overused::text));
    py::class_<ExperimentDiagnosis, Diagnosis>(module, "ExperimentDiagnosis")
        .def_readonly("lp_upper_bound", &ExperimentDiagnosis::lpUpperBound)
        .def_readonly("has_other_optima", &ExperimentDiagnosis::hasOtherOptima)
        .def_readonly("terms", &ExperimentDiagnosis::terms)
        .def_readonly("overused", &ExperimentDiagnosis::overused)
        .def_readonly("ladder", &ExperimentDiagnosis::ladder)
        .def_readonly("region_terms", &ExperimentDiagnosis::regionTerms)
        .def_readonly("cycle_label_sets", &ExperimentDiagnosis::cycleLabelSets)
        .def_readonly("truth", &ExperimentDiagnosis::truth);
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
    const auto addLinear = [](Problem& problem, const std::vector<int>& variables, const py::buffer& coefficients,
                              double atLeast, double atMost) {
        problem.addLinear(variables, Borrowed<double>(coefficients), atLeast, atMost);
    };
    const auto addTables = [](Problem& problem, const py::buffer& scopes, const std::vector<int>& shape,
                              const py::buffer& costs, const py::buffer& weights) {
        problem.addTables(Borrowed<int>(scopes), shape, Borrowed<double>(costs), Borrowed<double>(weights));
    };
    const auto addLattice = [](Problem& problem, const std::vector<int>& extents, int labels, const py::buffer& costs,
                               const py::buffer& pairwise,
                               const std::vector<std::pair<std::vector<int>, py::buffer>>& edges) {
        std::deque<Borrowed<double>> weights;
        std::vector<Neighbours> neighbours;
        neighbours.reserve(edges.size());
        for (const auto& [offset, own] : edges)
            neighbours.push_back({offset, weights.emplace_back(own)});
        return problem.addLattice(extents, labels, Borrowed<double>(costs), Borrowed<double>(pairwise), neighbours);
    };
    const auto ask = [](const Problem& problem, const Experiment& experiment, const Question& question,
                        const OptionTexts& options, Control& control) {
        return problem.askWith(experiment, question, control.settingsWith(options));
    };
    const auto explain = [](const Problem& problem, const Experiment& experiment, const Question& question,
                            const OptionTexts& options, Control& control) {
        return problem.explainWith(experiment, question, control.settingsWith(options));
    };
    const auto sweep =
        [](const Problem& problem, const std::vector<std::pair<std::string, std::vector<double>>>& weights,
           const Experiment& experiment, const Question& question, const OptionTexts& options,
           Control& control) { return problem.sweep(weights, experiment, question, control.settingsWith(options)); };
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
        .def("add_lattice", addLattice)
        .def("add_potts", &Problem::addPotts)
        .def("add_potts_by_name", &Problem::addPottsByName)
        .def("add_all_different", &Problem::addAllDifferent)
        .def("add_all_different_by_name", &Problem::addAllDifferentByName)
        .def("add_linear", addLinear)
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
        .def("explain", explain, withoutGil)
        .def("sweep", sweep, withoutGil);
}

} // namespace

PYBIND11_MODULE(_core, module)
{
    module.attr("version") = TIGHTROPE_VERSION;
    py::register_local_exception_translator([](std::exception_ptr thrown) {
        try {
            std::rethrow_exception(std::move(thrown));
        } catch (const InputError& error) {
            PyErr_SetObject(PyExc_ValueError, asText(error.what()).ptr());
        }
    });
    bindBuffer<int>(module, "IntegerBuffer");
    bindBuffer<double>(module, "FloatBuffer");
    bindQuestion(module);
    bindAnswers(module);
    bindExperiments(module);
    bindProblem(module);
}
