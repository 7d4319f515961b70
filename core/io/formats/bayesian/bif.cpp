#include "core/io/formats/bayesian/block_text.h"
#include "core/io/formats/bayesian/network_builder.h"
#include "core/io/formats/bayesian/networks.h"
#include "core/io/formats/bayesian/phrase.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <fmt/core.h>

namespace tightrope
{

namespace
{

class BifReader
{
public:
    explicit BifReader(BlockText& text)
        : m_text(text)
    {
    }

    ModelFile read()
    {
        while (!m_text.atEnd()) {
            if (m_text.takes("network"))
                skipHeader();
            else if (m_text.takes("variable"))
                readVariable();
            else if (m_text.takes("probability"))
                readProbabilities();
            else
                throw InputError("expected network, variable or probability, found " + excerpt(m_text.next()));
        }
        for (Block& block : m_postponed)
            addTable(block, scopeOf(block));
        return m_network.finish();
    }

private:
    using Cut = Phrase::Cut;

    /// Of the lists in a row. Reserving it saves most allocations.
    static constexpr std::size_t usualLength = 8;

    struct Row {
        long line;
        /// None for the default row.
        std::optional<Phrase> parentStates;
        std::vector<double> probabilities;
    };

    /// A block of probabilities as it is written, since its variables may be declared after it.
    struct Block {
        long line;
        /// What stands before and after the `|`.
        Phrase child = {};
        std::optional<Phrase> parents = {};
        std::vector<Row> rows = {};
        std::vector<double> table = {};
    };

    struct Rows {
        std::map<Labeling, std::vector<double>> listed;
        std::vector<double> fallback;
    };

    void skipHeader()
    {
        readHeading("the network's name");
        while (!m_text.takes("}"))
            m_text.restOfStatement();
    }

    /// The words before a block's opening brace, which is taken too.
    Phrase readHeading(std::string_view what)
    {
        Phrase heading;
        while (!m_text.takes("{"))
            if (const std::string& word = heading.read(m_text, what).text; word == "}" || word == ";")
                throw InputError("expected '{', found " + excerpt(word));
        return heading;
    }

    void readVariable()
    {
        const std::vector<std::string> names = readHeading("a variable's name").names(Cut::Nowhere);
        const std::string name = names.empty() ? "" : names[0];
        std::vector<std::string> states;
        std::optional<Point> position;
        while (!m_text.takes("}")) {
            if (m_text.takes("property")) {
                m_network.readProperty(name, m_text.restOfStatement(), position);
                continue;
            }
            m_text.expect("type");
            if (!m_text.takes("discrete"))
                throw unsupportedNode(name, m_text.name("a type"));
            states = readStates();
        }
        m_network.addNode(name, std::move(states), position);
    }

    std::vector<std::string> readStates()
    {
        m_text.expect("[");
        const int count = m_text.integer("the number of states", 1, maxLabels);
        m_text.expect("]");
        Phrase list;
        for (m_text.expect("{"); !m_text.takes("}");)
            list.read(m_text, "a state's name");
        std::vector<std::string> states = list.names(count);
        if (sizeOf(states) != count)
            throw InputError(fmt::format(
                "{} states are promised, but {} are listed; a name with a comma, a brace or a # needs quotation marks",
                count, states.size()));
        m_text.takes(";");
        return states;
    }

    std::vector<double> readNumbers()
    {
        std::vector<double> numbers;
        numbers.reserve(usualLength);
        for (std::string_view word; (word = m_text.word("a probability")) != ";";)
            numbers.push_back(toProbability(word));
        return numbers;
    }

    void readProbabilities()
    {
        m_text.expect("(");
        Block block{m_text.line(), readHeading("a variable's name")};
        std::vector<Phrase::Word>& words = block.child.words;
        if (words.size() < 2 || words.back().text != ")")
            throw InputError("expected a variable's name and its parents' in parentheses");
        words.pop_back();
        if (const auto bar = std::ranges::find(words.begin() + 1, words.end(), "|", &Phrase::Word::text);
            bar != words.end()) {
            block.parents = Phrase{{bar + 1, words.end()}};
            words.erase(bar, words.end());
        }
        while (!m_text.takes("}"))
            readStatement(block);
        // The factors keep the order of the file.
        if (const std::vector<std::string> scope = scopeOf(block); m_postponed.empty() && areDeclared(scope))
            addTable(block, scope);
        else
            m_postponed.push_back(std::move(block));
    }

    void readStatement(Block& block)
    {
        if (m_text.takes("(")) {
            block.rows.push_back(readRow());
        } else if (m_text.takes("default")) {
            block.rows.push_back({m_text.line(), std::nullopt, readNumbers()});
        } else if (m_text.takes("property")) {
            m_text.restOfStatement();
        } else if (m_text.takes("table")) {
            if (!block.table.empty())
                throw InputError("a block has two tables");
            block.table = readNumbers();
        } else {
            throw InputError("expected a row or a table, found " + excerpt(m_text.word("'}'")));
        }
    }

    /// After its opening parenthesis.
    Row readRow()
    {
        const long line = m_text.line();
        Phrase states;
        states.words.reserve(usualLength);
        // Once a state has opened a bracket, as in `([0,1), low) 0.5`, only a number shows which `)` is the last.
        for (bool hasBrackets = false;;) {
            const Phrase::Word& word = states.read(m_text, "a parent's state");
            hasBrackets = hasBrackets || word.is('(') || word.is('[');
            if (word.is(')') && (!hasBrackets || (!word.hasComma && parseNumber(m_text.peek()))))
                break;
        }
        states.words.pop_back();
        return {line, std::move(states), readNumbers()};
    }

    bool areDeclared(const std::vector<std::string>& names) const
    {
        return std::ranges::all_of(names, [this](const std::string& name) { return m_network.hasNode(name); });
    }

    /// The names of the parents, and then the child's. The older style has neither a `|` nor commas.
    std::vector<std::string> scopeOf(const Block& block) const
    {
        const auto namesIn = [this](const Phrase& phrase) {
            std::vector<std::string> names = phrase.names(Cut::AtCommas);
            if (areDeclared(names))
                return names;
            std::vector<std::string> words = phrase.names(Cut::AtWords);
            return m_network.hasNode(words[0]) && (names.size() == 1 || areDeclared(words)) ? words : names;
        };
        std::vector<std::string> names = block.parents ? block.child.names(Cut::Nowhere) : namesIn(block.child);
        if (block.parents)
            std::ranges::move(namesIn(*block.parents), std::back_inserter(names));
        std::rotate(names.begin(), names.begin() + 1, names.end());
        return names;
    }

    void addTable(Block& block, const std::vector<std::string>& names)
    {
        m_text.blameLine(block.line);
        std::vector<int> scope;
        scope.reserve(names.size());
        for (const std::string& name : names)
            scope.push_back(m_network.findNode(name));
        Rows rows;
        for (Row& row : block.rows)
            addRow(row, scope, rows);
        m_text.blameLine(block.line);
        if (!block.table.empty() && !rows.listed.empty())
            throw InputError("a node has both a table and rows");
        m_network.addTable(scope,
                           block.table.empty() ? tableOf(scope, rows)
                                               : m_network.withChildFastest(std::move(block.table), scope.back()));
    }

    void addRow(Row& written, const std::vector<int>& scope, Rows& rows)
    {
        m_text.blameLine(written.line);
        Labeling parents;
        if (written.parentStates) {
            const std::vector<std::string> states = written.parentStates->names(sizeOf(scope) - 1);
            if (states.size() + 1 != scope.size())
                throw InputError(
                    fmt::format("a row names {} states, but its node has {} parents", states.size(), scope.size() - 1));
            parents.reserve(states.size());
            for (const std::string& state : states)
                parents.push_back(m_network.findState(scope[parents.size()], state));
        }
        std::vector<double>& row = written.parentStates ? rows.listed[std::move(parents)] : rows.fallback;
        if (!row.empty())
            throw InputError("a row is given twice");
        row = std::move(written.probabilities);
        if (const int states = m_network.model().labelCount(scope.back()); sizeOf(row) != states)
            throw InputError(fmt::format("a row has {} probabilities, but its node has {} states", row.size(), states));
    }

    std::vector<double> tableOf(const std::vector<int>& scope, const Rows& rows)
    {
        if (!rows.fallback.empty())
            m_network.allowDefaultTable(scope);
        Shape shape = m_network.model().shapeOf(scope);
        shape.pop_back();
        if (rows.fallback.empty() && sizeOf(rows.listed) != entryCount(shape))
            throw InputError(fmt::format("the table of {} has {} of its {} rows",
                                         excerpt(m_network.model().variableName(scope.back())), rows.listed.size(),
                                         entryCount(shape)));

        std::vector<double> table;
        Labeling parents(shape.size());
        do {
            const auto found = rows.listed.find(parents);
            const std::vector<double>& row = found != rows.listed.end() ? found->second : rows.fallback;
            table.insert(table.end(), row.begin(), row.end());
        } while (nextTuple(parents, shape));
        return table;
    }

    BlockText& m_text;
    NetworkBuilder m_network;
    std::vector<Block> m_postponed;
};

} // namespace

ModelFile readBif(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadOptions& options)
{
    // Weka gives XMLBIF this ending too.
    source = asText(std::move(source));
    if (source->peek(1) == "<")
        return readXmlBif(std::move(source), path, options);
    BlockText text(std::move(source),
                   {.separators = ",", .punctuation = "{}[]();|", .hasStrings = true, .blockComments = true});
    return text.locatingErrors([&] { return BifReader(text).read(); });
}

} // namespace tightrope
