#include "core/verify/verify.h"

#include "core/model/cost_range.h"
#include "core/model/function_algebra.h"
#include "core/run/solve.h"
#include "core/support/input_error.h"
#include "core/support/limits.h"
#include "core/support/numbers.h"
#include "core/verify/proof.h"
#include "core/verify/rounding_down.h"

#include <cmath>
#include <fmt/core.h>

namespace tightrope
{
namespace
{

/// The other back end gets this long for each region.
constexpr double secondsPerRegion = 10;

double toleranceAt(long double energy)
{
    return std::max(1e-6, 1e-9 * std::abs(static_cast<double>(energy)));
}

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
        const long double energy =
            obeys(m_result.labeling, m_run.options.fixings) ? Proof::energyOf(m_model, m_result.labeling) : forbidden;
        if (!(std::abs(energy - m_result.energy) <= 0.01 * toleranceAt(m_result.energy)))
            throw Proof::Rejected{fmt::format("the labeling's energy is {}, not the {} that the run claims",
                                              formatEnergy(static_cast<double>(energy)),
                                              formatEnergy(m_result.energy))};
        if (m_result.lowerBound > m_result.energy || m_result.status == Status::Infeasible
            || (m_result.status == Status::Optimal && !closes(m_result.lowerBound)))
            throw Proof::Rejected{"the run's status, energy and lower bound contradict each other"};
        m_report.checked.push_back("the labeling has the energy " + formatEnergy(m_result.energy));
    }

    void checkBound()
    {
        const bool claimsProof = m_result.status == Status::Optimal || m_result.status == Status::Infeasible;
        if (m_run.reparametrization && checkReparametrization(claimsProof))
            return;
        if (!claimsProof) {
            m_report.trusted.push_back(fmt::format("the lower bound {}, which came from a search that was not finished",
                                                   formatEnergy(m_result.lowerBound)));
            return;
        }
        Options options;
        options.fixings = m_run.options.fixings;
        if (const double bound = solveWithin(m_model, options, forbidden).lowerBound; !closes(bound))
            throw Proof::Rejected{"solving the model again gives the optimum " + formatEnergy(bound)};
        m_report.checked.emplace_back("solving the whole model again confirms the result");
        m_report.trusted.emplace_back(
            "the solver itself for that, since the saved messages and partition do not carry the whole proof");
    }

private:
    bool closes(long double bound) const
    {
        if (m_result.energy == forbidden)
            return bound >= m_model.energyLimit;
        return m_result.energy - bound <= toleranceAt(m_result.energy);
    }

    /// Returns whether it has established the run's claim.
    bool checkReparametrization(bool claimsProof)
    {
        const Reparametrization& saved = *m_run.reparametrization;
        saved.check(m_model.labelCounts());
        Proof proof(m_model, m_run.options.fixings, saved);
        proof.checkCliques();
        if (!saved.cliqueSizes.empty())
            m_report.checked.push_back(
                fmt::format("all {} cliques follow from forbidden pairs", saved.cliqueSizes.size()));
        // Labels that partial optimality removed, or a wide table, do not follow by propagation. They stay allowed.
        const int underived = proof.checkRemovedLabels();
        const bool isComparable = underived == 0 && !proof.hasWideTerm();
        if (underived > 0 && m_run.options.method != Method::Popt && !proof.hasWideTerm())
            throw Proof::Rejected{fmt::format("{} labels were pruned that the model does not rule out", underived)};
        m_report.checked.push_back(fmt::format("{} pruned labels are ruled out by forbidden entries or fixed variables",
                                               sizeOf(saved.removedNodes) - underived));

        const double cancelling = 1e-13 * m_range.negativeMass;
        const long double dualBound = proof.dualBound();
        // Huge costs elsewhere in a table blur its minimum by their last digits.
        const double blur = 1e-15 * std::abs(m_range.highest);
        if (isComparable && dualBound != m_run.dualBound
            && !(std::abs(dualBound - m_run.dualBound) <= toleranceAt(m_run.dualBound) + cancelling + 10 * blur))
            throw Proof::Rejected{
                fmt::format("the saved messages give the dual bound {}, not the {} that the run claims",
                            formatEnergy(static_cast<double>(dualBound)), formatEnergy(m_run.dualBound))};
        m_report.checked.push_back("the saved messages give the dual bound "
                                   + formatEnergy(static_cast<double>(dualBound)));

        const auto rounded = [&, whole = proof.hasWholeCosts()](long double bound) {
            return whole ? std::ceil(bound - cancelling - 1e-6) : bound - cancelling;
        };
        const auto suffices = [&](long double bound) {
            return claimsProof ? closes(rounded(bound)) : rounded(bound) >= m_result.lowerBound - toleranceAt(bound);
        };
        if (suffices(dualBound))
            return true;
        if (const Tightening* tightening = m_result.tightening.get(); tightening && proof.tighten(*tightening)) {
            const long double tightened = proof.dualBound();
            if (isComparable
                && !(tightened >= tightening->bound - toleranceAt(tightening->bound) - cancelling - 10 * blur))
                throw Proof::Rejected{
                    fmt::format("the saved cycles and multipliers give the bound {}, not the {} that the run claims",
                                formatEnergy(static_cast<double>(tightened)), formatEnergy(tightening->bound))};
            m_report.checked.push_back(fmt::format("{} cycles and their multipliers raise it to {}",
                                                   tightening->cycles.size(),
                                                   formatEnergy(static_cast<double>(tightened))));
            if (suffices(tightened))
                return true;
        }
        double largestMessage = 0;
        for (const auto* messages : {&saved.messages, &saved.cliqueMessages})
            for (const double message : *messages)
                largestMessage = std::max(largestMessage, std::abs(message));
        // Regions with messages this large would have costs that no model may hold, or that count as forbidden.
        const bool fitsAModel =
            largestMessage + (m_result.tightening ? movedCosts(*m_result.tightening) : 0) < -lowestCost / 1e6;
        if (!claimsProof || !isComparable || !fitsAModel || sizeOf(m_result.partition) != m_model.variableCount())
            return false;
        const long double bound =
            proof.partitionBound(m_result.partition, [this](const Model& region) { return solveRegion(region); });
        reportRegions(bound);
        return suffices(bound);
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
        options.timeLimit = std::max(0.0, std::min(seconds, m_timeLimit - m_watch.seconds()));
        Result result = solve(model, options, nullptr, m_stop);
        if (wasCutShort(result.status) && (seconds == forbidden || m_stop.stop_requested()))
            throw Stopped();
        return result;
    }

    // Each solve may stop a tolerance short, and there may be hundreds. Magnified costs make that negligible.
    double solveRegion(const Model& region)
    {
        constexpr double magnification = 1024;
        Model magnified;
        for (const int labels : region.labelCounts())
            magnified.addVariable(labels);
        long double offset = 0;
        for (int factor = 0; factor < region.factorCount(); ++factor) {
            const double least = region.function(factor).summary().minimum;
            if (least == forbidden)
                return forbidden;
            addBelow(offset, least);
            const auto magnify = [least](double cost) {
                return cost < forbidden ? std::min(sumBelow(cost, -least) * magnification, forbiddenThreshold / 2)
                                        : forbidden;
            };
            magnified.addFactor(mapCosts(region.function(factor), magnify), region.scope(factor));
        }
        Options options;
        options.method = Method::Direct;
        options.exact = otherBackend();
        Result result = solveWithin(magnified, options, secondsPerRegion);
        ++(wasCutShort(result.status) || !result.warnings.empty() ? m_sameBackendRegions : m_otherBackendRegions);
        if (wasCutShort(result.status))
            result = solveWithin(magnified, {}, forbidden);
        addBelow(offset, result.lowerBound / magnification);
        return doubleBelow(offset);
    }

    void reportRegions(long double bound)
    {
        const std::string name = otherBackend();
        m_report.checked.push_back(
            fmt::format("the minima on A and its boundary, and {} hard region(s) solved again, give the bound {}",
                        m_otherBackendRegions + m_sameBackendRegions, formatEnergy(static_cast<double>(bound))));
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
    CostRange m_range = costRange(m_model);
    Stopwatch m_watch;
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
    }
    return report;
}

} // namespace tightrope
