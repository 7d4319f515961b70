// The worker program. Tightrope starts it and talks to it; see core/worker/worker.h.
#include "app/worker/connection.h"
#include "app/worker/hdf5_trial.h"
#include "app/worker/programs.h"

#include <cstdio>
#include <fstream>
#include <optional>
#include <poll.h>
#include <thread>
#include <unistd.h>

namespace
{

/// The parent's end closes however the parent dies. But a fork of the parent could hold it open, so the parent's
/// number is watched too. A death signal would not do: it comes when the thread that started this process ends.
[[noreturn]] void endWithParent(int parent)
{
    for (pollfd connection{tightrope::workerDescriptor, 0, 0}; getppid() == parent && poll(&connection, 1, 100) <= 0;) {
    }
    _exit(0);
}

} // namespace

int main(int argc, char** argv)
{
    using namespace tightrope;
    const int parent = argc == 2 ? std::atoi(argv[1]) : 0;
    if (parent <= 0) {
        std::fputs("tightrope-worker: this program is started by Tightrope, and has no use on its own\n", stderr);
        return 2;
    }
    std::thread(endWithParent, parent).detach();
    // If memory runs out, the kernel should take this process, and leave the parent its result.
    std::ofstream("/proc/self/oom_score_adj") << 1000;
    reply(Message(Topic::Hello, workerProtocol));
    try {
        for (std::optional<Program> program;;) {
            Message message = receive();
            if (message.topic == Topic::TryHdf5)
                tryHdf5(message);
            if (message.topic == Topic::LoadLp)
                program.emplace(message);
            else
                program.value().handle(message);
        }
    } catch (...) {
        _exit(1);
    }
}
