#include "core/io/formats/bayesian/block_text.h"
#include "core/io/formats/bayesian/network_builder.h"
#include "core/io/formats/bayesian/networks.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <fmt/core.h>

namespace tightrope
{

namespace
{

/// A `default` row stands for any number of rows, so their entries are only believed up to here.
constexpr double maxDefaultEntries = 1 << 24;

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
        return m_network.finish();
    }

private:
    struct Rows {
        std::map<Labeling, std::vector<double>> listed;
        std::vector<double> fallback;
    };

    void skipHeader()
    {
        while (!m_text.takes("{"))
            m_text.name("the network's name");
        while (!m_text.takes("}"))
            m_text.restOfStatement();
    }

    void readVariable()
    {
        const std::string name = m_text.name("a variable's name");
        std::vector<std::string> states;
        std::optional<Point> position;
        for (m_text.expect("{"); !m_text.takes("}");) {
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
        std::vector<std::string> states;
        for (m_text.expect("{"); !m_text.takes("}");)
            states.push_back(m_text.name("a state's name"));
        if (sizeOf(states) != count)
            throw InputError(
                fmt::format("{} states are promised, but {} are listed; a name with a blank needs quotation marks",
                            count, states.size()));
        m_text.takes(";");
        return states;
    }

    std::vector<double> readNumbers()
    {
        std::vector<double> numbers;
        while (!m_text.takes(";"))
            numbers.push_back(toProbability(m_text.word("a probability")));
        return numbers;
    }

    void readProbabilities()
    {
        m_text.expect("(");
        const int child = m_network.findNode(m_text.name("a variable's name"));
        std::vector<int> scope;
        for (m_text.takes("|"); !m_text.takes(")");)
            scope.push_back(m_network.findNode(m_text.name("a parent's name")));
        scope.push_back(child);
        Rows rows;
        std::vector<double> table;
        for (m_text.expect("{"); !m_text.takes("}");) {
            if (m_text.takes("property"))
                m_text.restOfStatement();
            else if (table.empty() && m_text.takes("table"))
                table = readNumbers();
            else
                readRow(scope, rows);
        }
        if (!table.empty() && !rows.listed.empty())
            throw InputError("a node has both a table and rows");
        m_network.addTable(scope,
                           table.empty() ? tableOf(scope, rows) : m_network.withChildFastest(std::move(table), child));
    }

    void readRow(const std::vector<int>& scope, Rows& rows)
    {
        const bool isDefault = m_text.takes("default");
        Labeling parents;
        if (!isDefault) {
            for (m_text.expect("("); sizeOf(parents) + 1 < sizeOf(scope);)
                parents.push_back(m_network.findState(scope[parents.size()], m_text.name("a parent's state")));
            m_text.expect(")");
        }
        std::vector<double>& row = isDefault ? rows.fallback : rows.listed[parents];
        if (!row.empty())
            throw InputError("a row is given twice");
        row = readNumbers();
        if (const int states = m_network.model().labelCount(scope.back()); sizeOf(row) != states)
            throw InputError(fmt::format("a row has {} probabilities, but its node has {} states", row.size(), states));
    }

    std::vector<double> tableOf(const std::vector<int>& scope, const Rows& rows)
    {
        Shape shape = m_network.model().shapeOf(scope);
        if (!rows.fallback.empty()
            && (m_defaultEntries += entryCount(shape) * (1 + sizeOf(shape) / 32.0)) > maxDefaultEntries)
            throw InputError(fmt::format("the tables with default rows are too large; about {:.0f} entries are allowed",
                                         maxDefaultEntries));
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
    double m_defaultEntries = 0;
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
