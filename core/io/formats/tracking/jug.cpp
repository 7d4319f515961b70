#include "core/io/formats/tracking/jug.h"

#include "core/io/text/tokenizer.h"
#include "core/model/constraint_tables.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <fmt/core.h>
#include <set>

namespace tightrope
{
namespace
{

class JugReader
{
public:
    explicit JugReader(Tokenizer& text)
        : m_text(text)
    {
    }

    ModelFile read()
    {
        while (!m_text.atEnd())
            readLine();
        if (m_detections.empty())
            throw InputError("the file has no detections");
        for (const Detection& detection : m_detections)
            addFlow(detection);
        for (const std::vector<int>& members : m_conflicts)
            addConstraint(m_model, {Constraint::Kind::AtMostOne, members, {members.size(), {0, 1}}}, "conflict");
        if (std::ranges::all_of(m_detections, [](const Detection& own) { return own.position.has_value(); }))
            placeVariables();
        ModelFile file{std::move(m_model)};
        file.reading = "the costs of the detections and transitions that are on, minimised";
        return file;
    }

private:
    struct Detection {
        int id;
        int time;
        int variable;
        long line;
        std::optional<Point> position;
        std::vector<int> waysIn = {};
        std::vector<int> waysOut = {};
    };
    /// The indices of the detections that a transition leaves and enters, with -1 for none.
    using Ends = std::array<int, 3>;

    void readLine()
    {
        const std::string kind(m_text.next());
        if (kind == "H")
            readDetection();
        else if (kind == "APP")
            readTransition("appearance", false, 1);
        else if (kind == "DISAPP")
            readTransition("disappearance", true, 0);
        else if (kind == "MOVE")
            readTransition("move", true, 1);
        else if (kind == "DIV")
            readTransition("division", true, 2);
        else if (kind == "CONFSET")
            readConflict();
        else
            throw InputError("expected H, APP, DISAPP, MOVE, DIV or CONFSET, found " + excerpt(kind));
        if (!m_text.atLineEnd())
            throw InputError(fmt::format("found {} where the line should end", excerpt(m_text.next())));
    }

    std::string_view wordOfLine(std::string_view what)
    {
        if (m_text.atLineEnd())
            throw InputError(fmt::format("the line ends where {} should be", what));
        return m_text.next();
    }

    /// Without its blanks, but for one between two digits.
    std::string restOfLine()
    {
        const auto isDigit = [](char character) { return character >= '0' && character <= '9'; };
        std::string rest;
        while (!m_text.atLineEnd()) {
            const std::string_view word = m_text.next();
            if (!rest.empty() && isDigit(rest.back()) && isDigit(word[0]))
                rest += ' ';
            rest += word;
        }
        return rest;
    }

    int natural(std::string_view what) { return Tokenizer::toInteger(wordOfLine(what), what, 0, anyCount); }

    int findDetection(int id) const
    {
        const auto found = m_detectionIndices.find(id);
        if (found == m_detectionIndices.end())
            throw InputError(fmt::format("no earlier line has the detection {}", id));
        return found->second;
    }

    int readVariable(std::string_view kind, int id)
    {
        const std::string_view word = wordOfLine("a cost");
        const double cost = Tokenizer::toNumber(word, "a cost");
        if (!std::isfinite(cost))
            throw InputError("expected a finite cost, found " + excerpt(word));
        const int variable = m_model.addVariable(2);
        m_model.variableNames.push_back(fmt::format("{}{}", kind, id));
        m_model.labelNames.push_back({"off", "on"});
        m_model.addFactor({{2}, DenseCosts{{0, cost}}}, std::array{variable}, kind);
        return variable;
    }

    /// Of three coordinates, the first two are drawn.
    std::optional<Point> readPosition()
    {
        const std::string text = restOfLine();
        if (text.empty())
            return std::nullopt;
        std::vector<double> coordinates;
        if (text.starts_with('(') && text.ends_with(')'))
            for (const std::string_view part : splitAt(',', std::string_view(text).substr(1, text.size() - 2)))
                coordinates.push_back(parseNumber(part).value_or(forbidden));
        if (coordinates.size() < 2 || coordinates.size() > 3
            || !std::ranges::all_of(coordinates, [](double own) { return std::abs(own) < 1e9; }))
            throw InputError("expected a position such as (10.5,7), found " + excerpt(text));
        return Point{coordinates[0], coordinates[1]};
    }

    void readDetection()
    {
        const int time = natural("a time step");
        const int id = natural("a detection's id");
        if (!m_detectionIndices.emplace(id, sizeOf(m_detections)).second)
            throw InputError(fmt::format("there are two detections with the id {}", id));
        const int variable = readVariable("detection", id);
        m_detections.push_back({id, time, variable, m_text.line(), readPosition()});
    }

    void readTransition(std::string_view kind, bool hasSource, int targets)
    {
        const int id = natural("a transition's id");
        if (!m_transitionIds.insert(id).second)
            throw InputError(fmt::format("there are two transitions with the id {}", id));
        Ends ends{-1, -1, -1};
        for (int end = hasSource ? 0 : 1; end <= targets; ++end) {
            ends[end] = findDetection(natural("a detection's id"));
            if (const Detection& own = m_detections[ends[end]];
                hasSource && end > 0 && own.time - 1 != m_detections[ends[0]].time)
                throw InputError(fmt::format("detection {} is not in the time step after that of detection {}", own.id,
                                             m_detections[ends[0]].id));
        }
        if (targets == 2 && ends[1] == ends[2])
            throw InputError("a division has the same detection as both its daughters");
        const int variable = readVariable(kind, id);
        if (const auto [earlier, isNew] = m_transitions.emplace(ends, variable); !isNew)
            throw InputError(
                fmt::format("{} repeats {}", m_model.variableName(variable), m_model.variableName(earlier->second)));
        for (int end = hasSource ? 0 : 1; end <= targets; ++end)
            (end == 0 ? m_detections[ends[end]].waysOut : m_detections[ends[end]].waysIn).push_back(variable);
    }

    void readConflict()
    {
        constexpr std::string_view ending = "<=1";
        const std::string text = restOfLine();
        if (!text.ends_with(ending))
            throw InputError("a conflict set must end with '<= 1'");
        std::vector<int> members;
        std::set<int> times;
        for (const auto part : splitAt('+', std::string_view(text).substr(0, text.size() - ending.size()))) {
            const Detection& own =
                m_detections[findDetection(Tokenizer::toInteger(part, "a detection's id", 0, anyCount))];
            members.push_back(own.variable);
            times.insert(own.time);
        }
        if (std::set(members.begin(), members.end()).size() != members.size())
            throw InputError("a conflict set names a detection twice");
        if (times.size() > 1)
            throw InputError("a conflict set has detections of several time steps");
        m_conflicts.push_back(std::move(members));
    }

    void addFlow(const Detection& detection)
    {
        const int index = m_detectionIndices.at(detection.id);
        for (const bool isIn : {true, false}) {
            // libmpopt needs both costs too, and a file that is cut short lacks some.
            if (!m_transitions.contains(isIn ? Ends{-1, index, -1} : Ends{index, -1, -1})) {
                m_text.blameLine(detection.line);
                throw InputError(fmt::format("detection {} has no {} line; is the file cut short?", detection.id,
                                             isIn ? "APP" : "DISAPP"));
            }
            Constraint flow{Constraint::Kind::Linear, isIn ? detection.waysIn : detection.waysOut, {}, 0, 0};
            flow.numbers.assign(flow.scope.size(), {0, 1});
            flow.scope.push_back(detection.variable);
            flow.numbers.push_back({0, -1});
            addConstraint(m_model, std::move(flow), isIn ? "incoming" : "outgoing");
        }
    }

    /// The time steps stand side by side, and a transition between its detections.
    void placeVariables()
    {
        const auto [left, right] =
            std::ranges::minmax(m_detections, {}, [](const Detection& own) { return own.position->x; });
        const double stride = 1.5 * std::max(1.0, right.position->x - left.position->x);
        std::map<int, double> shifts;
        for (const Detection& detection : m_detections)
            shifts[detection.time];
        for (int column = 0; auto& [time, shift] : shifts)
            shift = stride * column++;
        std::vector<Point>& positions = m_model.positions;
        positions.resize(m_model.variableCount());
        for (const Detection& detection : m_detections)
            positions[detection.variable] = {detection.position->x + shifts[detection.time], detection.position->y};
        const auto at = [&](int index) { return positions[m_detections[index].variable]; };
        const auto between = [](Point one, Point other) { return Point{(one.x + other.x) / 2, (one.y + other.y) / 2}; };
        const double beside = stride / 50;
        for (const auto& [ends, variable] : m_transitions) {
            const auto [source, first, second] = ends;
            if (source < 0)
                positions[variable] = {at(first).x - beside, at(first).y};
            else if (first < 0)
                positions[variable] = {at(source).x + beside, at(source).y};
            else
                positions[variable] = between(at(source), between(at(first), at(second < 0 ? first : second)));
        }
    }

    Tokenizer& m_text;
    Model m_model;
    std::vector<Detection> m_detections;
    std::map<int, int> m_detectionIndices;
    std::set<int> m_transitionIds;
    /// The variable of each.
    std::map<Ends, int> m_transitions;
    std::vector<std::vector<int>> m_conflicts;
};

} // namespace

ModelFile readJug(std::unique_ptr<ByteSource> source, const std::filesystem::path& /*path*/,
                  const ReadOptions& /*options*/)
{
    Tokenizer text(std::move(source));
    return text.locatingErrors([&] { return JugReader(text).read(); });
}

} // namespace tightrope
