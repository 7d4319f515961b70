#include "core/io/hdf5_trial.h"

#include <cerrno>
#include <csignal>
#include <hdf5.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#include <vector>

namespace tightrope
{
namespace
{

constexpr rlim_t spinningSeconds = 5;
/// A child that is merely waiting, as on a slow disk, ends after this long with no verdict.
constexpr unsigned waitingSeconds = 10;
/// A larger dataset is opened but not read, since its first value may need all of it unpacked.
constexpr hsize_t maxReadBytes = 1 << 20;

// Nothing is closed, since the child ends right after.
herr_t tryDataset(hid_t file, const char* name, const H5L_info_t* link, void* /*data*/)
{
    const hid_t dataset = link->type == H5L_TYPE_HARD ? H5Dopen2(file, name, H5P_DEFAULT) : -1;
    if (dataset < 0)
        return 0;
    const hid_t type = H5Dget_type(dataset);
    const hid_t space = H5Dget_space(dataset);
    const hid_t layout = H5Dget_create_plist(dataset);
    if (H5Pget_external_count(layout) != 0 || H5Pget_layout(layout) == H5D_VIRTUAL
        || H5Dget_storage_size(dataset) > maxReadBytes || H5Tget_size(type) > maxReadBytes
        || H5Sget_simple_extent_npoints(space) < 1)
        return 0;
    const std::vector<hsize_t> first(H5S_MAX_RANK);
    H5Sselect_elements(space, H5S_SELECT_SET, 1, first.data());
    std::vector<char> value(H5Tget_size(type) + sizeof(double));
    const bool isNumber = H5Tget_class(type) == H5T_INTEGER || H5Tget_class(type) == H5T_FLOAT;
    if (H5Sget_select_npoints(space) == 1)
        H5Dread(dataset, isNumber ? H5T_NATIVE_DOUBLE : type, H5Screate(H5S_SCALAR), space, H5P_DEFAULT, value.data());
    return 0;
}

[[noreturn]] void runTrial(const std::string& name, hid_t accessList)
{
    // The parent's crash handlers and a core dump would report what is an expected outcome here.
    for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGALRM})
        std::signal(signal, SIG_DFL);
    prctl(PR_SET_DUMPABLE, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    close(STDERR_FILENO);
    const rlimit processorTime{spinningSeconds, spinningSeconds};
    setrlimit(RLIMIT_CPU, &processorTime);
    alarm(waitingSeconds);
    H5Lvisit(H5Fopen(name.c_str(), H5F_ACC_RDONLY, accessList), H5_INDEX_NAME, H5_ITER_INC, tryDataset, nullptr);
    _exit(0);
}

} // namespace

std::unique_lock<std::recursive_mutex> lockHdf5()
{
    static std::recursive_mutex mutex;
    return std::unique_lock(mutex);
}

bool crashesHdf5(const std::string& name, std::int64_t accessList)
{
    auto lock = lockHdf5();
    const pid_t child = fork();
    if (child == 0)
        runTrial(name, accessList);
    lock.unlock();
    int status = 0;
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) { }
    return WIFSIGNALED(status) && WTERMSIG(status) != SIGALRM;
}

} // namespace tightrope
