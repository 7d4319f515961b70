#pragma once

#include "core/model/model.h"
#include "core/support/input_error.h"

#include <functional>

// The parameters of toulbar2's global cost functions. WCSP and CFN give them in the same order, and differ only in
// their tags, counts and brackets.
namespace tightrope
{

/// The CFN type of a linear function that no keyword can state. toulbar2 refuses it.
constexpr std::string_view ownLinearType = "tightrope_linear";

/// What a keyword and its parameters say. Its values are positions of labels, which a variable need not have.
struct GlobalFunction {
    enum class Family { Linear, Clique, AllDifferent, Cardinality, Among, Sum };
    /// How misses become costs.
    enum class Metric {
        PerUnit,
        Squared,
        /// Once for each count that is missed, by however much.
        Fixed,
        /// For each pair of variables with one value.
        PerPair,
        /// For each unit of the total shortage or the total excess, whichever is larger.
        LargerSide,
        /// toulbar2 adds the shortage and the excess, where its manual promises the larger.
        Disputed,
        /// toulbar2 forbids every miss, whatever cost the file gives.
        AlwaysHard,
    };
    struct Weight {
        int variable;
        int value;
        double weight;
    };
    /// Limits on the weights' sum, on the labels' sum, or on how many variables take one of the values.
    struct Range {
        std::vector<int> values = {};
        double atLeast = -forbidden;
        double atMost = forbidden;
        double shortageCost = forbidden;
        double excessCost = forbidden;
    };

    std::string keyword;
    std::vector<int> scope;
    Family family = Family::Linear;
    /// For the factors, where the file has no name for them.
    std::string_view term = {};
    Metric metric = Metric::PerUnit;
    double cost = forbidden;
    std::vector<Range> ranges = {};
    std::vector<Weight> weights = {};
    /// At most one member of each is chosen. Their weights are 1.
    std::vector<std::vector<Weight>> cliques = {};
    /// The values that an all-different lets any number of variables take.
    std::vector<int> excepted = {};
};

/// Where a format keeps the parameters. Each throws InputError for anything else than what it is asked for.
class GlobalParameters
{
public:
    using Read = std::function<void()>;

    virtual ~GlobalParameters() = default;
    virtual bool isCfn() const = 0;
    /// CFN's name for what comes next.
    virtual void field(std::string_view name) = 0;
    virtual std::string_view word(std::string_view what) = 0;
    /// As an energy.
    virtual double cost() = 0;
    virtual int variable() = 0;
    /// Any number of items, which WCSP counts first.
    virtual void list(const Read& item) = 0;
    /// A known number of items, which only CFN encloses.
    virtual void group(const Read& items) = 0;
    /// For parameters that may be left out. In WCSP, they end with the line.
    virtual bool atEnd() = 0;
};

/// Throws InputError for a keyword that the format does not have, or that is not supported.
void checkGlobalKeyword(std::string_view keyword, bool isCfn);
GlobalFunction readGlobalFunction(const std::string& keyword, std::vector<int> scope, const Model& model,
                                  GlobalParameters& parameters);

InputError unsupportedGlobal(std::string_view keyword, std::string_view circumstance);

} // namespace tightrope
