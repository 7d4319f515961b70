#pragma once

#include "core/analysis/model_summary.h"
#include "core/model/precision.h"

#include <QLineF>
#include <QList>
#include <QRectF>
#include <stop_token>

namespace tightrope
{

/// Where a model's parts are drawn. Slow to make, so it is made off the UI thread.
struct Scene {
    /// Positions come from `given`, else from a grid that is detected, else from a layout. Throws Stopped.
    Scene(const Model& model, const std::vector<Point>& given, const std::stop_token& stop);

    /// A grid too large for dots, drawn with a pixel for each node.
    bool isPicture() const { return gridWidth > 0 && positions.size() > 400; }
    bool isDense() const { return summary.edges > 200 && summary.edges > 6L * summary.variables; }
    /// The gap between two bounds; zero once it is small enough for `optimal`.
    double shownGap(double lower, double upper) const;
    QPointF centreOf(std::span<const int> nodes) const;
    QRectF boundsOf(std::span<const int> nodes) const;
    /// What a factor is drawn as. An edge across a torus, or between the layers of a lattice, is a stub at each end.
    QList<QLineF> linesOf(std::span<const int> scope) const;

    std::vector<QPointF> positions;
    /// Of a matching, if the nodes are where its file puts them.
    std::vector<QPointF> rightPositions;
    /// For a picture, which shows them until there is a labeling.
    Labeling unaryLabels;
    QRectF bounds;
    /// The usual distance between a node and the nearest other.
    double spacing = 1;
    int gridWidth = 0;
    /// A grid, or several side by side.
    bool isLattice = false;
    /// Its factors are drawn as arrows from the parents to the child.
    bool isNetwork = false;
    /// In a network, from each node to the next on its right.
    std::vector<double> roomForName;
    /// For each node, its factors of two or more variables.
    std::vector<std::vector<int>> factorsOf;
    ModelSummary summary;
    Precision precision;
};

} // namespace tightrope
