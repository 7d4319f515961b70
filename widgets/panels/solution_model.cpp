#include "widgets/panels/solution_model.h"

#include "widgets/state/answer_story.h"
#include "widgets/theme.h"

#include <algorithm>

namespace tightrope
{

namespace
{

/// Sorts as people count, with day2 before day10: each run of digits is preceded by its length.
QString naturalKey(const QString& name)
{
    QString key;
    for (qsizetype begin = 0, end = 0; begin < name.size(); begin = end) {
        while (end < name.size() && name[end].isDigit() == name[begin].isDigit())
            ++end;
        if (name[begin].isDigit())
            key += QChar(static_cast<char16_t>(end - begin));
        key += name.mid(begin, end - begin).toLower();
    }
    return key;
}

} // namespace

void SolutionModel::show(const ViewState& state)
{
    Labeling labeling = state.tally().isOutdated ? Labeling() : state.tally().labeling;
    std::vector<Standing> standings = state.tally().standings;
    std::vector<const char*> notes(standings.size());
    for (const Fixing& fixing : fixingsOf(state))
        if (!fixing.excludes)
            notes[fixing.variable] = fixing.origin == Fixing::Origin::Evidence ? "observed" : "fixed";
    if (const Conflict* conflict = shownConflict(state))
        for (const int variable : conflict->variables)
            notes[variable] = "conflict";
    Changes changes = state.alternative() ? state.alternative()->changes : Changes();

    std::vector<Margin> margins =
        state.frame().kind == Frame::Kind::End && !labeling.empty() ? state.run()->margins : std::vector<Margin>();
    const auto isSame = [](const Margin& first, const Margin& second) {
        return first.lower == second.lower && first.upper == second.upper;
    };
    if (m_document.file != state.document().file) {
        beginResetModel();
        m_rows.clear();
        m_document = state.document();
        endResetModel();
    } else if (labeling == m_labeling && standings == m_standings && notes == m_notes && changes == m_changes
               && std::ranges::equal(margins, m_margins, isSame)) {
        return;
    }
    m_labeling = std::move(labeling);
    m_standings = std::move(standings);
    m_notes = std::move(notes);
    m_changes = std::move(changes);
    m_margins = std::move(margins);
    arrange();
}

void SolutionModel::setFilter(const QString& text)
{
    m_filter = text.trimmed();
    arrange();
}

void SolutionModel::sort(int column, Qt::SortOrder order)
{
    m_sortColumn = column;
    m_order = order;
    arrange();
}

void SolutionModel::sortRows(std::vector<int>& rows) const
{
    const Model& model = m_document.model();
    const auto sortBy = [&](auto key) {
        std::stable_sort(rows.begin(), rows.end(), [&](int a, int b) {
            return m_order == Qt::AscendingOrder ? key(a) < key(b) : key(b) < key(a);
        });
    };
    if (m_sortColumn == State) {
        sortBy([this](int variable) { return m_notes[variable] ? -1 : 3 - static_cast<int>(m_standings[variable]); });
    } else if (m_sortColumn == ExactMargin && !m_margins.empty()) {
        sortBy([this](int variable) { return std::pair(!m_margins[variable].isProved(), m_margins[variable].lower); });
    } else if (m_sortColumn == LabelName && model.labelNames.empty()) {
        sortBy([this](int variable) { return m_labeling.empty() ? 0 : m_labeling[variable]; });
    } else if (m_sortColumn == LabelName || (m_sortColumn == Variable && !model.variableNames.empty())) {
        std::vector<QString> keys(m_standings.size());
        for (const int variable : rows)
            keys[variable] = naturalKey(text(variable, m_sortColumn));
        sortBy([&keys](int variable) -> const QString& { return keys[variable]; });
    } else if (m_order == Qt::DescendingOrder) {
        std::reverse(rows.begin(), rows.end());
    }
}

void SolutionModel::arrange()
{
    std::vector<int> rows = indicesBelow(sizeOf(m_standings));
    if (!m_filter.isEmpty())
        std::erase_if(rows, [this](int variable) {
            return std::ranges::none_of(std::array{Variable, LabelName, State}, [&](int column) {
                return text(variable, column).contains(m_filter, Qt::CaseInsensitive);
            });
        });
    if (m_document)
        sortRows(rows);
    if (rows.size() != m_rows.size()) {
        beginResetModel();
        m_rows = std::move(rows);
        endResetModel();
    } else if (!rows.empty()) {
        m_rows = std::move(rows);
        emit dataChanged(index(0, 0), index(rowCount() - 1, ColumnCount - 1));
    }
}

int SolutionModel::rowOf(int variable) const
{
    const auto found = std::find(m_rows.begin(), m_rows.end(), variable);
    return found != m_rows.end() ? static_cast<int>(found - m_rows.begin()) : -1;
}

QString SolutionModel::text(int variable, int column) const
{

    if (column == Variable)
        return m_document.nodeName(variable);
    if (column == ExactMargin)
        return m_margins.empty() ? QString() : marginText(m_document, m_margins[variable]);
    if (column == LabelName) {
        const bool isChanged = std::ranges::binary_search(m_changes, variable, {}, &Changes::value_type::first);
        return m_labeling.empty() ? QString()
                                  : (isChanged ? "→ " : "") + m_document.labelName(variable, m_labeling[variable]);
    }
    return m_notes[variable] ? QString(m_notes[variable]) : standingName(m_standings[variable]);
}

QVariant SolutionModel::data(const QModelIndex& index, int role) const
{
    if (!index.isValid())
        return {};
    const int variable = m_rows[index.row()];
    if (role == Qt::DisplayRole)
        return text(variable, index.column());
    if (role == Qt::ToolTipRole && index.column() == LabelName && !m_labeling.empty())
        return theme::plainTip(
            QString("%1 (label number %2)").arg(text(variable, LabelName)).arg(m_labeling[variable]));
    if (role == Qt::ToolTipRole && index.column() == Variable)
        return theme::plainTip(QString("%1 (variable number %2)").arg(text(variable, Variable)).arg(variable));
    if (role == Qt::DecorationRole && index.column() == State && !m_notes[variable]
        && m_standings[variable] != Standing::Unknown)
        return colourOf(m_standings[variable]);
    return {};
}

QVariant SolutionModel::headerData(int section, Qt::Orientation orientation, int role) const
{
    if (orientation != Qt::Horizontal || section < 0 || section >= ColumnCount)
        return {};
    const bool isMatching = m_document && m_document.model().rightPoints;
    if (role == Qt::DisplayRole)
        return std::array{isMatching ? "Point" : "Variable", isMatching ? "Partner" : "Label", "State", "Margin"}.at(
            section);
    if (role == Qt::ToolTipRole && section == ExactMargin)
        return "What the best labeling with another label here costs more than the optimum";
    return role == Qt::TextAlignmentRole ? (Qt::AlignLeft | Qt::AlignVCenter).toInt() : QVariant();
}

} // namespace tightrope
