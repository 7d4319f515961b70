#pragma once

#include "widgets/export.h"
#include "widgets/state/view_state.h"

#include <QWidget>

class QLabel;

namespace tightrope
{

class BarList;

/// The verdict on the LP, the ladder of bounds from it up to the optimum, and the LP gap by term.
class LadderPanel : public QWidget
{
    Q_OBJECT

public:
    explicit LadderPanel(ViewState& state, QWidget* parent = nullptr);

    Figure figure() const;

private:
    void showExplanation();

    ViewState& m_state;
    QLabel* m_verdict;
    QLabel* m_gap;
    BarList* m_ladder;
    QLabel* m_termsHeading;
    BarList* m_terms;
};

} // namespace tightrope
