#pragma once

#include <optional>
#include <string>

namespace tightrope
{

/// What the comments of a quadratic file say about its objective. The formats have no field for a constant or for the
/// type of the variables, so programs put these in comments.
struct Remarks {
    /// Throws InputError for a comment that cannot be read, or that contradicts an earlier one.
    void read(std::string_view comment, long line);

    /// From "ObjectiveOffset 10".
    std::optional<double> offset;
    /// From "vartype=SPIN": "binary" or "spin". Empty if no comment says.
    std::string variableType;
    /// About the first comment that seems to give a constant in another way, which no convention defines.
    std::string warning;
};

} // namespace tightrope
