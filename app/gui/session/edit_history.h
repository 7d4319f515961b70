#pragma once

#include "widgets/state/view_state.h"

namespace tightrope
{

/// The versions of the open model. A document that keeps the view is an edit of the one before; any other starts anew.
class EditHistory : public QObject
{
    Q_OBJECT

public:
    explicit EditHistory(ViewState& state);

    bool canUndo() const { return m_position > 0; }
    bool canRedo() const { return m_position + 1 < sizeOf(m_versions); }
    void undo() { m_state.setDocument(m_versions.at(--m_position), true); }
    void redo() { m_state.setDocument(m_versions.at(++m_position), true); }

    bool isUnsaved() const { return canUndo() && m_versions[m_position].original() != m_saved.lock(); }
    void noteSaved(const std::shared_ptr<const ModelFile>& file) { m_saved = file; }

private:
    void record(bool isEdit);

    ViewState& m_state;
    std::vector<Document> m_versions{1};
    int m_position = 0;
    std::weak_ptr<const ModelFile> m_saved;
};

} // namespace tightrope
