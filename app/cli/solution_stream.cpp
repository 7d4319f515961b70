#include "app/cli/solution_stream.h"

#include "core/run/result_json.h"

#include <fmt/core.h>

namespace tightrope
{

int writeSolutions(const Labeling& optimum, const AlternativeList& list, const Limits& limits, const TextSink& sink)
{
    // Most of each labeling is the optimum's, so that is formatted once. Each label has a comma before it.
    std::string labels;
    std::vector<std::size_t> starts{0};
    for (const Label label : optimum)
        starts.push_back((labels += fmt::format(",{}", label)).size());

    sink("[");
    std::string text;
    const int written = forEachInTime(list, optimum.size(), limits, [&](const Alternative& entry) {
        text.clear();
        std::size_t copied = 0;
        for (const auto& [variable, label] : entry.changes) {
            text.append(labels, copied, starts[variable] - copied) += fmt::format(",{}", label);
            copied = starts[variable + 1];
        }
        text.append(labels, copied);
        sink(fmt::format(R"({}{{"energy":{},"excess":{},"proved":{},"labeling":[)",
                         &entry == list.entries.data() ? "" : ",", jsonText(entry.energy), jsonText(entry.excess),
                         entry.isProved));
        sink(std::string_view(text).substr(optimum.empty() ? 0 : 1));
        sink("]}");
    });
    sink("]");
    return written;
}

} // namespace tightrope
