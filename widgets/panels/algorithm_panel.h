#pragma once

#include "widgets/state/view_state.h"

#include <QWidget>

class QLabel;

namespace tightrope
{

/// The method's lines with the current one lit.
class AlgorithmPanel : public QWidget
{
    Q_OBJECT

public:
    explicit AlgorithmPanel(ViewState& state, QWidget* parent = nullptr);

private:
    void showFrame();

    ViewState& m_state;
    std::vector<QLabel*> m_lines;
};

} // namespace tightrope
