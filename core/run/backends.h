#pragma once

#include "core/run/options.h"

namespace tightrope
{

class ExactSolver;

/// A choice of `--exact`.
struct Backend {
    std::string name;
    std::string help;
    /// Null for the built-in search alone, which stands behind every other.
    std::unique_ptr<ExactSolver> (*makeOutside)(const Options&) = nullptr;
    /// Whether the outside solver gets only the components that the built-in search finds hard.
    bool onlyAssists = false;
};

const std::vector<Backend>& backends();
/// Throws InputError for an unknown name.
const Backend& findBackend(std::string_view name);

/// The solver that the options ask for. `warn` hears of an outside solver that fails.
std::unique_ptr<ExactSolver> makeSolver(const Options& options, int threads,
                                        std::function<void(const std::string&)> warn);

} // namespace tightrope
