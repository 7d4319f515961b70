#include "app/gui/session/edit_history.h"

namespace tightrope
{

EditHistory::EditHistory(ViewState& state)
    : m_state(state)
{
    connect(&state, &ViewState::documentChanged, this, &EditHistory::record);
    connect(&state, &ViewState::documentAmended, this, [this] { record(true); });
}

void EditHistory::record(bool isEdit)
{
    if (m_state.document().original() != m_versions[m_position].original()) {
        m_position = isEdit ? m_position + 1 : 0;
        m_versions.resize(m_position + 1);
    }
    m_versions[m_position] = m_state.document();
}

} // namespace tightrope
