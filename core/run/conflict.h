#pragma once

#include "core/io/model_file.h"
#include "core/run/options.h"

#include <optional>
#include <stop_token>

// Why a model has no labeling. Fixings, and then variables, are dropped for as long as the rest is still proved
// infeasible, in blocks of falling size. What is left clashes, and does not once any one more is dropped.
namespace tightrope
{

struct Conflict {
    /// Positions in the list of fixings.
    std::vector<int> fixings;
    /// No labels for these obey those fixings and the factors that lie among them. If the bound on the total is to
    /// blame, they are just the variables of the fixings.
    std::vector<int> variables;
    /// Finite if the bound on the total is to blame: the least energy found that those fixings allow without it.
    double bestEnergy = forbidden;
    /// False if time ran out, so that a smaller set may clash too, or a lower energy exist.
    bool isMinimal = true;
    /// If the variables must differ, and are more than their labels (Hall's set): the names of those.
    std::optional<std::vector<std::string>> scarceLabels = {};
};

/// For a model that is infeasible under the options' fixings. Of their time limit it takes at most ten seconds, or five
/// times what the proof took.
Conflict findConflict(const Model& model, const Options& options, double proofSeconds,
                      const std::stop_token& stop = {});

/// In a sentence. `fixingTexts` has an entry for each of the run's fixings.
std::string describeConflict(const ModelFile& file, const std::vector<Fixing>& fixings,
                             const std::vector<std::string>& fixingTexts, const Conflict& conflict);

} // namespace tightrope
