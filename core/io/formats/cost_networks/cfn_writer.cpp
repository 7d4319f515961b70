#include "core/io/formats/cost_networks/cfn.h"
#include "core/io/formats/cost_networks/cfn_structure.h"
#include "core/io/formats/cost_networks/cfn_words.h"
#include "core/io/formats/cost_networks/global_keywords.h"
#include "core/io/formats/cost_networks/linear_keywords.h"
#include "core/io/text/text_writer.h"
#include "core/model/cost_range.h"
#include "core/support/input_error.h"

#include <algorithm>
#include <cmath>
#include <functional>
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

using CostText = std::function<std::string(double)>;

/// The most that rounding to multiples of 1 / scale can move one of the function's costs.
double driftOf(const WeightedFunction& function, double scale)
{
    const auto error = [scale](double cost) {
        return cost < forbidden ? std::abs(std::round(cost * scale) / scale - cost) : 0;
    };
    // Each unit of a miss pays the rounded penalty. A table of the same costs is off by no more.
    if (const auto* linear = function.unweighted().as<LinearCosts>()) {
        const double penalty = function.weigh(linear->penalty);
        return error(penalty) > 0 ? error(penalty) * std::max(1.0, function.summary().maximum / penalty) : 0;
    }
    const SparseCosts costs = function.listed();
    double drift = error(costs.fallback);
    for (const double cost : costs.values)
        drift = std::max(drift, error(cost));
    return drift;
}

/// The most that rounding to this many decimals can move an energy.
double driftAt(const Model& model, int decimals)
{
    const double scale = std::pow(10.0, decimals);
    std::vector<double> drifts;
    for (const WeightedFunction& function : model.functions())
        drifts.push_back(driftOf(function, scale));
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

void writeTable(const WeightedFunction& function, const CostText& cost, TextWriter& out)
{
    const std::size_t arity = function.shape().size();
    const SparseCosts costs = function.listed();
    const char* separator = "";
    if (arity > maxDenseArity
        || static_cast<double>((costs.values.size() + 1) * (arity + 1)) < entryCount(function.shape())) {
        out.print("\"defaultcost\": {}, \"costs\": [", cost(costs.fallback));
        for (std::size_t index = 0; index < costs.values.size(); ++index)
            out.print("{}{}, {}", std::exchange(separator, ", "),
                      fmt::join(std::span(costs.tuples).subspan(index * arity, arity), ", "),
                      cost(costs.values[index]));
    } else {
        out.print("\"costs\": [");
        for (const double value : function.expanded())
            out.print("{}{}", std::exchange(separator, ", "), cost(value));
    }
    out.print("]}}");
}

/// False if it takes a type that toulbar2 does not know.
bool writeFactor(const Model& model, int factor, const CostText& cost, TextWriter& out)
{
    const std::string name = cfnFunctionName(model, factor);
    const auto begin = [&](bool isFirst) {
        out.print("{}\n    \"{}\": {{\"scope\": [{}], ", factor > 0 || !isFirst ? "," : "",
                  isFirst ? name : cfnSecondLimitName(name), fmt::join(model.scope(factor), ", "));
    };
    const WeightedFunction& function = model.function(factor);
    const auto* linear = function.unweighted().as<LinearCosts>();
    const double entries = entryCount(function.shape());
    const std::string penalty = linear ? cost(function.weigh(linear->penalty)) : "";
    const auto keywords = linear && entries > maxTabledLinearEntries ? linearKeywords(model, factor, penalty)
                                                                     : std::vector<KeywordText>();
    for (const KeywordText& text : keywords) {
        begin(&text == keywords.data());
        out.print(R"("type": "{}", "params": {{{}}}}})", text.keyword, text.cfnParameters);
    }
    if (!keywords.empty())
        return true;
    begin(true);
    if (!linear || entries <= maxLinearEntries) {
        writeTable(function, cost, out);
        return true;
    }
    out.print(R"("type": "{}", "params": {{)", ownLinearType);
    writeCfnLinearSum(function.unweighted(), out);
    out.print(R"(, "cost": {}}}}})", linear->isHard() ? "\"inf\"" : penalty);
    return false;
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
    const CostText cost = [&](double value) {
        return fmt::format("{:.{}f}", sign * std::round(std::min(value, tooDear) * scale) / scale + 0.0, decimals);
    };

    TextWriter out(sink);
    out.print("{{\n  \"problem\": {{\"name\": \"model\", \"mustbe\": \"{}{}\"}},\n  \"variables\": {{",
              options.maximises ? '>' : '<', cost(std::ceil(limit * scale - 1e-3) / scale));
    const std::string awkwardName = writeVariables(model, out);
    out.print("\n  }},\n  \"functions\": {{");
    int ownTypes = 0;
    for (int factor = 0; factor < model.factorCount(); ++factor)
        ownTypes += writeFactor(model, factor, cost, out) ? 0 : 1;
    out.print("\n  }}");
    writePositions(model, out);
    // After coarse rounding, a table is no longer its weight times the shared costs.
    const bool tablesAreExact = !options.decimals || driftAt(model, decimals) <= allowedDrift;
    writeCfnStructure(model, tablesAreExact, out);
    out.print("\n}}\n");
    out.flush();
    WriteNotes notes;
    if (options.decimals)
        notes.push_back(fmt::format("costs are rounded to {} decimals", decimals));
    if (!tablesAreExact
        && std::ranges::any_of(model.functions(), [](const WeightedFunction& own) { return own.weight() != 1; }))
        notes.emplace_back("the weights are multiplied into the rounded tables");
    if (ownTypes > 0)
        notes.push_back(fmt::format("toulbar2 will refuse the file: it has no keyword for {} wide linear function(s), "
                                    "which have the type '{}'",
                                    ownTypes, ownLinearType));
    if (!awkwardName.empty())
        notes.push_back(fmt::format("names such as '{}' are kept, and toulbar2 may not read them", awkwardName));
    return notes;
}

} // namespace tightrope
