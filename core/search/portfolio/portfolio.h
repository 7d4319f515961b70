#pragma once

#include "core/search/branching/best_first.h"
#include "core/search/portfolio/techniques.h"

// Shares the work on one problem among all the techniques that apply to it. A search or a relaxation earns its share by
// the gap that its trend foresees, and a finder by better labelings. Each technique's bound is valid alone, so the
// shares affect only the time. Functions that work throw Stopped at a limit.
namespace tightrope
{

class Portfolio
{
public:
    explicit Portfolio(Arena& arena);

    /// The first dive, which is all that most problems need. Before a long one, the first finder gets a turn.
    void begin(double budget);
    /// Goes on until the problem is solved or the work reaches the budget. Each time the work has tripled, it asks
    /// `isWanted`, if that is set.
    void takeTurns(double budget, const std::function<bool(double)>& isWanted);
    /// In the place of those two: only the relaxations, each until it has settled.
    void relax(double budget);

    double work() const { return m_work; }
    long labelsLeft() const { return m_branching.labelsLeft(); }
    Certificate certificate() const;

private:
    struct Account {
        Technique* technique;
        Role role;
        double work = 0;
        /// Its work at its last better labeling.
        double workAtSuccess = 0;
        /// Its work and its bound after each turn.
        std::vector<std::pair<double, double>> bounds = {};
    };
    /// The gaps that are foreseen for the best search and the best relaxation.
    struct Outlook {
        double ofSearch = forbidden;
        double ofRelaxation = forbidden;
    };

    void addTechniques();
    double foreseenGap(const Account& prover) const;
    Outlook outlook() const;
    double shareOf(const Account& account, const Outlook& outlook) const;
    void giveTurn(Account& account, double work);

    Arena& m_arena;
    BestFirst m_branching;
    std::vector<std::unique_ptr<Technique>> m_others;
    std::vector<Account> m_accounts;
    bool m_hasTechniques = false;
    double m_work = 0;
};

} // namespace tightrope
