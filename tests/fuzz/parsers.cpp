#include "tests/fuzz/parsers.h"

#include "core/io/coordinates.h"
#include "core/io/labeling_files.h"
#include "core/io/model_file.h"
#include "core/io/opengm_functions.h"
#include "core/support/input_error.h"

#include <string>

namespace tightrope::testing
{
namespace
{

Model threeVariables()
{
    Model model;
    for (const int labels : {2, 3, 2})
        model.addVariable(labels);
    return model;
}

/// Evaluating shows whether what was accepted is whole.
void evaluate(const Model& model)
{
    Labeling last = model.labelCounts();
    for (Label& label : last)
        --label;
    model.energy(last);
}

/// Most changes to an HDF5 file's bytes never get past that library, so the bytes become a sound file's numbers.
std::string asOpenGm(std::string_view bytes)
{
    constexpr std::uint64_t firstType = 15995;
    std::vector<std::uint64_t> indices(bytes.begin(), bytes.end());
    for (std::uint64_t& index : indices)
        index = (index & 0xFF) == 0xFF ? index : index & 0x3F;
    indices.resize(std::max<std::size_t>(indices.size(), 10));
    const std::uint64_t type = firstType + indices[0];
    const std::string group = "gm/function-id-" + std::to_string(type);
    Hdf5Writer file;
    file.write("gm/header", std::vector<std::uint64_t>{2, 0, 3, 1, 1, type, indices[1] % 3 + 1});
    file.write("gm/numbers-of-states", std::vector<std::uint64_t>{2, 3, 2});
    file.write("gm/factors", std::vector(indices.begin() + 3, indices.begin() + 6 + static_cast<long>(indices[5] % 4)));
    file.write(group + "/indices", std::vector(indices.begin() + 9, indices.end()));
    file.write(group + "/values", std::vector<double>(indices[2] % 64, 1.5));
    std::string image;
    file.finish([&image](std::string_view part) { image = part; });
    return image;
}

} // namespace

bool feedParser(std::string_view parser, std::string_view bytes)
{
    try {
        if (parser == "evidence")
            parseEvidence(memoryBytes(bytes), threeVariables());
        else if (parser == "labeling")
            parseLabeling(memoryBytes(bytes), threeVariables());
        else if (parser == "coordinates")
            parseCoordinates(memoryBytes(bytes), threeVariables());
        else
            evaluate(findFormat("model." + std::string(parser))
                         ->read(memoryBytes(parser == "h5" ? asOpenGm(bytes) : bytes), {}, {})
                         .model);
        return true;
    } catch (const InputError&) {
        return false;
    }
}

} // namespace tightrope::testing
