#include "core/run/backends.h"

#include "core/exact/cbc_solver.h"
#include "core/exact/portfolio_solver.h"
#include "core/exact/toulbar2_solver.h"
#include "core/support/input_error.h"

namespace tightrope
{
namespace
{

/// For a solver that takes no options.
template <class Solver>
std::unique_ptr<ExactSolver> make(const Options& /*options*/)
{
    return std::make_unique<Solver>();
}

std::unique_ptr<ExactSolver> makeToulbar2(const Options& options)
{
    return std::make_unique<Toulbar2Solver>(options.toulbar2, options.method != Method::Direct);
}

} // namespace

const std::vector<Backend>& backends()
{
    static const std::vector<Backend> all{
        {"auto", "The built-in search, joined by toulbar2 on hard components", makeToulbar2, true},
        {"builtin", "Branch and bound with variable elimination"},
        {"toulbar2", "The toulbar2 program", makeToulbar2},
        {"cbc", "The paper's ILP, solved by CBC", make<CbcSolver>},
    };
    return all;
}

const Backend& findBackend(std::string_view name)
{
    for (const Backend& backend : backends())
        if (backend.name == name)
            return backend;
    throw InputError("there is no back end called " + std::string(name));
}

std::unique_ptr<ExactSolver> makeSolver(const Options& options, int threads,
                                        std::function<void(const std::string&)> warn)
{
    const Backend& backend = findBackend(options.exact);
    const BuiltinSolver builtin(options.shortcuts.eliminate);
    if (!backend.makeOutside)
        return std::make_unique<BuiltinSolver>(builtin);
    using Mode = PortfolioSolver::Mode;
    const Mode assisting = threads > 1 ? Mode::Race : Mode::InTurn;
    return std::make_unique<PortfolioSolver>(backend.onlyAssists ? assisting : Mode::Outside, builtin,
                                             backend.makeOutside(options), std::move(warn));
}

} // namespace tightrope
