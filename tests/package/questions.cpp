// Uses the installed header beyond solving. Every expected value can be worked out by hand.
#include <tightrope/tightrope.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iostream>

namespace
{

using Labels = std::vector<int>;

void expect(bool holds, const std::string& what)
{
    if (!holds)
        throw std::logic_error(what + " is wrong");
}

/// Three guests on three seats. The six seatings cost 2, 2, 5, 8, 13 and 16.
tightrope::Problem seating()
{
    tightrope::Problem problem;
    for (const char* guest : {"first", "second", "third"})
        problem.addNamedVariable(guest, 3, {"left", "middle", "right"});
    problem.addTables(std::array{0, 1, 2}, {3}, std::array{0.0, 1.0, 3.0, 0.0, 4.0, 0.0, 1.0, 2.0, 12.0});
    problem.addAllDifferent({0, 1, 2});
    return problem;
}

void checkQuestions(const tightrope::Problem& problem)
{
    const tightrope::Answer answer = problem.ask({.best = 10, .margins = true});
    std::vector<double> energies(answer.list.size());
    std::ranges::transform(answer.list, energies.begin(), &tightrope::Answer::Listed::energy);
    expect(answer.isListComplete && energies == std::vector<double>{2, 2, 5, 8, 13, 16}, "the list");
    expect(answer.margins == std::vector<double>{0, 3, 0}, "a margin");
    expect(problem.ask({.fixings = {"second!=right"}}).solution.labeling == Labels{2, 0, 1}, "a fixing by name");
    expect(problem.ask({.allowed = {{2, {2}}}}).solution.labeling == Labels{1, 0, 2}, "a set of labels");
    expect(problem.ask({.allowed = {{0, {0}}, {1, {0}}}}).solution.status == "infeasible", "a clash");
}

void checkDiagnosis()
{
    tightrope::Problem triangle;
    for (int variable = 0; variable < 3; ++variable)
        triangle.addVariable(2);
    triangle.addTables(std::array{0, 1, 1, 2, 2, 0}, {2, 2}, std::array{1.0, 0.0, 0.0, 1.0}, std::array{3.0, 2.0, 4.0});
    const tightrope::Diagnosis diagnosis = triangle.explain();
    expect(diagnosis.verdict == "loose" && diagnosis.solution.energy == 2, "the verdict");
    expect(diagnosis.cycles.size() == 1 && std::abs(diagnosis.cycles[0].gain - 2) < 1e-4, "the cycle");
}

void checkNames()
{
    tightrope::Problem problem;
    problem.addNamedVariable("", 2, {"tea", "milk"});
    problem.addNamedVariable("", 2, {"milk", "tea"});
    problem.addPottsByName({0, 1}, 1, 6);
    expect(problem.energy({0, 1}) == 1 && problem.energy({0, 0}) == 6, "a Potts factor by name");
    problem.addAllDifferentByName({0, 1});
    expect(std::isinf(problem.energy({0, 1})) && problem.energy({0, 0}) == 6, "an all-different by name");
}

/// Of four items, worth 9, 7, 6 and 4, with the prices 6, 4, 3 and 2.
void checkLimits()
{
    tightrope::Problem problem;
    problem.addVariables(2, std::array{0.0, -9.0, 0.0, -7.0, 0.0, -6.0, 0.0, -4.0});
    problem.addLinear({0, 1, 2, 3}, std::array{0.0, 6.0, 0.0, 4.0, 0.0, 3.0, 0.0, 2.0}, -HUGE_VAL, 10);
    expect(problem.solve().labeling == Labels{0, 1, 1, 1}, "a budget");
    problem.addCount({0, 1, 2, 3}, 1, 0, 2);
    expect(problem.solve().labeling == Labels{1, 1, 0, 0}, "a count");
}

void checkRefusals()
{
    tightrope::Problem problem;
    const std::vector<double> good{0, 1, 2, 0};
    const std::vector<double> bad{0, 1, 2, std::nan("")};
    problem.addGrid(1, 2, 2, good, good);
    const std::vector<std::function<void()>> calls{
        [&] {
                                                       problem.addTable({0, 0}, good); },       [&] {
                                                       problem.addPotts({1, 1}, 1, 1); },
        [&] { problem.addVariables(2, bad); },         [&] { problem.addVariables(0, good); },
        [&] { problem.addGrid(1, 2, 2, good, bad); },  [&] { problem.addGrid(1, 2, 2, bad, good); },
        [&] { problem.addGrid(2, 2, 2, good, good); }, [&] {
                                                       problem.addAllDifferentByName({0, 2}); }};
    for (const auto& call : calls) {
        try {
            call();
            expect(false, "taking bad input");
        } catch (const std::runtime_error&) {
            expect(problem.variableCount() == 2 && problem.energy({1, 0}) == 5, "what is left");
        }
    }
}

} // namespace

int main()
{
    try {
        checkQuestions(seating());
        seating().write("seating.cfn");
        std::filesystem::rename("seating.cfn", "seating");
        const auto read = tightrope::Problem::readAs("seating", {.format = "cfn"});
        expect(read.findVariable("third") == 2 && read.labelName(2, 1) == "middle", "a name");
        checkQuestions(read);
        checkDiagnosis();
        checkNames();
        checkLimits();
        checkRefusals();
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
