#pragma once

#include "core/support/ranges.h"
#include "core/trace/events.h"

namespace tightrope
{

/// One instant of a run, stored as its difference from the one before.
struct Frame {
    /// Run files store these numbers. MidSearch follows Search, whenever a long search has something better.
    enum class Kind { Start, Iteration, PostProcessing, Search, Check, End, MidSearch, Tightening };

    Kind kind = Kind::Start;
    double seconds = 0;
    double lower = -forbidden;
    double upper = forbidden;
    int iteration = 0;
    int round = 0;
    int hardNodes = 0;
    std::vector<int> flipped = {};
    /// Nodes whose best label has changed, each with the old label xor the new, which applies in either direction.
    std::vector<std::pair<int, Label>> relabeled = {};
    std::vector<ComponentReport> components = {};
    std::vector<std::vector<int>> violations = {};
    /// For small models, and not saved.
    std::shared_ptr<const Dual> costs = {};
    std::vector<int> flippedBystanders = {};
    /// Of a tightening frame.
    int cycles = 0;
    bool isSemidefinite = false;
    /// A fine step has one of these: an update as part of an iteration, or a branch in mid-search. They are not saved.
    std::shared_ptr<const NodeUpdate> update = {};
    std::shared_ptr<const Branch> branch = {};

    /// For each node, as last counted. Null before that, and not saved.
    std::shared_ptr<const std::vector<int>> labelsInPlay = {};

    bool isFine() const { return update || branch; }

    bool isSearching() const
    {
        return kind == Kind::Search || kind == Kind::MidSearch || (kind == Kind::Tightening && round > 0);
    }
};

struct BoundSample {
    double seconds;
    int iteration;
    double lower;
    double upper;
};

/// A run as its watchers see it. Live view, replay and saved runs all draw from this alone.
class Trace : public Observer
{
public:
    explicit Trace(int nodes = 0)
        : frames(1)
        , m_hard(nodes)
        , m_labeling(nodes)
    {
    }

    void onEvent(double now, const Event& event) override;
    bool wantsPictures() const override { return true; }
    /// Adds the last frame.
    void finish(double now) { endFrame(Frame::Kind::End, now); }

    /// The frame in which the round of this one began.
    int roundStart(int frame) const;
    /// What a fine step has changed goes to the next other frame.
    Trace withoutFineSteps() const;

    /// As of the last event, which may be later than the last frame. The work is not saved.
    double seconds = 0;
    double work = 0;
    std::vector<Frame> frames;
    std::vector<BoundSample> bounds;
    std::vector<std::pair<int, Label>> removedLabels;
    std::vector<std::string> warnings;

private:
    void endFrame(Frame::Kind kind, double now);
    void showNewsOfSearch();

    Frame m_next;
    Phase m_phase = Phase::Dual;
    bool m_isTightening = false;
    Flags m_hard;
    Labeling m_labeling;
};

/// The partition and the best labeling at one frame. Moving costs only the differences passed.
class Replay
{
public:
    explicit Replay(int nodes = 0)
        : m_hard(nodes)
        , m_bystanders(nodes)
        , m_labeling(nodes)
    {
    }

    void seek(const Trace& trace, int frame);

    int frame() const { return m_frame; }
    const Flags& hard() const { return m_hard; }
    const Flags& bystanders() const { return m_bystanders; }
    const Labeling& labeling() const { return m_labeling; }
    /// The round in which each node of B joined it: zero during an ascent, and -1 for a node in A.
    std::vector<int> joinedRounds(const Trace& trace) const;

private:
    void apply(const Frame& frame);

    int m_frame = 0;
    Flags m_hard;
    Flags m_bystanders;
    Labeling m_labeling;
};

} // namespace tightrope
