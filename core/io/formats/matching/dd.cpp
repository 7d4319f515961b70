#include "core/io/formats/matching/dd.h"

#include "core/io/text/text_writer.h"
#include "core/io/text/tokenizer.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <cmath>
#include <map>
#include <utility>

namespace tightrope
{
namespace
{

/// LPMP's index for "no point".
constexpr std::string_view noPoint = "18446744073709551615";
/// Points need not occur in any line, so their claimed number is only believed up to here.
constexpr int maxIdlePoints = 1'000'000;
/// Each two claims on one right point become a forbidden entry.
constexpr double maxClashes = 2e8;

class DdReader
{
public:
    explicit DdReader(Tokenizer& text)
        : m_text(text)
    {
    }

    ModelFile read(const std::string& part)
    {
        if (!part.empty())
            skipTo(part);
        for (std::string_view kind = m_text.next(); !kind.empty(); kind = m_text.next()) {
            if (!part.empty() && lowerCase(kind) == "gm") {
                checkIsTheOnly(part);
                break;
            }
            if (kind == "e" && m_hasHeader)
                readPair();
            else
                readOther(lowerCase(kind));
            if (!m_text.atLineEnd())
                throw InputError(fmt::format("found {} after the end of the record", excerpt(m_text.next())));
        }
        checkCounts();
        return build();
    }

private:
    std::string_view field(std::string_view what)
    {
        if (m_text.atLineEnd())
            throw InputError(fmt::format("the line ends where {} should be", what));
        return m_text.next();
    }
    int index(std::string_view what, int count) { return Tokenizer::toInteger(field(what), what, 0, count - 1); }
    double number(std::string_view what) { return Tokenizer::toNumber(field(what), what); }
    double cost()
    {
        const double value = number("a cost");
        if (!(value > lowestCost))
            throw InputError("a cost is too far below zero to leave a minimum");
        return value;
    }

    /// After `gm`, the numbers of two graphs.
    std::string readPairName()
    {
        const int first = index("a graph's number", anyCount);
        return fmt::format("{},{}", first, index("a graph's number", anyCount));
    }

    /// Empty if there is no further section.
    std::string nextPairName()
    {
        for (std::string_view kind = m_text.next(); !kind.empty(); kind = m_text.next()) {
            if (lowerCase(kind) == "gm")
                return readPairName();
            m_text.skipLine();
        }
        return {};
    }

    /// Goes to the section of this pair. `passed` are those before.
    void skipTo(const std::string& part, std::vector<std::string> passed = {})
    {
        constexpr int maxNamed = 6;
        for (std::string name = nextPairName(); !name.empty(); name = nextPairName()) {
            if (name == part)
                return;
            passed.push_back(name);
        }
        if (passed.empty())
            throw InputError("the file holds one matching, so it has no part " + excerpt(part));
        const std::string names =
            fmt::format("{}{}", fmt::join(std::span(passed).first(std::min(maxNamed, sizeOf(passed))), " "),
                        sizeOf(passed) > maxNamed ? " ..." : "");
        throw InputError(
            (part.empty() ? "'gm' starts a multi-graph matching, of which one pair of graphs can be solved at a time"
                          : "there is no pair " + excerpt(part))
                + "; the pairs are " + names,
            {"choose one with --part", "part", passed});
    }

    void checkIsTheOnly(const std::string& part)
    {
        for (std::string name = readPairName(); !name.empty(); name = nextPairName())
            if (name == part)
                throw InputError("there is a second section for the pair " + part);
    }

    int point(std::string_view what, int count)
    {
        const std::string_view word = field(what);
        return word == noPoint ? -1 : Tokenizer::toInteger(word, what, 0, count - 1);
    }

    void readOther(const std::string& kind)
    {
        if (kind == "gm")
            skipTo("", {readPairName()});
        if (kind != "c" && kind != "p" && !m_hasHeader)
            throw InputError(fmt::format("expected the 'p' line, found {}", excerpt(kind)));
        if (kind == "c" || kind == "n0" || kind == "n1")
            m_text.skipLine();
        else if (kind == "p")
            readHeader();
        else if (kind == "a")
            readCandidate();
        else if (kind == "e")
            readPair();
        else if (kind == "i0")
            readPosition(index("the left point", m_matching.leftCount), m_leftPositions);
        else if (kind == "i1")
            readPosition(index("the right point", m_matching.rightCount), m_rightPositions);
        else
            throw InputError(fmt::format("a line starts with {}, which is no known record", excerpt(kind)));
    }

    void readHeader()
    {
        if (std::exchange(m_hasHeader, true))
            throw InputError("there is a second 'p' line");
        m_matching.leftCount = index("the number of left points", maxVariables + 1);
        m_matching.rightCount = index("the number of right points", maxVariables + 1);
        m_claimedCandidates = index("the number of candidates", anyCount);
        m_claimedPairs = index("the number of 'e' lines", anyCount);
        m_matching.pairs.reserve(std::min(m_claimedPairs, 1 << 22));
    }

    void readCandidate()
    {
        if (const int id = index("the candidate's number", m_claimedCandidates); id != sizeOf(m_matching.candidates))
            throw InputError(
                fmt::format("candidate {} comes where candidate {} should", id, m_matching.candidates.size()));
        const int left = point("the left point", m_matching.leftCount);
        const int right = point("the right point", m_matching.rightCount);
        if (left < 0 && right < 0)
            throw InputError("a candidate names no point at all");
        m_matching.candidates.push_back({left, right, cost()});
        if ((left < 0 || right < 0) && m_matching.candidates.back().cost >= forbiddenThreshold)
            throw InputError("a point that must be matched is not supported");
    }

    void readPair()
    {
        const int first = index("a candidate's number", m_claimedCandidates);
        const int second = index("a candidate's number", m_claimedCandidates);
        m_matching.pairs.push_back({first, second, cost()});
        // Some solvers add such a cost to the candidate's own, and others drop it.
        if (first == second && m_matching.pairs.back().cost != 0)
            throw InputError(fmt::format(
                "an 'e' line joins candidate {} to itself; if the cost is meant to count, add it to the 'a' line",
                first));
    }

    void readPosition(int point, std::map<int, Point>& positions)
    {
        const double x = number("a coordinate");
        const double y = number("a coordinate");
        if (!std::isfinite(x + y))
            throw InputError("a coordinate is infinite");
        positions[point] = {x, y};
        m_text.skipLine();
    }

    void checkCounts() const
    {
        if (!m_hasHeader)
            throw InputError("there is no 'p' line");
        if (sizeOf(m_matching.candidates) != m_claimedCandidates || sizeOf(m_matching.pairs) != m_claimedPairs)
            throw InputError(fmt::format(
                "the 'p' line promises {} candidates and {} 'e' lines, but the file has {} and {}", m_claimedCandidates,
                m_claimedPairs, m_matching.candidates.size(), m_matching.pairs.size()));
        if (std::max(m_matching.leftCount, m_matching.rightCount) - m_claimedCandidates > maxIdlePoints)
            throw InputError(
                fmt::format("the 'p' line promises more than {} points that no candidate uses", maxIdlePoints));
        std::vector<int> claims(m_matching.rightCount);
        double clashes = 0;
        for (const auto& candidate : m_matching.candidates)
            clashes += candidate.right < 0 ? 0 : claims[candidate.right]++;
        if (clashes > maxClashes)
            throw InputError(fmt::format("{:.3g} pairs of candidates share a right point, and the limit is {:.0e}",
                                         clashes, maxClashes));
    }

    /// The price of leaving a point unmatched is paid up front, and refunded to each of its candidates.
    double foldUnmatchedPrices()
    {
        auto& candidates = m_matching.candidates;
        std::vector<double> leftPrices(m_matching.leftCount);
        std::vector<double> rightPrices(m_matching.rightCount);
        std::vector<int> newId;
        std::vector<Matching::Candidate> real;
        double total = 0;
        for (const auto& candidate : candidates) {
            newId.push_back(candidate.left < 0 || candidate.right < 0 ? -1 : sizeOf(real));
            if (newId.back() >= 0) {
                real.push_back(candidate);
                continue;
            }
            (candidate.left < 0 ? rightPrices[candidate.right] : leftPrices[candidate.left]) += candidate.cost;
            total += candidate.cost;
        }
        if (real.size() == candidates.size())
            return 0;
        for (auto& candidate : real)
            candidate.cost -= leftPrices[candidate.left] + rightPrices[candidate.right];
        for (auto& pair : m_matching.pairs) {
            pair = {newId[pair.first], newId[pair.second], pair.cost};
            if (pair.first < 0 || pair.second < 0)
                throw InputError("an 'e' line names the price of an unmatched point, which is not supported");
        }
        candidates = std::move(real);
        return total;
    }

    ModelFile build()
    {
        std::vector<std::string> warnings;
        const auto listed = [&warnings](const std::map<int, Point>& positions, int count, const char* side) {
            std::vector<Point> points;
            if (sizeOf(positions) == count)
                for (const auto& [point, position] : positions)
                    points.push_back(position);
            else if (!positions.empty())
                warnings.push_back(fmt::format("only {} of the {} {} points have a position, so none is used",
                                               positions.size(), count, side));
            return points;
        };
        m_matching.leftPositions = listed(m_leftPositions, m_matching.leftCount, "left");
        m_matching.rightPositions = listed(m_rightPositions, m_matching.rightCount, "right");
        const double constant = foldUnmatchedPrices();
        ModelFile file{toModel(m_matching), {}, "matching costs, minimised; the last label is \"unmatched\""};
        if (constant != 0)
            file.model.addFactor({{}, DenseCosts{{constant}}}, {});
        file.warnings = std::move(warnings);
        return file;
    }

    Tokenizer& m_text;
    Matching m_matching;
    bool m_hasHeader = false;
    int m_claimedCandidates = 0;
    int m_claimedPairs = 0;
    std::map<int, Point> m_leftPositions;
    std::map<int, Point> m_rightPositions;
};

} // namespace

ModelFile readDd(std::unique_ptr<ByteSource> source, const std::filesystem::path& /*path*/, const ReadOptions& options)
{
    Tokenizer text(std::move(source));
    return text.locatingErrors([&] { return DdReader(text).read(options.part); });
}

void writeDd(const Matching& matching, const TextSink& sink)
{
    TextWriter out(sink);
    out.print("p {} {} {} {}\n", matching.leftCount, matching.rightCount, matching.candidates.size(),
              matching.pairs.size());
    for (int id = 0; const auto& candidate : matching.candidates)
        out.print("a {} {} {} {}\n", id++, candidate.left, candidate.right, candidate.cost);
    for (const auto& pair : matching.pairs)
        out.print("e {} {} {}\n", pair.first, pair.second, pair.cost);
    for (int left = 0; const Point& position : matching.leftPositions)
        out.print("i0 {} {} {}\n", left++, position.x, position.y);
    for (int right = 0; const Point& position : matching.rightPositions)
        out.print("i1 {} {} {}\n", right++, position.x, position.y);
    out.flush();
}

} // namespace tightrope
