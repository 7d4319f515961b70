#include "core/io/formats/cost_networks/cfn.h"
#include "core/io/formats/cost_networks/cfn_parameters.h"
#include "core/io/formats/cost_networks/cfn_structure.h"
#include "core/io/formats/cost_networks/global_factors.h"
#include "core/model/editing.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"
#include "core/support/sum.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <map>

namespace tightrope
{
namespace
{

/// The format nests to a fixed depth, so the reader does not recurse.
class CfnReader : CfnSyntax
{
public:
    explicit CfnReader(Tokenizer& text)
        : CfnSyntax(text, false)
    {
    }

    ModelFile read()
    {
        open();
        if (isAtTag("functions") || isAtTag("variables"))
            throw InputError("the file must start with 'problem': the order of a CFN file's fields is fixed, so it "
                             "cannot be written with sorted keys");
        m_tagged = isAtTag("problem");
        readHeader();
        readList("variables", [this] { readVariable(); });
        readList("functions", [this] { readFunction(); });
        if (!m_text.atEnd() && isAtTag("positions"))
            readPositions();
        const bool hasStructure = !m_text.atEnd() && isAtTag("structure");
        addFactors(hasStructure);
        if (hasStructure) {
            m_text.next();
            readCfnStructure(m_text, m_factors, std::pow(10.0, -static_cast<double>(m_decimals)), m_file);
        }
        // Published files lack the last bracket. With the functions' list closed, nothing can be missing.
        if (!m_text.atEnd())
            close();
        if (const auto rest = m_text.next(); !rest.empty())
            throw InputError(fmt::format("found {} after the closing bracket", excerpt(rest)));
        forbidHardCosts(model(), model().energyLimit);
        noteLinearConstraints(model());
        dropEmptyNames();
        m_file.warnIfTheBoundIsBlurred(std::pow(10.0, -static_cast<double>(m_decimals)));
        if (m_cutCosts > 0)
            m_file.warnings.push_back(
                fmt::format("{} cost(s) have more than the {} decimals of 'mustbe'; the further digits are cut off",
                            m_cutCosts, m_decimals));
        if (!m_firstAmbiguity.empty())
            m_file.warnings.push_back("some names are numbers, and could be mistaken for positions: "
                                      + m_firstAmbiguity);
        if (!m_repeatedName.empty())
            m_file.warnings.push_back("several tables are called " + excerpt(m_repeatedName)
                                      + "; all of them count, and a function that shares that name takes the last");
        return std::move(m_file);
    }

private:
    /// A function waits for the end of the list: it may share the table of a later one, and later negative costs
    /// could pay for a violation.
    struct Entry {
        std::string name;
        std::vector<int> scope;
        long line = 0;
        /// The index of its table among the model's functions.
        int table = -1;
        std::unique_ptr<GlobalFunction> global = {};
        std::string sharedName = {};
    };

    Model& model() { return m_file.model; }

    void readHeader()
    {
        tag("problem");
        open();
        tag("name");
        name("the problem's name");
        // Without quotes, a name with spaces is several words.
        while (m_tagged && !isAtTag("mustbe"))
            name("'mustbe'");
        tag("mustbe");
        std::string bound = name("a bound such as <100.00");
        if (bound.size() == 1)
            bound += name("a bound such as <100.00");
        std::erase(bound, ' ');
        expect(bound[0] == '<' || bound[0] == '>', bound, "a bound such as <100.00");
        m_sign = bound[0] == '<' ? 1 : -1;
        const std::size_t point = bound.find('.');
        m_decimals = point == std::string::npos ? 0 : bound.size() - point - 1;
        // Totals are multiples of the last decimal; half a step down, rounding errors cannot change the verdict.
        m_file.statedBound = Tokenizer::toNumber(bound.substr(1), "a bound");
        model().energyLimit = m_sign * m_file.statedBound - 0.5 * std::pow(10.0, -static_cast<double>(m_decimals));
        m_file.objective = m_sign > 0 ? Objective::Energy : Objective::MaximisedCost;
        m_file.reading =
            fmt::format(fmt::runtime(m_sign > 0 ? "costs, minimised; the total must stay below {}"
                                                : "costs, maximised: energy = -cost; the total must stay above {}"),
                        bound.substr(1));
        close();
    }

    void readVariable()
    {
        const std::string_view first = m_text.peek();
        const bool wasQuoted = isQuoted(first);
        const bool isNamed = !opens(first) && (!isNumeric(unquoted(first)) || Tokenizer::isFollowedByColon(first));
        const std::string own = isNamed ? name("a variable") : "";
        const int variable = model().variableCount();
        if (!m_variables.add(own.empty() ? "x" + std::to_string(variable) : own, wasQuoted, variable))
            throw InputError(fmt::format("there are two variables called {}", excerpt(own)));
        std::vector<std::string> labels;
        CfnNames& index = m_labels.emplace_back();
        if (opens(m_text.peek())) {
            readItems([&] {
                const bool isString = isQuoted(m_text.peek());
                labels.push_back(name("a label's name"));
                if (labels.back().empty())
                    throw InputError("a label's name is empty");
                if (!index.add(labels.back(), isString, sizeOf(labels) - 1))
                    throw InputError(fmt::format("a variable has two labels called {}", excerpt(labels.back())));
            });
            model().addVariable(sizeOf(labels));
        } else {
            const char* what = "a label count";
            model().addVariable(
                std::abs(Tokenizer::toInteger(unquoted(m_text.word(what)), what, -maxLabels, maxLabels)));
        }
        model().variableNames.push_back(own);
        model().labelNames.push_back(std::move(labels));
    }

    int reference(const CfnNames& names, int count, std::string_view what)
    {
        std::string_view word = m_text.word(what);
        const auto [position, isAmbiguous] = names.find(word);
        if (isAmbiguous && m_firstAmbiguity.empty())
            m_firstAmbiguity = fmt::format("{} is read as a {}", excerpt(word),
                                           position ? "name" : "position, since it has no quotes");
        if (position)
            return *position;
        word = unquoted(word);
        // Unnamed label j is called vj.
        if (names.isEmpty() && word.size() > 1 && word[0] == 'v')
            word.remove_prefix(1);
        expect(isNumeric(word), word, what);
        return Tokenizer::toInteger(word, what, 0, count - 1);
    }

    int variable() { return reference(m_variables, model().variableCount(), "a known variable"); }

    double cost()
    {
        const std::string_view word = unquoted(m_text.word("a cost"));
        const double value = Tokenizer::toNumber(word, "a cost");
        // In a maximisation the worst value is -inf, and by custom `inf` forbids there too.
        expect(value > -forbidden || m_sign < 0, word, "a cost");
        if (std::isinf(value))
            return forbidden;
        const std::size_t point = word.find('.');
        const bool hasExponent = word.find_first_of("eE") != std::string_view::npos;
        if (hasExponent) {
            const double steps = value * std::pow(10.0, static_cast<double>(m_decimals));
            expect(std::abs(steps - std::round(steps)) <= 1e-9 * std::abs(steps), word,
                   "a cost with no more decimals than 'mustbe'");
        } else if (point != std::string_view::npos
                   && word.find_first_not_of('0', point + 1 + m_decimals) != std::string_view::npos) {
            ++m_cutCosts;
            return m_sign * parseNumber(word.substr(0, point + 1 + m_decimals)).value_or(0);
        }
        return m_sign * value + 0.0;
    }

    void readFunction()
    {
        const std::string own = opens(m_text.peek()) ? "" : name("a function");
        open();
        std::vector<int> scope;
        readList("scope", [&] {
            scope.push_back(variable());
            if (sizeOf(scope) > maxArity)
                throw InputError(fmt::format("a scope has more than {} variables", maxArity));
        });
        const bool hasDefault = m_tagged ? isAtTag("defaultcost") : isNumeric(peek()) || peek() == "inf";
        std::optional<double> fallback;
        if (hasDefault) {
            tag("defaultcost");
            fallback = cost();
        }
        const bool isGlobal = m_tagged && isAtTag("type");
        tag(isGlobal ? "type" : "costs");
        Entry entry{own, scope, m_text.line()};
        if (opens(m_text.peek())) {
            entry.table = model().addFunction(fallback ? readTuples(scope, *fallback) : readTable(scope));
            if (!m_tables.insert_or_assign(own, entry.table).second && !own.empty() && m_repeatedName.empty())
                m_repeatedName = own;
        } else if (const std::string target = name("a table"); isGlobal || !closes(m_text.peek())) {
            entry.global = std::make_unique<GlobalFunction>(readGlobal(target, scope));
        } else {
            entry.sharedName = target;
        }
        (entry.table < 0 && !entry.global ? m_borrowers : m_entries).push_back(std::move(entry));
        close();
    }

    GlobalFunction readGlobal(const std::string& keyword, const std::vector<int>& scope)
    {
        checkGlobalKeyword(keyword, true);
        CfnParameters parameters(
            m_text, m_tagged, [this] { return cost(); }, [this] { return variable(); });
        tag("params");
        open();
        GlobalFunction function = readGlobalFunction(keyword, scope, model(), parameters);
        close();
        return function;
    }

    CostFunction readTable(const std::vector<int>& scope)
    {
        Shape shape = model().shapeOf(scope);
        std::vector<double> values;
        readItems([&] { values.push_back(cost()); });
        if (static_cast<double>(values.size()) != entryCount(shape))
            throw InputError(
                fmt::format("a table has {} costs, but its scope needs {}", values.size(), entryCount(shape)));
        return CostFunction::fromEntries(std::move(shape), values);
    }

    CostFunction readTuples(const std::vector<int>& scope, double fallback)
    {
        SparseCosts costs{fallback, {}, {}};
        readItems([&] {
            for (const int variable : scope)
                costs.tuples.push_back(reference(m_labels[variable], model().labelCount(variable), "a known label"));
            costs.values.push_back(cost());
        });
        const std::size_t listed = costs.values.size();
        CostFunction function(model().shapeOf(scope), std::move(costs));
        if (function.as<SparseCosts>()->values.size() != listed)
            throw InputError("a table lists the same tuple twice");
        return function;
    }

    void readPositions()
    {
        m_text.next();
        readItems([this] {
            open();
            Point& point = model().positions.emplace_back();
            for (double* coordinate : {&point.x, &point.y}) {
                const auto word = m_text.word("a coordinate");
                *coordinate = Tokenizer::toNumber(word, "a coordinate");
                expect(std::abs(*coordinate) < 1e15, word, "a coordinate");
            }
            close();
        });
        if (sizeOf(model().positions) != model().variableCount())
            throw InputError(fmt::format("there are {} positions for {} variables", model().positions.size(),
                                         model().variableCount()));
    }

    void resolveSharedTables()
    {
        for (Entry& borrower : m_borrowers) {
            m_text.blameLine(borrower.line);
            const auto found = m_tables.find(borrower.sharedName);
            if (found == m_tables.end())
                throw InputError(
                    fmt::format("a function shares the table {}, which is not defined", excerpt(borrower.sharedName)));
            borrower.table = found->second;
            m_entries.push_back(std::move(borrower));
        }
    }

    /// No global cost function is negative, so only the tables can lower a total.
    double hardCost()
    {
        if (std::ranges::all_of(m_entries, [](const Entry& entry) { return !entry.global; }))
            return forbidden;
        std::vector<double> minima;
        for (const WeightedFunction& function : model().functions())
            minima.push_back(function.summary().minimum);
        Sum lowest;
        for (const Entry& entry : m_entries)
            lowest += entry.global ? 0 : minima[entry.table];
        return lowest.value() < forbidden ? model().energyLimit - lowest.value() : 0;
    }

    void addFactors(bool hasStructure)
    {
        const long line = m_text.line();
        resolveSharedTables();
        GlobalFactors globals(model(), hardCost());
        for (std::string previous; const Entry& entry : m_entries) {
            m_text.blameLine(entry.line);
            const int first = model().factorCount();
            // A structure speaks of the factors as they were written, so no others are joined.
            if (entry.global)
                globals.add(*entry.global, termInCfnName(entry.name),
                            !hasStructure || entry.name == cfnSecondLimitName(previous));
            else
                model().addFactor(entry.table, entry.scope, termInCfnName(entry.name));
            if (hasStructure && model().factorCount() == first + 1 && entry.sharedName.empty())
                m_factors.insert_or_assign(entry.name, first);
            previous = entry.name;
        }
        m_text.blameLine(line);
    }

    void dropEmptyNames()
    {
        const auto dropIfAllEmpty = [](auto& names) {
            if (std::all_of(names.begin(), names.end(), [](const auto& entry) { return entry.empty(); }))
                names.clear();
        };
        dropIfAllEmpty(model().variableNames);
        dropIfAllEmpty(model().labelNames);
    }

    ModelFile m_file;
    double m_sign = 1;
    std::size_t m_decimals = 0;
    long m_cutCosts = 0;
    std::string m_firstAmbiguity;
    std::string m_repeatedName;
    CfnNames m_variables;
    std::vector<CfnNames> m_labels;
    /// By their names: the model's function for each table, and the factor of each function that became one.
    std::map<std::string, int> m_tables;
    std::map<std::string, int> m_factors;
    std::vector<Entry> m_entries;
    std::vector<Entry> m_borrowers;
};

} // namespace

ModelFile readCfn(std::unique_ptr<ByteSource> source, const std::filesystem::path& /*path*/,
                  const ReadOptions& /*options*/)
{
    Tokenizer text(std::move(source), {.separators = ":,", .punctuation = "{}[]", .hasStrings = true});
    return text.locatingErrors([&] { return CfnReader(text).read(); });
}

} // namespace tightrope
