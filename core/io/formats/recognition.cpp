#include "core/io/formats/recognition.h"

#include "core/io/text/tokenizer.h"
#include "core/support/numbers.h"

#include <algorithm>

namespace tightrope
{
namespace
{

/// Enough for a long comment before the first words.
constexpr std::size_t startBytes = 1 << 16;

/// In lower case, and without quotation marks. They are empty from where the text ends, or breaks this syntax.
std::array<std::string, 7> firstWords(std::string_view start, const TextSyntax& syntax)
{
    std::array<std::string, 7> words;
    try {
        Tokenizer text(memoryBytes(start), syntax);
        for (std::string& word : words) {
            word = lowerCase(text.next());
            std::erase(word, '"');
        }
    } catch (const InputError&) {
        // The words so far may still tell.
    }
    return words;
}

/// QAPLIB's files have no keyword: a size n on a line of its own, and then just the numbers of two n by n matrices.
bool hasTwoMatrices(ByteSource& source)
{
    constexpr std::size_t maxBytes = 1 << 24;
    try {
        Tokenizer start(memoryBytes(source.peek(startBytes)));
        const long size = start.integer("the size", 1, anyCount);
        if (!start.atLineEnd() || source.peek(maxBytes).size() == maxBytes)
            return false;
        Tokenizer text(memoryBytes(source.peek(maxBytes)));
        long numbers = 0;
        for (text.next(); !text.atEnd(); ++numbers)
            text.number("an entry");
        return numbers == 2 * size * size;
    } catch (const InputError&) {
        return false;
    }
}

} // namespace

std::vector<std::string> recognizeFormats(ByteSource& text, std::string_view ending)
{
    const std::string start = lowerCase(text.peek(startBytes));
    const auto isNumber = [](const std::string& word) { return parseNumber(word).has_value(); };

    const auto line = firstWords(start, {.letterComments = true});
    if (line[0].starts_with('<')
        && (start.find("<bif>") != std::string::npos || start.find("<bif ") != std::string::npos))
        return {"xmlbif"};
    // Only the ending says whether the entries are weights or their logarithms.
    if ((line[0] == "markov" || line[0] == "bayes") && isNumber(line[1]))
        return {"uai", "lg"};
    if (line[0] == "p" && line[1] == "qubo")
        return {"qubo"};
    if ((line[0] == "p" && std::all_of(&line[1], &line[5], isNumber) && line[5] == "a")
        || (line[0] == "gm" && line[3] == "p"))
        return {"dd"};
    if (line[0] == "h" && std::all_of(&line[1], &line[4], isNumber) && (line[4].starts_with('(') || line[4] == "h"))
        return {"jug"};
    if (start.starts_with("# vartype=") && isNumber(line[0]))
        return {"coo"};

    const auto block = firstWords(
        start,
        {.separators = ":", .punctuation = "{}=", .hasStrings = true, .blockComments = true, .percentComments = true});
    if (block[0] == "{" && (block[1] == "problem" || block[1] == "problem:") && block[2] == "{")
        return {"cfn"};
    if ((block[0] == "network" || block[0] == "variable") && block[2] == "{")
        return {"bif"};
    if ((block[0] == "net" && block[1] == "{")
        || (block[2] == "{" && block[4] == "=" && (block[0] == "node" || block[0] == "class")))
        return {"net"};

    // Mere numbers prove little, so this also takes QAPLIB's own ending.
    if (ending == ".dat" && hasTwoMatrices(text))
        return {"qaplib"};
    return {};
}

} // namespace tightrope
