#pragma once

#include "widgets/state/view_state.h"

#include <QLabel>

#include <functional>

namespace tightrope
{

/// A sentence or two about the state. It grows for a longer text, but does not shrink again while the model is open, so
/// that the graph beside it stays still.
class NarrationStrip : public QLabel
{
    Q_OBJECT

public:
    using Teller = std::function<QString(const ViewState&)>;

    NarrationStrip(ViewState& state, const QString& name, int leastLines, const Teller& tell);

protected:
    void resizeEvent(QResizeEvent* event) override;
    void changeEvent(QEvent* event) override;

private:
    void fitText(bool mayShrink);

    int m_leastLines;
};

} // namespace tightrope
