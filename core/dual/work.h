#pragma once

#include "core/dual/kernels.h"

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

constexpr double cliqueWork(int members)
{
    return members * (20.0 + members);
}

} // namespace tightrope
