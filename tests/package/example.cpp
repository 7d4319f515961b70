#include <tightrope/tightrope.h>

#include <iostream>

int main()
{
    tightrope::Problem problem;
    for (int variable = 0; variable < 3; ++variable)
        problem.addVariable(2);
    problem.addTable({0}, {0, 1});
    for (int variable = 0; variable < 3; ++variable)
        problem.addPotts({variable, (variable + 1) % 3}, 4, 0);

    std::stop_source cancel;
    tightrope::Settings settings;
    settings.options = {{"time-limit", "10"}};
    settings.onProgress = [](double lower, double upper) { std::cerr << lower << " to " << upper << '\n'; };
    settings.stop = cancel.get_token();

    const tightrope::Solution solution = problem.solve(settings);
    std::cout << solution.status << ' ' << solution.energy << '\n';
}
