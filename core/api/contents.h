#pragma once

#include "core/api/tightrope/tightrope.h"
#include "core/io/formats/format.h"

#include <set>

namespace tightrope
{

struct Problem::Contents {
    ModelFile file;
    /// Those that variables have.
    std::set<std::string> names;
    /// As setTerm has given them.
    std::string term;
    std::string pixelTerm;
};

} // namespace tightrope
