#pragma once

#include <filesystem>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

#define TIGHTROPE_API __attribute__((visibility("default")))

// The installed interface. Programs written against it keep working in later releases, also without
// being compiled again. So a released struct never gains a field: a new one derives from it.
// Bad input throws std::runtime_error, with a message that names the cause.
namespace tightrope
{

struct Solution {
    /// optimal, infeasible, gap_reached, time_limit, memory_limit, interrupted or lp_only.
    std::string status;
    /// One label for each variable. Empty, with an infinite energy, if none was found.
    std::vector<int> labeling;
    double energy = std::numeric_limits<double>::infinity();
    double lowerBound = -std::numeric_limits<double>::infinity();
    /// The variables that ended in B.
    std::vector<int> hardNodes;
    std::vector<std::string> warnings;
};

struct Settings {
    /// The options of `tightrope solve` without their dashes, such as {"method", "dclp"} or {"time-limit", "10"}.
    std::vector<std::pair<std::string, std::string>> options = {};
    /// Variables and the labels at which they are held.
    std::vector<std::pair<int, int>> fixed = {};
    /// Called whenever a bound improves: one call at a time, from any of the solver's threads.
    std::function<void(double lowerBound, double energy)> onProgress = {};
    /// A request to stop ends the run with the best labeling and bound so far.
    std::stop_token stop = {};
};

/// How a file is to be read. Each is as the flag of that name, and may be empty.
struct Reading {
    std::string format = {};
    std::string values = {};
    std::string part = {};
};

/// What is assumed for one run, and what is wanted beyond the optimum.
struct Question {
    /// Variables, each with the labels that it may take.
    std::vector<std::pair<int, std::vector<int>>> allowed = {};
    /// As --fix takes them, such as "sky=rain" or "3!=0".
    std::vector<std::string> fixings = {};
    /// A file of UAI evidence, and which of its samples, from 1, if it has several.
    std::filesystem::path evidence = {};
    int sample = 0;
    /// Soft evidence: variables, each with a weight for each label, whose -ln is added to the energy.
    std::vector<std::pair<int, std::vector<double>>> likelihoods = {};
    /// In a graph matching, no left point may be unmatched.
    bool complete = false;
    /// A labeling to beat.
    std::vector<int> start = {};

    /// List this many labelings, or those that cost at most `within` more than the optimum, or both. Each differs from
    /// all before it in at least `distance` variables.
    int best = 0;
    double within = std::numeric_limits<double>::infinity();
    int distance = 1;
    bool margins = false;
};

struct Answer {
    struct Listed {
        std::vector<int> labeling;
        double energy = 0;
        /// Whether its place in the list is certain.
        bool isProved = false;
    };

    /// Its status names a limit also if that has ended only the work on the list or the margins.
    Solution solution;
    /// The dual bound before any search.
    double lpBound = -std::numeric_limits<double>::infinity();
    /// The optimum in its file's own terms, such as "cut weight 79". Often empty.
    std::string objective;
    /// Why there is no labeling, if the problem is infeasible.
    std::string conflict;
    /// Of a graph matching: each left point's right point, or -1.
    std::vector<int> matching;

    /// Best first.
    std::vector<Listed> list;
    bool isListComplete = false;
    /// For each variable, what the best labeling with another label there costs more, and that label; infinity and -1
    /// if there is none. One that is not proved is a lower bound.
    std::vector<double> margins;
    std::vector<bool> areMarginsProved;
    std::vector<int> runnersUp;
};

/// Whether the local polytope LP is tight, and if not, where.
struct Diagnosis {
    /// Nodes that the LP leaves in doubt, with their share of its gap.
    struct HardRegion {
        std::vector<int> nodes;
        double gap = 0;
        /// loose, ties, not_converged or undecided.
        std::string cause;
    };
    /// Its nodes in order, each with its marked label, and what the bound gains from it alone.
    struct FrustratedCycle {
        std::vector<int> nodes;
        /// The first of each node's marked labels.
        std::vector<int> labels;
        double gain = 0;
    };

    /// tight, loose or undecided, and the proof in a sentence.
    std::string verdict;
    std::string reason;
    Solution solution;
    /// Without the cycles and with them.
    double lpBound = 0;
    double tightenedBound = 0;
    /// Both with the largest first.
    std::vector<HardRegion> regions;
    std::vector<FrustratedCycle> cycles;
};

/// Terms by name, each with a number.
using TermNumbers = std::vector<std::pair<std::string, double>>;

/// What a modeller varies, and what the result is measured against.
struct Experiment {
    /// Each multiplies a term's costs. What is forbidden stays so.
    TermNumbers weights = {};
    /// A label for each variable, or -1 where it is unknown. Or a file as --truth takes it, with the grey value of one
    /// label if it is a picture.
    std::vector<int> truth = {};
    std::filesystem::path truthFile = {};
    double truthScale = 1;
    /// If the labels are those of a picture, its width, which is checked against the grid.
    int truthWidth = 0;
};

/// A result against the truth, whose unknown parts are completed optimally.
struct TruthVerdict {
    /// agrees; model, if the result differs and costs less; tie; search, if the truth costs less; or undecided after a
    /// limit. And the same in a sentence.
    std::string verdict;
    std::string reason;
    /// The variables that the truth labels, and those of them on which the result differs.
    int known = 0;
    std::vector<int> wrong;
    /// Of the truth. Infinite if it is forbidden, and the obstacles then say why.
    double energy = 0;
    TermNumbers terms;
    std::vector<std::string> obstacles;
    /// The term that is most against the truth, if the model is to blame and any is.
    std::string term;
};

struct ExperimentAnswer : Answer {
    /// Their energies, with the weights. They add up to the solution's.
    TermNumbers terms;
    std::optional<TruthVerdict> truth;
};

/// One point of a sweep. It has no list, margins or conflict, and its LP bound is that of the local polytope.
struct SweepAnswer : ExperimentAnswer {
    TermNumbers weights;
    /// Of that LP: tight, loose or undecided.
    std::string tightness;
    double seconds = 0;
};

struct ExperimentDiagnosis : Diagnosis {
    /// What a term costs in the best labeling and at the LP's optimum, and the difference. What is not known is not
    /// finite.
    struct TermSplit {
        std::string name;
        double energy = 0;
        double lpEnergy = 0;
        double gap = 0;
    };
    /// lp, constraints, cycles, semidefinite or search, with the best bound so far, and its own time.
    struct LadderRung {
        std::string relaxation;
        double bound = 0;
        double seconds = 0;
    };
    /// Something that may be used once, and that the LP uses more often: by these nodes, with these labels and weights.
    /// Or a linear constraint, whose sum is `use`.
    struct Overused {
        std::string name;
        double use = 0;
        std::vector<int> nodes;
        std::vector<int> labels;
        std::vector<double> weights;
        /// In a sentence.
        std::string text;
        double limit = 1;
        /// What the LP's bound rises by at least, with this one alone.
        double gain = 0;
    };

    /// The LP's optimum lies between its bound and this.
    double lpUpperBound = 0;
    /// Whether it has other optima, which may split the gap otherwise. Nothing if that is not known.
    std::optional<bool> hasOtherOptima;
    /// Both with the largest first.
    std::vector<TermSplit> terms;
    std::vector<Overused> overused;
    std::vector<LadderRung> ladder;
    /// For each region, its terms. For each cycle, all the marked labels of each node.
    std::vector<std::vector<TermSplit>> regionTerms;
    std::vector<std::vector<std::vector<int>>> cycleLabelSets;
    std::optional<TruthVerdict> truth;
};

/// The edges of a lattice that run one way.
struct Neighbours {
    /// From a point to its neighbour: a step for each axis, such as {1, -1} for down and left.
    std::vector<int> offset;
    /// None, one for all, or one for each point that has such a neighbour, in the order of those points.
    std::span<const double> weights = {};
};

/// A sum of cost tables on discrete variables, to be minimised. A cost of 1e30 or more forbids its entry.
/// An adding function that refuses its input leaves the problem as it was.
class TIGHTROPE_API Problem
{
public:
    Problem();
    Problem(const Problem& other);
    Problem& operator=(const Problem& other);
    ~Problem();

    /// Any format that the command line reads. `values` is empty, or weights, logs or energies.
    static Problem read(const std::filesystem::path& path, const std::string& values = "");

    static Problem readAs(const std::filesystem::path& path, const Reading& reading);
    /// In the format that the ending names. Returns notes on what has changed or was left out. Formats with whole or
    /// fixed costs may round to `decimals`, unless that is negative.
    std::vector<std::string> write(const std::filesystem::path& path, int decimals = -1) const;

    /// Returns the variable's number, counted from 0.
    int addVariable(int labelCount);
    /// A cost for each combination of labels, the last variable running fastest.
    void addTable(const std::vector<int>& variables, const std::vector<double>& costs);
    /// `same` when all the variables have one label number, else `differ`.
    void addPotts(const std::vector<int>& variables, double same, double differ);

    /// The name and the labels' names may each be empty. Names must differ.
    int addNamedVariable(const std::string& name, int labelCount, const std::vector<std::string>& labelNames = {});
    /// Many tables at once; nothing is added if one is bad. `scopes` has the variables of each in turn, with the label
    /// counts of `shape`. `costs` is one table for all, or one for each. `weights` is empty, or has a factor for each.
    void addTables(std::span<const int> scopes, const std::vector<int>& shape, std::span<const double> costs,
                   std::span<const double> weights = {});
    /// No two of the variables may have the same label number.
    void addAllDifferent(const std::vector<int>& variables);
    /// These two compare the labels' names, in whatever order each variable has them.
    void addPottsByName(const std::vector<int>& variables, double same, double differ);
    void addAllDifferentByName(const std::vector<int>& variables);
    /// The coefficients of the chosen labels must add up to between the limits, either of which may be infinite. There
    /// is one for each label of each variable in turn. No table is made, so there may be any number of variables.
    void addLinear(const std::vector<int>& variables, std::span<const double> coefficients, double atLeast,
                   double atMost);
    /// The same for how many of the variables take this label.
    void addCount(const std::vector<int>& variables, int label, double atLeast, double atMost);
    /// A variable for each `labelCount` costs. Returns the number of the first.
    int addVariables(int labelCount, std::span<const double> costs);
    /// The same for the pixels of a picture, row by row, with the table `pairwise` between neighbours. `weights` is
    /// empty, or has a factor for each edge across and then for each edge down, both row by row.
    int addGrid(int rows, int columns, int labelCount, std::span<const double> costs, std::span<const double> pairwise,
                std::span<const double> weights = {});
    /// The same with any number of axes, the last running fastest, and any neighbours. The table's rows are the labels
    /// of a point, and its columns those of the neighbour.
    int addLattice(const std::vector<int>& extents, int labelCount, std::span<const double> costs,
                   std::span<const double> pairwise, const std::vector<Neighbours>& neighbours);

    /// The factors that are added from now on belong to the term of this name, such as "smoothness". A grid's edges do
    /// too, and its pixels' own costs belong to `ofPixels`. With an empty name, as at first, a factor is in "unary",
    /// "pairwise" or "higher", by its number of variables.
    void setTerm(const std::string& name, const std::string& ofPixels = "");
    /// Each term's name and number of factors, in the order of their first factors.
    std::vector<std::pair<std::string, int>> terms() const;

    int variableCount() const;
    int labelCount(int variable) const;
    /// The number, where there is no name.
    std::string variableName(int variable) const;
    std::string labelName(int variable, int label) const;
    /// Only the names that were given. A list is empty if it would hold no name, and so is a name that is missing.
    std::vector<std::string> variableNames() const;
    std::vector<std::string> labelNames(int variable) const;
    /// By name, or else by number.
    int findVariable(const std::string& name) const;
    /// How the file's entries became energies, and what was doubtful about it.
    std::string reading() const;
    std::vector<std::string> warnings() const;
    double energy(const std::vector<int>& labeling) const;
    /// Several threads may solve at once, also the same problem.
    Solution solve(const Settings& settings = {}) const;
    Answer ask(const Question& question, const Settings& settings = {}) const;
    /// Of the question, only the assumptions count.
    Diagnosis explain(const Question& question = {}, const Settings& settings = {}) const;

    /// The same two with weights and a truth, and with what they find term by term.
    ExperimentAnswer askWith(const Experiment& experiment, const Question& question = {},
                             const Settings& settings = {}) const;
    ExperimentDiagnosis explainWith(const Experiment& experiment, const Question& question = {},
                                    const Settings& settings = {}) const;
    /// Solves under each combination of the weights of one or two terms, with the last running fastest, and starts each
    /// run from its neighbour's. The limits are for each point. After a request to stop, the points that were not
    /// reached are left out. Of the question, only the assumptions count.
    std::vector<SweepAnswer> sweep(const std::vector<std::pair<std::string, std::vector<double>>>& weights,
                                   const Experiment& experiment = {}, const Question& question = {},
                                   const Settings& settings = {}) const;

    /// For Tightrope's own Python package. The type is opaque, and no promise.
    struct Contents;
    Contents& contents() { return *m_contents; }
    const Contents& contents() const { return *m_contents; }

private:
    std::unique_ptr<Contents> m_contents;
};

} // namespace tightrope
