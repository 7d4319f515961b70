#include "core/run/stand_ins.h"

#include "core/dual/ascent/sweep.h"
#include "core/dual/storage/from_model.h"
#include "core/model/function_algebra.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <map>
#include <utility>

namespace tightrope
{
namespace
{

/// Beyond this total, a reparametrized cost could pass for forbidden, or fall below lowestCost.
constexpr double largestTotal = -lowestCost / 100;
/// A sharp stand-in gives its labelings values up to this, where the fixed part of the rounding allowance is no matter.
constexpr double sharpValue = 1e6;
/// A larger table keeps its costs when the others are reparametrized.
constexpr double maxMovedEntries = 1 << 20;
constexpr int maxAbsorbingIterations = 500;

double powerOfTwoNear(double value)
{
    return std::exp2(std::round(std::log2(std::max(value, 1e-300))));
}

WeightedFunction cutAndScaled(const WeightedFunction& function, double shift, double highest, double unit)
{
    // A linear function has no entries to cut. Its minimum is zero.
    if (function.unweighted().as<LinearCosts>())
        return mapCosts(function, [unit](double cost) {
            return std::min(cost / unit, cost < forbidden ? largestTotal : forbidden);
        });
    // The unit is a power of two, so it can go into the weight without rounding, and the costs stay shared.
    if (function.weight() != 1 && shift == 0 && function.summary().maximum <= highest
        && std::isnormal(function.weight() / unit))
        return function.withWeight(function.weight() / unit);
    return mapCosts(function,
                    [=](double cost) { return cost < forbidden ? std::min(cost - shift, highest) / unit : cost; });
}

/// For a model with the same factors, which forbid the same.
std::shared_ptr<const Model> withConstraintsOf(const Model& model, Model changed)
{
    for (const Constraint& constraint : model.constraints())
        changed.noteConstraint(constraint);
    return std::make_shared<const Model>(std::move(changed));
}

StandIn shiftedStandIn(const Model& model, const CostRange& range, double cap, double unit)
{
    Model shifted = mapFunctions(model, [&](const WeightedFunction& function) {
        return cutAndScaled(function, function.summary().minimum, cap, unit);
    });
    return {withConstraintsOf(model, std::move(shifted)), {range.base, unit}};
}

/// Whether the tables' minima are so large that their rounding errors, or thresholds relative to them, would matter.
bool sitsOnConstant(const Model& model, const Precision& precision)
{
    const CostRange& range = precision.range();
    const double mass = std::abs(range.lowest) + 2 * range.negativeMass;
    const double likelyHeight = std::min(range.spans, precision.spacing().typical * model.factorCount());
    const Sum likely = range.base + likelyHeight;
    const double finest = std::max(precision.stepAt(likely) / 100, precision.tolerance(likely));
    return range.widestSpan > 0 && (mass > 1e3 * likelyHeight || 1e-12 * mass > finest);
}

/// Writes a dual's reparametrized costs out as a model. They are computed from the model's own costs with compensated
/// sums, so each is right to its last digits, however large the costs and messages that have cancelled in it.
class Absorber
{
public:
    Absorber(const Model& model, const Dual& dual, double dualUnit, double cap, double unit)
        : m_model(model)
        , m_dual(dual)
        , m_dualUnit(dualUnit)
        , m_cap(cap)
        , m_frame{.unit = unit}
    {
        for (const int labels : model.labelCounts()) {
            m_result.addVariable(labels);
            m_unaries.emplace_back(labels);
        }
    }

    StandIn absorb(const Limits& limits)
    {
        std::map<std::vector<int>, std::vector<int>> factorsOn;
        for (int node = 0; node < m_model.variableCount(); ++node)
            factorsOn[{node}];
        for (int factor = 0; factor < m_model.factorCount(); ++factor) {
            std::vector<int> scope(m_model.scope(factor).begin(), m_model.scope(factor).end());
            std::ranges::sort(scope);
            if (scope.empty() || entryCount(m_model.shapeOf(scope)) > maxMovedEntries
                || isTooWideForTheLp(m_model.function(factor)))
                keepFactor(factor);
            else
                factorsOn[scope].push_back(factor);
        }
        // The nodes come last, when all tables have handed them their messages.
        for (const bool isNode : {false, true}) {
            for (const auto& [scope, factors] : factorsOn) {
                limits.throwIfReached();
                if ((scope.size() == 1) == isNode)
                    addTable(scope, factors);
            }
        }
        return {std::make_shared<const Model>(std::move(m_result)), m_frame, true};
    }

private:
    void keepFactor(int factor)
    {
        const double minimum = m_model.function(factor).summary().minimum;
        m_frame.origin += minimum;
        m_result.addFactor(cutAndScaled(m_model.function(factor), minimum, m_cap, m_frame.unit), m_model.scope(factor));
    }

    /// What each label of each node adds to the scope's entries. A table's messages come off its nodes.
    std::vector<std::vector<Sum>> takeMessages(const std::vector<int>& scope)
    {
        if (scope.size() == 1)
            return {m_unaries[scope[0]]};
        std::vector<std::vector<Sum>> added;
        const std::vector<Offset> offsets = m_dual.graph().messagesOf(scope);
        for (int position = 0; position < sizeOf(scope); ++position) {
            added.emplace_back(m_model.labelCount(scope[position]));
            for (Label label = 0; label < sizeOf(added.back()); ++label) {
                if (!m_dual.isAlive(scope[position], label))
                    continue;
                const double message = m_dualUnit * m_dual.message(offsets[position])[label];
                added.back()[label] += message;
                m_unaries[scope[position]][label] += -message;
            }
        }
        return added;
    }

    void addTable(const std::vector<int>& scope, const std::vector<int>& factors)
    {
        const Shape shape = m_model.shapeOf(scope);
        const auto added = takeMessages(scope);
        std::vector<Sum> entries;
        Labeling tuple(scope.size());
        do {
            Sum& entry = entries.emplace_back(added[0][tuple[0]]);
            for (int position = 0; position < sizeOf(scope); ++position) {
                m_labeling[scope[position]] = tuple[position];
                entry += position > 0 ? added[position][tuple[position]].value() : 0;
                entry += m_dual.isAlive(scope[position], tuple[position]) ? 0 : forbidden;
            }
            for (const int factor : factors)
                entry += m_model.factorCost(factor, m_labeling);
        } while (nextTuple(tuple, shape));

        const Sum least = std::ranges::min(entries, [](const Sum& a, const Sum& b) { return a - b < 0; });
        m_frame.origin += least;
        std::vector<double> values(entries.size());
        std::ranges::transform(entries, values.begin(), [&](const Sum& entry) {
            return entry.value() < forbidden ? std::min(entry - least, m_cap) / m_frame.unit : forbidden;
        });
        m_result.addFactor(CostFunction::fromEntries(shape, values), scope);
    }

    const Model& m_model;
    const Dual& m_dual;
    double m_dualUnit;
    double m_cap;
    CostFrame m_frame;
    Model m_result;
    std::vector<std::vector<Sum>> m_unaries;
    Labeling m_labeling = Labeling(m_model.variableCount());
};

/// Ascends for as long as ten iterations close a hundredth of the gap to `goal`.
Dual ascendedDual(const Model& model, std::span<const Fixing> fixings, double goal, const Limits& limits)
{
    Dual dual = makeDual(model, fixings, {}, limits);
    Beliefs beliefs(dual.nodeCount());
    double before = -forbidden;
    for (int iteration = 0; iteration < maxAbsorbingIterations; ++iteration) {
        if (const double bound = dual.bound();
            iteration % 10 == 0 && !(bound - std::exchange(before, bound) > std::abs(goal - bound) / 100))
            break;
        iterate(dual, dual.graph().sweepOrder(), {}, beliefs, limits);
    }
    dual.normalize(limits);
    return dual;
}

} // namespace

double suitableUnit(const Precision& precision)
{
    const CostSpacing& spacing = precision.spacing();
    // A step counts only if labelings are likely to lie within its reach.
    const double fine =
        spacing.reach > 1e3 * spacing.usualDistance + spacing.typical ? spacing.step : spacing.usualDistance;
    const bool isOrdinary = spacing.typical >= 1e-3 && fine >= 5e-7 && fine <= 1e4;
    return isOrdinary ? 1 : powerOfTwoNear(std::min(spacing.typical, 1e4 * fine));
}

StandIn firstStandIn(const Model& model, const Precision& precision, double cap)
{
    const CostRange& range = precision.range();
    if (range.lowest == forbidden)
        return {nullptr, precision.ownFrame()};
    const double total = std::min(range.spans, cap * model.factorCount());
    const double unit = std::max(suitableUnit(precision), powerOfTwoNear(total / largestTotal));
    if (unit != 1 || sitsOnConstant(model, precision) || std::abs(range.lowest) + range.negativeMass > largestTotal)
        return shiftedStandIn(model, range, cap, unit);
    if (cap >= range.widestSpan)
        return {nullptr, precision.ownFrame()};
    Model capped = mapFunctions(model, [cap](const WeightedFunction& function) {
        const CostFunction::Summary summary = function.summary();
        return summary.maximum > summary.minimum + cap ? cutAndScaled(function, 0, summary.minimum + cap, 1) : function;
    });
    return {withConstraintsOf(model, std::move(capped)), precision.ownFrame()};
}

StandIn sharpStandIn(const Model& model, const Precision& precision, std::span<const Fixing> fixings,
                     const Focus& focus, const Limits& limits)
{
    // Costs above the span of interest are as good as forbidden.
    const auto spanAbove = [&](double gap) { return 2 * (gap + focus.room) + sharpValue * focus.blur; };
    double span = spanAbove(precision.heightOf(focus.energy));
    StandIn shifted = shiftedStandIn(model, precision.range(), span, powerOfTwoNear(span / sharpValue));
    const CostFrame& frame = shifted.frame;
    if (frame.blurAt(focus.energy) <= focus.blur)
        return shifted;

    const Dual dual = ascendedDual(*shifted.changed, fixings, frame.valueOf(focus.energy), limits);
    const double gap = frame.unit * (frame.valueOf(focus.energy) - dual.bound());
    if (!std::isfinite(gap))
        return shifted;
    span = spanAbove(std::max(0.0, gap) + frame.blurAt(focus.energy));
    StandIn absorbed = Absorber(model, dual, frame.unit, span, powerOfTwoNear(span / sharpValue)).absorb(limits);
    return absorbed.frame.blurAt(focus.energy) < frame.blurAt(focus.energy) ? absorbed : shifted;
}

} // namespace tightrope
