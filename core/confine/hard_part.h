#pragma once

#include "core/confine/run_state.h"
#include "core/dual/storage/subproblem.h"
#include "core/dual/tightening/cycle.h"

#include <map>
#include <optional>

namespace tightrope
{

class LiveReport;

/// Solves B component by component, in parallel, and remembers those that the next round leaves unchanged.
class HardPart
{
public:
    HardPart(RunState& run, double budget)
        : m_run(run)
        , m_budget(budget)
    {
    }

    /// Starts a round and raises the bound by it. Writes the best labels found for B into `labeling`, and returns
    /// whether they are worth checking: optimal on B, or bound to fail. B may only grow from call to call.
    bool solve(const Flags& hard, const Flags& doubts, Labeling& labeling);

    /// The bound on the whole model that the last round gave.
    double totalBound() const;
    std::vector<ComponentReport> reports() const;
    double work() const { return m_work; }
    bool hasClosedByCycles() const;

private:
    struct Component {
        std::vector<int> nodes;
        /// Until it has been searched.
        std::optional<Subproblem> problem = {};
        Embedding embedding = {};
        SearchResult result = {};
        double seconds = 0;
        std::shared_ptr<const Tightening> tightening = {};
        int cycles = 0;
        /// Its cycles have proved it without search, so it is shown and saved as part of A.
        bool isClosed = false;
        /// Its search was given up, since B will grow there.
        bool isOutgrown = false;
    };

    std::vector<Component*> updateComponents(const Flags& hard);
    void reportTightening() const;
    bool willGrow(const Component& component, const Flags& hard, const Labeling& labeling) const;
    LiveReport liveReport(const std::vector<Component*>& open, Labeling labeling, const Labeling& start) const;
    void search(Component& component, SearchRequest request, LiveReport& report, int part) const;

    RunState& m_run;
    double m_budget;
    double m_work = 0;
    double m_boundOutside = 0;
    /// By first node.
    std::map<int, Component> m_components;
};

} // namespace tightrope
