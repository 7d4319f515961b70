#pragma once

#include "core/model/cost_function.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/trace/round.h"

#include <memory>
#include <string>

namespace tightrope
{

class Dual;
struct Cycle;
struct Reparametrization;
struct Tightening;

enum class Status { Optimal, Infeasible, GapReached, TimeLimit, MemoryLimit, Interrupted, LpOnly };

struct Result {
    Status status = Status::Interrupted;
    /// The best found, in the original model. Its energy is infinite if there is none.
    Labeling labeling;
    double energy = forbidden;
    double lowerBound = -forbidden;
    /// The dual bound before any search; minus infinity if the method has none.
    double lpBound = -forbidden;
    int hardNodes = 0;
    /// The supplement's labelwise size of B, from 0 to 1.
    double hardLabelShare = 0;
    int iterations = 0;
    /// How many cycles the bound rests on.
    int cyclesUsed = 0;
    /// Whether the bound on some part rests on the semidefinite relaxation.
    bool isSemidefinite = false;
    std::vector<Round> rounds;
    double dualSeconds = 0;
    double exactSeconds = 0;
    std::vector<std::string> warnings;

    /// Whether each node ended in B.
    Flags partition;
    /// The nodes of B that the run's LP left in doubt.
    Flags doubts;
    /// The last reparametrization. Null if the run ended before it had one.
    std::shared_ptr<const Dual> dual;
    /// What tightening has added to it, where that can be checked without search. Mostly null.
    std::shared_ptr<const Tightening> tightening;
    /// These two are for starting another run, and are only there if the options ask for messages.
    std::shared_ptr<const Reparametrization> messages;
    std::shared_ptr<const std::vector<Cycle>> cycles;
};

/// As in the JSON output.
std::string statusName(Status status);
/// For people.
std::string statusTitle(Status status);
/// For work that has ended unfinished.
Status statusAt(StopReason reason);
/// Whether a limit or the user ended the run before it had done what was asked.
bool wasCutShort(Status status);

} // namespace tightrope
