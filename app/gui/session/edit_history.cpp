#include "app/gui/session/edit_history.h"

namespace tightrope
{
namespace
{

/// Each version of a picture holds a whole model.
constexpr int maxKeptVariables = 2'000'000;
constexpr int leastVersions = 5;

} // namespace

EditHistory::EditHistory(ViewState& state)
    : m_state(state)
{
    connect(&state, &ViewState::documentChanged, this, &EditHistory::record);
    connect(&state, &ViewState::documentAmended, this, [this] { record(true); });
}

void EditHistory::record(bool isEdit)
{
    const Document& now = m_state.document();
    const Document& before = m_versions[m_position];
    const bool continuesStroke = isEdit && now.painting && before.painting && now.painting != before.painting
        && now.painting->strokeCount == before.painting->strokeCount;
    if (now.original() != before.original()) {
        m_position = continuesStroke ? m_position : isEdit ? m_position + 1 : 0;
        m_versions.resize(m_position + 1);
    }
    if (now && m_position > std::max(leastVersions, maxKeptVariables / std::max(1, now.model().variableCount()))) {
        // The first stays, as the one without edits.
        m_versions.erase(m_versions.begin() + 1);
        --m_position;
    }
    m_versions[m_position] = m_state.document();
}

} // namespace tightrope
