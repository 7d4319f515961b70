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
};

} // namespace tightrope
