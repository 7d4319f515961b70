#include "core/io/formats/cost_networks/global_factors.h"
#include "core/io/formats/cost_networks/wcsp.h"
#include "core/io/text/tokenizer.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <charconv>
#include <cmath>
#include <fmt/core.h>
#include <sstream>

namespace tightrope
{
namespace
{

class WcspReader : GlobalParameters
{
public:
    explicit WcspReader(Tokenizer& text)
        : m_text(text)
    {
    }

    ModelFile read()
    {
        skipTitle();
        const int variables = m_text.integer("the number of variables", 0, maxVariables);
        m_text.integer("the largest label count", 0, anyCount);
        const int functions = m_text.integer("the number of cost functions", 0, anyCount);
        m_bound = wholeNumber("the upper bound");
        // Above 2^53, a cost just below the bound may round to the same double.
        m_model.energyLimit = static_cast<double>(m_bound);
        if (static_cast<double>(m_bound - 1) == m_model.energyLimit)
            m_model.energyLimit = std::nextafter(m_model.energyLimit, forbidden);
        // A negative count declares an interval, which has the same labels.
        for (int variable = 0; variable < variables; ++variable)
            m_model.addVariable(std::abs(m_text.integer("a label count", -maxLabels, maxLabels)));
        for (int function = 0; function < functions; ++function)
            readFunction();
        if (const auto rest = m_text.next(); !rest.empty())
            throw InputError(
                fmt::format("found {} after the last cost function; are the counts right?", excerpt(rest)));
        noteLinearConstraints(m_model);
        ModelFile file{std::move(m_model)};
        if (m_firstRepeatLine > 0)
            file.warnings.push_back(
                fmt::format("the table that ends on line {} lists a tuple twice; as in toulbar2, its last cost counts",
                            m_firstRepeatLine));
        return file;
    }

private:
    bool isCfn() const override { return false; }
    void field(std::string_view /*name*/) override { }
    std::string_view word(std::string_view what) override { return m_text.word(what); }
    double cost() override { return cost("the cost of a violation"); }
    int variable() override { return m_text.integer("a scope's variable", 0, m_model.variableCount() - 1); }
    void list(const Read& item) override
    {
        for (int left = m_text.integer("the length of a list", 0, anyCount); left > 0; --left)
            item();
    }
    void group(const Read& items) override { items(); }
    bool atEnd() override { return m_text.atLineEnd(); }

    /// The title may hold `#`. A line that starts with one is a comment, unless it has the header's form.
    void skipTitle()
    {
        for (std::string_view line; (line = m_text.peekLine()).starts_with('#'); m_text.skipLine()) {
            std::istringstream words{std::string(line)};
            std::string title;
            double count = 0;
            if (words >> title >> count >> count >> count >> count && title.size() > 1 && !(words >> title))
                break;
        }
        if (m_text.peekLine().empty())
            throw InputError("the file ends where the problem's name should be");
        m_text.skipRawWord();
    }

    /// Exact for all 64-bit integers.
    long double wholeNumber(std::string_view what)
    {
        const std::string_view word = m_text.word(what);
        const double value = Tokenizer::toNumber(word, what);
        if (value < 0 || value != std::floor(value))
            throw InputError(fmt::format("{} is {}, but WCSP takes whole numbers from 0 up", what, excerpt(word)));
        if (value < 0x1p53)
            return value;
        std::uint64_t exact = 0;
        const auto [end, error] = std::from_chars(word.begin(), word.end(), exact);
        return end == word.end() && error == std::errc() ? static_cast<long double>(exact) : value;
    }

    double cost(std::string_view what)
    {
        const long double value = wholeNumber(what);
        return value < m_bound ? static_cast<double>(value) : forbidden;
    }

    void readFunction()
    {
        const int arity = m_text.integer("a function's arity", -maxArity, maxArity);
        std::vector<int> scope;
        while (sizeOf(scope) < std::abs(arity))
            scope.push_back(variable());
        if (m_text.peek() == "-1") {
            m_text.next();
            if (arity < 0)
                throw InputError("a global cost function cannot be shared");
            const std::string keyword(m_text.word("a keyword"));
            const bool compares =
                keyword == "<" || keyword == "<=" || keyword == "=" || keyword == ">=" || keyword == ">";
            if (compares && arity == 2)
                return readComparison(keyword, scope);
            return m_globals.add(readGlobalFunction(keyword, std::move(scope), m_model, *this), {}, true);
        }
        const double fallback = cost("a default cost");
        const int tuples = m_text.integer("the number of tuples", -sizeOf(m_shared), anyCount);
        const int function =
            tuples < 0 ? reuse(m_shared[-tuples - 1], fallback) : readTuples(m_model.shapeOf(scope), fallback, tuples);
        if (arity < 0)
            m_shared.push_back(function);
        m_model.addFactor(function, scope);
    }

    /// Such as x < y + offset. Missing it costs the amount by which it is missed, up to a tolerance, and is else
    /// forbidden.
    void readComparison(const std::string& relation, const std::vector<int>& scope)
    {
        constexpr double maxEntries = 1 << 24;
        const int offset = m_text.integer("a comparison's constant", -maxLabels, maxLabels);
        const int tolerance = m_text.integer("a comparison's tolerance", 0, anyCount);
        Shape shape = m_model.shapeOf(scope);
        if ((m_comparedEntries += entryCount(shape)) > maxEntries)
            throw InputError(
                fmt::format("the tables of the comparisons would have more than {:.0f} entries", maxEntries));
        const int strictness = relation == "<" || relation == ">" ? 1 : 0;
        DenseCosts costs;
        Labeling labels(2);
        do {
            const int above = labels[0] - labels[1] - offset;
            const int miss =
                relation == "=" ? std::abs(above) : std::max(0, (relation[0] == '<' ? above : -above) + strictness);
            costs.values.push_back(miss <= tolerance ? miss : forbidden);
        } while (nextTuple(labels, shape));
        m_model.addFactor({std::move(shape), std::move(costs)}, scope);
    }

    /// As in toulbar2, a different default counts only above arity three.
    int reuse(int function, double fallback)
    {
        const CostFunction& stored = m_model.functions()[function].unweighted();
        if (stored.arity() <= 3 || stored.as<SparseCosts>()->fallback == fallback)
            return function;
        SparseCosts costs = stored.listed();
        costs.fallback = fallback;
        return m_model.addFunction({stored.shape(), std::move(costs)});
    }

    int readTuples(Shape shape, double fallback, int count)
    {
        SparseCosts costs{fallback, {}, {}};
        for (int tuple = 0; tuple < count; ++tuple) {
            for (const int labels : shape)
                costs.tuples.push_back(m_text.integer("a tuple's label", 0, labels - 1));
            costs.values.push_back(cost("a tuple's cost"));
        }
        CostFunction function(std::move(shape), std::move(costs));
        if (m_firstRepeatLine == 0 && sizeOf(function.as<SparseCosts>()->values) != count)
            m_firstRepeatLine = m_text.line();
        return m_model.addFunction(std::move(function));
    }

    Tokenizer& m_text;
    Model m_model;
    /// cost() has already forbidden what reaches the bound.
    GlobalFactors m_globals{m_model, forbidden};
    long double m_bound = 0;
    double m_comparedEntries = 0;
    std::vector<int> m_shared;
    long m_firstRepeatLine = 0;
};

} // namespace

ModelFile readWcsp(std::unique_ptr<ByteSource> source, const std::filesystem::path& /*path*/,
                   const ReadOptions& /*options*/)
{
    Tokenizer text(std::move(source));
    ModelFile file = text.locatingErrors([&] { return WcspReader(text).read(); });
    file.reading = fmt::format("whole costs, minimised; the total must stay below {}", file.model.energyLimit);
    file.statedBound = file.model.energyLimit;
    file.warnIfTheBoundIsBlurred(1);
    return file;
}

} // namespace tightrope
