#include "core/io/formats/bayesian/block_text.h"
#include "core/io/formats/bayesian/network_builder.h"
#include "core/io/formats/bayesian/networks.h"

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
        while (!m_text.atEnd()) {
            const std::string kind = lowerCase(m_text.next());
            if (kind == "net")
                readAttributes([](const std::string& /*name*/) { return false; });
            else if (kind == "potential")
                readPotential();
            else if (kind == "node" || (kind == "discrete" && m_text.takes("node")))
                readNode();
            else
                refuse(kind == "discrete" ? lowerCase(m_text.word("a kind of node")) : kind);
        }
        return m_network.finish();
    }

private:
    [[noreturn]] void refuse(const std::string& kind)
    {
        if (kind == "class" || kind == "instance")
            throw InputError("classes and their instances are not supported; save the network as a flat one");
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
        std::vector<std::string> states;
        std::optional<Point> position;
        readAttributes([&](const std::string& attribute) {
            if (attribute == "position")
                position = positionIn("position " + m_text.restOfStatement());
            if (attribute != "states")
                return attribute == "position";
            states.clear();
            for (m_text.expect("("); !m_text.takes(")");)
                states.push_back(m_text.name("a state's name"));
            m_text.expect(";");
            return true;
        });
        m_network.addNode(name, std::move(states), position);
    }

    void readPotential()
    {
        m_text.expect("(");
        const std::string name = m_text.name("a node's name");
        if (m_text.peek() != ")")
            m_text.expect("|");
        std::vector<int> scope;
        while (!m_text.takes(")"))
            scope.push_back(m_network.findNode(m_text.name("a parent's name")));
        scope.push_back(m_network.findNode(name));
        std::vector<double> table;
        readAttributes([&](const std::string& attribute) {
            while (attribute == "data" && !m_text.takes(";"))
                if (const std::string_view word = m_text.word("a probability"); word != "(" && word != ")")
                    table.push_back(toProbability(word));
            return attribute == "data";
        });
        if (table.empty())
            throw InputError("the potential of " + excerpt(name)
                             + " has no data; tables given by expressions are not supported");
        m_network.addTable(scope, std::move(table));
    }

    BlockText& m_text;
    NetworkBuilder m_network;
};

} // namespace

ModelFile readHuginNet(std::unique_ptr<ByteSource> source, const std::filesystem::path& /*path*/,
                       const ReadOptions& /*options*/)
{
    BlockText text(std::move(source), {.punctuation = "{}();|=", .hasStrings = true, .percentComments = true});
    return text.locatingErrors([&] { return NetReader(text).read(); });
}

} // namespace tightrope
