#pragma once

#include "core/dual/storage/subproblem.h"
#include "core/dual/tightening/tightener.h"

#include <list>

// Tightens a whole model's LP without any search. With few labels, B is all of it. With many, that would
// drag every decided node's labels along, so the work is confined as the search is: each component of B gets a
// Tightener, whose own small gap rules most labels out, and B grows where their answers fail the boundary check.
namespace tightrope
{

class ConfinedTightener
{
public:
    struct Settings {
        /// To start with.
        std::vector<Cycle> cycles;
        bool findsMore = true;
        bool usesSimplex = true;
        /// How far below the best energy a bound may stay.
        double slack = 0;
        std::function<void(const std::string&)> warn;
    };

    /// The dual has been ascended, and `best` is allowed. The functions throw Stopped at a limit.
    ConfinedTightener(const Dual& dual, const Labeling& best, Settings settings, WorkerPool& workers,
                      const Limits& limits);

    /// Returns whether there is a new labeling to look at.
    bool step(const Labeling& best);
    bool isSettled() const { return m_isSettled; }
    double bound() const;
    double work() const;

    /// `best`, with each part's own best labels.
    Labeling labels(Labeling best) const;
    std::vector<int> doubts() const;
    int cycleCount() const;
    std::vector<Cycle> cycles() const;
    /// Only where B is everything.
    std::optional<Tightening> proof() const;

    /// Sets what each gains alone, in their order, for as long as the budget lasts.
    void measureGains(std::vector<Cycle>& cycles, double budget) const;

private:
    struct Part {
        std::vector<int> nodes;
        Subproblem problem;
        /// In the problem's terms.
        Labeling best = {};
        double energy = forbidden;
        /// Null for a part that gets no cycles.
        std::unique_ptr<Tightener> tightener = {};

        void offer(Labeling labels);
    };

    const Dual& dual() const { return m_pushed ? *m_pushed : m_given; }
    double cutoffOf(const Part& part) const;
    bool isClosed(const Part& part) const;
    std::unique_ptr<Tightener> makeTightener(const Part& part, bool findsCycles) const;
    std::vector<int> failedNodes(const Labeling& best) const;
    void admit(const std::vector<int>& nodes, const Labeling& best);

    const Dual& m_given;
    /// With the boundary's costs moved into B; nothing while B is everything.
    std::optional<Dual> m_pushed;
    Settings m_settings;
    WorkerPool& m_workers;
    const Limits& m_limits;
    Flags m_hard;
    /// The nodes in doubt where no Tightener has a say.
    Flags m_doubts;
    /// The next to get a step comes first.
    std::list<Part> m_parts;
    double m_boundOutside = 0;
    double m_pastWork = 0;
    bool m_isSettled = false;
};

} // namespace tightrope
