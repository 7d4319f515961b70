#include "app/gui/session/lessons.h"

#include "core/io/formats/cost_networks/cfn.h"
#include "core/model/editing.h"

#include <QFile>
#include <algorithm>
#include <set>

namespace tightrope
{

namespace
{

QByteArray resource(const QString& name)
{
    QFile file(":/lessons/" + name);
    file.open(QIODevice::ReadOnly);
    return file.readAll();
}

bool differsInOneCost(const Attempt& attempt)
{
    const Model& now = attempt.state.document().model();
    if (now.labelCounts() != attempt.original.labelCounts())
        return false;
    std::set<std::vector<int>> scopes;
    for (const Model* model : {&now, &attempt.original})
        for (int factor = 0; factor < model->factorCount(); ++factor)
            scopes.emplace(model->scope(factor).begin(), model->scope(factor).end());
    int changed = 0;
    for (const std::vector<int>& scope : scopes) {
        const std::vector<double> before = originalCosts(attempt.original, scope);
        for (int entry = 0; const double cost : originalCosts(now, scope))
            changed += cost != before[entry++] ? 1 : 0;
    }
    return changed == 1;
}

bool hasMadeATie(const Attempt& attempt)
{
    const Run& run = *attempt.state.run();
    if (!run.isOptimal() || run.before || !differsInOneCost(attempt))
        return false;
    const Model& model = attempt.state.document().model();
    Labeling labeling(model.variableCount());
    int optima = 0;
    do
        optima += model.energy(labeling) < run.result->energy + 1e-6 ? 1 : 0;
    while (nextTuple(labeling, model.labelCounts()));
    return optima > 1;
}

bool hasMadeItTight(const Attempt& attempt)
{
    const Explanation* explanation = attempt.state.explanation();
    return explanation && explanation->verdict == Verdict::Tight && !attempt.state.run()->before
        && differsInOneCost(attempt);
}

bool hasChosenTheNextToJoin(const Attempt& attempt)
{
    const int node = attempt.state.selection().node;
    return node >= 0 && !attempt.state.replay().hard()[node]
        && std::ranges::any_of(attempt.state.frame().violations,
                               [node](const auto& scope) { return std::ranges::count(scope, node) > 0; });
}

bool hasChosenABoundaryEdge(const Attempt& attempt)
{
    const std::vector<int> scope = attempt.state.selectedScope();
    const Flags& hard = attempt.state.replay().hard();
    return attempt.state.frame().kind >= Frame::Kind::Search && scope.size() == 2 && hard[scope[0]] != hard[scope[1]];
}

bool hasChosenASparedNode(const Attempt& attempt)
{
    const int node = attempt.state.selection().node;
    const Run& run = *attempt.state.run();
    return node >= 0 && run.result && attempt.pinned.run() && attempt.pinned.replay().hard()[node]
        && !run.result->partition[node];
}

bool hasMendedIt(const Attempt& attempt)
{
    return attempt.state.run()->mends() && attempt.state.run()->result
        && attempt.state.run()->result->status == Status::Optimal;
}

bool hasGoneBackToTheBestBranch(const Attempt& attempt)
{
    const Frame& frame = attempt.state.frame();
    const Run& run = *attempt.state.run();
    return run.isOptimal() && frame.branch && frame.branch->outcome == Branch::Outcome::Solved
        && frame.upper == run.result->energy;
}

bool hasAddedAllCycles(const Attempt& attempt)
{
    const Run& run = *attempt.state.run();
    return run.mends() && run.result && run.options.tighten == Tighten::On;
}

} // namespace

const std::vector<Lesson>& lessons()
{
    static const std::vector<Lesson> all{
        {.entry = {"chain", "1. A tight chain", "Messages alone prove the optimum."},
         .task = {"Change one cost so that two labelings tie for the optimum.",
                  "Two paths of bold lines now join filled dots. The LP is still tight, but it singles out neither.",
                  hasMadeATie},
         .method = Method::Dclp,
         .showsFineSteps = true},
        {.entry = {"triangle", "2. A frustrated triangle", "The smallest loose LP."},
         .task = {"Make this LP tight by changing one cost.",
                  "The halves no longer pay, and the bound meets the energy.", hasMadeItTight},
         .method = Method::Dclp},
        {.entry = {"growth", "3. B grows", "What happens after a failed check."},
         .task = {"Stop at a failed check, and select a node that is about to join B.",
                  "Step on, and watch it turn red.", hasChosenTheNextToJoin},
         .method = Method::Dclp},
        {.entry = {"overlap", "4. Why overlap hurts", "The older CombiLP searches more."},
         .task = {"In the lower picture, select an edge that is checked and not searched.",
                  "One look at this table has spared the search a node.", hasChosenABoundaryEdge},
         .method = Method::Dclp,
         .rival = Method::Clp,
         .boundary = Boundary::Push},
        {.entry = {"post-processing", "5. What post-processing buys", "The same bound, a smaller search."},
         .task = {"Finish the lower run, and select a node that only the upper one has searched.",
                  "Below, its best label wins by a margin, and has held against the search.", hasChosenASparedNode},
         .method = Method::Clp,
         .rival = Method::ClpOrig},
        {.entry = {"mending", "6. Mending a cycle", "A proof without any search."},
         .task = {"Close the gap by adding a cycle to the LP.",
                  "The bound has met the energy, and nothing was searched.", hasMendedIt},
         .method = Method::Lp},
        {.entry = {"branching", "7. Branch and bound", "The search, one branch at a time."},
         .task = {"Finish the search. Then go back to the branch that found the optimum.",
                  "All later branches only served to prove it.", hasGoneBackToTheBestBranch},
         .method = Method::Direct,
         .showsFineSteps = true,
         .showsTree = true},
        {.entry = {"five", "8. Five that all differ", "Where cycles are not enough."},
         .task = {"Add all cycles to the LP, and see what stays open.",
                  "Each triangle now pays, and a gap is left. Only the semidefinite rung closes it.",
                  hasAddedAllCycles},
         .method = Method::Dclp},
    };
    return all;
}

QString Lesson::text() const
{
    return "### " + entry.title + "\n\n" + QString::fromUtf8(resource(entry.name + ".md"));
}

Model Lesson::model() const
{
    const std::string text = resource(entry.name + ".cfn").toStdString();
    Model model = readCfn(memoryBytes(text), {}, {}).model;
    dropNeedlessLimit(model);
    return model;
}

Options Lesson::options(Method chosen) const
{
    Options options;
    options.boundary = boundary;
    options.method = chosen;
    options.exact = "builtin";
    // Few enough to step through.
    options.lpIterations = 3;
    // Margins that are large enough to see.
    options.lambda = 1;
    return options;
}

} // namespace tightrope
