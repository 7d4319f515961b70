#include "core/verify/verify.h"

#include "core/model/function_algebra.h"
#include "core/run/solve.h"
#include "core/run/stand_ins.h"
#include "core/support/input_error.h"
#include "core/support/limits.h"
#include "core/support/numbers.h"
#include "core/verify/convex_region.h"
#include "core/verify/own_search.h"
#include "core/verify/proof.h"
#include "core/verify/rounding_down.h"

#include <cmath>
#include <fmt/format.h>
#include <optional>

namespace tightrope
{
namespace
{

/// The other back end gets this long for each region.
constexpr double secondsPerRegion = 10;

class Verifier
{
public:
    Verifier(const Model& model, const SavedRun& run, double timeLimit, const std::stop_token& stop,
             Verification& report)
        : m_model(model)
        , m_run(run)
        , m_result(run.result)
        , m_timeLimit(timeLimit)
        , m_stop(stop)
        , m_report(report)
        , m_limits(stop, timeLimit)
    {
    }

    void checkLabeling()
    {
        if (m_result.energy == forbidden) {
            if (m_result.status == Status::Optimal)
                throw Proof::Rejected{"the run is called optimal and has no labeling"};
            return;
        }
        m_model.checkLabeling(m_result.labeling);
        m_energy =
            obeys(m_result.labeling, m_run.options.fixings) ? Proof::energyOf(m_model, m_result.labeling) : forbidden;
        if (!(std::abs(m_energy - m_result.energy) <= 0.01 * promisedGap() + 1e-15 * std::abs(m_result.energy)))
            throw Proof::Rejected{fmt::format("the labeling's energy is {}, not the {} that the run claims",
                                              formatEnergy(static_cast<double>(m_energy)),
                                              formatEnergy(m_result.energy))};
        // Earlier releases stopped at the loosest tolerance. The proof below has to meet today's.
        const double gap = m_result.energy - m_result.lowerBound;
        if (gap < 0 || m_result.status == Status::Infeasible
            || (m_result.status == Status::Optimal && !(gap <= loosestTolerance(m_result.energy))))
            throw Proof::Rejected{"the run's status, energy and lower bound contradict each other"};
        m_report.checked.push_back("the labeling has the energy " + formatEnergy(m_result.energy));
    }

    void checkBound()
    {
        const bool claimsProof = m_result.status == Status::Optimal || m_result.status == Status::Infeasible;
        if (m_result.lpBound > m_result.lowerBound + loosestTolerance(m_result.lowerBound))
            throw Proof::Rejected{"the run's LP bound lies above its final bound"};
        if (m_run.reparametrization && checkReparametrization(claimsProof))
            return;
        if (claimsProof)
            return solveAgain();
        if (m_result.status == Status::LpOnly)
            return proveBoundAgain();
        const std::string claim = "the lower bound " + formatEnergy(m_result.lowerBound);
        m_report.trusted.push_back(claim + ", which came from a search that was not finished");
        m_report.unchecked.push_back(claim + ": the run file holds no proof of it");
    }

private:
    double promisedGap() const
    {
        const double energy = m_result.energy < forbidden ? m_result.energy : m_result.lowerBound;
        return std::isfinite(energy) ? m_precision.promisedGap(Sum(energy)) : 0;
    }

    bool closes(long double bound) const
    {
        if (m_result.energy == forbidden)
            return bound >= m_model.energyLimit;
        // Beside a large constant, even this energy has lost the digits that matter.
        return m_energy - bound + 0x1p-62L * std::abs(m_energy) <= promisedGap();
    }

    void noteSolvedAgain(const Result& again)
    {
        m_report.bound = std::max(m_report.bound, std::min(again.lowerBound, m_result.lowerBound));
        m_report.checked.emplace_back("solving the whole model again confirms the result");
        m_report.trusted.emplace_back(
            "the solver itself for that, since the saved messages and partition do not carry the whole proof");
    }

    void solveAgain()
    {
        Options options;
        options.fixings = m_run.options.fixings;
        const Result again = solveWithin(m_model, options, forbidden);
        if (again.energy < forbidden
            && (m_result.energy == forbidden
                || m_model.total(m_result.labeling) - m_model.total(again.labeling) > promisedGap()))
            throw Proof::Rejected{"solving the model again gives the optimum " + formatEnergy(again.energy)};
        noteSolvedAgain(again);
    }

    /// An LP's bound that its messages do not give. If it is true, showing that no labeling lies below takes about as
    /// long as the run did.
    void proveBoundAgain()
    {
        Model below = m_model;
        below.energyLimit = std::min(m_model.energyLimit, m_result.lowerBound - promisedGap());
        Options options;
        options.fixings = m_run.options.fixings;
        const Result again = solveWithin(below, options, forbidden);
        if (again.energy < forbidden)
            throw Proof::Rejected{fmt::format("the run claims the bound {}, and a labeling has the energy {}",
                                              formatEnergy(m_result.lowerBound), formatEnergy(again.energy))};
        noteSolvedAgain(again);
    }

    /// Returns whether it has established the run's claim.
    bool checkReparametrization(bool claimsProof)
    {
        const Reparametrization& saved = *m_run.reparametrization;
        saved.check(m_model.labelCounts());
        std::optional<Proof> proof(std::in_place, m_model, m_run.options.fixings, saved, m_limits);
        // Labels that partial optimality removed, or a wide table, do not follow by propagation. They stay allowed.
        const int underived = proof->checkRemovedLabels();
        checkCliques(*proof, saved);
        // An assignment without a solution makes the solver's bound infinite, and leaves no multipliers that show it.
        const bool isComparable =
            underived == 0 && !proof->hasWideTerm() && (m_run.dualBound < forbidden || saved.cliqueSizes.empty());
        if (underived > 0 && m_run.options.method != Method::Popt && !proof->hasWideTerm())
            throw Proof::Rejected{fmt::format("{} labels were pruned that the model does not rule out", underived)};
        m_report.checked.push_back(fmt::format("{} pruned labels are ruled out by forbidden entries or fixed variables",
                                               sizeOf(saved.removedNodes) - underived));

        const double cancelling = roundingAllowance(0, m_precision.range().negativeMass);
        const long double dualBound = proof->dualBound();
        // Huge costs elsewhere in a table blur its minimum by their last digits.
        const double blur = 1e-15 * std::abs(m_precision.range().highest);
        // The solver's tables lack what a constraint forbids, and earlier releases kept a CFN file's hard costs finite.
        // Either can only lower the run's bound.
        const bool mayBeHigher =
            (m_model.energyLimit < forbidden || !m_model.constraints().empty()) && dualBound > m_run.dualBound;
        if (isComparable && dualBound != m_run.dualBound && !mayBeHigher
            && !(std::abs(dualBound - m_run.dualBound) <= loosestTolerance(m_run.dualBound) + cancelling + 10 * blur))
            throw Proof::Rejected{
                fmt::format("the saved messages give the dual bound {}, not the {} that the run claims",
                            formatEnergy(static_cast<double>(dualBound)), formatEnergy(m_run.dualBound))};
        m_report.checked.push_back("the saved messages give the dual bound "
                                   + formatEnergy(static_cast<double>(dualBound)));

        const auto suffices = [&](long double bound) {
            const double step = std::isfinite(bound) ? m_precision.stepAt(Sum(static_cast<double>(bound))) : 0;
            bound = proof->roundUp(bound, step);
            m_report.bound = std::max(m_report.bound, static_cast<double>(bound));
            return claimsProof ? closes(bound) : bound >= m_result.lowerBound - promisedGap();
        };
        if (suffices(dualBound))
            return true;
        const Tightening* tightening = m_result.tightening.get();
        const bool hasMultipliers = tightening && tightening->hasMultipliers();
        const Reparametrization merged =
            hasMultipliers ? Proof::merged(saved, tightening->multipliers, m_model) : Reparametrization();
        if (hasMultipliers) {
            proof.emplace(m_model, m_run.options.fixings, merged, m_limits).checkRemovedLabels();
            checkCliques(*proof, merged);
        }
        const bool fitsAModel = regionsFitAModel(saved, merged);
        if (tightening && proof->tighten(*tightening)) {
            long double tightened = proof->dualBound();
            if (fitsAModel && !tightening->convexity.nodes.empty())
                tightened = std::max(tightened, boundOfRegions(*proof, {}));
            if (isComparable
                && !(tightened >= tightening->bound - loosestTolerance(tightening->bound) - cancelling - 10 * blur))
                throw Proof::Rejected{
                    fmt::format("{} and their multipliers give the bound {}, not the {} that the run claims",
                                contentsOf(*tightening), formatEnergy(static_cast<double>(tightened)),
                                formatEnergy(tightening->bound))};
            m_report.checked.push_back(fmt::format("{} and their multipliers raise it to {}", contentsOf(*tightening),
                                                   formatEnergy(static_cast<double>(tightened))));
            if (suffices(tightened))
                return true;
        }
        if (!claimsProof || !isComparable || !fitsAModel || sizeOf(m_result.partition) != m_model.variableCount())
            return false;
        const long double bound = boundOfRegions(*proof, m_result.partition);
        reportRegions(bound);
        return suffices(bound);
    }

    /// With larger messages, a region would have costs that no model may hold, or that count as forbidden.
    bool regionsFitAModel(const Reparametrization& saved, const Reparametrization& merged) const
    {
        return std::max(saved.largestMessage(), merged.largestMessage())
            + (m_result.tightening ? movedCosts(*m_result.tightening) : 0)
            < -lowestCost / 1e6;
    }

    static std::string contentsOf(const Tightening& tightening)
    {
        std::vector<std::string> parts;
        if (tightening.hasMultipliers())
            parts.emplace_back("the constraints");
        if (!tightening.convexity.nodes.empty())
            parts.emplace_back("the semidefinite relaxation's products");
        if (parts.empty() || !tightening.cycles.empty())
            parts.push_back(fmt::format("{} cycles", tightening.cycles.size()));
        return fmt::format("{}", fmt::join(parts, " and "));
    }

    /// The `searched` regions are solved again, and those with semidefinite multipliers get the bound of these.
    long double boundOfRegions(const Proof& proof, Flags searched)
    {
        searched.resize(m_model.variableCount());
        Flags hard = searched;
        const Convexity none;
        const Convexity& convexity = m_result.tightening ? m_result.tightening->convexity : none;
        for (const int node : convexity.nodes) {
            if (node < 0 || node >= sizeOf(hard))
                throw Proof::Rejected{
                    fmt::format("a multiplier is given for variable {}, which the model lacks", node)};
            hard[node] = true;
        }
        return proof.partitionBound(hard, [&](const Model& region, std::span<const int> nodes) {
            return std::ranges::any_of(nodes, [&](int node) { return searched[node]; })
                ? solveRegion(region)
                : convexRegionBound(region, nodes, convexity, m_limits);
        });
    }

    void checkCliques(const Proof& proof, const Reparametrization& saved)
    {
        proof.checkCliques();
        const std::string text = fmt::format("all {} cliques follow from forbidden pairs", saved.cliqueSizes.size());
        if (!saved.cliqueSizes.empty() && std::ranges::count(m_report.checked, text) == 0)
            m_report.checked.push_back(text);
    }

    /// All of it may fall on one entry.
    static double movedCosts(const Tightening& tightening)
    {
        double total = 0;
        for (const Shift& shift : tightening.shifts)
            for (const double cost : shift.costs)
                total += std::abs(cost);
        for (const Cycle& cycle : tightening.cycles)
            for (const double multiplier : cycle.multipliers)
                total += std::abs(multiplier);
        return total;
    }

    std::string otherBackend() const { return m_run.options.exact == "toulbar2" ? "cbc" : "toulbar2"; }

    Result solveWithin(const Model& model, Options options, double seconds) const
    {
        options.timeLimit = std::max(0.0, std::min(seconds, m_timeLimit - m_limits.seconds()));
        Result result = solve(model, options, nullptr, m_stop);
        if (wasCutShort(result.status) && (seconds == forbidden || m_stop.stop_requested()))
            throw Stopped();
        return result;
    }

    // Each solve may stop a tolerance short, and there may be hundreds. Magnified costs make that negligible.
    double solveRegion(const Model& region)
    {
        m_limits.throwIfReached();
        if (const auto bound = searchSmallRegion(region)) {
            ++m_ownRegions;
            return *bound;
        }
        const double magnification = 1024 / suitableUnit(m_precision);
        Model magnified;
        for (const int labels : region.labelCounts())
            magnified.addVariable(labels);
        long double offset = 0;
        for (int factor = 0; factor < region.factorCount(); ++factor) {
            const double least = region.function(factor).summary().minimum;
            if (least == forbidden)
                return forbidden;
            addBelow(offset, least);
            const auto magnify = [least, magnification](double cost) {
                return cost < forbidden ? std::min(sumBelow(cost, -least) * magnification, forbiddenThreshold / 2)
                                        : forbidden;
            };
            magnified.addFactor(mapCosts(region.function(factor), magnify), region.scope(factor));
        }
        Options options;
        options.method = Method::Direct;
        options.exact = otherBackend();
        if (m_result.energy < forbidden) {
            const double gap = std::max(promisedGap(), m_precision.stepAt(Sum(m_result.energy)) / 2);
            options.finestGap = magnification * gap * region.variableCount() / m_model.variableCount();
        }
        Result result = solveWithin(magnified, options, secondsPerRegion);
        ++(wasCutShort(result.status) || !result.warnings.empty() ? m_sameBackendRegions : m_otherBackendRegions);
        options.method = Method::Auto;
        options.exact = "auto";
        if (wasCutShort(result.status))
            result = solveWithin(magnified, options, forbidden);
        addBelow(offset, result.lowerBound / magnification);
        return doubleBelow(offset);
    }

    void reportRegions(long double bound)
    {
        const std::string name = otherBackend();
        m_report.checked.push_back(fmt::format(
            "the minima on A and its boundary, and {} hard region(s) solved again, give the bound {}",
            m_ownRegions + m_otherBackendRegions + m_sameBackendRegions, formatEnergy(static_cast<double>(bound))));
        if (m_otherBackendRegions > 0)
            m_report.trusted.push_back(
                fmt::format("{} on {} region(s); this replaces all pruning inside them", name, m_otherBackendRegions));
        if (m_sameBackendRegions > 0)
            m_report.trusted.push_back(fmt::format("the solver's own search on {} region(s) that {} did not finish",
                                                   m_sameBackendRegions, name));
    }

    const Model& m_model;
    const SavedRun& m_run;
    const Result& m_result;
    double m_timeLimit;
    std::stop_token m_stop;
    Verification& m_report;
    Limits m_limits;
    Precision m_precision{m_model};
    /// Of the run's labeling, by this file's own sum.
    long double m_energy = forbidden;
    int m_ownRegions = 0;
    int m_otherBackendRegions = 0;
    int m_sameBackendRegions = 0;
};

} // namespace

Verification verify(const Model& model, const std::filesystem::path& modelPath, const SavedRun& run, double timeLimit,
                    const std::stop_token& stop)
{
    Verification report;
    report.trusted.emplace_back("the reader of the model's file");
    try {
        if (fingerprintOf(modelPath) != run.fingerprint)
            throw Proof::Rejected{"the model's file is not the one that the run was made on"};
        report.checked.emplace_back("the model's file has the run's fingerprint");
        run.checkOutline(model);
        for (const Fixing& fixing : run.options.fixings)
            model.checkFixing(fixing);
        Verifier verifier(model, run, timeLimit, stop, report);
        verifier.checkLabeling();
        verifier.checkBound();
        if (!run.isIntact)
            throw Proof::Rejected{"the run file has been changed since it was written: its checksum is wrong"};
    } catch (const Proof::Rejected& rejected) {
        report.outcome = Verification::Outcome::Rejected;
        report.reason = rejected.reason;
    } catch (const InputError& error) {
        report.outcome = Verification::Outcome::Rejected;
        report.reason = error.what();
    } catch (const Stopped&) {
        report.outcome = Verification::Outcome::CutShort;
        report.reason = "a limit was reached before the bound was confirmed";
        report.unchecked.push_back("the lower bound " + formatEnergy(run.result.lowerBound));
    }
    return report;
}

} // namespace tightrope
