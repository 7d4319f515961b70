#pragma once

#include "core/exact/builtin_solver.h"

#include <atomic>
#include <string>

namespace tightrope
{

/// An outside back end with the built-in one behind it. The built-in search always has a short first go, which
/// gives a labeling to check the other's claims against. After a failure it goes on alone.
class AssistedSolver : public ExactSolver
{
public:
    enum class Mode {
        Outside, ///< The outside back end does all the proving.

        Race, ///< Both work at once on what is not easy, and the first to finish wins.
    };

    AssistedSolver(Mode mode, BuiltinSolver builtin, std::unique_ptr<ExactSolver> outside,
                   std::function<void(const std::string&)> warn)
        : m_mode(mode)
        , m_builtin(std::move(builtin))
        , m_outside(std::move(outside))
        , m_warn(std::move(warn))
    {
    }

    SearchResult solve(const Dual& problem, const SearchRequest& request, const Limits& limits) const override;

private:
    SearchResult solveOutside(const Dual& problem, const SearchRequest& request, const Limits& limits) const;
    SearchResult race(const Dual& problem, const SearchRequest& request, const Limits& limits) const;
    void mergeChecked(SearchResult& own, SearchResult outside, const SearchRequest& request) const;
    void dismissOutside(const std::string& reason) const;

    Mode m_mode;
    BuiltinSolver m_builtin;
    std::unique_ptr<ExactSolver> m_outside;
    std::function<void(const std::string&)> m_warn;
    mutable std::atomic<bool> m_failed = false;
};

} // namespace tightrope
