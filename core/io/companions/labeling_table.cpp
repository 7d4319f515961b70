#include "core/io/companions/labeling_table.h"

#include "core/io/text/text_table.h"
#include "core/io/text/tokenizer.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <fmt/core.h>
#include <unordered_map>
#include <utility>

namespace tightrope
{
namespace
{

using Rows = std::vector<TextTable::Row>;

/// Titles may stand above the header.
constexpr int maxRowsAboveHeader = 10;

/// Where a row names its variable, or its label. Without a column of numbers, the name may be a number.
struct Reference {
    int number = -1;
    int name = -1;
};

struct Columns {
    Reference variable;
    Reference label;
};

constexpr Columns twoColumns{{-1, 0}, {-1, 1}};
constexpr Columns fourColumns{{0, 1}, {2, 3}};

std::optional<Columns> columnsIn(const std::vector<std::string>& header)
{
    Columns columns;
    std::array<int, 2> plain{-1, -1};
    for (int column = 0; column < sizeOf(header); ++column) {
        const std::string title = lowerCase(header[column]);
        const bool ofLabel = title.starts_with("label");
        if (!ofLabel && !title.starts_with("var") && !title.starts_with("node") && title != "name" && title != "number")
            continue;
        if (title.find_first_of("0123456789=") != std::string::npos)
            return std::nullopt;
        Reference& reference = ofLabel ? columns.label : columns.variable;
        (title.ends_with("name")                                     ? reference.name
             : title.ends_with("number") || title.ends_with("index") ? reference.number
                                                                     : plain[ofLabel ? 1 : 0]) = column;
    }
    // A plain title stands for whichever of the two is missing.
    for (const auto& [reference, column] : {std::pair(&columns.variable, plain[0]), {&columns.label, plain[1]}}) {
        if (int& missing = reference->name < 0 ? reference->name : reference->number; missing < 0)
            missing = column;
        if (reference->name < 0 && reference->number < 0)
            return std::nullopt;
    }
    return columns;
}

class RowReader
{
public:
    RowReader(const Model& model, Labels labels)
        : m_model(model)
        , m_labels(labels)
    {
        for (int variable = 0; variable < sizeOf(model.variableNames); ++variable)
            m_variables.emplace(model.variableName(variable), variable);
    }

    Labeling read(std::span<const TextTable::Row> rows, const Columns& columns) const
    {
        Labeling labeling(m_model.variableCount(), -1);
        for (const TextTable::Row& row : rows) {
            try {
                const int variable = resolve(row, columns.variable, "variable", m_model.variableCount(),
                                             [this](const std::string& name) {
                                                 const auto found = m_variables.find(name);
                                                 return found != m_variables.end() ? found->second : -1;
                                             });
                if (m_labels == Labels::Some && isUnknown(row, columns.label, variable))
                    continue;
                const Label label = resolve(row, columns.label, "label", m_model.labelCount(variable),
                                            [&](const std::string& name) { return labelCalled(variable, name); });
                if (std::exchange(labeling[variable], label) >= 0)
                    throw InputError(fmt::format("variable {} is listed twice", m_model.variableName(variable)));
            } catch (const InputError& error) {
                throw error.at(fmt::format("line {}", row.line));
            }
        }
        if (const auto missing = std::find(labeling.begin(), labeling.end(), -1);
            missing != labeling.end() && m_labels == Labels::All)
            throw InputError(fmt::format("variable {} has no label",
                                         m_model.variableName(static_cast<int>(missing - labeling.begin()))));
        return labeling;
    }

private:
    static std::string cellOf(const TextTable::Row& row, int column)
    {
        return column >= 0 && column < sizeOf(row.cells) ? row.cells[column] : "";
    }

    bool isUnknown(const TextTable::Row& row, const Reference& label, int variable) const
    {
        const auto saysNothing = [](const std::string& cell) { return meansUnknown(cell) || cell == "-1"; };
        const std::string name = cellOf(row, label.name);
        return saysNothing(cellOf(row, label.number)) && saysNothing(name) && labelCalled(variable, name) < 0;
    }

    Label labelCalled(int variable, const std::string& name) const
    {
        if (m_model.labelNames.empty())
            return -1;
        const std::vector<std::string>& names = m_model.labelNames[variable];
        const auto found = std::find(names.begin(), names.end(), name);
        return found != names.end() ? static_cast<Label>(found - names.begin()) : -1;
    }

    /// A number and a name that disagree are refused, since either may be the one that was edited.
    template <class Find>
    static int resolve(const TextTable::Row& row, const Reference& reference, const std::string& what, int count,
                       Find find)
    {
        const auto position = [&](const std::string& text) {
            return Tokenizer::toInteger(text, "a " + what + "'s number", 0, count - 1);
        };
        const std::string number = cellOf(row, reference.number);
        const std::string name = cellOf(row, reference.name);
        if (name.empty())
            return position(number);
        int named = find(name);
        // An apostrophe keeps a spreadsheet from taking a name for a formula.
        if (named < 0 && name.starts_with('\''))
            named = find(name.substr(1));
        if (named < 0 && !parseNumber(name))
            throw InputError(fmt::format("there is no {} {}", what, excerpt(name)));
        if (named < 0)
            named = position(name);
        if (!number.empty() && position(number) != named)
            throw InputError(fmt::format("{} {} is not called {}; correct one of the two, or leave it empty", what,
                                         number, excerpt(name)));
        return named;
    }

    const Model& m_model;
    Labels m_labels;
    std::unordered_map<std::string, int> m_variables;
};

std::optional<Labeling> parseRows(const Rows& rows, const Model& model, Labels labels)
{
    for (int index = 0; index < std::min(sizeOf(rows) - 1, maxRowsAboveHeader); ++index)
        if (const auto columns = columnsIn(rows[index].cells))
            return RowReader(model, labels).read(std::span(rows).subspan(index + 1), *columns);
    // With two cells for each variable, it cannot be a list of bare labels.
    const int above = sizeOf(rows) - model.variableCount();
    const auto haveWidth = [&](std::size_t width) {
        return std::all_of(rows.begin(), rows.end(), [width](const auto& row) { return row.cells.size() == width; });
    };
    // Nor can it if its rows begin with variables' names, however few they are.
    if (labels == Labels::Some && above < 0 && !rows.empty() && haveWidth(2) && !parseNumber(rows[0].cells[0])
        && std::ranges::count(model.variableNames, rows[0].cells[0]) > 0)
        return RowReader(model, labels).read(rows, twoColumns);
    if (rows.empty() || !(haveWidth(2) || haveWidth(4)) || above < 0 || above > (parseNumber(rows[0].cells[1]) ? 0 : 1))
        return std::nullopt;
    return RowReader(model, labels).read(std::span(rows).subspan(above), haveWidth(2) ? twoColumns : fourColumns);
}

std::optional<Labeling> parseWords(const Rows& lines, const Model& model, Labels labels)
{
    Rows rows;
    bool arePairs = true;
    bool areNumbers = true;
    for (const TextTable::Row& line : lines) {
        for (const std::string& word : line.cells) {
            rows.push_back({line.line, {word}});
            arePairs = arePairs && word.find('=') != std::string::npos;
            areNumbers = areNumbers && (parseNumber(word) || word == "?");
        }
    }
    if (areNumbers || (!arePairs && (sizeOf(rows) != model.variableCount() || model.labelNames.empty())))
        return std::nullopt;
    for (int index = 0; index < sizeOf(rows); ++index) {
        const std::string word = rows[index].cells[0];
        // Commas between bare numbers make words that are no numbers.
        if (!arePairs && word.find_first_of(",;") != std::string::npos)
            return std::nullopt;
        const std::size_t equals = model.labelStartIn(word) - 1;
        rows[index].cells = arePairs ? std::vector{word.substr(0, equals), word.substr(equals + 1)}
                                     : std::vector{model.variableName(index), word};
    }
    return RowReader(model, labels).read(rows, twoColumns);
}

} // namespace

bool meansUnknown(const std::string& cell)
{
    constexpr std::array words{"", "?", "na", "n/a", "#n/a", "nan", "null", "unknown"};
    return std::ranges::count(words, lowerCase(cell)) > 0;
}

Table labelingTable(const Model& model, const Labeling& labeling)
{
    Table table{"labeling", "", {"variable", "variable_name", "label", "label_name"}};
    for (int variable = 0; variable < sizeOf(labeling); ++variable)
        table.rows.push_back({std::to_string(variable), model.variableName(variable),
                              std::to_string(labeling[variable]), model.labelName(variable, labeling[variable])});
    return table;
}

std::optional<Labeling> parseLabelingTable(std::string_view text, const Model& model, Labels labels)
{
    for (const char separator : {'\t', ';', ',', '|'})
        if (auto labeling = text.find(separator) == std::string_view::npos
                ? std::nullopt
                : parseRows(splitRows(text, separator), model, labels))
            return labeling;
    const Rows words = splitRows(text, ' ', anyCount);
    if (auto labeling = parseWords(words, model, labels))
        return labeling;
    return parseRows(words, model, labels);
}

} // namespace tightrope
