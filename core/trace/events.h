#pragma once

#include "core/model/model.h"
#include "core/trace/fine_steps.h"

#include <memory>
#include <variant>

// What a run tells those who watch it. Nodes are the model's variables.
namespace tightrope
{

class Dual;

enum class Phase { Dual, PostProcessing, Search };

struct PhaseStarted {
    Phase phase;
};

struct BoundsImproved {
    double lower;
    double upper;
};

/// These nodes have changed sides. All start in A.
struct PartitionChanged {
    std::vector<int> flipped;
};

/// A bystander is a node of B that the LP does not leave in doubt, and that is searched only because that is cheaper,
/// or because the method demands it. These nodes have become bystanders, or have ceased to be.
struct BystandersChanged {
    std::vector<int> flipped;
};

/// A sign of life, at least ten times a second.
struct WorkDone {
    /// Since the start, in the units of core/dual/storage/work.h.
    double work;
};

/// The best labeling has changed here. All labels start at zero.
struct LabelingImproved {
    std::vector<std::pair<int, Label>> changes;
};

/// Partial optimality has shown that no optimum uses these labels of these nodes.
struct LabelsRemoved {
    std::vector<std::pair<int, Label>> labels;
};

/// For each node, the labels that the bounds have not ruled out. Sent now and then, on request.
struct LabelsCounted {
    std::vector<int> inPlay;
};

struct IterationEnded {
    int iteration;
};

/// The reparametrization at this instant. Sent for small models only.
struct CostsChanged {
    std::shared_ptr<const Dual> dual;
};

/// A connected part of B.
struct ComponentReport {
    int firstNode;
    int size;
    /// After pruning, and the time of its search; both as of the round in which it last changed.
    long labelsLeft;
    double seconds;
};

struct RoundStarted {
    int round;
    std::vector<ComponentReport> components;
};

struct RoundEnded {
    int round;
    std::vector<ComponentReport> components;
    /// The nodes of each boundary factor that failed the check.
    std::vector<std::vector<int>> violations;
};

/// A round of adding cycles has ended, or a check of the semidefinite relaxation.
struct TighteningStepped {
    /// Those that the bound now rests on.
    int cycles;
    /// False when it hands over to the search, which is no step.
    bool goesOn = true;
    bool isSemidefinite = false;
};

/// These two are sent only to an observer that wants fine steps, and for small models.
struct NodeUpdated {
    NodeUpdate update;
};

struct Branched {
    Branch branch;
};

struct Warning {
    std::string text;
};

using Event = std::variant<PhaseStarted, BoundsImproved, PartitionChanged, LabelingImproved, CostsChanged,
                           LabelsRemoved, IterationEnded, RoundStarted, RoundEnded, Warning, BystandersChanged,
                           WorkDone, TighteningStepped, NodeUpdated, Branched, LabelsCounted>;

/// Steps are the instants at which a run can be held, and which a replay shows.
inline bool isStep(const Event& event)
{
    return std::holds_alternative<IterationEnded>(event) || std::holds_alternative<RoundStarted>(event)
        || std::holds_alternative<RoundEnded>(event) || std::holds_alternative<NodeUpdated>(event)
        || std::holds_alternative<Branched>(event)
        || (std::holds_alternative<TighteningStepped>(event) && std::get<TighteningStepped>(event).goesOn);
}

class Observer
{
public:
    virtual ~Observer() = default;

    /// Calls come from the solver's threads, one at a time. Blocking in a step, or in WorkDone, holds the solver and
    /// its clock.
    virtual void onEvent(double seconds, const Event& event) = 0;
    /// Partitions during the ascent and labelings cost time to report, so they are sent only on request.
    virtual bool wantsPictures() const { return false; }
    virtual bool wantsLabelsInPlay() const { return false; }
    /// Makes each node's update and each branch a step. The run then does without momentum, and searches in the
    /// textbook's way. The answer may change during a run.
    virtual bool wantsFineSteps() const { return false; }
};

} // namespace tightrope
