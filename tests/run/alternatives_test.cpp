// The M best, distances and margins against a list of all labelings.
#include "core/alternatives/alternatives.h"
#include "core/run/solve.h"
#include "tests/support/constrained_models.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"
#include "tests/support/trials.h"

#include <QTest>
#include <algorithm>
#include <set>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

using Priced = std::vector<std::pair<double, Labeling>>;

Priced allLabelings(const Model& model, const std::vector<Fixing>& fixings)
{
    Priced all;
    Labeling labeling(model.variableCount());
    do
        if (const double energy = model.energy(labeling); energy < forbidden && obeys(labeling, fixings))
            all.emplace_back(energy, labeling);
    while (nextTuple(labeling, model.labelCounts()));
    std::ranges::sort(all);
    return all;
}

bool agrees(double first, double second, double scale = 0)
{
    return first == second
        || std::abs(first - second)
        <= 2e-6 + 2e-9 * std::max(std::min(std::abs(first), std::abs(second)), std::abs(scale));
}

int distanceOf(const Labeling& first, const Labeling& second)
{
    return std::inner_product(first.begin(), first.end(), second.begin(), 0, std::plus<>(), std::not_equal_to<>());
}

/// With ties, each entry is right if it is the best given those that were listed before it.
QString faultInList(const SolvedModel& solved, const Priced& all, const ListRequest& request)
{
    const AlternativeList list = findAlternatives(solved, request);
    if (!list.warnings.empty())
        return list.isComplete ? "a doubtful list is called complete" : "";
    std::vector<Labeling> listed;
    auto next = all.begin();
    const auto isFar = [&](const Labeling& labeling) {
        return std::ranges::all_of(
            listed, [&](const Labeling& other) { return distanceOf(labeling, other) >= request.distance; });
    };
    const auto advance = [&] {
        next = std::find_if(next, all.end(), [&](const auto& entry) { return isFar(entry.second); });
    };
    for (const Alternative& entry : list.entries) {
        const Labeling labeling = withChanges(solved.result.labeling, entry.changes);
        if (!entry.isProved || !isFar(labeling) || !obeys(labeling, solved.options.fixings)
            || entry.energy != solved.model.energy(labeling))
            return QString("entry %1 is not what it says: %2 for %3, proved %4")
                .arg(listed.size())
                .arg(entry.energy, 0, 'g', 17)
                .arg(solved.model.energy(labeling), 0, 'g', 17)
                .arg(entry.isProved);
        if (next == all.end() || !agrees(entry.energy, next->first, all[0].first))
            return QString("entry %1 has %2").arg(listed.size()).arg(entry.energy, 0, 'g', 17);
        if (entry.energy > all[0].first + request.within
            && !agrees(entry.energy, all[0].first + request.within, all[0].first))
            return "an entry is not within the distance";
        listed.push_back(labeling);
        advance();
    }
    if (sizeOf(listed) < request.best && next != all.end()
        && solved.model.total(next->second) - solved.model.total(solved.result.labeling) <= request.within)
        return QString("the list ends after %1").arg(listed.size());
    const bool isSorted = std::ranges::is_sorted(list.entries, {}, &Alternative::excess);
    return list.isComplete && isSorted && sizeOf(listed) <= request.best ? ""
                                                                         : "the list is not in order, or not complete";
}

QString faultInMargins(const SolvedModel& solved, const Priced& all, const std::vector<int>& variables)
{
    const Margins margins = findMargins(solved, variables);
    for (int variable = 0; margins.warnings.empty() && variable < sizeOf(margins.ofVariables); ++variable) {
        const Margin& margin = margins.ofVariables[variable];
        const auto bestWith = [&](const auto& allows) {
            const auto found =
                std::ranges::find_if(all, [&](const auto& entry) { return allows(entry.second[variable]); });
            return found == all.end() ? forbidden : found->first - all[0].first;
        };
        const double truth = bestWith([&](Label label) { return label != solved.result.labeling[variable]; });
        const bool isAsked = variables.empty() || variables[0] == variable;
        const auto isAtMost = [&](double low, double high) { return low <= high || agrees(low, high, all[0].first); };
        if (!isAtMost(margin.lower, truth) || !isAtMost(truth, margin.upper) || (isAsked && !margin.isProved()))
            return QString("variable %1 has %2 to %3, not %4")
                .arg(variable)
                .arg(margin.lower)
                .arg(margin.upper)
                .arg(truth);
        if (isAsked && !agrees(bestWith([&](Label label) { return label == margin.runnerUp; }), truth, all[0].first))
            return QString("variable %1 has a wrong runner-up").arg(variable);
    }
    return sizeOf(margins.ofVariables) == (all.empty() ? 0 : solved.model.variableCount()) ? "" : "margins are missing";
}

QString faultInAll(const Model& model, std::uint64_t seed, Options options = {})
{
    Random random(seed);
    options.threads = 1;
    options.exact = "builtin";
    options.method =
        std::array{Method::Auto, Method::Auto, Method::Dclp, Method::Popt, Method::Direct, Method::Clp}[seed % 6];
    const int variable = random.below(std::max(1, model.variableCount()));
    if (model.variableCount() > 0 && random.chance(0.3))
        options.fixings.push_back({variable, random.below(model.labelCount(variable)), random.chance(0.5)});
    const Priced all = allLabelings(model, options.fixings);
    const Result result = solve(model, options);
    const SolvedModel solved{model, options, result};
    const double within = all.empty() ? 1 : all[random.below(std::min(30, sizeOf(all)))].first - all[0].first;
    return faultInList(solved, all, {.best = 1 + random.below(12)})
        + faultInList(solved, all, {.best = std::min(sizeOf(all) + 3, 300)})
        + faultInList(solved, all, {.best = 100, .within = within})
        + faultInList(solved, all,
                      {.best = 6, .distance = 2 + random.below(3), .sifted = std::array{0, 5, 2000}[random.below(3)]})
        + faultInMargins(solved, all, {}) + (model.variableCount() > 0 ? faultInMargins(solved, all, {variable}) : "");
}

Model tiedGrid(int width)
{
    Model model;
    while (model.variableCount() < width * width)
        model.addVariable(4);
    for (int node = 0; node < width * width; ++node)
        for (const int other : {node % width + 1 < width ? node + 1 : -1, node + width})
            if (other >= 0 && other < width * width)
                model.addFactor({{4, 4}, PottsCosts{1, 0}}, std::array{node, other});
    return model;
}

} // namespace

class AlternativesTest : public QObject
{
    Q_OBJECT

private slots:
    void awkwardModelsAgreeWithBruteForce()
    {
        for (int seed = 0; seed < seeds(600); ++seed)
            VERIFY_NO_FAULT(faultInAll(awkwardModel(seed), seed), seed);
    }

    void matchingsAgreeWithBruteForce()
    {
        for (int seed = 0; seed < seeds(100); ++seed)
            VERIFY_NO_FAULT(faultInAll(smallMatching(seed), seed), seed);
    }

    /// The seed of the questions is another, since the first chooses the kind of model and the second the method.
    void constraintsAgreeWithBruteForce()
    {
        for (int seed = 0; seed < seeds(72); ++seed) {
            Options options;
            if (seed % 5 < 2)
                options.search.without = {"constraints"};
            VERIFY_NO_FAULT(faultInAll(constrainedModel(seed), seed / constrainedKinds, options), seed);
        }
    }

    void looseModelsAgreeWithBruteForce()
    {
        for (int seed = 0; seed < seeds(60); ++seed)
            VERIFY_NO_FAULT(faultInAll(genericModel(seed, 9, 3, 0.15 + 0.1 * (seed % 7)), seed), seed);
    }

    void hugeCostsAgreeWithBruteForce()
    {
        for (int seed = 0; seed < seeds(100); ++seed)
            VERIFY_NO_FAULT(faultInAll(modelWithHugeCosts(seed), seed), seed);
    }

    void aLimitCutsTheWritingOfALongList()
    {
        const AlternativeList list{std::vector<Alternative>(1000)};
        const auto nothing = [](const Alternative&) {};
        QCOMPARE(forEachInTime(list, 1'000'000, Limits(), nothing), 1000);
        QCOMPARE(forEachInTime(list, 1000, Limits({}, 0), nothing), 1000);
        QCOMPARE(forEachInTime(list, 1'000'000, Limits({}, 0), nothing), 31);
    }

    void aBoundOnTheTotalEndsTheList()
    {
        for (int seed = 0; seed < seeds(100); ++seed) {
            Model model = awkwardModel(seed);
            if (const Priced all = allLabelings(model, {}); all.size() > 4)
                model.energyLimit = std::ceil(all[all.size() / 4].first);
            VERIFY_NO_FAULT(faultInAll(model, seed), seed);
        }
    }

    void astronomicallyManyTiesEndAtM()
    {
        const Model model = tiedGrid(30);
        const Options options;
        const Result result = solve(model, options);
        const AlternativeList list = findAlternatives({model, options, result}, {.best = 5000});
        std::set<Changes> different;
        for (const Alternative& entry : list.entries)
            different.insert(entry.changes);
        QVERIFY(list.isComplete && different.size() == 5000 && list.entries.back().energy == 0);
        QCOMPARE(model.energy(withChanges(result.labeling, list.entries.back().changes)), 0.0);

        const AlternativeList open = findAlternatives({model, options, result}, {.within = 0});
        QVERIFY(!open.isComplete && sizeOf(open.entries) == ListRequest::mostUnasked && open.warnings.size() == 1);
    }

    void whatIsCutShortSaysSo()
    {
        const Model model = genericModel(3, 9, 3, 0.8);
        Options options;
        const Result result = solve(model, options);
        const std::stop_source stopped;
        stopped.request_stop();
        const AlternativeList list = findAlternatives({model, options, result, stopped.get_token()}, {.best = 10});
        QVERIFY(list.status == Status::Interrupted && !list.isComplete);
        QCOMPARE(std::ranges::count_if(list.entries, &Alternative::isProved), 1);

        options.timeLimit = 0;
        const Margins margins = findMargins({model, options, result});
        QCOMPARE(margins.status, Status::TimeLimit);
        QVERIFY(std::ranges::none_of(margins.ofVariables, &Margin::isProved));
        const Result unproved = solve(model, options);
        QVERIFY(!findAlternatives({model, options, unproved}, {.best = 3}).entries.at(0).isProved);
    }
};

QTEST_MAIN(AlternativesTest)
#include "alternatives_test.moc"
