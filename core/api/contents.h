#pragma once

#include "core/api/tightrope/tightrope.h"
#include "core/dual/storage/graph_cache.h"
#include "core/io/formats/format.h"
#include "core/model/factor_edits.h"

#include <set>

namespace tightrope
{

struct Problem::Contents {
    /// In the place of all that it has held.
    void hold(ModelFile other)
    {
        *this = {std::move(other)};
        names = {file.model.variableNames.begin(), file.model.variableNames.end()};
    }
    void noteChangedFactors()
    {
        file.noteChangedCosts();
        file.model.isNetwork = false;
    }

    ModelFile file;
    /// Those that variables have.
    std::set<std::string> names = {};
    /// As setTerm has given them.
    std::string term = {};
    std::string pixelTerm = {};
    CostSetter costSetter = {};
    std::shared_ptr<GraphCache> graphs = std::make_shared<GraphCache>();
};

} // namespace tightrope
