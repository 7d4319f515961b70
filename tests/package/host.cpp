// An awkward host for the library: it ignores SIGCHLD, has an HDF5 error handler, and uses HDF5 on another thread.
// Usage: host MODEL.h5 [DAMAGED.h5...]
#include <tightrope/tightrope.h>

#include <csignal>
#include <hdf5.h>
#include <iostream>
#include <thread>

namespace
{

herr_t countError(hid_t /*stack*/, void* count)
{
    ++*static_cast<int*>(count);
    return 0;
}

bool isRefusedAsDamaged(const char* path)
{
    try {
        tightrope::Problem::read(path);
        return false;
    } catch (const std::runtime_error& error) {
        return std::string(error.what()).find("structure of this HDF5 file is damaged") != std::string::npos;
    }
}

int fail(const std::string& fault)
{
    std::cerr << fault << '\n';
    return 1;
}

} // namespace

int main(int argc, char** argv)
{
    std::signal(SIGCHLD, SIG_IGN);
    int errors = 0;
    H5Eset_auto2(H5E_DEFAULT, countError, &errors);
    const std::jthread busy([](const std::stop_token& stop) {
        while (!stop.stop_requested())
            H5Pclose(H5Pcreate(H5P_FILE_ACCESS));
    });
    for (int turn = 0; turn < 10; ++turn) {
        if (tightrope::Problem::read(argv[1]).variableCount() == 0)
            return fail("the model is empty");
        for (int index = 2; index < argc; ++index)
            if (!isRefusedAsDamaged(argv[index]))
                return fail(std::string(argv[index]) + " went unchecked");
    }
    const tightrope::Solution solution =
        tightrope::Problem::read(argv[1]).solve({.options = {{"method", "dclp"}, {"exact", "cbc"}}});
    if (solution.status != "optimal" || !solution.warnings.empty())
        return fail("the worker was not found");
    if (errors > 0)
        return fail("the library's errors reached the host's handler");
    H5Fopen("/dev/null/absent", H5F_ACC_RDONLY, H5P_DEFAULT);
    return errors == 1 ? 0 : fail("the host's error handler is gone");
}
