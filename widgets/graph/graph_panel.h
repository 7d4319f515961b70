#pragma once

#include "widgets/export.h"
#include "widgets/state/view_state.h"

#include <QWidget>

class QLineEdit;

namespace tightrope
{

class GraphView;

/// The graph with its controls. A pinned run is shown above it, with the same zoom.
class GraphPanel : public QWidget
{
    Q_OBJECT

public:
    GraphPanel(ViewState& state, ViewState& pinned, QWidget* parent = nullptr);

    GraphView* view() const { return m_view; }
    void startFinding();
    QLineEdit* findField() const { return m_search; }
    Figure figure() const;

signals:
    void failed(const QString& message);
    void formChosen(tightrope::Scene::Form form);
    void photographRequested();
    /// A label of -1 takes the observation back.
    void observed(int node, int label);

private:
    QLayout* makeControls();
    void linkPinnedView(ViewState& pinned);
    void find();
    void offerEvidence(int node);

    ViewState& m_state;
    GraphView* m_view;
    GraphView* m_pinnedView;
    QLineEdit* m_search;
};

} // namespace tightrope
