#pragma once

#include "core/run/options.h"
#include "core/run/result.h"

#include <stop_token>

// The labelings next to a proved optimum. All questions go on from the run's reparametrization, under its fixings and
// limits. Answers are exact within the tolerance of `optimal`. docs/method.md has the method.

namespace tightrope
{

/// How a labeling differs from the optimum, in the order of the variables.
using Changes = std::vector<std::pair<int, Label>>;

Labeling withChanges(Labeling optimum, const Changes& changes);

struct ListRequest {
    /// The list ends here if only `within` is given, since ties can be astronomically many.
    static constexpr int mostUnasked = 10'000;

    /// Zero leaves the number open.
    int best = 0;
    double within = forbidden;
    /// Each labeling differs from all before it in at least this many variables.
    int distance = 1;
    /// With a distance, this many of the very best are sifted first, which is far quicker while they last.
    int sifted = 2000;

    bool asksAnything() const { return best > 0 || within < forbidden; }
};

struct Alternative {
    double energy = forbidden;
    Changes changes = {};
    /// Whether its place in the list is certain. The energy is exact either way.
    bool isProved = false;
    /// Over the optimum; zero for a tie. It keeps its digits where the energy has lost them to a large constant.
    double excess = 0;
};

struct AlternativeList {
    /// Best first, beginning with the run's own labeling.
    std::vector<Alternative> entries;
    /// Whether the list is all that was asked for, and proved.
    bool isComplete = false;
    /// Optimal, or what has ended the work.
    Status status = Status::Optimal;
    std::vector<std::string> warnings = {};
};

/// What the best labeling with another label at one variable costs more than the optimum.
struct Margin {
    /// Both are infinite if no other label is allowed.
    double lower = 0;
    double upper = forbidden;
    /// The other label of the labeling that gave the upper bound.
    Label runnerUp = -1;

    bool isProved() const { return lower == upper; }
};

struct Margins {
    /// One for each variable, or none if the run has no labeling.
    std::vector<Margin> ofVariables;
    Status status = Status::Optimal;
    std::vector<std::string> warnings = {};
};

/// A finished run, and what ends the work that goes on from it. The time limit counts anew.
struct SolvedModel {
    const Model& model;
    const Options& options;
    const Result& result;
    std::stop_token stop = {};
};

/// Throws InputError if a run with these options would not try to prove its optimum.
void checkSeeksOptimum(const Options& options);

/// Of a run that is not proved, these return what is known without any work. They call `onNews` a few times a second.
AlternativeList findAlternatives(const SolvedModel& solved, const ListRequest& request,
                                 const std::function<void(const AlternativeList&)>& onNews = {});
/// For whoever writes the labelings of a list out in full, which can take longer than finding them. Visits the entries
/// in order, and once a limit is reached only as many more as take a moment. Returns how many it has visited.
int forEachInTime(const AlternativeList& list, std::size_t variables, const Limits& limits,
                  const std::function<void(const Alternative&)>& visit);
/// The warning for a list of which only the first were written out.
std::string describeCutList(int written, const AlternativeList& list);
/// Works on `variables`, or on all if there are none; the others get the bounds that turn up.
Margins findMargins(const SolvedModel& solved, const std::vector<int>& variables = {},
                    const std::function<void(const Margins&)>& onNews = {});

} // namespace tightrope
