#pragma once

#include "core/generate/pictures.h"
#include "core/io/model_file.h"
#include "core/model/matching.h"

#include <cmath>

namespace tightrope
{

struct Recipe {
    /// About how many nodes, and how many labels each. Zero stands for the family's usual number.
    int size = 0;
    int labels = 0;
    std::uint64_t seed = 1;
};

struct Family {
    std::string name;
    std::string help;
    Recipe usual;
    Model (*make)(const Recipe&);
    /// Set for the families that can be written as .dd.
    Matching (*makeMatching)(const Recipe&) = nullptr;

    /// Set for the families of pictures: what the model was made from.
    Picture (*makePhotograph)(const Recipe&) = nullptr;

    /// With the usual values filled in. Throws InputError for sizes that the family cannot have.
    Recipe completed(Recipe recipe) const;
};

const std::vector<Family>& families();
/// Throws InputError, naming the families, for an unknown name.
const Family& findFamily(std::string_view name);

/// In the format that the path's ending names.
WriteNotes generateFile(const Family& family, const Recipe& recipe, const std::filesystem::path& path,
                        const WriteOptions& options = {});

/// Two decimals keep generated files short.
inline double tidy(double cost)
{
    return std::round(100 * cost) / 100;
}

Matching makeWorm(const Recipe& recipe);
Picture makeNoisyPicture(const Recipe& recipe);
Model makeSegmentation(const Recipe& recipe);
Picture makeLeftPicture(const Recipe& recipe);
Model makeStereo(const Recipe& recipe);
Model makeProtein(const Recipe& recipe);
Model makeRoster(const Recipe& recipe);
Model makeChain(const Recipe& recipe);
Model makeFrustratedCycle(const Recipe& recipe);
Model makeSpinGlass(const Recipe& recipe);
Model makeTorus(const Recipe& recipe);
Model makeDenseGraph(const Recipe& recipe);

} // namespace tightrope
