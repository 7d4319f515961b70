#pragma once

#include "core/dual/kernels/kernels.h"

// Work is counted in rough nanoseconds. Budgets use it in place of a clock, so that a run can be reproduced.
namespace tightrope
{

/// How often a long piece of work tells what it has found.
constexpr double workPerReport = 2e7;

constexpr double nodeWork(int labels)
{
    return 40 + 2.0 * paddedLength(labels);
}

/// Writing and summing one message, whatever its table.
constexpr double messageWork(int labels)
{
    return 6 + 0.5 * paddedLength(labels);
}

constexpr double denseWork(int rows, int columns)
{
    return messageWork(columns) + rows * (0.5 + 0.12 * paddedLength(columns));
}

/// For a search, given the work of one iteration on its graph. Pruning makes an iteration dearer.
constexpr double pruningIterationWork(double iteration)
{
    return 1.5 * iteration + 500;
}

constexpr double roundingWork(double iteration)
{
    return 2 * iteration;
}

/// Building subproblems of this size together.
constexpr double cuttingWork(double iteration, int parts = 1)
{
    return 4 * iteration + 3000.0 * parts;
}

constexpr double planningWork(double iteration)
{
    return 3 * iteration;
}

/// An assignment's cliques are solved as one block.
constexpr double cliqueWork(int members, bool isInAssignment)
{
    return members * (isInAssignment ? 50.0 : 20.0 + members);
}

constexpr double linearWork(int labels)
{
    return 100 + 30.0 * labels;
}

} // namespace tightrope
