#include "core/search/portfolio/portfolio.h"

#include "core/search/constraints/constraint_relaxation.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{
namespace
{

/// By how much the finders' shares grow, given the share of the gap that is foreseen to stay, and the work so far.
double finderBoost(double staying, double work)
{
    for (const auto& [above, boost] : tuning::portfolio::finderBoosts)
        if (staying > above)
            return boost;
    return std::clamp(work / tuning::portfolio::workPerBoost, 1.0, tuning::portfolio::maxBoostByWork);
}

double stallOf(double staying, double work)
{
    const double patience = std::min(1.0, tuning::portfolio::workPerBoost / work);
    return std::pow(std::min(1.0, staying),
                    std::max(tuning::portfolio::leastStallPower, patience * tuning::portfolio::stallPower));
}

} // namespace

Portfolio::Portfolio(Arena& arena)
    : m_arena(arena)
    , m_branching(arena)
    , m_accounts{{&m_branching, Role::Search}}
{
}

/// Only once they are needed, since most problems end in the first dive.
void Portfolio::addTechniques()
{
    if (std::exchange(m_hasTechniques, true))
        return;
    for (const TechniqueKind& kind : techniqueKinds())
        if (auto technique = m_arena.settings.without.contains(kind.name) ? nullptr : kind.make(m_arena))
            m_accounts.push_back({m_others.emplace_back(std::move(technique)).get(), kind.role});
}

void Portfolio::begin(double budget)
{
    // Where constraints lead, only a small problem is worth a dive before their LP.
    const bool isLed = m_arena.origin && m_arena.origin->wantsConstraints
        && m_arena.problem.graph().work() > m_arena.settings.scale * tuning::portfolio::leastWorkForAnLp
        && leadsWithConstraints(m_arena.problem);
    if (isLed || (m_arena.origin && m_arena.origin->isOfPicture)) {
        addTechniques();
        for (Account& account : m_accounts)
            while (account.technique->goesFirst() && !account.technique->hasRetired() && !m_arena.isOver())
                giveTurn(account, tuning::portfolio::shortestTurn);
        if (m_arena.isOver())
            return;
    }
    if (const double dive = std::min(m_branching.firstDiveWork(), budget);
        dive >= tuning::portfolio::longDive && dive < forbidden) {
        addTechniques();
        const auto finder = std::ranges::find(m_accounts, Role::Finder, &Account::role);
        if (Technique* own = finder != m_accounts.end() ? finder->technique : nullptr;
            own && !own->hasRetired() && own->leastTurn() <= tuning::portfolio::headStartShare * dive) {
            // Its first turn only prepares.
            m_work += own->takeTurn(0);
            m_work += own->takeTurn(tuning::portfolio::headStartShare * dive);
        }
    }
    m_work += m_branching.begin(budget - m_work);
    m_accounts[0].bounds.emplace_back(m_accounts[0].work = m_work, m_branching.bound());
}

void Portfolio::takeTurns(double budget, const std::function<bool(double)>& isWanted)
{
    addTechniques();
    for (double nextPause = tuning::portfolio::pauseGrowth * m_work; !m_arena.isOver() && m_work < budget;) {
        const double work = std::min(
            std::max(m_arena.settings.scale * tuning::portfolio::shortestTurn, tuning::portfolio::turnShare * m_work),
            budget - m_work);
        const Outlook now = outlook();
        m_arena.stayingShare = std::min(now.ofSearch, now.ofRelaxation) / (m_arena.cutoff() - m_arena.bound());
        m_arena.stall = stallOf(m_arena.stayingShare, m_work);
        // The turn goes to whichever is furthest behind its share.
        std::vector<double> leads;
        for (const Account& account : m_accounts)
            leads.push_back((account.work + std::max(work, account.technique->leastTurn()) / 2)
                            / shareOf(account, now));
        giveTurn(m_accounts[std::ranges::min_element(leads) - leads.begin()], work);
        if (m_work < nextPause || m_arena.isOver())
            continue;
        nextPause = tuning::portfolio::pauseGrowth * m_work;
        if (isWanted && !isWanted(m_work))
            return;
    }
}

void Portfolio::relax(double budget)
{
    addTechniques();
    for (Account& account : m_accounts)
        while (account.role == Role::Relaxation && !m_arena.isOver() && m_work < budget
               && !account.technique->hasRetired() && account.technique->askedShare() != 0.0)
            giveTurn(account, tuning::portfolio::shortestTurn);
}

Certificate Portfolio::certificate() const
{
    Certificate certificate;
    for (const Account& account : m_accounts)
        account.technique->certify(certificate);
    return certificate;
}

/// What would be left after several times the work so far. Bounds tend to rise with the logarithm of the work.
double Portfolio::foreseenGap(const Account& prover) const
{
    const double bound = prover.technique->bound();
    const double gap = m_arena.cutoff() - bound;
    const auto later = std::ranges::upper_bound(prover.bounds, prover.work / tuning::portfolio::trendSpan, {},
                                                &std::pair<double, double>::first);
    const auto [workThen, boundThen] = later == prover.bounds.begin() ? *later : *std::prev(later);
    const double slope = (bound - boundThen) / std::log(std::max(2.0, prover.work / workThen));
    const double gain = slope * std::log(tuning::portfolio::foresight * m_work / prover.work);
    // A fast riser keeps a little of its gap, so that two of them can still be compared.
    return gap * std::max(1 - gain / gap, 0.5 * gap / (gap + gain));
}

Portfolio::Outlook Portfolio::outlook() const
{
    Outlook outlook;
    for (const Account& account : m_accounts) {
        if (account.role == Role::Finder || account.work == 0 || account.technique->hasRetired()
            || account.technique->askedShare() || m_arena.cutoff() == forbidden)
            continue;
        double& least = account.role == Role::Search ? outlook.ofSearch : outlook.ofRelaxation;
        least = std::min(least, foreseenGap(account));
    }
    return outlook;
}

double Portfolio::shareOf(const Account& account, const Outlook& outlook) const
{
    if (account.technique->hasRetired())
        return 0;
    if (const auto asked = account.technique->askedShare())
        return *asked;
    if (m_arena.cutoff() == forbidden)
        return account.role == Role::Finder ? tuning::portfolio::fullFinderShare : 1;
    const double leastGap = std::min(outlook.ofSearch, outlook.ofRelaxation);
    const double following = std::clamp(leastGap / outlook.ofSearch / tuning::portfolio::leadingGapShare,
                                        tuning::portfolio::leastFollowerShare, 1.0);
    if (account.work == 0)
        return std::pow(following, tuning::portfolio::sharpness)
            * (account.role == Role::Finder ? tuning::portfolio::fullFinderShare : 1);
    if (account.role != Role::Finder) {
        const double nearness = leastGap / foreseenGap(account);
        // A search may end with a jump of its bound, so a relaxation that has stalled not far ahead does not starve it.
        const double atAStall = account.role == Role::Search && outlook.ofRelaxation < outlook.ofSearch
            ? m_arena.stall * std::min(1.0, nearness / tuning::portfolio::leadingGapShare)
            : 0;
        return std::max({following * tuning::portfolio::leastProverShare, atAStall,
                         std::pow(nearness, tuning::portfolio::sharpness)});
    }
    const double success = std::min(1.0, tuning::portfolio::successSpan * account.workAtSuccess / account.work);
    return finderBoost(m_arena.stayingShare, m_work) * following
        * std::max(tuning::portfolio::leastFinderShare, tuning::portfolio::fullFinderShare * success * success);
}

void Portfolio::giveTurn(Account& account, double work)
{
    const double before = m_arena.cutoff();
    const double done = std::max(account.technique->takeTurn(work), tuning::portfolio::leastCharge * work);
    account.work += done;
    m_work += done;
    account.bounds.emplace_back(account.work, account.technique->bound());
    if (before - m_arena.cutoff() > tuning::portfolio::leastSuccess * (m_arena.cutoff() - m_arena.bound()))
        account.workAtSuccess = account.work;
}

} // namespace tightrope
