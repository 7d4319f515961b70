#include "widgets/panels/algorithm_panel.h"

#include <QBoxLayout>
#include <QLabel>
#include <algorithm>
#include <array>

namespace tightrope
{
namespace
{

enum Line { Ascend, PostProcess, Split, Repeat, TightenB, Search, Check, Grow, Return, LineCount };

std::array<const char*, LineCount> linesFor(Method method)
{
    std::array<const char*, LineCount> lines{"Maximise the LP bound",
                                             "Post-process the costs",
                                             "A ← strictly arc-consistent nodes",
                                             "Repeat",
                                             "    Tighten B with frustrated cycles",
                                             "    Search B, the rest, exactly",
                                             "    Check the factors from A to B",
                                             "    Move the failed nodes to B",
                                             "Return the labels of A and B"};
    if (method == Method::Clp || method == Method::ClpOrig) {
        lines[Search] = "    Search B and the border of A";
        lines[Check] = "    Check the border's labels";
    }
    if (method == Method::ClpOrig || method == Method::Primal)
        lines[PostProcess] = "(no post-processing)";
    if (method == Method::Primal) {
        lines[Ascend] = "Solve the LP exactly";
        lines[Split] = "A ← nodes with a whole label";
    }
    if (method == Method::Popt) {
        lines[PostProcess] = "Remove labels that no optimum uses";
        lines[Split] = "A ← nodes with one label left";
    }
    return lines;
}

} // namespace

AlgorithmPanel::AlgorithmPanel(ViewState& state, QWidget* parent)
    : QWidget(parent)
    , m_state(state)

{
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(8, 6, 8, 6);
    layout->setSpacing(0);
    for (int line = 0; line < LineCount; ++line) {
        m_lines.push_back(new QLabel);
        m_lines.back()->setContentsMargins(6, 2, 6, 2);
        layout->addWidget(m_lines.back());
    }

    layout->addStretch();
    connect(&state, &ViewState::frameChanged, this, &AlgorithmPanel::showFrame);
}

void AlgorithmPanel::showFrame()
{
    const Frame& frame = m_state.frame();
    const auto isLit = [&](int line) {
        switch (frame.kind) {
        case Frame::Kind::Iteration:
            return line == Ascend;
        case Frame::Kind::PostProcessing:
            return line == PostProcess;
        case Frame::Kind::Search:
        case Frame::Kind::MidSearch:
            return line == Search;
        case Frame::Kind::Tightening:
            return line == TightenB;
        case Frame::Kind::Check:
            return line == Check || (line == Grow && !frame.violations.empty());
        default:
            return line == Return && frame.kind == Frame::Kind::End;
        }
    };
    auto lines = linesFor(m_state.run() ? m_state.run()->options.method : Method::Dclp);
    if (frame.isSemidefinite)
        lines[TightenB] = "    Relax B to a semidefinite matrix";
    // The paper's algorithm has no such line, so it appears only in a run that gets there.
    const bool tightens =
        m_state.run() && std::ranges::count(m_state.run()->trace.frames, Frame::Kind::Tightening, &Frame::kind) > 0;
    m_lines[TightenB]->setVisible(tightens);
    for (int line = 0; line < LineCount; ++line) {
        m_lines[line]->setText(QString("%1   %2").arg(tightens || line < TightenB ? line + 1 : line).arg(lines[line]));
        m_lines[line]->setAutoFillBackground(isLit(line));
        m_lines[line]->setBackgroundRole(isLit(line) ? QPalette::Highlight : QPalette::Window);
        m_lines[line]->setForegroundRole(isLit(line) ? QPalette::HighlightedText : QPalette::PlaceholderText);
    }
}

} // namespace tightrope
