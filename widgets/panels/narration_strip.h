#pragma once

#include "widgets/state/view_state.h"

#include <QLabel>

namespace tightrope
{

/// What has just happened, in a sentence or two. Its height does not follow the text, so the graph above stays still.
class NarrationStrip : public QLabel
{
    Q_OBJECT

public:
    explicit NarrationStrip(ViewState& state, QWidget* parent = nullptr);

protected:
    void paintEvent(QPaintEvent* event) override;
    void changeEvent(QEvent* event) override;

private:
    void fitFont();
};

} // namespace tightrope
