#pragma once

#include "core/search/technique.h"

namespace tightrope
{

/// Shares one problem's work among techniques, by what each has achieved. A *prover* earns its share by the bound that
/// it reaches for its work, and a *finder* by better labelings. None is starved for good, and only the time depends on
/// it.
class Schedule
{
public:
    explicit Schedule(Arena& arena)
        : m_arena(arena)
    {
    }

    /// It has done this much already.
    void addProver(Technique& technique, double work = 0);
    void addFinder(Technique& technique);

    /// Gives a turn of at most about `work` to the technique that is furthest behind its share.
    void step(double work);
    double work() const { return m_work; }
    /// The best of the provers.
    double bound() const;

private:
    struct Account {
        Technique* technique;
        bool isProver;
        double work = 0;
        /// Its work at its last better labeling.
        double workAtSuccess = 0;
        /// Its work and its bound after each turn.
        std::vector<std::pair<double, double>> bounds = {};
    };

    double foreseenGap(const Account& prover, double work) const;
    double shareOf(const Account& account) const;

    Arena& m_arena;
    std::vector<Account> m_accounts;
    double m_work = 0;
};

} // namespace tightrope
