// How far above the optimum the answers lie is not known beforehand, and the work grows steeply with that distance. So
// each question is asked under a rising series of cutoffs. What a finished pass has found below its cutoff is proved.
#include "core/alternatives/alternatives.h"

#include "core/alternatives/distance.h"
#include "core/alternatives/enumeration.h"
#include "core/alternatives/survey.h"
#include "core/support/input_error.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <utility>

namespace tightrope
{

namespace
{

constexpr const char* unreliable = "beside costs this large, rounding errors could hide a labeling, so nothing "
                                   "beyond the optimum counts as proved";

constexpr const char* blurred = "some labelings lie so far above the optimum that rounding errors could hide a "
                                "slightly better one, so those do not count as proved";

/// The rising cutoffs.
class Ladder
{
public:
    /// It starts at the excess of this rank among `guesses`.
    Ladder(const Vicinity& vicinity, const std::vector<double>& guesses, int rank)
        : m_vicinity(vicinity)
        , m_excess(vicinity.firstExcess(guesses.empty() ? 1e-3 * vicinity.lastCutoff()
                                                        : guesses[std::min(rank, sizeOf(guesses) - 1)]))
    {
    }

    double cutoff() const { return m_vicinity.cutoffFor(m_excess); }

    /// Passes that find nothing make the steps longer.
    void climb(double growth, bool hasFound)
    {
        constexpr double longestStep = 100;
        m_idleGrowth = hasFound ? 1 : std::min(longestStep, 1.25 * m_idleGrowth);
        m_excess = std::max(growth * m_idleGrowth * m_excess, m_vicinity.excessAt(cutoff()));
    }

private:
    const Vicinity& m_vicinity;
    double m_excess;
    double m_idleGrowth = 1;
};

/// Returns Optimal, or what has ended the work.
Status attempt(const Vicinity& vicinity, const std::function<void()>& work)
{
    try {
        work();
        return Status::Optimal;
    } catch (const Stopped&) {
        return vicinity.reasonToStop();
    } catch (const std::bad_alloc&) {
        return Status::MemoryLimit;
    }
}

class Lister
{
public:
    Lister(Vicinity& vicinity, const ListRequest& request, double optimum)
        : m_vicinity(vicinity)
        , m_distance(request.distance)
        , m_count(request.best > 0 ? request.best : ListRequest::mostUnasked + 1)
        , m_lastCutoff(request.within < forbidden ? vicinity.cutoffFor(request.within) : vicinity.lastCutoff())
        , m_pool(vicinity, m_distance > 1 ? request.sifted : m_count - 1, m_lastCutoff)
        , m_survey(vicinity, [this](const Changes& changes, Price price) { m_pool.offer(changes, price); })
        , m_distant{{optimum, {}, true}}
    {
    }

    void run()
    {
        const int variables = sizeOf(m_vicinity.optimum());
        if (m_count == 1 || m_distance > variables)
            return;
        // So many independent changes would make enough labelings.
        const int rank = static_cast<int>(std::log2(m_count));
        Ladder ladder(m_vicinity, m_survey.trySingleChanges(indicesBelow(variables)), std::max(rank, m_distance));
        for (int found = 1;;) {
            const double cutoff = std::min(ladder.cutoff(), m_lastCutoff);
            const int before = std::exchange(found, m_distance > 1 ? listDistant(cutoff) : listAll(cutoff));
            if (found >= m_count || cutoff >= m_lastCutoff)
                return;
            // The number of labelings grows at least with the cube of the excess, as a rule.
            ladder.climb(m_distance > 1 ? 1.5 : std::clamp(std::cbrt(1.0 * m_count / found), 1.3, 3.0), found > before);
        }
    }

    std::vector<Alternative> entries() const
    {
        std::vector<Alternative> entries = m_distant;
        if (m_distance > 1)
            return entries;
        for (const auto& [price, changes] : m_pool.entries())
            entries.push_back({price.energy, changes, isListed(price), m_vicinity.withoutNoise(price.excess)});
        return entries;
    }

private:
    /// Whether the pool has all that is better.
    bool isListed(Price price) const { return m_vicinity.cutoffBelow(price.excess) <= std::max(m_listedBelow, 0.0); }

    void addDistant(Price price, const Changes& changes)
    {
        // Within the tolerance, it may be better than the one before.
        const double excess = m_vicinity.withoutNoise(price.excess);
        m_distant.insert(std::ranges::upper_bound(m_distant, excess, {}, &Alternative::excess),
                         {price.energy, changes, true, excess});
    }

    void sift()
    {
        for (const auto& entry : m_pool.entries()) {
            const auto isFar = [&](const Alternative& other) {
                return distanceBetween(entry.second, other.changes) >= m_distance;
            };
            if (sizeOf(m_distant) < m_count && isListed(entry.first) && std::ranges::all_of(m_distant, isFar))
                addDistant(entry.first, entry.second);
        }
    }

    // These return how many entries are proved.
    int listAll(double cutoff)
    {
        const auto falling = [&] { return std::min(cutoff, m_pool.cutoff()); };
        if (const auto piece = falling() > 0 ? m_survey.changingPiece(falling) : std::nullopt)
            enumerate(m_vicinity, *piece, cutoff, m_pool);
        m_listedBelow = falling();
        return 1 + static_cast<int>(std::ranges::count_if(m_pool.entries(), [&](const auto& entry) {
                   return isListed(entry.first);
               }));
    }

    int listDistant(double cutoff)
    {
        if (m_listedBelow < m_pool.cutoff()) {
            listAll(cutoff);
            sift();
        }
        if (m_listedBelow >= cutoff || sizeOf(m_distant) == m_count)
            return sizeOf(m_distant);
        const auto piece = m_survey.changingPiece([cutoff] { return cutoff; });
        while (piece && sizeOf(m_distant) < m_count) {
            const auto next = bestAtDistance(m_vicinity, *piece, cutoff, m_distant, m_distance);
            const Price price = next ? m_vicinity.price(*next) : Price{forbidden, forbidden};
            if (price.energy == forbidden)
                break;
            addDistant(price, *next);
        }
        return sizeOf(m_distant);
    }

    Vicinity& m_vicinity;
    int m_distance;
    int m_count;
    double m_lastCutoff;
    Pool m_pool;
    Survey m_survey;
    /// The optimum, and with a distance all the rest.
    std::vector<Alternative> m_distant;
    double m_listedBelow = -forbidden;
};

void settleMargins(Vicinity& vicinity, Survey& survey, std::vector<int> open)
{
    Flags wanted(vicinity.optimum().size());
    for (const int variable : open)
        wanted[variable] = true;
    Ladder ladder(vicinity, survey.trySingleChanges(open), sizeOf(open) / 20);
    const auto dropProved = [&] {
        return std::erase_if(open, [&](int variable) { return survey.marginOf(variable).isProved(); }) > 0;
    };
    for (dropProved(); !open.empty(); ladder.climb(2, dropProved())) {
        double highest = 0;
        for (const int variable : open)
            highest = std::max(highest, survey.marginOf(variable).upper);
        survey.settleMargins(wanted, std::min(ladder.cutoff(), vicinity.cutoffFor(highest)));
    }
}

} // namespace

Labeling withChanges(Labeling optimum, const Changes& changes)
{
    for (const auto& [variable, label] : changes)
        optimum[variable] = label;
    return optimum;
}

void checkSeeksOptimum(const Options& options)
{
    if (options.method == Method::Lp || options.gap > 0 || options.relativeGap > 0)
        throw InputError("further labelings and margins start from a proved optimum, so they go neither with a gap nor "
                         "with the method lp");
}

AlternativeList findAlternatives(const SolvedModel& solved, const ListRequest& request,
                                 const std::function<void(const AlternativeList&)>& onNews)
{
    const Result& result = solved.result;
    AlternativeList list{{}, result.status == Status::Infeasible, result.status};
    if (result.status != Status::Optimal) {
        if (result.energy < forbidden)
            list.entries.push_back({result.energy});
        return list;
    }
    Vicinity vicinity(solved);
    Lister lister(vicinity, request, result.energy);
    const auto update = [&] {
        list.entries = lister.entries();
        // The search has let in a little more, lest rounding errors keep anything out.
        std::erase_if(list.entries, [&](const Alternative& entry) {
            return entry.excess > request.within && vicinity.doubtAt(entry.excess) > 0;
        });
        for (Alternative& entry : std::span(list.entries).subspan(1))
            entry.isProved = entry.isProved && vicinity.isReliable() && vicinity.doubtAt(entry.excess) == 0;
    };
    if (onNews)
        vicinity.setHeartbeat([&] {
            update();
            onNews(list);
        });
    list.status = attempt(vicinity, [&] { lister.run(); });
    update();
    const bool isSharp = std::ranges::all_of(
        list.entries, [&](const Alternative& entry) { return vicinity.doubtAt(entry.excess) == 0; });
    list.isComplete = list.status == Status::Optimal && vicinity.isReliable() && isSharp;
    if (!vicinity.isReliable() || !isSharp)
        list.warnings.emplace_back(vicinity.isReliable() ? blurred : unreliable);
    if (request.best == 0 && sizeOf(list.entries) > ListRequest::mostUnasked) {
        list.entries.pop_back();
        list.isComplete = false;
        list.warnings.push_back(
            fmt::format("more labelings lie within the distance than the {} listed; ask for a number to get more",
                        list.entries.size()));
    }
    return list;
}

int forEachInTime(const AlternativeList& list, std::size_t variables, const Limits& limits,
                  const std::function<void(const Alternative&)>& visit)
{
    // Counted in labels and not in seconds, so that a slow reader loses nothing by it.
    constexpr std::size_t labelsInAMoment = 30'000'000;
    constexpr std::size_t labelsInLittleMemory = 250'000;
    std::size_t labelsLate = 0;
    int visited = 0;
    for (const Alternative& entry : list.entries) {
        labelsLate += visited > 0 && limits.reached() ? variables : 0;
        if (labelsLate > (limits.reason() == StopReason::Memory ? labelsInLittleMemory : labelsInAMoment))
            break;
        visit(entry);
        ++visited;
    }
    return visited;
}

std::string describeCutList(int written, const AlternativeList& list)
{
    return fmt::format("the limit left room for only the first {} of the {} labelings found", written,
                       list.entries.size());
}

Margins findMargins(const SolvedModel& solved, const std::vector<int>& variables,
                    const std::function<void(const Margins&)>& onNews)
{
    const Result& result = solved.result;
    Margins margins{std::vector<Margin>(result.energy < forbidden ? result.labeling.size() : 0), result.status};
    if (result.status != Status::Optimal)
        return margins;
    Vicinity vicinity(solved);
    Survey survey(vicinity);
    bool isSharp = true;
    const auto update = [&] {
        for (int variable = 0; variable < sizeOf(margins.ofVariables); ++variable) {
            Margin& margin = margins.ofVariables[variable] = survey.marginOf(variable);
            const double doubt = margin.lower < forbidden ? vicinity.doubtAt(margin.lower) : 0;
            isSharp = isSharp && doubt == 0;
            margin.lower = vicinity.isReliable() ? std::max(0.0, margin.lower - doubt) : 0;
        }
    };
    if (onNews)
        vicinity.setHeartbeat([&] {
            update();
            onNews(margins);
        });
    margins.status = attempt(vicinity, [&] {
        settleMargins(vicinity, survey, variables.empty() ? indicesBelow(sizeOf(result.labeling)) : variables);
    });
    update();
    if (!vicinity.isReliable() || !isSharp)
        margins.warnings.emplace_back(vicinity.isReliable() ? blurred : unreliable);
    return margins;
}

} // namespace tightrope
