#include "core/io/formats/cost_networks/global_keywords.h"

#include "core/io/text/tokenizer.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <fmt/core.h>
#include <set>

namespace tightrope
{
namespace
{

class KeywordReader
{
public:
    using Family = GlobalFunction::Family;
    using Metric = GlobalFunction::Metric;
    using Range = GlobalFunction::Range;

    struct Keyword {
        std::string_view name;
        Family family;
        std::string_view term;
        void (KeywordReader::*read)();
        /// Empty for a keyword that is always hard, and has no metric or cost.
        std::map<std::string_view, Metric> metrics = {};
        bool isInCfn = true;
        bool isInWcsp = true;
    };

    static const Keyword& find(std::string_view name, bool isCfn)
    {
        using enum GlobalFunction::Metric;
        using Self = KeywordReader;
        static const decltype(Keyword::metrics) decomposed{
            {"hard", Fixed}, {"lin", PerUnit}, {"var", PerUnit}, {"quad", Squared}};
        static const std::vector<Keyword> keywords{
            {"knapsack", Family::Linear, "knapsack", &Self::readKnapsack},
            {"knapsackv", Family::Linear, "knapsack", &Self::readKnapsackOfTriples},
            {"knapsackp", Family::Linear, "knapsack", &Self::readKnapsackOfPairs, {}, false},
            {"knapsackc", Family::Linear, "knapsack", &Self::readKnapsackWithCliques, {}, false},
            {ownLinearType, Family::Linear, "linear", &Self::readOwnLinear, {}, true, false},
            {"clique", Family::Clique, "clique", &Self::readClique},
            {"alldiff", Family::AllDifferent, "all_different", &Self::readExceptions},
            {"salldiff",
             Family::AllDifferent,
             "all_different",
             nullptr,
             {{"var", PerUnit}, {"dec", PerPair}, {"decbi", PerPair}}},
            {"salldiffdp", Family::AllDifferent, "all_different", nullptr, {{"var", PerUnit}}},
            {"salldiffkp", Family::AllDifferent, "all_different", nullptr, {{"hard", AlwaysHard}}},
            {"walldiff", Family::AllDifferent, "all_different", nullptr, decomposed},
            {"walldifferent", Family::AllDifferent, "all_different", nullptr, decomposed, false},
            {"gcc", Family::Cardinality, "cardinality", &Self::readHardBounds},
            {"sgcc",
             Family::Cardinality,
             "cardinality",
             &Self::readBounds,
             {{"var", LargerSide}, {"dec", PerUnit}, {"wdec", PerUnit}}},
            {"sgccdp", Family::Cardinality, "cardinality", &Self::readBounds, {{"var", Disputed}}},
            {"sgcckp", Family::Cardinality, "cardinality", &Self::readBounds, {{"hard", AlwaysHard}}},
            {"wgcc", Family::Cardinality, "cardinality", &Self::readBounds, decomposed},
            {"samong", Family::Among, "among", &Self::readLimitsAndValues, {{"var", PerUnit}}},
            {"samongdp", Family::Among, "among", &Self::readLimitsAndValues, {{"var", PerUnit}}},
            {"wamong", Family::Among, "among", &Self::readValuesAndLimits, decomposed},
            {"wsum", Family::Sum, "sum", &Self::readComparator, decomposed},
        };
        const auto found = std::ranges::find(keywords, name, &Keyword::name);
        if (found == keywords.end())
            throw unsupportedGlobal(name, "");
        if (!(isCfn ? found->isInCfn : found->isInWcsp))
            throw unsupportedGlobal(name, isCfn ? "in CFN" : "in WCSP");
        return *found;
    }

    KeywordReader(GlobalFunction& function, const Model& model, GlobalParameters& parameters)
        : m_function(function)
        , m_model(model)
        , m_in(parameters)
        , m_variables(function.scope.begin(), function.scope.end())
    {
    }

    void read()
    {
        const Keyword& keyword = find(m_function.keyword, m_in.isCfn());
        m_function.family = keyword.family;
        m_function.term = keyword.term;
        // A knapsack adds up the weights of a repeated variable.
        if (m_variables.size() != m_function.scope.size() && !keyword.name.starts_with("knapsack"))
            throw fault("names a variable twice");
        if (!keyword.metrics.empty())
            readMetricAndCost(keyword);
        if (keyword.read)
            (this->*keyword.read)();
    }

private:
    InputError fault(std::string_view text) const
    {
        return InputError(fmt::format("the global cost function {} {}", excerpt(m_function.keyword), text));
    }
    InputError unsupported(std::string_view circumstance) const
    {
        return unsupportedGlobal(m_function.keyword, circumstance);
    }

    double number(std::string_view what) { return Tokenizer::toNumber(m_in.word(what), what); }
    int natural(std::string_view what) { return Tokenizer::toInteger(m_in.word(what), what, 0, anyCount); }
    int value() { return natural("a value's position"); }

    double whole(std::string_view what)
    {
        const double found = number(what);
        if (!isWholeCost(found))
            throw fault(fmt::format("needs a whole number below 1e15 as {}", what));
        return found;
    }

    double penalty()
    {
        const double cost = m_in.cost();
        if (cost < 0)
            throw unsupported("with a cost that rewards a violation");
        return cost;
    }

    int variableOfScope()
    {
        const int variable = m_in.variable();
        if (!m_variables.contains(variable))
            throw fault(fmt::format("names variable {}, which is not in its scope", variable));
        return variable;
    }

    template <class Item>
    void readForEachVariable(Item item)
    {
        m_in.group([&] { std::ranges::for_each(m_function.scope, item); });
    }

    void readMetricAndCost(const Keyword& keyword)
    {
        m_in.field("metric");
        m_metricName = m_in.word("a metric");
        if (const auto found = keyword.metrics.find(m_metricName); found != keyword.metrics.end())
            m_function.metric = found->second;
        // A hard all-different is the same under any of its relatives' metrics.
        else if (keyword.family == Family::AllDifferent
                 && std::set<std::string_view>{"var", "dec", "decbi", "hard", "lin", "quad"}.contains(m_metricName))
            m_function.metric = Metric::AlwaysHard;
        else
            throw unsupported("with the metric " + excerpt(m_metricName));
        m_in.field("cost");
        m_function.cost = penalty();
    }

    Range& newRange()
    {
        return m_function.ranges.emplace_back(Range{.shortageCost = m_function.cost, .excessCost = m_function.cost});
    }

    void readCapacity()
    {
        m_in.field("capacity");
        newRange().atLeast = whole("a capacity");
    }

    void checkIsBinary(int variable) const
    {
        if (m_model.labelCount(variable) > 2)
            throw unsupported("on a variable with more than two labels");
    }

    void readWeightOf(int variable)
    {
        const int own = value();
        m_function.weights.push_back({variable, own, whole("a weight")});
    }

    void readKnapsack()
    {
        readCapacity();
        m_in.field("weights");
        readForEachVariable([this](int variable) {
            checkIsBinary(variable);
            m_function.weights.push_back({variable, 1, whole("a weight")});
        });
    }

    void readKnapsackOfTriples()
    {
        readCapacity();
        m_in.field("weightedvalues");
        m_in.list([this] { m_in.group([this] { readWeightOf(variableOfScope()); }); });
    }

    void readKnapsackOfPairs()
    {
        readCapacity();
        readForEachVariable([this](int variable) { m_in.list([&] { readWeightOf(variable); }); });
    }

    /// The manual has one weight for each variable, and the program reads and writes two, with their values.
    void readKnapsackWithCliques()
    {
        const auto expect = [this](std::string_view word) {
            if (m_in.word("a variable's weights") != word)
                throw unsupported("unless each variable has '2 0 weight 1 weight', as toulbar2 writes it");
        };
        readCapacity();
        std::set<int> mayJoinAClique;
        readForEachVariable([&](int variable) {
            checkIsBinary(variable);
            expect("2");
            for (const int own : {0, 1}) {
                expect(own == 0 ? "0" : "1");
                m_function.weights.push_back({variable, own, whole("a weight")});
            }
            // toulbar2 drops a variable that cannot change the sum, also from its clique.
            if (m_function.weights.end()[-2].weight != m_function.weights.back().weight)
                mayJoinAClique.insert(variable);
        });
        m_in.list([&] {
            auto& members = m_function.cliques.emplace_back();
            m_in.list([&] {
                const int variable = variableOfScope();
                if (mayJoinAClique.erase(variable) == 0)
                    throw unsupported("with at-most-ones that overlap, or that hold a variable of two equal weights");
                members.push_back({variable, value(), 1});
            });
        });
    }

    void readOwnLinear()
    {
        m_in.field("numbers");
        readForEachVariable([this](int variable) {
            m_in.group([&] {
                for (Label label = 0; label < m_model.labelCount(variable); ++label)
                    m_function.weights.push_back({variable, label, number("a coefficient")});
            });
        });
        Range& range = newRange();
        m_in.field("limits");
        m_in.group([&] {
            range.atLeast = number("a limit");
            range.atMost = number("a limit");
        });
        m_in.field("cost");
        range.shortageCost = range.excessCost = penalty();
    }

    void readClique()
    {
        m_in.field("rhs");
        if (natural("a right-hand side") != 1)
            throw unsupported("with a right-hand side other than 1");
        m_in.field("values");
        auto& members = m_function.cliques.emplace_back();
        readForEachVariable([&](int variable) { m_in.list([&] { members.push_back({variable, value(), 1}); }); });
    }

    /// A dump of a problem that toulbar2 has worked on may hold costs that it has moved into the constraint.
    void readMovedCosts(std::string_view field)
    {
        if (m_in.atEnd())
            return;
        m_in.field(field);
        m_in.list([this] { throw unsupported("with delta costs"); });
        if (!m_in.atEnd())
            throw fault("has more parameters than it takes");
    }

    void readExceptions()
    {
        if (m_in.atEnd())
            return;
        m_in.field("exceptedvalues");
        m_in.list([this] { m_function.excepted.push_back(value()); });
        readMovedCosts("deltacosts");
    }

    void readLimits(Range& range, bool areFields)
    {
        if (areFields)
            m_in.field("min");
        range.atLeast = natural("a least count");
        if (areFields)
            m_in.field("max");
        range.atMost = natural("a greatest count");
        if (range.atLeast > range.atMost)
            throw fault("has a least count above its greatest");
    }

    void readBounds()
    {
        std::set<int> seen;
        const auto readBound = [&] {
            Range& range = newRange();
            range.values = {value()};
            if (!seen.insert(range.values[0]).second)
                throw fault(fmt::format("bounds the value {} twice", range.values[0]));
            readLimits(range, false);
            if (m_metricName == "wdec") {
                range.shortageCost = penalty();
                range.excessCost = penalty();
            }
        };
        m_in.field("bounds");
        m_in.list([&] { m_in.group(readBound); });
    }

    void readHardBounds()
    {
        readBounds();
        readMovedCosts("deltaCosts");
    }

    void readValues(Range& range)
    {
        m_in.field("values");
        m_in.list([&] { range.values.push_back(value()); });
    }

    void readLimitsAndValues()
    {
        readLimits(newRange(), true);
        readValues(m_function.ranges.back());
    }

    void readValuesAndLimits()
    {
        readValues(newRange());
        readLimits(m_function.ranges.back(), true);
    }

    void readComparator()
    {
        m_in.field("comparator");
        const std::string comparator(m_in.word("a comparator"));
        if (comparator == "<" || comparator == "!=")
            throw unsupported(fmt::format("with '{}', on which toulbar2 and its manual disagree", comparator));
        if (comparator != "==" && comparator != "<=" && comparator != ">=" && comparator != ">")
            throw unsupported("with the comparator " + excerpt(comparator));
        m_in.field("to");
        const double side = whole("a right-hand side");
        Range& range = newRange();
        if (comparator[0] != '<')
            range.atLeast = comparator == ">" ? side + 1 : side;
        if (comparator[0] != '>')
            range.atMost = side;
    }

    GlobalFunction& m_function;
    const Model& m_model;
    GlobalParameters& m_in;
    std::set<int> m_variables;
    std::string m_metricName;
};

} // namespace

void checkGlobalKeyword(std::string_view keyword, bool isCfn)
{
    KeywordReader::find(keyword, isCfn);
}

GlobalFunction readGlobalFunction(const std::string& keyword, std::vector<int> scope, const Model& model,
                                  GlobalParameters& parameters)
{
    GlobalFunction function{keyword, std::move(scope)};
    KeywordReader(function, model, parameters).read();
    return function;
}

InputError unsupportedGlobal(std::string_view keyword, std::string_view circumstance)
{
    return InputError(fmt::format("the global cost function {} is not supported{}{}", excerpt(keyword),
                                  circumstance.empty() ? "" : " ", circumstance));
}

} // namespace tightrope
