#include "core/generate/families.h"

#include "core/io/formats/matching/dd.h"
#include "core/support/input_error.h"
#include "core/support/numbers.h"

#include <fmt/core.h>

namespace tightrope
{

namespace
{

Model makeWormModel(const Recipe& recipe)
{
    Model model = toModel(makeWorm(recipe));
    for (int factor = 0; factor < model.factorCount(); ++factor)
        model.setTerm(factor, model.scope(factor).size() == 1 ? "data" : "shape");
    return model;
}

} // namespace

const std::vector<Family>& families()
{
    static const std::vector<Family> all{
        {"worm", "Nuclei of a worm matched to an atlas, with a few crowded spots", {360, 10}, makeWormModel, makeWorm},
        {"segmentation",
         "Colour segmentation of a noisy picture (Potts, 8 neighbours)",
         {6912, 5},
         makeSegmentation,
         nullptr,
         makeNoisyPicture},
        {"stereo",
         "Disparities of a rendered stereo pair (truncated linear grid)",
         {6912, 12},
         makeStereo,
         nullptr,
         makeLeftPicture},
        {"protein", "Side-chain packing, fully connected", {30, 12}, makeProtein},
        {"roster", "An on-call roster with factors of order four; the labels are staff", {56, 5}, makeRoster},
        {"chain", "A chain, on which the LP is always tight", {6, 3}, makeChain},
        {"triangle", "A frustrated cycle, the smallest model with a loose LP", {3, 2}, makeFrustratedCycle},
        {"glass", "A grid whose edges attract or repel at random", {36, 2}, makeSpinGlass},
        {"torus", "A spin glass on a torus, with Gaussian couplings and no field", {400, 2}, makeTorus},
        {"dense", "A complete graph with one frustrated corner", {12, 3}, makeDenseGraph},
    };
    return all;
}

const Family& findFamily(std::string_view name)
{
    std::string names;
    for (const Family& family : families()) {
        if (family.name == name)
            return family;
        names += (names.empty() ? "" : ", ") + family.name;
    }
    throw InputError(fmt::format("there is no kind of model called {}; the kinds are {}", excerpt(name), names));
}

Recipe Family::completed(Recipe recipe) const
{
    recipe.size = recipe.size == 0 ? usual.size : recipe.size;
    recipe.labels = recipe.labels == 0 ? usual.labels : recipe.labels;
    if (recipe.size < 3 || recipe.size > maxVariables || recipe.labels < 2 || recipe.labels > 1000)
        throw InputError(fmt::format("a generated model has 3 to {} nodes and 2 to 1000 labels", maxVariables));
    return recipe;
}

WriteNotes generateFile(const Family& family, const Recipe& recipe, const std::filesystem::path& path,
                        const WriteOptions& options)
{
    const Format* format = findFormat(path);
    if (!family.makeMatching || !format || format->read != readDd)
        return writeModel(family.make(family.completed(recipe)), path, options);
    const Matching matching = family.makeMatching(family.completed(recipe));
    writeFile(path, [&](const TextSink& sink) { writeDd(matching, sink); });
    return {};
}

} // namespace tightrope
