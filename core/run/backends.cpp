#include "core/run/backends.h"

#include "core/exact/assisted_solver.h"
#include "core/exact/cbc_solver.h"
#include "core/exact/toulbar2_solver.h"
#include "core/support/input_error.h"

namespace tightrope
{
namespace
{

/// With fewer, the built-in search makes better use of every thread.
constexpr int leastThreadsForARace = 3;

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
        {"auto", "The built-in search, raced by toulbar2 if there are three threads or more", makeToulbar2, true},
        {"builtin", "Branch and bound, mini-buckets and local search"},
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
    const bool races = backend.onlyAssists && threads >= leastThreadsForARace;
    const BuiltinSolver builtin(options.search, races ? threads - 1 : threads);
    if (!backend.makeOutside || (backend.onlyAssists && !races))
        return std::make_unique<BuiltinSolver>(builtin);
    using Mode = AssistedSolver::Mode;
    return std::make_unique<AssistedSolver>(races ? Mode::Race : Mode::Outside, builtin, backend.makeOutside(options),
                                            std::move(warn));
}

} // namespace tightrope
