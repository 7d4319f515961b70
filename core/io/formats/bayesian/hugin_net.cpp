#include "core/io/formats/bayesian/block_text.h"
#include "core/io/formats/bayesian/network_builder.h"
#include "core/io/formats/bayesian/networks.h"
#include "core/io/formats/bayesian/phrase.h"

#include <algorithm>
#include <fmt/core.h>

namespace tightrope
{

namespace
{

class NetReader
{
public:
    explicit NetReader(BlockText& text)
        : m_text(text)
    {
    }

    ModelFile read()
    {
        if (m_text.takes("class"))
            readClass();
        while (!m_text.atEnd())
            readBlock(lowerCase(m_text.next()));
        for (Potential& potential : m_postponed)
            addTable(potential);
        if (!m_withoutData.empty())
            m_network.warn(fmt::format("{} table(s), first that of {}, have no data; they are uniform, as in Hugin",
                                       m_withoutData.size(), excerpt(m_withoutData[0])));
        return m_network.finish();
    }

private:
    /// As it is written, since its nodes may be declared after it.
    struct Potential {
        long line;
        /// The parents, and then the child.
        std::vector<std::string> names = {};
        std::optional<std::vector<double>> data = {};
    };

    /// Hugin saves even a flat network as a class, whose attributes stand among its blocks.
    void readClass()
    {
        m_text.name("the class's name");
        for (m_text.expect("{"); !m_text.takes("}");) {
            const std::string kind = lowerCase(m_text.word("'}'"));
            if (m_text.takes("="))
                m_text.restOfStatement();
            else
                readBlock(kind);
        }
    }

    void readBlock(const std::string& kind)
    {
        if (kind == "net")
            readAttributes([](const std::string& /*name*/) { return false; });
        else if (kind == "potential")
            readPotential();
        else if (kind == "node" || (kind == "discrete" && m_text.takes("node")))
            readNode();
        else
            refuse(kind == "discrete" ? lowerCase(m_text.word("a kind of node")) : kind);
    }

    [[noreturn]] void refuse(const std::string& kind)
    {
        if (kind == "class" || kind == "instance")
            throw InputError("several classes and their instances are not supported; save the network as a flat one");
        if (kind != "continuous" && kind != "decision" && kind != "utility" && kind != "function")
            throw InputError("expected net, node or potential, found " + excerpt(kind));
        m_text.takes("node");
        throw unsupportedNode(m_text.name("a node's name"), kind);
    }

    /// `read` returns whether it has taken the value of the attribute of that name, with its semicolon.
    void readAttributes(const std::function<bool(const std::string&)>& read)
    {
        for (m_text.expect("{"); !m_text.takes("}");) {
            const std::string name = m_text.name("an attribute's name");
            m_text.expect("=");
            if (!read(name))
                m_text.restOfStatement();
        }
    }

    void readNode()
    {
        const std::string name = m_text.name("a node's name");
        if (!m_text.atLineEnd() && m_text.peek() != "{")
            throw InputError(fmt::format(
                "expected '{{' after node {}, found {}; NET has no blanks or brackets in a node's name, but BIF has",
                excerpt(name), excerpt(m_text.next())));
        std::vector<std::string> states;
        std::optional<Point> position;
        readAttributes([&](const std::string& attribute) {
            if (attribute == "position")
                position = positionIn("position " + m_text.restOfStatement());
            if (attribute != "states")
                return attribute == "position";
            states = readStates();
            return true;
        });
        m_network.addNode(name, std::move(states), position);
    }

    /// pyAgrum writes no quotation marks, even around a state such as `[0;1.5[`, so only `);` ends the list.
    std::vector<std::string> readStates()
    {
        Phrase list;
        for (m_text.expect("(");;) {
            const std::string& word = list.read(m_text, "a state's name").text;
            if (word == ")" && m_text.takes(";"))
                break;
            if (word == "{" || word == "}" || (word == "=" && list.words.size() > 1 && list.words.back().hasBlank))
                throw InputError(
                    "a list of states does not end with ');'; a name with a brace, a % or a # needs quotation marks");
        }
        list.words.pop_back();
        m_hasBareStates = m_hasBareStates || (!list.words.empty() && !list.words[0].text.starts_with('"'));
        return list.names(Phrase::Cut::AtBlanks);
    }

    void readPotential()
    {
        m_text.expect("(");
        Potential potential{m_text.line()};
        const std::string name = m_text.name("a node's name");
        if (m_text.peek() != ")")
            m_text.expect("|");
        while (!m_text.takes(")"))
            potential.names.push_back(m_text.name("a parent's name"));
        potential.names.push_back(name);
        std::string standIn;
        readAttributes([&](const std::string& attribute) {
            if (attribute == "model_data" || lowerCase(attribute) == "data")
                standIn = attribute;
            if (attribute != "data")
                return false;
            if (potential.data)
                throw InputError("the potential of " + excerpt(name) + " has its data twice");
            potential.data = readData();
            return true;
        });
        // Such a table is not meant to be uniform.
        if (!potential.data && !standIn.empty())
            throw InputError(
                fmt::format("the potential of {} has {} and no 'data'{}", excerpt(name), excerpt(standIn),
                            standIn == "model_data" ? "; tables given by expressions are not supported" : ""));
        // The factors keep the order of the file.
        if (m_postponed.empty()
            && std::ranges::all_of(potential.names, std::bind_front(&NetworkBuilder::hasNode, &m_network)))
            addTable(potential);
        else
            m_postponed.push_back(std::move(potential));
    }

    std::vector<double> readData()
    {
        std::vector<double> data;
        for (std::string_view word; (word = m_text.word("a probability")) != ";";)
            if (word != "(" && word != ")")
                data.push_back(toProbability(word));
        return data;
    }

    void addTable(Potential& potential)
    {
        m_text.blameLine(potential.line);
        std::vector<int> scope;
        for (const std::string& name : potential.names)
            scope.push_back(m_network.findNode(name));
        const Shape shape = m_network.model().shapeOf(scope);
        if (!potential.data) {
            m_network.allowDefaultTable(scope);
            m_withoutData.push_back(potential.names.back());
            potential.data.emplace(static_cast<std::size_t>(entryCount(shape)), 1.0 / shape.back());
        }
        if (m_hasBareStates && static_cast<double>(potential.data->size()) < entryCount(shape))
            throw InputError("the table of " + excerpt(potential.names.back())
                             + " is too short for its states; a name with a blank needs quotation marks");
        m_network.addTable(scope, std::move(*potential.data));
    }

    BlockText& m_text;
    NetworkBuilder m_network{NetworkBuilder::Rows::Normalized};
    std::vector<Potential> m_postponed;
    std::vector<std::string> m_withoutData;
    bool m_hasBareStates = false;
};

} // namespace

ModelFile readHuginNet(std::unique_ptr<ByteSource> source, const std::filesystem::path& /*path*/,
                       const ReadOptions& /*options*/)
{
    BlockText text(std::move(source), {.punctuation = "{}();|=", .hasStrings = true, .percentComments = true});
    return text.locatingErrors([&] { return NetReader(text).read(); });
}

} // namespace tightrope
