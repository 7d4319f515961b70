#include "widgets/graph/cost_painter.h"

#include "widgets/theme.h"

#include <QPainterPath>
#include <algorithm>
#include <array>
#include <cmath>

namespace tightrope
{

namespace
{

/// In pixels, between two numbers.
constexpr double leastClearance = 15;
/// An edge with this many pixels for each line has room for their numbers too.
constexpr double longEdgePerLine = 22;

QString shortNumber(double cost)
{
    const double size = std::abs(cost);
    return size < 0.005 ? (size < 1e-7 ? "0" : "≈0") : theme::number(size < 1 ? std::round(100 * cost) / 100 : cost, 2);
}

QString weightText(double weight)
{
    return std::abs(weight - 0.5) < 1e-6 ? "½" : theme::number(weight, 2);
}

QFont fontFor(const QPainter& painter, double pixels, bool isBold)
{
    QFont font = painter.font();
    font.setPixelSize(std::max(7, qRound(pixels)));
    font.setBold(isBold);
    return font;
}

/// Each goes to the place along its line that is furthest from the dots and from those before it. The minimal ones
/// choose first, and one that finds no room is left out.
void paintNumbers(QPainter& painter, const CostDiagram& diagram, std::vector<CostDiagram::Line> lines)
{
    std::ranges::stable_sort(lines, std::greater<>(), &CostDiagram::Line::isMinimal);
    std::vector<QPointF> taken;
    for (const CostDiagram::Line& line : lines) {
        const double inset = std::min(0.4, 2.3 * diagram.dotRadius / line.ends.length());
        const auto clearance = [&](double share) {
            double nearest = 2.4 * diagram.dotRadius;
            for (const QPointF& other : taken)
                nearest = std::min(nearest, QLineF(other, line.ends.pointAt(share)).length());
            for (const CostDiagram::Box& box : diagram.boxes)
                for (const CostDiagram::Dot& dot : box.dots)
                    nearest = std::min(nearest,
                                       QLineF(dot.centre, line.ends.pointAt(share)).length() - diagram.dotRadius
                                           - (line.weight > 0 ? 10 : 0));
            return nearest;
        };
        // Lines cross in the middle, where a number could be either's.
        const double share = std::ranges::max(std::array{0.33, 0.67, inset, 1 - inset, 0.42, 0.58, 0.5}, {}, clearance);
        if (clearance(share) < leastClearance)
            continue;
        taken.push_back(line.ends.pointAt(share));
        painter.setFont(fontFor(painter, 0.4 * diagram.dotRadius + 6, line.isMinimal));
        if (line.weight > 0)
            paintTag(painter, taken.back(), weightText(line.weight) + " × " + shortNumber(line.cost),
                     theme::isDark() ? theme::cycle.lighter() : theme::cycle);
        else
            paintTag(painter, taken.back(), shortNumber(line.cost),
                     line.isMinimal ? theme::text() : theme::mutedText());
    }
}

void paintDot(QPainter& painter, const CostDiagram::Dot& dot, double radius, double minimum)
{
    painter.setBrush(dot.isMinimal ? theme::text() : theme::canvas());
    painter.setPen(dot.isChosen ? QPen(theme::good, 3) : QPen(theme::mutedText(), 1));
    painter.drawEllipse(dot.centre, radius, radius);
    // Rounded, a small excess would look like a tie.
    const bool looksTied = !dot.isMinimal && dot.cost < forbidden && shortNumber(dot.cost) == shortNumber(minimum);
    const QString text = !looksTied  ? shortNumber(dot.cost)
        : dot.cost - minimum < 0.005 ? "+ε"
                                     : "+" + shortNumber(dot.cost - minimum);
    painter.setFont(
        fontFor(painter, std::min(0.95 * radius, 3.0 * radius / static_cast<double>(text.size())), dot.isMinimal));
    painter.setPen(dot.isMinimal ? theme::canvas() : theme::text());
    painter.drawText(squareAround(dot.centre, 4 * radius), Qt::AlignCenter, text);
}

/// An arc round the dot, as long as the weight is.
void paintWeight(QPainter& painter, QPointF centre, double radius, double weight)
{
    painter.setPen(QPen(theme::cycle, 3.5, Qt::SolidLine, Qt::FlatCap));
    painter.drawArc(squareAround(centre, 2 * radius + 4), 90 * 16, -qRound(360 * 16 * weight));
}

} // namespace

void paintTag(QPainter& painter, QPointF centre, const QString& text, const QColor& colour)
{
    QRectF box({}, painter.fontMetrics().size(Qt::TextSingleLine, text) + QSize(3, -3));
    box.moveCenter(centre);
    painter.setPen(Qt::NoPen);
    painter.setBrush(theme::withAlpha(theme::canvas(), 225));
    painter.drawRoundedRect(box, 3, 3);
    painter.setPen(colour);
    painter.drawText(box, Qt::AlignCenter | Qt::TextDontClip, text);
}

void paintBundles(QPainter& painter, const CostDiagram& diagram)
{
    painter.save();
    for (const CostDiagram::Bundle& bundle : diagram.bundles) {
        for (const CostDiagram::Line& line : bundle.lines) {
            if (line.isChosen) {
                painter.setPen(QPen(theme::withAlpha(theme::good, 130), 8));
                painter.drawLine(line.ends);
            }
            if (line.weight > 0) {
                painter.setPen(QPen(theme::withAlpha(theme::cycle, 150), 3 + 8 * line.weight));
                painter.drawLine(line.ends);
            }
            painter.setPen(line.isMinimal ? QPen(theme::text(), 2.2)
                                          : QPen(theme::withAlpha(theme::mutedText(), 90), 1));
            painter.drawLine(line.ends);
        }
    }
    std::vector<CostDiagram::Line> numbered;
    for (const CostDiagram::Bundle& bundle : diagram.bundles)
        std::ranges::copy_if(bundle.lines, std::back_inserter(numbered), [&](const CostDiagram::Line& line) {
            return line.isChosen || line.weight > 0
                || bundle.lines[0].ends.length() > longEdgePerLine * sizeOf(bundle.lines);
        });
    paintNumbers(painter, diagram, std::move(numbered));
    painter.restore();
}

void paintBox(QPainter& painter, const CostDiagram& diagram, const CostDiagram::Box& box, const BoxLook& look,
              const ViewState& state)
{
    painter.save();
    const double radius = diagram.dotRadius;
    const QLineF axis(box.dots.front().centre, box.dots.back().centre + QPointF(0, 0.01));
    QPainterPath spine(axis.p1());
    spine.lineTo(axis.p2());
    const QPainterPath outline = QPainterPathStroker(QPen(Qt::black, 2 * radius + 12, Qt::SolidLine, Qt::RoundCap))
                                     .createStroke(spine)
                                     .simplified();
    const bool isSelected = box.node == state.selection().node;
    if (isSelected || look.isFramed)
        painter.strokePath(outline, QPen(theme::text(), isSelected ? 8 : 5.5));
    painter.fillPath(outline, theme::canvas());
    painter.setBrush(theme::withAlpha(look.colour, 70));
    painter.setPen(QPen(look.colour, 3, box.hasAllLabels ? Qt::SolidLine : Qt::DotLine, Qt::FlatCap));
    painter.drawPath(outline);
    const double minimum = std::ranges::min(box.dots, {}, &CostDiagram::Dot::cost).cost;

    for (const CostDiagram::Dot& dot : box.dots) {
        painter.setOpacity(dot.isRuledOut ? 0.3 : 1);
        paintDot(painter, dot, radius - 1, minimum);
        painter.setOpacity(1);
        if (dot.isRuledOut) {
            painter.setPen(QPen(theme::text(), 2));
            painter.drawLine(dot.centre + 0.7 * QPointF(-radius, radius), dot.centre + 0.7 * QPointF(radius, -radius));
        }
        for (const Region::Weight& weight : look.weights)
            if (weight.label == dot.label)
                paintWeight(painter, dot.centre, radius, weight.weight);
    }
    painter.restore();
}

void paintBoxName(QPainter& painter, const CostDiagram& diagram, const CostDiagram::Box& box, const ViewState& state)
{
    const double radius = diagram.dotRadius;
    const QLineF axis(box.dots.front().centre, box.dots.back().centre + QPointF(0, 0.01));
    painter.save();
    painter.setFont(fontFor(painter, 0.4 * radius + 8, true));
    const QPointF before = axis.pointAt(-(1.4 * radius + 13) / axis.length());
    paintTag(painter, before,
             painter.fontMetrics().elidedText(state.document().nodeName(box.node), Qt::ElideRight, qRound(8 * radius)),
             theme::text());
    painter.restore();
}

void addCostsToLegend(Legend& legend, const CostDiagram& diagram, const ViewState& state)
{
    legend.add(Legend::Mark::Dot, Qt::NoPen, theme::text(),
               diagram.isReparametrized ? "least reparametrized cost" : "least original cost");
    if (!state.tally().labeling.empty())
        legend.add(Legend::Mark::Dot, QPen(theme::good, 2.5), Qt::NoBrush, "labeling");
    if (!std::ranges::all_of(diagram.boxes, &CostDiagram::Box::hasAllLabels))
        legend.add(Legend::Mark::Line, QPen(theme::easy, 3, Qt::DotLine, Qt::FlatCap), Qt::NoBrush, "best labels only");
}

} // namespace tightrope
