#include "widgets/graph/matrix_painter.h"

#include "core/search/origin.h"
#include "widgets/graph/picture_painter.h"
#include "widgets/state/lp_story.h"
#include "widgets/theme.h"

#include <algorithm>
#include <cmath>

namespace tightrope
{
namespace
{

QRgb faded(QRgb colour, QRgb canvas, double strength)
{
    const auto mix = [&](int (*channel)(QRgb)) {
        return qRound(std::lerp(channel(canvas), channel(colour), strength));
    };
    return qRgb(mix(qRed), mix(qGreen), mix(qBlue));
}

bool showsPayments(const ViewState& state)
{
    return state.colouring() == Colouring::Label && !state.tally().labeling.empty();
}

/// The excess of each factor over its least cost: under the labeling, or at the LP's optimum. None for other
/// colourings.
std::vector<Attribution::FactorExcess> excessesShown(const ViewState& state)
{
    if (state.colouring() == Colouring::Gap && state.tally().knowsLp && state.tally().lpGap > 0)
        return state.explanation()->attribution.factors;
    std::vector<Attribution::FactorExcess> excesses;
    const Model& model = state.document().model();
    for (int factor = 0; showsPayments(state) && factor < model.factorCount(); ++factor)
        if (const auto scope = model.scope(factor); makesNeighbours(model.function(factor)))
            if (const double excess =
                    model.factorCost(factor, state.tally().labeling) - model.function(factor).summary().minimum;
                excess > 0)
                excesses.push_back({{scope.begin(), scope.end()}, excess});
    return excesses;
}

const Agreement* agreementShown(const ViewState& state)
{
    return state.colouring() == Colouring::Gap && state.tally().knowsLp ? state.explanation()->agreement.get()
                                                                        : nullptr;
}

bool isACut(const Model& model)
{
    return std::ranges::max(model.labelCounts()) <= 2;
}

/// Above the diagonal. On two labels it is the relaxation's own matrix, which says how far two nodes are equal.
void paintAgreement(QImage& cells, const ViewState& state, const Agreement& agreement)
{
    const Scene& scene = *state.document().scene;
    const Labeling& labeling = state.run()->explained().result->labeling;
    const bool isSigned = isACut(state.document().model());
    for (int row = 0; row < cells.height(); ++row)
        for (int column = row + 1; column < cells.width(); ++column)
            cells.setPixel(column, row, theme::canvas().rgb());
    for (int first = 0; first < sizeOf(agreement.nodes); ++first) {
        for (int second = 0; second < first; ++second) {
            const int node = agreement.nodes[first];
            const int other = agreement.nodes[second];
            const double value = std::clamp(agreement.values[first][second], 0.0F, 1.0F);
            const auto [row, column] =
                std::minmax({qRound(scene.positions[node].x()), qRound(scene.positions[other].x())});
            cells.setPixel(column, row,
                           theme::ramp(isSigned && labeling[node] != labeling[other] ? 1 - value : value).rgb());
        }
    }
}

void paintLabelTable(QPainter& painter, const Projection& projection, const ViewState& state)
{
    const Model& model = state.document().model();
    const MatrixLayout& matrix = *state.document().scene->matrix;
    const QRectF table = projection.toPixels(matrix.labels());
    const QSizeF size(table.width() / matrix.columns, projection.scale);
    const LpPoint* point =
        state.colouring() == Colouring::Gap && state.tally().knowsLp && pointSavesAnything(*state.explanation())
        ? state.explanation()->lpPoint.get()
        : nullptr;
    const Labeling& labeling = state.tally().labeling;
    for (int rank = 0; rank < matrix.size(); ++rank) {
        const int node = matrix.order[rank];
        const auto fill = [&](Label label, const QColor& colour) {
            painter.fillRect(
                QRectF(table.topLeft() + QPointF(columnOf(model, node, label) * size.width(), rank * size.height()),
                       size.expandedTo({2, 1})),
                colour);
        };
        const double length = model.rightPoints ? table.width() : model.labelCount(node) * size.width();
        painter.fillRect(QRectF(table.left(), table.top() + rank * size.height(), length, size.height()),
                         theme::withAlpha(theme::rule(), rank % 2 == 0 ? 70 : 110));
        for (Label label = 0; point && label < model.labelCount(node); ++label)
            if (const double weight = point->weight(node, label); weight > 0)
                fill(label, theme::withAlpha(theme::cycle, qRound(40 + 215 * std::min(weight, 1.0))));
        if (!point && !labeling.empty())
            fill(labeling[node], theme::text());
    }
    painter.setPen(theme::mutedText());
    painter.drawText(QRectF(table.left(), table.top() - 44, 300, 40), Qt::AlignBottom, point ? "LP weights" : "labels");
}

void paintNames(QPainter& painter, const Projection& projection, const Document& document)
{
    const MatrixLayout& matrix = *document.scene->matrix;
    const QRectF couplings = projection.toPixels(matrix.couplings());
    const double band = matrix.band() * projection.scale;
    painter.setPen(theme::mutedText());
    painter.drawText(QRectF(couplings.left(), couplings.top() - band - 44, couplings.width(), 40), Qt::AlignBottom,
                     "couplings");
    if (projection.scale < 7.5)
        return;
    QFont font = painter.font();
    font.setPixelSize(std::min(painter.fontInfo().pixelSize(), qRound(0.95 * projection.scale)));
    painter.setFont(font);
    const double right = couplings.left() - band - 6;
    for (int rank = 0; rank < matrix.size(); ++rank)
        painter.drawText(QRectF(QPointF(projection.area.left(), couplings.top() + rank * projection.scale),
                                QPointF(right, couplings.top() + (rank + 1) * projection.scale)),
                         Qt::AlignRight | Qt::AlignVCenter | Qt::TextDontClip,
                         painter.fontMetrics().elidedText(document.nodeName(matrix.order[rank]), Qt::ElideMiddle,
                                                          qRound(right - projection.area.left())));
}

} // namespace

QImage composeMatrix(const ViewState& state, const NodeColours& colours)
{
    const Scene& scene = *state.document().scene;
    const MatrixLayout& matrix = *scene.matrix;
    const bool takesNodeColours = state.colouring() == Colouring::Partition && state.tally().hasPartition;
    const QRgb canvas = theme::canvas().rgb();
    const QRgb grey = theme::mutedText().rgb();
    QImage cells(matrix.size(), matrix.size(), QImage::Format_RGB32);
    for (int row = 0; row < matrix.size(); ++row) {
        auto* line = reinterpret_cast<QRgb*>(cells.scanLine(row));
        const QRgb own = colours.colours[matrix.order[row]];
        for (int column = 0; column < matrix.size(); ++column) {
            const double strength = matrix.strengths[row * matrix.size() + column];
            const bool isShared = takesNodeColours && own == colours.colours[matrix.order[column]];
            line[column] = strength < 0
                ? canvas
                : faded(isShared ? own : grey, canvas, (0.08 + 0.92 * strength) * (isShared ? 1 : 0.6));
        }
        line[row] = own;
    }

    const std::vector<Attribution::FactorExcess> excesses = excessesShown(state);
    double most = 0;
    for (const auto& [scope, excess] : excesses)
        most = scope.size() > 1 ? std::max(most, excess) : most;
    for (const auto& [scope, excess] : excesses) {
        const double share = excess / most;
        for (const int node : scope)
            for (const int other : scope)
                if (node != other && share > 1e-3)
                    cells.setPixel(qRound(scene.positions[node].x()), qRound(scene.positions[other].x()),
                                   showsPayments(state) ? faded(theme::cycle.rgb(), canvas, 0.2 + 0.8 * share)
                                                        : theme::heat(share).rgb());
    }
    if (const Agreement* agreement = agreementShown(state))
        paintAgreement(cells, state, *agreement);
    return cells;
}

void paintMatrix(QPainter& painter, const Projection& projection, const ViewState& state, const NodeColours& colours,
                 const QImage& cells)
{
    const MatrixLayout& matrix = *state.document().scene->matrix;
    painter.save();
    paintCells(painter, projection, cells);
    const double edge = -0.5 - matrix.band();
    for (int rank = 0; rank < matrix.size(); ++rank) {
        const QColor colour(colours.colours[matrix.order[rank]]);
        painter.fillRect(projection.toPixels(QRectF(edge, rank - 0.5, matrix.band(), 1)).adjusted(-2, 0, -2, 0.5),
                         colour);
        painter.fillRect(projection.toPixels(QRectF(rank - 0.5, edge, 1, matrix.band())).adjusted(0, -2, 0.5, -2),
                         colour);
    }
    paintLabelTable(painter, projection, state);
    paintNames(painter, projection, state.document());
    if (const int node = state.selection().node; node >= 0) {
        const double rank = state.document().scene->positions[node].y();
        painter.setPen(theme::text());
        painter.setBrush(Qt::NoBrush);
        painter.drawRect(
            projection.toPixels(QRectF(QPointF(edge, rank - 0.5), QPointF(matrix.labels().right(), rank + 0.5))));
    }
    painter.restore();
}

void addMatrixToLegend(Legend& legend, const ViewState& state)
{
    if (showsPayments(state))
        legend.add(Legend::Mark::Square, Qt::NoPen, theme::cycle, "a coupling that the labeling pays for");
    if (agreementShown(state) && isACut(state.document().model()))
        legend.addRamp("above the diagonal, the semidefinite solution", "differ", theme::ramp, "equal");
    else if (agreementShown(state))
        legend.addRamp("above the diagonal, the semidefinite solution's weight on two best labels", "0", theme::ramp,
                       "1");
    else
        legend.addText("the fuller a cell's colour, the stronger the coupling");
}

std::vector<int> nodesInMatrixAt(const MatrixLayout& matrix, QPointF point)
{
    const QPoint cell = point.toPoint();
    const auto isRank = [&matrix](int rank) { return rank >= 0 && rank < matrix.size(); };
    if (!matrix.bounds().contains(point) || (!isRank(cell.x()) && !isRank(cell.y())))
        return {};
    if (!isRank(cell.x()) || !isRank(cell.y()) || cell.x() == cell.y())
        return {matrix.order[isRank(cell.y()) ? cell.y() : cell.x()]};
    const auto [first, second] = std::minmax(matrix.order[cell.x()], matrix.order[cell.y()]);
    return {first, second};
}

} // namespace tightrope
