#pragma once

#include "core/io/formats/format.h"

namespace tightrope
{

/// A quadratic assignment: a size n and two matrices A and B. Variable i is a facility, its label p(i) a location that
/// no other takes, and the cost is the sum of A[i][j] * B[p(i)][p(j)].
ModelFile readQaplib(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadOptions& options);

} // namespace tightrope
