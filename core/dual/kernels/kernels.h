#pragma once

namespace tightrope
{

/// Label vectors are padded to a multiple of this many doubles. The padding counts as forbidden labels.
constexpr int laneCount = 4;

constexpr int paddedLength(int labels)
{
    return (labels + laneCount - 1) / laneCount * laneCount;
}

/// A node's own costs and its messages, one row of `stride` values for each of its factors.
struct NodeRows {
    double* unary;
    double* messages;
    int degree;
    int stride;
};

/// Which rows of a node receive a share of its belief, and which of its labels are dropped.
struct Spread {
    int begin;
    int end;
    double weight;
    double minimum;
    /// A label whose belief lies this far above the minimum becomes forbidden.
    double gap;
};

/// The inner loops of message passing. A pull writes the negated min-marginal, which is the new message.
/// Every stride is a padded length.
struct Kernels {
    /// out[s] = -min over t of (table[t * stride + s] + in[t])
    void (*pullDense)(const double* table, int rows, int stride, const double* in, double* out);
    /// The same with each entry of the table multiplied by a positive weight first.
    void (*pullWeighted)(const double* table, double weight, int rows, int stride, const double* in, double* out);
    /// out[s] = -min over t of (in[t] + (|s - t| <= width ? costs[|s - t|] : cap)), where no cost exceeds the cap.
    /// `scratch` holds stride + 2 * width values.
    void (*pullBand)(const double* costs, int width, double cap, int stride, const double* in, double* out,
                     double* scratch);
    /// The index of the first smallest value.
    int (*argmin)(const double* values, int stride);
    /// belief = unary - all messages, infinite where the label is forbidden or unsupported. Returns its minimum.
    double (*gather)(const NodeRows& node, double* belief);
    /// Adds weight * (belief - minimum) to the chosen rows, and marks dropped labels in the unary and in all rows.
    void (*scatter)(const NodeRows& node, const double* belief, const Spread& spread);
};

/// Plain loops, the reference for the vector kernels.
const Kernels& scalarKernels();
/// The best that this processor supports.
const Kernels& vectorKernels();

} // namespace tightrope
