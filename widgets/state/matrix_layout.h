#pragma once

#include "core/analysis/model_summary.h"

#include <QRectF>
#include <stop_token>

namespace tightrope
{

/// A dense model as two tables with a row for each node: its couplings to the other nodes, and its labels. A cell of
/// the first is one unit wide, with its centre at whole coordinates.
struct MatrixLayout {
    /// Throws Stopped.
    MatrixLayout(const Model& model, const std::stop_token& stop);

    /// Takes the strengths of the model under other weights, and keeps the order.
    void weigh(const Model& model);

    int size() const { return sizeOf(order); }
    QRectF couplings() const { return {-0.5, -0.5, 1.0 * size(), 1.0 * size()}; }
    /// The width of the bands above and beside the couplings, which have the nodes' colours.
    double band() const { return std::max(0.5, 0.022 * size()); }
    QRectF labels() const;
    /// With room for names and titles.
    QRectF bounds() const;

    /// The node of each row. Those that are strongly coupled lie side by side, so that blocks show.
    std::vector<int> order;
    /// Row by row: how strongly two nodes are coupled, from 0 to 1. Negative if they share no factor.
    std::vector<float> strengths;
    /// Of the labels. For a matching they are its right points, and then "unmatched".
    int columns = 1;

private:
    void arrange(const std::vector<float>& byNumbers);
};

bool suitsMatrix(const ModelSummary& summary);

int columnOf(const Model& model, int node, Label label);

} // namespace tightrope
