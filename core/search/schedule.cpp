#include "core/search/schedule.h"

#include <algorithm>

namespace tightrope
{
namespace
{

/// Shares are measured against that of the best prover.
constexpr double leastProverShare = 0.05;
/// A prover's share falls with this power of its gap over the best one's, both as foreseen for this many times the work
/// so far.
constexpr double foresight = 8;
constexpr double sharpness = 4;
constexpr double leastFinderShare = 0.06;
/// For a finder that has just been successful.
constexpr double fullFinderShare = 0.2;
/// A better labeling is a success if it closes this share of the gap.
constexpr double leastSuccess = 1e-4;
/// The trend of a bound is taken over this much growth of the work.
constexpr double trendSpan = 8;

/// By how much the finders' shares grow, given the share of the gap that is foreseen to stay, and the work so far: the
/// longer a search takes, the likelier it is to be stopped short of a proof.
double finderBoost(double staying, double work)
{
    return staying > 0.98 ? 16 : staying > 0.7 ? 5 : std::clamp(work / 2e9, 1.0, 3.0);
}

} // namespace

void Schedule::addProver(Technique& technique, double work)
{
    m_accounts.push_back({.technique = &technique, .isProver = true, .work = work});
    if (work > 0)
        m_accounts.back().bounds.emplace_back(work, technique.bound());
    m_work += work;
}

void Schedule::addFinder(Technique& technique)
{
    m_accounts.push_back({.technique = &technique, .isProver = false});
}

double Schedule::bound() const
{
    double bound = -forbidden;
    for (const Account& account : m_accounts)
        bound = std::max(bound, account.technique->bound());
    return bound;
}

/// What would be left after this much work in all. Bounds tend to rise with the logarithm of the work.
double Schedule::foreseenGap(const Account& prover, double work) const
{
    const double bound = prover.technique->bound();
    const double gap = m_arena.cutoff() - bound;
    const auto later =
        std::ranges::upper_bound(prover.bounds, prover.work / trendSpan, {}, &std::pair<double, double>::first);
    const auto [workThen, boundThen] = later == prover.bounds.begin() ? *later : *std::prev(later);
    const double slope = (bound - boundThen) / std::log(std::max(2.0, prover.work / workThen));
    const double gain = slope * std::log(work / prover.work);
    // A fast riser keeps a little of its gap, so that two of them can still be compared.
    return gap * std::max(1 - gain / gap, 0.5 * gap / (gap + gain));
}

double Schedule::shareOf(const Account& account) const
{
    if (m_arena.cutoff() == forbidden || account.work == 0)
        return account.isProver ? 1 : fullFinderShare;
    double leastGap = forbidden;
    for (const Account& prover : m_accounts)
        if (prover.isProver && prover.work > 0)
            leastGap = std::min(leastGap, foreseenGap(prover, foresight * m_work));
    if (account.isProver)
        return std::max(leastProverShare, std::pow(leastGap / foreseenGap(account, foresight * m_work), sharpness));

    const double success = std::min(1.0, 3 * account.workAtSuccess / account.work);
    return finderBoost(leastGap / (m_arena.cutoff() - bound()), m_work)
        * std::max(leastFinderShare, fullFinderShare * success * success);
}

void Schedule::step(double work)
{
    std::erase_if(m_accounts, [](const Account& account) { return account.technique->hasRetired(); });
    Account& next = *std::ranges::min_element(m_accounts, {}, [&](const Account& account) {
        return (account.work + std::max(work, account.technique->leastTurn()) / 2) / shareOf(account);
    });
    const double before = m_arena.cutoff();
    const double done = next.technique->takeTurn(work);
    // A turn that does nothing must not come round for ever.
    next.work += std::max(done, work / 100);
    m_work += std::max(done, work / 100);
    next.bounds.emplace_back(next.work, next.technique->bound());
    if (before - m_arena.cutoff() > leastSuccess * (m_arena.cutoff() - m_arena.bound()))
        next.workAtSuccess = next.work;
}

} // namespace tightrope
