#include "core/io/formats/uai/table_order.h"
#include "core/io/formats/uai/uai.h"
#include "core/io/text/tokenizer.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <unordered_map>

namespace tightrope
{
namespace
{

/// For weights too small or too large for a double, such as 1e-400.
double logOfWeight(std::string_view word, double weight)
{
    const std::size_t mark = std::isnormal(weight) ? std::string_view::npos : word.find_first_of("eE");
    if (mark == std::string_view::npos)
        return std::log(weight);
    return std::log(parseNumber(word.substr(0, mark)).value_or(0))
        + std::log(10.0) * parseNumber(word.substr(mark + 1)).value_or(0);
}

std::size_t hashOf(const CostFunction& function)
{
    const auto bytes = [](const auto& list) {
        return std::hash<std::string_view>()(
            {reinterpret_cast<const char*>(list.data()), list.size() * sizeof list[0]});
    };
    const auto* sparse = function.as<SparseCosts>();
    return sparse ? bytes(sparse->values) ^ bytes(sparse->tuples) ^ std::hash<double>()(sparse->fallback)
            ^ bytes(function.shape())
                  : bytes(function.dense());
}

class UaiReader
{
public:
    UaiReader(Tokenizer& text, Values values, const std::string& format)
        : m_text(text)
        , m_values(values)
        , m_order(format)
    {
    }

    ModelFile read()
    {
        readPreamble();
        for (m_factor = 0; m_factor < sizeOf(m_scopes); ++m_factor)
            m_file.model.addFactor(readTable(m_file.model.shapeOf(m_scopes[m_factor])), m_scopes[m_factor]);
        if (const auto rest = m_text.next(); rest == "MAX-POTENTIALS")
            throw InputError("MAX-POTENTIALS describes a bottleneck objective, and only sums are supported");
        else if (!rest.empty())
            throw InputError(fmt::format("found {} after the last table; are the counts right?", excerpt(rest)));
        describe();
        return std::move(m_file);
    }

private:
    void readPreamble()
    {
        const std::string_view word = m_text.word("MARKOV or BAYES");
        m_isSparse = lowerCase(word).starts_with("sparse");
        const std::string kind = lowerCase(word).substr(m_isSparse ? 6 : 0);
        m_file.isBayesian = kind == "bayes";
        if (!m_file.isBayesian && kind != "markov")
            throw InputError(fmt::format("expected MARKOV or BAYES, found {}", excerpt(word)));
        const int variables = m_text.integer("the number of variables", 0, maxVariables);
        m_order.seeVariableCount(m_text.following());
        for (int variable = 0; variable < variables; ++variable)
            m_file.model.addVariable(m_text.integer("a label count", 1, maxLabels));
        for (int left = m_text.integer("the number of factors", 0, anyCount); left > 0; --left) {
            std::vector<int>& scope = m_scopes.emplace_back();
            for (int arity = m_text.integer("the size of a scope", 0, maxArity); arity > 0; --arity) {
                const int variable = m_text.integer("a scope's variable", 0, variables - 1);
                if (std::find(scope.begin(), scope.end(), variable) != scope.end())
                    throw InputError(fmt::format("variable {} occurs twice in one scope", variable));
                scope.push_back(variable);
            }
            m_order.seeScope(m_text.following(), scope);
        }
    }

    int readSparseTable(Shape shape)
    {
        SparseCosts costs{toEnergy(m_text.word("a table's default entry")), {}, {}};
        const int count = m_text.integer("the number of a table's tuples", 0, anyCount);
        while (sizeOf(costs.values) < count) {
            for (const int labels : shape)
                costs.tuples.push_back(m_text.integer("a tuple's label", 0, labels - 1));
            costs.values.push_back(toEnergy(m_text.word("a tuple's entry")));
        }
        CostFunction function(std::move(shape), std::move(costs));
        if (sizeOf(function.as<SparseCosts>()->values) != count)
            throw InputError(fmt::format("table {} lists the same tuple twice", m_factor));
        return share(std::move(function));
    }

    int readTable(Shape shape)
    {
        if (m_isSparse)
            return readSparseTable(std::move(shape));
        const double count = m_text.number("a table's entry count");
        m_order.seeEntryCount(m_text.following(), m_scopes[m_factor]);
        if (count == -1 && shape.size() == 2 && shape[0] == shape[1]) {
            m_hasShorthand = true;
            return m_file.model.addFunction({std::move(shape), PottsCosts{0, toEnergy(m_text.word("a Potts weight"))}});
        }
        if (count != entryCount(shape))
            throw InputError(fmt::format("table {} has the entry count {}, but its scope needs {}", m_factor, count,
                                         entryCount(shape)));
        if (count > maxTableEntries)
            throw InputError(
                fmt::format("table {} has {} entries, and the limit is {}", m_factor, count, maxTableEntries));
        m_entries.clear();
        for (const auto size = static_cast<std::size_t>(count); m_entries.size() < size;) {
            const std::string_view word = m_text.next();
            if (word.empty())
                throw InputError(fmt::format("the file ends after {} of the {} entries of table {}", m_entries.size(),
                                             size, m_factor));
            const double energy = cachedEnergy(word);
            m_entries.push_back(energy);
            if (const std::size_t repeats = m_text.skipRepeats(size - m_entries.size()))
                m_entries.insert(m_entries.end(), repeats, energy);
        }
        if (m_file.isBayesian && m_values == Values::Weights && !shape.empty())
            m_order.seeTable(m_entries, shape.back(), checkRowSums(shape.back()));
        noteFreeDiagonal(shape);
        return share(CostFunction::fromEntries(std::move(shape), m_entries));
    }

    /// Most tables alternate between a few values, and a logarithm is slow.
    double cachedEnergy(std::string_view word)
    {
        auto& [known, energy] = m_recent[(word.size() + static_cast<unsigned char>(word.back())) % m_recent.size()];
        if (known != word) {
            energy = toEnergy(word);
            known = word;
        }
        return energy;
    }

    double toEnergy(std::string_view word)
    {
        const double value = Tokenizer::toNumber(word, "a table entry");
        if (m_values == Values::Energies)
            return value;
        if (m_values == Values::Logs)
            return 0 - value;
        const double logarithm = value < 0 ? forbidden : logOfWeight(word, value);
        if (!(logarithm < forbidden))
            throw notAWeight(word);
        m_seenZero = m_seenZero || value == 0;
        m_largest = std::max(m_largest, value);
        m_allWhole = m_allWhole && value == std::floor(value);
        m_seenBigM = m_seenBigM || value == 1e99 || value == forbiddenThreshold;
        return 0 - logarithm;
    }

    /// True if they are all 1.
    bool checkRowSums(int length)
    {
        for (auto row = m_entries.begin(); row != m_entries.end(); row += length) {
            const double sum = std::accumulate(row, row + length, 0.0,
                                               [](double total, double energy) { return total + std::exp(-energy); });
            if (std::abs(sum - 1) > rowSumTolerance) {
                if (m_unnormalizedTables++ == 0)
                    m_firstUnnormalized = fmt::format("in table {} one sums to {:.6g}", m_factor, sum);
                return false;
            }
        }
        return true;
    }

    /// Smoothness costs are zero on the diagonal alone, which as weights would forbid equal labels.
    void noteFreeDiagonal(const Shape& shape)
    {
        if (shape.size() != 2)
            return;
        ++m_pairTables;
        bool diagonal = shape[0] == shape[1];
        for (std::size_t entry = 0; diagonal && entry < m_entries.size(); ++entry)
            diagonal = (m_entries[entry] == forbidden) == (entry % (shape[0] + 1) == 0);
        m_zeroDiagonals += diagonal ? 1 : 0;
    }

    int share(CostFunction function)
    {
        if (function.arity() < 2)
            return m_file.model.addFunction(std::move(function));
        const auto [entry, isNew] = m_known.try_emplace(hashOf(function));
        if (isNew || m_file.model.functions()[entry->second].unweighted() != function)
            entry->second = m_file.model.addFunction(std::move(function));
        return entry->second;
    }

    void describe()
    {
        m_file.setValues(m_values);
        m_file.looksLikeEnergies =
            m_seenBigM || (m_seenZero && m_largest > 1 && (m_allWhole || 2 * m_zeroDiagonals > m_pairTables));
        if (!m_isSparse && !m_hasShorthand)
            m_order.restore(m_file);
        if (m_unnormalizedTables > 0 && !m_order.explainsSums(m_file))
            m_file.warnings.push_back(fmt::format("{} BAYES table(s) have rows that do not sum to 1 ({}); they are "
                                                  "used as written, the last variable running fastest",
                                                  m_unnormalizedTables, m_firstUnnormalized));
    }

    Tokenizer& m_text;
    Values m_values;
    TableOrder m_order;
    ModelFile m_file;

    std::vector<std::vector<int>> m_scopes;
    bool m_isSparse = false;
    bool m_hasShorthand = false;
    int m_factor = 0;
    std::vector<double> m_entries;
    std::array<std::pair<std::string, double>, 32> m_recent;
    std::unordered_map<std::size_t, int> m_known;

    bool m_seenZero = false;
    bool m_seenBigM = false;
    bool m_allWhole = true;
    double m_largest = 0;
    int m_pairTables = 0;
    int m_zeroDiagonals = 0;
    int m_unnormalizedTables = 0;
    std::string m_firstUnnormalized;
};

ModelFile readAs(std::unique_ptr<ByteSource> source, const ReadOptions& options, Values usual)
{
    Tokenizer text(std::move(source), {.letterComments = true});
    ModelFile file = text.locatingErrors(
        [&] { return UaiReader(text, options.values.value_or(usual), lowerCase(options.format)).read(); });
    file.looksLikeEnergies = file.looksLikeEnergies && !options.values;
    return file;
}

} // namespace

ModelFile readUai(std::unique_ptr<ByteSource> source, const std::filesystem::path& /*path*/, const ReadOptions& options)
{
    return readAs(std::move(source), options, Values::Weights);
}

ModelFile readLg(std::unique_ptr<ByteSource> source, const std::filesystem::path& /*path*/, const ReadOptions& options)
{
    return readAs(std::move(source), options, Values::Logs);
}

} // namespace tightrope
