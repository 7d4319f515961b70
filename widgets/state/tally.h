#pragma once

#include "core/model/model.h"
#include "core/support/ranges.h"

#include <QColor>
#include <QString>

namespace tightrope
{

class ViewState;
struct Conflict;
struct Frame;

/// Which part the run has put a node in. It comes from the trace alone, so it never changes afterwards.
enum class Standing : char {
    Unknown,   ///< No LP has looked at it.
    Decided,   ///< In A.
    Bystander, ///< In B only because that is cheaper, or because the method demands it.
    InDoubt,
};

/// What the optimum of the paper's LP does with a node, whatever the run has done. It comes from the explanation.
enum class LpStanding : char {
    Unknown,
    Settled,
    Mended, ///< Settled by the cycles or constraints that the user has added.
    Open,
};

/// Every count and gap of the instant shown. Views take theirs from here and write them with the functions below, so
/// that no two can disagree.
struct Tally {
    explicit Tally(const ViewState& state);

    int inB() const { return inDoubt + bystanders; }
    int inA() const { return sizeOf(standings) - inB(); }
    int settled() const { return sizeOf(standings) - open - mended; }

    /// The labeling belongs to other weights or evidence than are asked for. There are no numbers then.
    bool isOutdated = false;
    /// With the changes of the alternative that is shown. Empty while there is none.
    Labeling labeling;
    /// The nodes on which it differs from the truth.
    std::vector<int> wrong;

    /// Of the run's best labeling.
    double energy = forbidden;
    double lowerBound = -forbidden;
    /// Their difference, and zero once that is a proof.
    double gap = forbidden;

    /// Not before the first iteration has ended.
    bool hasPartition = false;
    std::vector<Standing> standings;
    int inDoubt = 0;
    int bystanders = 0;

    /// Not before the run has been explained.
    bool knowsLp = false;
    std::vector<LpStanding> lpStandings;
    int open = 0;
    int mended = 0;
    double lpBound = -forbidden;
    /// The energy less that. It is only an upper limit unless both are optimal.
    double lpGap = forbidden;
    bool isLpGapExact = false;

private:
    void takeLabeling(const ViewState& state);
    void takePartition(const ViewState& state);
    void takeLp(const ViewState& state);
};

QString gapText(double gap);
/// Such as "14.9" or "≤ 15.2".
QString lpGapText(const Tally& tally);

QColor colourOf(Standing standing);
/// Empty for Unknown.
QString standingName(Standing standing);

/// The fixings of the run, or of the document before there is one.
const std::vector<Fixing>& fixingsOf(const ViewState& state);
/// The conflict of an infeasible run, while its end is shown; else null.
const Conflict* shownConflict(const ViewState& state);

} // namespace tightrope
