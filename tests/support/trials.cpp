#include "tests/support/trials.h"

#include "core/run/solve.h"

#include <QString>
#include <algorithm>

namespace tightrope::testing
{

int seeds(int usual)
{
    const double factor = qEnvironmentVariable("TIGHTROPE_SEEDS", "1").toDouble();
    return factor > 0 ? static_cast<int>(std::ceil(usual * factor)) : usual;
}

SavedRun runOn(const Model& model, const std::filesystem::path& path, const Options& options)
{
    SavedRun run;
    run.source.path = path;
    run.fingerprint = fingerprintOf(path);
    run.variables = model.variableCount();
    run.outline = outlineOf(model);
    run.options = options;
    run.trace = Trace(run.variables);
    run.result = solve(model, options, &run.trace);
    run.trace.finish(1);
    run.includeProof();
    return run;
}

} // namespace tightrope::testing
