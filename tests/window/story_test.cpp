// The verdict, the narration, the colours and the result must tell one story.
#include "core/generate/families.h"
#include "core/run/solve.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"
#include "widgets/state/narration.h"
#include "widgets/state/node_story.h"
#include "widgets/state/tally.h"

#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

void solveInto(ViewState& state, const Model& model, const Options& options)
{
    const auto file = std::make_shared<const ModelFile>(ModelFile{model});
    state.setDocument(
        {"model",
         {},
         {},
         file,
         std::make_shared<const Scene>(model, std::vector<Point>(model.variableCount()), std::stop_token()),
         {}});
    const auto run = std::make_shared<Run>(Run{options, Trace(model.variableCount())});
    run->result = solve(model, options, &run->trace);
    run->trace.finish(1);
    run->explanation = std::make_shared<const Explanation>(diagnoseRun(model, options, *run->result, {}));
    run->isExplained = true;
    if (run->result->status == Status::Infeasible)
        run->conflict = findConflict(model, options, 0);
    state.setRun(run);
}

QString faultAtTheEnd(const ViewState& state)
{
    const Result& result = *state.run()->result;
    const Explanation& explanation = *state.explanation();
    const QString story = whatHappened(state);
    const auto count = [&](Cause cause) { return std::ranges::count(explanation.regions, cause, &Region::cause); };
    const bool isTight = explanation.verdict == Verdict::Tight;
    if (story.contains("is optimal") != (result.status == Status::Optimal)
        || story.contains("Every labeling is forbidden") != (result.status == Status::Infeasible))
        return "the status is not told: " + story;
    if (story.contains("last search") && result.rounds.empty())
        return "there was no search: " + story;
    if ((story.contains("LP bound alone") || story.contains("LP is tight")) && !isTight)
        return "the verdict differs: " + story;
    if (story.contains("LP bound alone") && count(Cause::NotConverged) > 0)
        return "a region has not converged: " + story;
    if (story.contains("no search in the end") && explanation.verdict == Verdict::Loose)
        return "a loose LP proved it: " + story;
    if (result.status == Status::Optimal && count(Cause::Loose) > 0 && explanation.verdict != Verdict::Loose)
        return "a region is loose, and the LP is not";
    if (result.status == Status::Optimal && explanation.verdict == Verdict::Loose && explanation.regions.empty()
        && state.run()->options.method != Method::Popt)
        return "the LP is loose nowhere";
    std::size_t inRegions = 0;
    for (const Region& region : explanation.regions)
        inRegions += region.nodes.size();
    if (state.tally().knowsLp && !std::cmp_equal(inRegions, state.tally().open))
        return "the open nodes are not the regions";
    return state.tally().hasPartition && state.tally().inB() != result.hardNodes ? "B is not the result's" : "";
}

} // namespace

class StoryTest : public QObject
{
    Q_OBJECT

private slots:
    void verdictNarrationAndResultAgree()
    {
        std::map<Verdict, int> seen;
        for (int seed = 0; seed < 960; ++seed) {
            const Model model = seed % 3 == 0 ? genericModel(seed, 7, 3, 0.7)
                : seed % 3 == 1               ? awkwardModel(seed)
                                              : smallMatching(seed);
            Options options;
            options.method = static_cast<Method>(seed / 3 % 2 == 0 ? 0 : seed / 6 % 8);
            options.exact = "builtin";
            ViewState state;
            solveInto(state, model, options);
            VERIFY_NO_FAULT(faultAtTheEnd(state), seed);
            const Verdict quick = state.explanation()->verdict;
            state.run()->explanation =
                std::make_shared<const Explanation>(explain(model, options, *state.run()->result));
            state.noteExplanation();
            VERIFY_NO_FAULT(faultAtTheEnd(state), seed);
            QVERIFY2(quick == Verdict::Undecided || quick == state.explanation()->verdict,
                     qPrintable(QString::number(seed)));
            ++seen[quick];
            for (int frame = 0; frame < state.frameCount(); ++frame) {
                state.seek(frame);
                const Frame& shown = state.frame();
                const bool goesOnAtZero = shown.kind == Frame::Kind::Search && shown.hardNodes > 0
                    && options.method == Method::Dclp && shown.upper < forbidden
                    && state.document().scene->shownGap(shown.lower, shown.upper) == 0;
                QVERIFY(!goesOnAtZero || whatHappened(state).contains("does not watch the gap"));
                QVERIFY(model.variableCount() == 0 || frame > 0 || state.tally().standings[0] == Standing::Unknown);
            }
        }
        QVERIFY(seen[Verdict::Loose] > 50 && seen[Verdict::Tight] > 50);
    }

    void nodesSearchedForSpeedAreNotRed()
    {
        int bystanders = 0;
        for (int seed = 0; seed < 60; ++seed) {
            ViewState state;
            solveInto(state, genericModel(seed, 30, 6, 0.12), {});
            const std::vector<Standing> standings = state.tally().standings;
            // These costs have no ties, so a tight LP decides every node.
            if (state.explanation()->verdict != Verdict::Tight || state.run()->result->hardNodes == 0)
                continue;
            QVERIFY(std::ranges::all_of(state.explanation()->regions,
                                        [](const Region& region) { return region.cause == Cause::NotConverged; }));
            const auto first = std::ranges::find(standings, Standing::Bystander);
            if (first == standings.end())
                continue;
            ++bystanders;
            QVERIFY(describeNode(state, static_cast<int>(first - standings.begin())).startsWith("In B only"));
        }
        QVERIFY2(bystanders > 3, qPrintable(QString::number(bystanders)));
    }
};

QTEST_MAIN(StoryTest)
#include "story_test.moc"
