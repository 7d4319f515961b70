#pragma once

#include <memory>
#include <span>

namespace tightrope
{

class Arena;
class Technique;

enum class Role {
    Search,     ///< Raises the bound, and would in the end prove any problem.
    Relaxation, ///< Raises the bound by multipliers that can be checked. It may also run without any search.
    Finder,     ///< Only looks for better labelings.
};

struct TechniqueKind {
    /// For `--without`.
    const char* name;
    const char* help;
    Role role;
    /// Returns null if the technique does not apply to the arena's problem. It must be cheap, since most problems are
    /// solved before any technique gets a turn.
    std::unique_ptr<Technique> (*make)(Arena&);
};

/// All that a portfolio may use beside branching, which it always has.
std::span<const TechniqueKind> techniqueKinds();

} // namespace tightrope
