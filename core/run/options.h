#pragma once

#include "core/confine/strategy.h"
#include "core/dual/tightening/cycle.h"
#include "core/model/model.h"
#include "core/search/settings.h"

#include <functional>
#include <memory>

namespace tightrope
{

class GraphCache;
struct Reparametrization;

enum class Method { Auto, Dclp, Clp, ClpOrig, Popt, Primal, Direct, Lp };
enum class Boundary { Keep, Push };
enum class Tighten { Auto, On, Off };
enum class KernelChoice { Auto, Scalar };

struct Options {
    Method method = Method::Auto;
    /// The name of one of backends().
    std::string exact = "auto";
    double timeLimit = std::numeric_limits<double>::infinity();
    double gap = 0;
    double relativeGap = 0;
    /// A gap to aim at where `optimal` would allow a larger one, for a model that is a part of another.
    double finestGap = std::numeric_limits<double>::infinity();
    /// In megabytes. Zero stands for most of the machine's memory.
    double memoryLimit = 0;
    Tighten tighten = Tighten::Auto;
    int lpIterations = 2000;
    double lambda = 0.1;
    Boundary boundary = Boundary::Keep;
    /// Zero stands for all cores.
    int threads = 0;
    KernelChoice kernels = KernelChoice::Auto;
    /// What a like run has taken from a like warm start, if that is known. On a picture, that saves checkpoints.
    int expectedIterations = 0;

    std::vector<Fixing> fixings;
    /// Messages to start from, such as those of a run with other fixings.
    std::shared_ptr<const Reparametrization> warmStart;
    /// Whether those messages proved `start` on costs that were the same at most nodes, or may have been.
    bool mendsFirst = false;
    /// May be null.
    std::shared_ptr<GraphCache> graphs;
    /// A labeling to beat. It is ignored if it is forbidden or contradicts the fixings.
    Labeling start;
    /// Gives the paper's methods the cliques and folded tables of `auto`.
    bool addsCliques = false;
    /// Off if only the labeling and the bounds will be used. A result's dual may then be missing or have void messages,
    /// which saves a picture much time and memory.
    bool needsDual = true;
    /// Whether the result is to have `messages`, unless one cut has solved the model or a picture's run is cut short.
    bool keepsMessages = false;
    /// Lets the ascent go on when whole costs have already rounded its bound up to the optimum.
    bool wantsLpBound = false;
    /// Where the result ties with this labeling, it takes these labels, so that a what-if moves only what it must.
    Labeling preferredLabeling;
    /// For debugging: the run throws std::logic_error at the first step that excludes this labeling.
    Labeling knownOptimum;
    /// Cycles that the method `lp` is tightened with, and that the tightening of `auto` starts with.
    std::vector<Cycle> cycles;
    Shortcuts shortcuts;
    /// Its list `without` holds all the names of that option; applyWithout() turns them into switches.
    SearchSettings search;
    /// For tests: `auto` tightens before it searches.
    bool tightensFirst = false;
    /// A name to look up in PATH, or a path.
    std::string toulbar2 = "toulbar2";
};

/// One option as the flags, the form and the manual present it. Values travel as numbers: a choice is its index, and
/// a list of choices has a bit for each.
struct OptionSpec {
    struct Choice {
        std::string name;
        std::string help;
    };
    struct Range {
        double minimum = 0;
        double maximum = 0;
        bool whole = false;
        std::string unit = {};
        /// What the default means, if it is not an ordinary value.
        std::string defaultMeaning = {};
    };

    std::string name;
    std::string title;
    std::string help;
    std::vector<Choice> choices;
    Range range;
    std::function<double(const Options&)> get;
    std::function<void(Options&, double)> set;
    /// Whether it takes any number of its choices, with commas between them.
    bool isList = false;

    /// Throws InputError, naming the option and what it takes.
    void parse(Options& options, const std::string& text) const;
    std::string format(const Options& options) const;
};

/// With the shortcuts and settings that `--without` names turned off.
Options applyWithout(Options options);

const std::vector<OptionSpec>& optionSpecs();
const OptionSpec& optionSpec(std::string_view name);

} // namespace tightrope
