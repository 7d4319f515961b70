#include "core/io/formats/cost_networks/cfn.h"
#include "core/io/formats/cost_networks/cfn_structure.h"
#include "core/io/formats/cost_networks/cfn_words.h"
#include "core/io/text/text_writer.h"
#include "core/model/cost_range.h"
#include "core/support/input_error.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tightrope
{
namespace
{

constexpr int maxDecimals = 15;
/// toulbar2 misreads a full table on more variables than this, and reads the same table as a list of tuples correctly.
constexpr std::size_t maxDenseArity = 3;
/// toulbar2 holds totals in 59 bits.
constexpr double maxFixedPointTotal = 1e17;
/// How far the rounding of all costs together may move an energy.
constexpr double allowedDrift = 1e-7;

/// The most that rounding to this many decimals can move an energy.
double driftAt(const Model& model, int decimals)
{
    const double scale = std::pow(10.0, decimals);
    std::vector<double> drifts;
    for (const WeightedFunction& function : model.functions()) {
        SparseCosts costs = function.listed();
        costs.values.push_back(costs.fallback);
        double& drift = drifts.emplace_back();
        for (const double cost : costs.values)
            if (cost < forbidden)
                drift = std::max(drift, std::abs(std::round(cost * scale) / scale - cost));
    }
    double total = 0;
    for (int factor = 0; factor < model.factorCount(); ++factor)
        total += drifts[model.functionIndex(factor)];
    return total;
}

int chooseDecimals(const Model& model, double magnitude)
{
    for (int decimals = 0; decimals <= maxDecimals && magnitude * std::pow(10.0, decimals) < maxFixedPointTotal;
         ++decimals)
        if (driftAt(model, decimals) <= allowedDrift)
            return decimals;
    throw InputError("the costs span too many digits for CFN's fixed point, so precision would be lost",
                     {"allow rounding with --decimals"});
}

/// Returns a name that toulbar2 would split or take for a number; empty if there is none.
std::string writeVariables(const Model& model, TextWriter& out)
{
    std::string awkward;
    const auto quoted = [&awkward](const std::string& name) {
        if (awkward.empty() && (isNumeric(name) || name.find_first_of(" \"#,/:[]{}") != std::string::npos))
            awkward = name;
        return quotedName(name);
    };
    for (int variable = 0; variable < model.variableCount(); ++variable) {
        const bool named = !model.variableNames.empty() && !model.variableNames[variable].empty();
        out.print("{}\n    {}: ", variable > 0 ? "," : "",
                  quoted(named ? model.variableNames[variable] : "x" + std::to_string(variable)));
        if (model.labelNames.empty() || model.labelNames[variable].empty()) {
            out.print("{}", model.labelCount(variable));
            continue;
        }
        for (const char* separator = "["; const std::string& name : model.labelNames[variable])
            out.print("{}{}", std::exchange(separator, ", "), quoted(name));
        out.print("]");
    }
    return awkward;
}

/// They come after the functions, where toulbar2 stops reading.
void writePositions(const Model& model, TextWriter& out)
{
    for (const char* separator = ",\n  \"positions\": ["; const Point& point : model.positions)
        out.print("{}[{}, {}]", std::exchange(separator, ", "), point.x, point.y);
    if (!model.positions.empty())
        out.print("]");
}

} // namespace

WriteNotes writeCfn(const Model& model, const WriteOptions& options, const TextSink& sink)
{
    const CostRange range = costRange(model);
    const double limit =
        std::min(model.energyLimit, range.highest < forbidden ? std::ceil(range.highest) + 1 : -range.negativeMass - 1);
    // toulbar2 1.1 does not know `inf`. The bound forbids this cost, whatever the other factors add.
    const double tooDear = std::ceil(std::max(limit, 0.0) + range.negativeMass) + 1;
    const int decimals = options.decimals ? *options.decimals : chooseDecimals(model, std::abs(limit) + tooDear);
    const double scale = std::pow(10.0, decimals);
    const double sign = options.maximises ? -1 : 1;
    const auto cost = [&](double value) {
        return fmt::format("{:.{}f}", sign * std::round(std::min(value, tooDear) * scale) / scale + 0.0, decimals);
    };

    TextWriter out(sink);
    out.print("{{\n  \"problem\": {{\"name\": \"model\", \"mustbe\": \"{}{}\"}},\n  \"variables\": {{",
              options.maximises ? '>' : '<', cost(std::ceil(limit * scale - 1e-3) / scale));
    const std::string awkwardName = writeVariables(model, out);
    out.print("\n  }},\n  \"functions\": {{");
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const auto scope = model.scope(factor);
        const WeightedFunction& function = model.function(factor);
        out.print("{}\n    \"{}\": {{\"scope\": [{}], ", factor > 0 ? "," : "", cfnFunctionName(model, factor),
                  fmt::join(scope, ", "));
        const SparseCosts costs = function.listed();
        const char* separator = "";
        if (scope.size() > maxDenseArity
            || static_cast<double>((costs.values.size() + 1) * (scope.size() + 1)) < entryCount(function.shape())) {
            out.print("\"defaultcost\": {}, \"costs\": [", cost(costs.fallback));
            for (std::size_t index = 0; index < costs.values.size(); ++index)
                out.print("{}{}, {}", std::exchange(separator, ", "),
                          fmt::join(std::span(costs.tuples).subspan(index * scope.size(), scope.size()), ", "),
                          cost(costs.values[index]));
        } else {
            out.print("\"costs\": [");
            for (const double value : function.expanded())
                out.print("{}{}", std::exchange(separator, ", "), cost(value));
        }
        out.print("]}}");
    }
    out.print("\n  }}");
    writePositions(model, out);
    // After coarse rounding, a table is no longer its weight times the shared costs.
    const bool losesWeights = options.decimals
        && std::ranges::any_of(model.functions(), [](const WeightedFunction& own) { return own.weight() != 1; })
        && driftAt(model, decimals) > allowedDrift;
    writeCfnStructure(model, !losesWeights, out);
    out.print("\n}}\n");
    out.flush();
    WriteNotes notes;
    if (options.decimals)
        notes.push_back(fmt::format("costs are rounded to {} decimals", decimals));
    if (losesWeights)
        notes.emplace_back("the weights are multiplied into the rounded tables");
    if (!awkwardName.empty())
        notes.push_back(fmt::format("names such as '{}' are kept, and toulbar2 may not read them", awkwardName));
    return notes;
}

} // namespace tightrope
