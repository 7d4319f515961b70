#include "core/analysis/semidefinite_rung.h"

#include "core/search/semidefinite/semidefinite_relaxation.h"
#include "core/support/tuning.h"
#include "core/worker/worker.h"

namespace tightrope
{

std::optional<SemidefiniteRung> climbSemidefiniteRung(const Dual& dual, const Labeling& best, double budget,
                                                      const Limits& limits, std::vector<std::string>& warnings)
{
    const std::vector<int> nodes = indicesBelow(dual.nodeCount());
    WorkerPool unused;
    const Origin origin{.dual = dual,
                        .nodes = nodes,
                        .reduction = Reduction::identity(dual.graph().labelCounts),
                        .workers = unused,
                        .warn = [&warnings](const std::string& text) { warnings.push_back(text); }};
    Goal goal{forbidden, roundingAllowance(dual.bound())};
    goal.offer(best, dual.energy(best));
    WorkMeter meter;
    const SearchSettings settings{.searches = false};
    Arena arena(dual, goal, meter, limits, 1, settings, &origin);
    const std::unique_ptr<Technique> rung = makeSemidefiniteRelaxation(arena);
    if (!rung)
        return std::nullopt;
    while (rung->leastTurn() < budget && !rung->hasRetired() && rung->askedShare() != 0.0 && !arena.isOver())
        budget -= rung->takeTurn(tuning::portfolio::shortestTurn);
    Certificate certificate;
    rung->certify(certificate);
    return arena.bound() > -forbidden ? std::optional(SemidefiniteRung{arena.bound(), certificate.agreement})
                                      : std::nullopt;
}

} // namespace tightrope
