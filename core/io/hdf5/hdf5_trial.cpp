#include "core/io/hdf5/hdf5_trial.h"

#include "core/support/input_error.h"
#include "core/support/limits.h"
#include "core/worker/worker.h"

namespace tightrope
{
namespace
{

/// A trial that spins gives its verdict sooner. One that takes this long is waiting, as for a slow disk.
constexpr double waitingSeconds = 30;

} // namespace

std::string tryHdf5InWorker(const std::filesystem::path& path, const std::string& image, const ReadProgress& progress)
{
    const std::string unchecked = ", so this HDF5 file is read without a check for damage";
    Limits limits({}, waitingSeconds, std::numeric_limits<double>::infinity());
    if (progress)
        limits.setHeartbeat([&progress] { progress(0); });
    try {
        // A name such as /dev/stdin means something else to the worker.
        std::error_code ignored;
        Worker worker;
        worker.send(Message(Topic::TryHdf5,
                            path.empty() ? std::string() : std::filesystem::canonical(path, ignored).string(), image),
                    limits);
        if (worker.receive(limits).take<bool>())
            throw InputError("the structure of this HDF5 file is damaged");
        return {};
    } catch (const BackendFailure& failure) {
        return failure.what() + unchecked;
    } catch (const Stopped&) {
        if (limits.reason() != StopReason::Time)
            throw;
        return "the worker did not answer in time" + unchecked;
    }
}

} // namespace tightrope
