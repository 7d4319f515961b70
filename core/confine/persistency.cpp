#include "core/confine/persistency.h"

#include "core/dual/storage/from_model.h"
#include "core/dual/storage/reparametrization.h"
#include "core/model/cost_range.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

namespace tightrope
{
namespace
{

class Substitution
{
public:
    Substitution(RunState& run, const Labeling& test)
        : m_run(run)
        , m_model(run.model)
    {
        for (int node = 0; node < m_model.variableCount(); ++node)
            m_images.emplace_back(m_model.labelCount(node), test[node]);
        for (int factor = 0; factor < m_model.factorCount(); ++factor)
            if (entryCount(m_model.function(factor).shape()) > tuning::persistency::maxTableSize)
                for (const int node : m_model.scope(factor))
                    m_images[node] = indicesBelow(m_model.labelCount(node));
        const CostRange range = costRange(m_model);
        m_margin = 1e-8 + roundingAllowance(range.highest, range.negativeMass);
    }

    std::vector<std::pair<int, Label>> prove()
    {
        Reparametrization messages;
        for (int idle = 0; !movedLabels().empty();) {
            const std::optional<Model> gain = gainModel();
            if (!gain)
                continue;
            Dual dual = makeDual(*gain, m_run.progress.fixings(), {&m_run.dual.kernels(), m_run.strategy.threads},
                                 m_run.limits);
            startFrom(messages, dual, m_run.limits, largestForeignMessage);
            for (int iteration = 0;
                 iteration < 3 || (iteration < tuning::persistency::iterationsPerStep && dual.bound() < -m_margin);
                 ++iteration)
                iterate(dual, dual.graph().sweepOrder(), {.lambda = 0.1, .threads = m_run.strategy.threads},
                        m_run.beliefs, m_run.limits);
            dual.normalize(m_run.limits);
            // A label is proved if every labeling that uses it gains, and all must be proved together.
            const bool settled = dual.bound() >= -m_margin || idle == tuning::persistency::maxIdleSteps;
            const bool changed = keepLabelsBelow(dual, m_margin - (settled ? dual.bound() : 0));
            report();
            if (settled && !changed)
                break;
            idle = changed ? 0 : idle + 1;
            messages = reparametrizationOf(dual);
        }
        return movedLabels();
    }

private:
    std::vector<std::pair<int, Label>> movedLabels() const
    {
        std::vector<std::pair<int, Label>> moved;
        for (int node = 0; node < sizeOf(m_images); ++node)
            for (Label label = 0; label < sizeOf(m_images[node]); ++label)
                if (m_images[node][label] != label)
                    moved.emplace_back(node, label);
        return moved;
    }

    bool keepLabelsBelow(const Dual& dual, double excess)
    {
        Workspace space(dual.graph());
        bool changed = false;
        for (int node = 0; node < dual.nodeCount(); ++node) {
            const std::vector<double> excesses = dual.labelExcesses(node, space);
            for (Label label = 0; label < sizeOf(excesses); ++label)
                if (excesses[label] <= excess && std::exchange(m_images[node][label], label) != label)
                    changed = true;
        }
        return changed;
    }

    /// E(x) - E(substituted x). Nothing if the substitution could forbid a labeling; the labels to blame are kept.
    std::optional<Model> gainModel()
    {
        Model gain;
        std::map<Labeling, int> kinds;
        std::vector<int> kindOf;
        for (const Labeling& images : m_images) {
            gain.addVariable(sizeOf(images));
            kindOf.push_back(kinds.try_emplace(images, sizeOf(kinds)).first->second);
        }
        // Factors with the same function and the same substitutions share a table, which is most of a picture's.
        std::map<std::vector<int>, int> tables;
        const std::vector<Labeling> images = m_images;
        bool usable = true;
        for (int factor = 0; factor < m_model.factorCount(); ++factor) {
            const auto scope = m_model.scope(factor);
            if (scope.empty() || entryCount(m_model.function(factor).shape()) > tuning::persistency::maxTableSize)
                continue;
            std::vector<int> key{m_model.functionIndex(factor)};
            for (const int node : scope)
                key.push_back(kindOf[node]);
            auto known = tables.find(key);
            if (known == tables.end()) {
                m_run.limits.throwIfReached();
                std::optional<CostFunction> table = gainTable(factor, images);
                usable = usable && table;
                if (!table)
                    continue;
                known = tables.emplace(key, gain.addFunction(std::move(*table))).first;
            }
            gain.addFactor(known->second, scope);
        }
        return usable ? std::optional(std::move(gain)) : std::nullopt;
    }

    std::optional<CostFunction> gainTable(int factor, const std::vector<Labeling>& images)
    {
        const auto scope = m_model.scope(factor);
        const Shape& shape = m_model.function(factor).shape();
        const std::vector<double> costs = m_model.function(factor).expanded();
        std::vector<double> gains;
        Labeling labels(scope.size());
        for (const double cost : costs) {
            std::size_t image = 0;
            for (int position = 0; position < sizeOf(scope); ++position)
                image = image * shape[position] + images[scope[position]][labels[position]];
            const double gain = cost < forbidden ? cost - costs[image] : forbidden;
            if (gain > lowestCost)
                gains.push_back(gain);
            else
                for (int position = 0; position < sizeOf(scope); ++position)
                    m_images[scope[position]][labels[position]] = labels[position];
            nextTuple(labels, shape);
        }
        return gains.size() == costs.size() ? std::optional(CostFunction::fromEntries(shape, gains)) : std::nullopt;
    }

    void report() const
    {
        Flags undecided(m_images.size());
        for (int node = 0; node < sizeOf(m_images); ++node)
            undecided[node] =
                std::equal(m_images[node].begin() + 1, m_images[node].end(), m_images[node].begin()) ? 0 : 1;
        m_run.reporter.setPartition(undecided);
        m_run.reporter.endIterations(1);
    }

    RunState& m_run;
    const Model& m_model;
    /// What each label of each node becomes: the test labeling's label, or itself.
    std::vector<Labeling> m_images;
    /// Gains up to this may be rounding errors.
    double m_margin;
};

} // namespace

std::vector<std::pair<int, Label>> provablyUnusedLabels(RunState& run)
{
    if (run.progress.energy() == forbidden)
        return {};
    return Substitution(run, run.progress.labeling()).prove();
}

std::vector<std::pair<int, Label>> labelsBeyondTheGap(const RunState& run)
{
    std::vector<std::pair<int, Label>> unused;
    const double gap = run.progress.energy() - run.dual.bound() + 4 * run.progress.roundingSlack();
    Workspace space(run.dual.graph());
    for (int node = 0; node < run.dual.nodeCount() && gap < forbidden; ++node) {
        const std::vector<double> excesses = run.dual.labelExcesses(node, space);
        for (Label label = 0; label < sizeOf(excesses); ++label)
            if (excesses[label] > gap)
                unused.emplace_back(node, label);
    }
    return unused;
}

} // namespace tightrope
