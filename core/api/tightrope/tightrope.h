#pragma once

#include <filesystem>
#include <functional>
#include <limits>
#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#define TIGHTROPE_API __attribute__((visibility("default")))

// The installed interface. Programs written against it keep working in later releases.
// Bad input throws std::runtime_error, with a message that names the cause.
namespace tightrope
{

struct Solution {
    /// optimal, infeasible, gap_reached, time_limit, memory_limit, interrupted or lp_only.
    std::string status;
    /// One label for each variable. Empty, with an infinite energy, if none was found.
    std::vector<int> labeling;
    double energy = std::numeric_limits<double>::infinity();
    double lowerBound = -std::numeric_limits<double>::infinity();
    /// The variables that ended in B.
    std::vector<int> hardNodes;
    std::vector<std::string> warnings;
};

struct Settings {
    /// The options of `tightrope solve` without their dashes, such as {"method", "dclp"} or {"time-limit", "10"}.
    std::vector<std::pair<std::string, std::string>> options = {};
    /// Variables and the labels at which they are held.
    std::vector<std::pair<int, int>> fixed = {};
    /// Called whenever a bound improves: one call at a time, from any of the solver's threads.
    std::function<void(double lowerBound, double energy)> onProgress = {};
    /// A request to stop ends the run with the best labeling and bound so far.
    std::stop_token stop = {};
};

/// A sum of cost tables on discrete variables, to be minimised. A cost of 1e30 or more forbids its entry.
class TIGHTROPE_API Problem
{
public:
    Problem();
    Problem(const Problem& other);
    Problem& operator=(const Problem& other);
    ~Problem();

    /// Any format that the command line reads. `values` is empty, or weights, logs or energies.
    static Problem read(const std::filesystem::path& path, const std::string& values = "");

    /// Returns the variable's number, counted from 0.
    int addVariable(int labelCount);
    /// A cost for each combination of labels, the last variable running fastest.
    void addTable(const std::vector<int>& variables, const std::vector<double>& costs);
    /// `same` when all the variables have one label, else `differ`.
    void addPotts(const std::vector<int>& variables, double same, double differ);

    int variableCount() const;
    double energy(const std::vector<int>& labeling) const;
    /// Several threads may solve at once, also the same problem.
    Solution solve(const Settings& settings = {}) const;

private:
    struct Contents;
    std::unique_ptr<Contents> m_contents;
};

} // namespace tightrope
