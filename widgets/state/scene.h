#pragma once

#include "core/analysis/model_summary.h"
#include "core/model/precision.h"
#include "widgets/state/board_layout.h"
#include "widgets/state/matrix_layout.h"

#include <QLineF>
#include <QList>
#include <QRectF>
#include <optional>
#include <stop_token>

namespace tightrope
{

/// Where a model's parts are drawn. Slow to make, so it is made off the UI thread.
struct Scene {
    enum class Form { Graph, Matrix, Board };

    /// A graph's positions come from `given`, else from a grid that is detected, else from a layout. Without a form, or
    /// with one that does not suit the model, it takes the best. Throws Stopped.
    Scene(const Model& model, const std::vector<Point>& given, const std::stop_token& stop,
          std::optional<Form> form = {});

    Form form() const { return matrix ? Form::Matrix : board ? Form::Board : Form::Graph; }
    /// A grid too large for dots, drawn with a pixel for each node.
    void noteFactor(const Model& model, int factor);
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
    /// At most one is set. In a matrix the nodes lie on the diagonal.
    std::optional<MatrixLayout> matrix;
    std::optional<BoardLayout> board;
    /// What it could be drawn as besides a graph; else Graph.
    Form otherForm = Form::Graph;
    /// Its factors are drawn as arrows from the parents to the child.
    bool isNetwork = false;
    /// In a network, from each node to the next on its right.
    std::vector<double> roomForName;
    /// For each node, its factors of two or more variables.
    std::vector<std::vector<int>> factorsOf;
    /// Counts and budgets, which are in none of those lists, and are not drawn.
    std::vector<int> wideFactors;
    ModelSummary summary;
    /// Those that do more than write out a constraint.
    int ownFactors = 0;
    std::vector<std::string> terms;
    Precision precision;

private:
    void placeAsGraph(const Model& model, const std::vector<Point>& given, const std::stop_token& stop);
};

} // namespace tightrope
