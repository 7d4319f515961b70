#include "core/io/formats/bayesian/network_builder.h"
#include "core/io/formats/bayesian/networks.h"
#include "core/support/numbers.h"

#include <algorithm>
#include <pugixml.hpp>
#include <sstream>

namespace tightrope
{

namespace
{

/// The whole document is held in memory.
constexpr std::size_t maxBytes = 1 << 28;

std::string readWhole(ByteSource& source)
{
    std::string text;
    std::vector<char> block(1 << 16);
    for (std::size_t count = 0; (count = source.read(block.data(), block.size())) > 0;)
        if (text.append(block.data(), count).size() > maxBytes)
            throw InputError("the file is longer than 256 MiB");
    return text;
}

/// Mends what pyAgrum writes against the rules of XML: comments with single dashes, `<!- so ->`, and a bare `<` in a
/// name such as `<5`. The lines keep their numbers.
std::string mended(std::string_view text)
{
    std::string result;
    for (std::size_t mark = 0; (mark = text.find('<')) != std::string_view::npos && mark + 1 < text.size();) {
        result += text.substr(0, mark);
        text.remove_prefix(mark);
        if (text.starts_with("<!-") && !text.starts_with("<!--")) {
            const std::size_t end = text.find_first_of(">\r\n");
            if (end == std::string_view::npos || !text.substr(0, end + 1).ends_with("->"))
                break;
            text.remove_prefix(end + 1);
        } else {
            result += std::string_view("0123456789=+-. <").find(text[1]) != std::string_view::npos ? "&lt;" : "<";
            text.remove_prefix(1);
        }
    }
    return result.append(text);
}

/// Programs differ in case, and version 0.2 had other names.
std::vector<pugi::xml_node> childrenCalled(pugi::xml_node parent, std::string_view name,
                                           std::string_view olderName = "-")
{
    std::vector<pugi::xml_node> found;
    for (const pugi::xml_node child : parent.children())
        if (const std::string own = lowerCase(child.name()); own == name || own == olderName)
            found.push_back(child);
    return found;
}

pugi::xml_node onlyChild(pugi::xml_node parent, std::string_view name)
{
    const auto found = childrenCalled(parent, name);
    if (found.size() != 1)
        throw InputError("expected one element " + excerpt(name) + ", found " + std::to_string(found.size()));
    return found[0];
}

/// A comment splits an element's text into pieces.
std::string textOf(pugi::xml_node element)
{
    std::string text;
    for (const pugi::xml_node piece : element.children())
        text.append(text.empty() || *piece.value() == 0 ? "" : " ").append(piece.value());
    return text;
}

void addVariable(pugi::xml_node element, NetworkBuilder& network)
{
    const std::string name = textOf(onlyChild(element, "name"));
    std::vector<std::string> kinds;
    for (const pugi::xml_attribute attribute : element.attributes())
        if (lowerCase(attribute.name()) == "type")
            kinds.emplace_back(attribute.value());
    std::ranges::transform(childrenCalled(element, "type"), std::back_inserter(kinds), textOf);
    for (const std::string& stated : kinds)
        if (const std::string kind = lowerCase(stated); kind != "nature" && kind != "chance" && kind != "discrete")
            throw unsupportedNode(name, kind);
    std::vector<std::string> states;
    std::ranges::transform(childrenCalled(element, "outcome", "value"), std::back_inserter(states), textOf);
    std::optional<Point> position;
    for (const pugi::xml_node property : childrenCalled(element, "property"))
        network.readProperty(name, textOf(property), position);
    network.addNode(name, std::move(states), position);
}

void addDefinition(pugi::xml_node element, NetworkBuilder& network)
{
    std::vector<int> scope;
    for (const pugi::xml_node parent : childrenCalled(element, "given"))
        scope.push_back(network.findNode(textOf(parent)));
    scope.push_back(network.findNode(textOf(onlyChild(element, "for"))));
    std::vector<double> table;
    std::istringstream words(textOf(onlyChild(element, "table")));
    for (std::string word; words >> word;)
        table.push_back(toProbability(word));
    // Version 0.2 has the order of BIF.
    if (lowerCase(element.name()) == "probability")
        table = network.withChildFastest(std::move(table), scope.back());
    network.addTable(scope, std::move(table));
}

} // namespace

ModelFile readXmlBif(std::unique_ptr<ByteSource> source, const std::filesystem::path& /*path*/,
                     const ReadOptions& /*options*/)
{
    std::string text = readWhole(*asText(std::move(source)));
    // It skips the document type, so no entity is expanded and nothing is fetched.
    pugi::xml_document document;
    // The text is UTF-8 by now, whatever encoding it declares.
    const auto load = [&] {
        return document.load_buffer(text.data(), text.size(), pugi::parse_default | pugi::parse_trim_pcdata,
                                    pugi::encoding_utf8);
    };
    pugi::xml_parse_result parsed = load();
    if (!parsed) {
        text = mended(text);
        parsed = load();
    }
    std::ptrdiff_t place = parsed.offset;
    NetworkBuilder network;
    try {
        if (!parsed)
            throw InputError("this is no well-formed XML (" + lowerCase(parsed.description()) + ")");
        const pugi::xml_node root = onlyChild(onlyChild(document, "bif"), "network");
        for (const pugi::xml_node element : childrenCalled(root, "variable")) {
            place = element.offset_debug();
            addVariable(element, network);
        }
        for (const pugi::xml_node element : childrenCalled(root, "definition", "probability")) {
            place = element.offset_debug();
            addDefinition(element, network);
        }
    } catch (const InputError& error) {
        const std::string_view before = std::string_view(text).substr(0, std::max<std::ptrdiff_t>(0, place));
        throw error.at("line " + std::to_string(1 + std::ranges::count(before, '\n')));
    }
    return network.finish();
}

} // namespace tightrope
