#include "core/io/formats/uai/uai.h"
#include "core/io/text/text_writer.h"
#include "core/support/input_error.h"

#include <cmath>

namespace tightrope
{
namespace
{

double entryFor(double energy, Values values)
{
    if (values == Values::Energies)
        return energy;
    // toulbar2 does not read -inf.
    if (values == Values::Logs)
        return 0 - std::min(energy, forbiddenThreshold);
    const double weight = std::exp(-energy);
    if (energy < forbidden && !std::isnormal(weight))
        throw InputError(fmt::format("the energy {} would {} as a weight; write .LG instead", energy,
                                     energy > 0 ? "underflow" : "overflow"));
    return weight;
}

WriteNotes write(const Model& model, Values values, Values usual, const TextSink& sink)
{
    TextWriter out(sink);
    out.print("MARKOV\n{}\n{}\n{}\n", model.variableCount(), fmt::join(model.labelCounts(), " "), model.factorCount());
    for (int factor = 0; factor < model.factorCount(); ++factor)
        out.print("{} {}\n", model.scope(factor).size(), fmt::join(model.scope(factor), " "));
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        std::vector<double> entries = model.function(factor).expanded();
        for (double& entry : entries)
            entry = entryFor(entry, values);
        out.print("\n{}\n{}\n", entries.size(), fmt::join(entries, " "));
    }
    out.flush();
    return values == usual ? WriteNotes() : WriteNotes{"read this file with --values " + valuesName(values)};
}

} // namespace

WriteNotes writeUai(const Model& model, const WriteOptions& options, const TextSink& sink)
{
    return write(model, options.values.value_or(Values::Weights), Values::Weights, sink);
}

WriteNotes writeLg(const Model& model, const WriteOptions& options, const TextSink& sink)
{
    return write(model, options.values.value_or(Values::Logs), Values::Logs, sink);
}

} // namespace tightrope
