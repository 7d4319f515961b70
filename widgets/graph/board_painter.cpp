#include "widgets/graph/board_painter.h"

#include "widgets/theme.h"

namespace tightrope
{

void paintBoard(QPainter& painter, const Projection& projection, const ViewState& state, const NodeColours& colours,
                const Flags& held)
{
    const Document& document = state.document();
    const BoardLayout& board = *document.scene->board;
    const Labeling& labeling = state.tally().labeling;
    const auto cellOf = [&](int node) {
        return squareAround(projection.toPixels(document.scene->positions[node]), projection.scale);
    };
    painter.save();
    QFont font = painter.font();
    QList<QLineF> borders;
    for (int node = 0; node < sizeOf(colours.colours); ++node) {
        const QRectF cell = cellOf(node);
        painter.setPen(theme::withAlpha(theme::mutedText(), 140));
        painter.setBrush(QColor(colours.colours[node]));
        painter.drawRect(cell);
        const auto isInOtherBox = [&](int other) {
            return !board.boxOf.empty() && board.boxOf[other] != board.boxOf[node];
        };
        if (node % board.side > 0 && isInOtherBox(node - 1))
            borders.emplace_back(cell.topLeft(), cell.bottomLeft());
        if (node >= board.side && isInOtherBox(node - board.side))
            borders.emplace_back(cell.topLeft(), cell.topRight());

        const Label label = labeling.empty() ? board.givenLabels[node] : labeling[node];
        if (label < 0 || projection.scale < 8)
            continue;
        const QString text =
            document.model().labelNames.empty() ? QString::number(label + 1) : document.labelName(node, label);
        const bool isGiven = board.givenLabels[node] >= 0 || held[node];
        font.setPixelSize(
            std::max(5, qRound(projection.scale * std::min(0.55, 1.3 / static_cast<double>(text.size())))));
        font.setBold(isGiven);
        painter.setFont(font);
        const bool isPlain = colours.colours[node] == theme::canvas().rgb();
        painter.setPen(isPlain && !isGiven ? theme::dual : qGray(colours.colours[node]) < 130 ? Qt::white : Qt::black);
        painter.drawText(cell, Qt::AlignCenter, text);
    }
    painter.setPen(QPen(theme::text(), std::clamp(projection.scale / 20, 1.0, 3.0)));
    painter.setBrush(Qt::NoBrush);
    painter.drawLines(borders);
    painter.drawRect(cellOf(0) | cellOf(sizeOf(colours.colours) - 1));
    painter.restore();
}

} // namespace tightrope
