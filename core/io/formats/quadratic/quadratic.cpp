#include "core/io/formats/quadratic/quadratic.h"

#include "core/io/formats/quadratic/remarks.h"
#include "core/io/formats/quadratic/terms.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <fmt/core.h>
#include <set>

namespace tightrope
{

namespace
{

namespace fs = std::filesystem;

constexpr TermCosts binaryCosts{{0, 1}, {0, 0, 0, 1}};
constexpr const char* fromOne = "; the file's variable 1 is variable 0";

/// `read` sees the remarks of the comments that the text has passed.
ModelFile parse(std::unique_ptr<ByteSource> source, const std::function<ModelFile(Tokenizer&, const Remarks&)>& read,
                bool hasLetterComments = true)
{
    Remarks remarks;
    Tokenizer text(std::move(source),
                   {.letterComments = hasLetterComments, .onComment = std::bind_front(&Remarks::read, &remarks)});
    ModelFile file = text.locatingErrors([&] { return read(text, remarks); });
    if (const double offset = remarks.offset.value_or(0); offset != 0) {
        file.model.addFactor({{}, DenseCosts{{file.objective == Objective::Energy ? offset : -offset}}}, {});
        file.reading += fmt::format("; the offset {} is added", offset);
    }
    if (!remarks.warning.empty())
        file.warnings.push_back(remarks.warning);
    return file;
}

ModelFile fileOf(Model model, std::string reading, std::string objectiveName, bool maximises = false)
{
    return {.model = std::move(model),
            .reading = std::move(reading),
            .objective = maximises ? Objective::MaximisedCost : Objective::Energy,
            .objectiveName = std::move(objectiveName)};
}

void endHeader(Tokenizer& text)
{
    if (!text.atLineEnd())
        throw InputError(fmt::format("found {} after the header's counts", excerpt(text.next())));
}

/// For the formats that list each pair once.
void noteRepeats(const Terms& terms, ModelFile& file)
{
    if (terms.repeats > 0)
        file.warnings.push_back(fmt::format(
            "{} line(s), first line {}, repeat the variables of an earlier one, perhaps in the other order, "
            "and their weights add up; if the file lists both triangles of a matrix, each pair counts double",
            terms.repeats, terms.firstRepeatedLine));
}

/// x'Qx for a symmetric Q of which one triangle is listed. Where signs are allowed, a negative number of variables
/// makes them spins, whose diagonal is a field, and a negative number of lines asks for the maximum.
ModelFile readSymmetric(Tokenizer& text, bool allowsSigns)
{
    const int count = text.integer("the number of variables", allowsSigns ? -maxVariables : 0, maxVariables);
    const int lines = text.integer("the number of weights", allowsSigns ? -anyCount : 0, anyCount);
    endHeader(text);
    const Terms terms(text, {.first = 1, .last = std::abs(count), .lines = std::abs(lines)});
    const double sign = lines < 0 ? -1 : 1;
    const TermCosts costs = count < 0 ? TermCosts{{sign, -sign}, {2 * sign, -2 * sign, -2 * sign, 2 * sign}}
                                      : TermCosts{{0, sign}, {0, 0, 0, 2 * sign}};
    ModelFile file = fileOf(modelOf(terms, indicesBelow(std::abs(count)), costs),
                            fmt::format("x'Qx over {} is {}; a pair off the diagonal counts twice{}",
                                        count < 0 ? "+1 and -1, with the diagonal as a field," : "0 and 1",
                                        lines < 0 ? "maximised: energy = -x'Qx" : "minimised", fromOne),
                            "x'Qx", lines < 0);
    if (count < 0)
        file.model.labelNames.assign(-count, {"+1", "-1"});
    noteRepeats(terms, file);
    return file;
}

/// "binary" or "spin".
std::string variableType(const std::string& stated, const std::string& format)
{
    std::string chosen = format.starts_with("coo-") ? format.substr(4) : stated;
    if (chosen.empty())
        throw InputError("no line '# vartype=BINARY' or '# vartype=SPIN' at the top says what the variables are",
                         {"choose with --format coo-binary or coo-spin", "format", {"coo-binary", "coo-spin"}});
    if (!stated.empty() && stated != chosen)
        throw InputError("the file says that its variables are " + stated + ", not " + chosen);
    return chosen;
}

} // namespace

ModelFile readQbsolv(std::unique_ptr<ByteSource> source, const fs::path& /*path*/, const ReadOptions& /*options*/)
{
    const auto read = [](Tokenizer& text, const Remarks& /*remarks*/) {
        for (const char* expected : {"p", "qubo"})
            if (const auto word = text.word("the line 'p qubo'"); lowerCase(word) != expected)
                throw InputError("expected the line 'p qubo', found " + excerpt(word));
        text.word("the topology");
        const int count = text.integer("the number of variables", 0, maxVariables);
        const int singles = text.integer("the number of diagonal weights", 0, count);
        const int pairs = text.integer("the number of couplers", 0, anyCount - count);
        endHeader(text);
        const Terms terms(text, {.first = 0, .last = count - 1, .lines = singles + pairs});
        ModelFile file = fileOf(modelOf(terms, indicesBelow(count), binaryCosts),
                                "a QUBO over 0 and 1 is minimised; each line counts once", "QUBO value");
        noteRepeats(terms, file);
        return file;
    };
    return parse(std::move(source), read);
}

ModelFile readCoo(std::unique_ptr<ByteSource> source, const fs::path& /*path*/, const ReadOptions& options)
{
    const auto read = [&](Tokenizer& text, const Remarks& remarks) {
        const Terms terms(text, {.first = 0, .last = anyCount, .lines = -1});
        text.blameLine(1);
        const bool areSpins = variableType(remarks.variableType, lowerCase(options.format)) == "spin";
        std::set<int> used;
        for (const auto& [pair, weight] : terms.weights)
            used.insert({pair.first, pair.second});
        const bool hasGaps = !used.empty() && *used.rbegin() != sizeOf(used) - 1;
        ModelFile file = fileOf(
            modelOf(terms, {used.begin(), used.end()}, areSpins ? TermCosts{{-1, 1}, {1, -1, -1, 1}} : binaryCosts),
            fmt::format("{} is minimised; each line counts once, so both triangles add up{}",
                        areSpins ? "an Ising energy over -1 and +1" : "a QUBO over 0 and 1",
                        hasGaps ? "; the file's numbers are the variables' names" : ""),
            areSpins ? "Ising energy" : "QUBO value");
        if (areSpins)
            file.model.labelNames.assign(used.size(), {"-1", "+1"});
        for (const int number : hasGaps ? used : std::set<int>())
            file.model.variableNames.push_back(std::to_string(number));
        return file;
    };
    // With no count of lines, nothing would show it if lines such as `c1 c2 5` were skipped as comments.
    return parse(std::move(source), read, false);
}

ModelFile readQpbo(std::unique_ptr<ByteSource> source, const fs::path& /*path*/, const ReadOptions& /*options*/)
{
    return parse(std::move(source),
                 [](Tokenizer& text, const Remarks& /*remarks*/) { return readSymmetric(text, true); });
}

ModelFile readBiqMac(std::unique_ptr<ByteSource> source, const fs::path& /*path*/, const ReadOptions& /*options*/)
{
    return parse(std::move(source),
                 [](Tokenizer& text, const Remarks& /*remarks*/) { return readSymmetric(text, false); });
}

ModelFile readMaxCut(std::unique_ptr<ByteSource> source, const fs::path& /*path*/, const ReadOptions& /*options*/)
{
    return parse(std::move(source), [](Tokenizer& text, const Remarks& /*remarks*/) {
        const int count = text.integer("the number of nodes", 0, maxVariables);
        const int edges = text.integer("the number of edges", 0, anyCount);
        endHeader(text);
        const Terms terms(text, {.first = 1, .last = count, .lines = edges, .mayLackWeight = true});
        ModelFile file = fileOf(modelOf(terms, indicesBelow(count), {{0, 0}, {0, -1, -1, 0}}),
                                std::string("the cut is maximised: energy = -cut; each edge counts once") + fromOne,
                                "cut weight", true);
        noteRepeats(terms, file);
        return file;
    });
}

} // namespace tightrope
