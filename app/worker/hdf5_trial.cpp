
#include "app/worker/hdf5_trial.h"

#include "app/worker/connection.h"
#include "core/io/hdf5/hdf5_trial.h"

#include <algorithm>
#include <array>
#include <csignal>
#include <hdf5.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>
#include <vector>
#include <zlib.h>

namespace tightrope
{
namespace
{

constexpr rlim_t spinningSeconds = 5;

/// A larger chunk or text is not read twice.
constexpr hsize_t maxReadBytes = 1 << 20;
/// Finding a chunk takes time in proportion to its number.
constexpr hsize_t maxChunksChecked = 256;

/// Any other signal comes from outside, and says nothing about the file.
constexpr std::array crashSignals{SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGXCPU};

[[noreturn]] void endWithVerdict(bool isDamaged)
{
    replyWithFlag(Topic::Hdf5Tried, isDamaged);
    _exit(0);
}

bool inflatesTo(hid_t dataset, hsize_t offset, hsize_t storedBytes, hsize_t bytes)
{
    std::vector<Bytef> packed(storedBytes);
    std::vector<Bytef> plain(bytes);
    std::uint32_t skippedFilters = 0;
    uLongf length = bytes;
    return H5Dread_chunk(dataset, H5P_DEFAULT, &offset, &skippedFilters, packed.data()) >= 0
        && uncompress(plain.data(), &length, packed.data(), packed.size()) != Z_DATA_ERROR && length == bytes;
}

/// The library reads past the end of a chunk that is shorter than the layout says, which need not even crash.
bool hasShortChunk(hid_t dataset, hid_t type, hid_t space, hid_t layout)
{
    hsize_t length = 0;
    if (H5Pget_layout(layout) != H5D_CHUNKED || H5Pget_chunk(layout, 1, &length) != 1
        || H5Sget_simple_extent_ndims(space) != 1)
        return false;
    bool deflated = false;
    for (int index = 0; index < H5Pget_nfilters(layout); ++index) {
        const H5Z_filter_t filter = H5Pget_filter2(layout, index, nullptr, nullptr, nullptr, 0, nullptr, nullptr);
        if (filter != H5Z_FILTER_DEFLATE && filter != H5Z_FILTER_SHUFFLE && filter != H5Z_FILTER_FLETCHER32)
            return false;
        deflated = deflated || filter == H5Z_FILTER_DEFLATE;
    }
    const hsize_t bytes = length * H5Tget_size(type);
    hsize_t count = 0;
    H5Dget_num_chunks(dataset, space, &count);
    for (hsize_t index = 0; index < std::min(count, maxChunksChecked); ++index) {
        std::array<hsize_t, H5S_MAX_RANK> offset{};
        unsigned skippedFilters = 0;
        hsize_t stored = 0;
        H5Dget_chunk_info(dataset, space, index, offset.data(), &skippedFilters, nullptr, &stored);
        if (stored >= bytes)
            continue;
        if (!deflated || skippedFilters != 0 || bytes > maxCompressionRatio * stored)
            return true;
        if (index == 0 && stored <= maxReadBytes && !inflatesTo(dataset, offset[0], stored, bytes))
            return true;
    }
    return false;
}

// Nothing is closed, since the process ends right after.
herr_t tryDataset(hid_t file, const char* name, const H5L_info_t* link, void* /*data*/)
{
    const hid_t dataset = link->type == H5L_TYPE_HARD ? H5Dopen2(file, name, H5P_DEFAULT) : -1;
    if (dataset < 0)
        return 0;
    const hid_t type = H5Dget_type(dataset);
    const hid_t space = H5Dget_space(dataset);
    const hid_t layout = H5Dget_create_plist(dataset);
    if (H5Pget_external_count(layout) != 0 || H5Pget_layout(layout) == H5D_VIRTUAL || H5Tget_size(type) > maxReadBytes)
        return 0;
    H5Dget_storage_size(dataset);
    std::vector<char> value(H5Tget_size(type) + sizeof(double), 'U');
    if (H5Tget_class(type) == H5T_INTEGER || H5Tget_class(type) == H5T_FLOAT) {
        if (hasShortChunk(dataset, type, space, layout))
            endWithVerdict(true);
        H5Tconvert(type, H5T_NATIVE_DOUBLE, 1, value.data(), nullptr, H5P_DEFAULT);
    } else if (H5Tget_class(type) == H5T_STRING && H5Sget_simple_extent_npoints(space) == 1) {
        H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, value.data());
    }
    return 0;
}

/// A crash is a verdict, so it has to be sent. The handler has a stack of its own, since a cycle of groups overflows
/// the usual one.
void reportCrashes()
{
    static std::array<char, 1 << 16> memory;
    const stack_t stack{memory.data(), 0, memory.size()};
    sigaltstack(&stack, nullptr);
    struct sigaction action = {};
    action.sa_handler = [](int) { endWithVerdict(true); };
    action.sa_flags = SA_ONSTACK;
    for (const int signal : crashSignals)
        sigaction(signal, &action, nullptr);
    prctl(PR_SET_DUMPABLE, 0);
    const rlimit processorTime{spinningSeconds, spinningSeconds + 1};
    setrlimit(RLIMIT_CPU, &processorTime);
}

} // namespace

void tryHdf5(Message& message)
{
    const auto path = message.take<std::string>();
    auto image = message.take<std::string>();
    reportCrashes();
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_file_locking(access, false, true);
    if (path.empty()) {
        H5Pset_fapl_core(access, 1 << 20, false);
        H5Pset_file_image(access, image.data(), image.size());
    }
    const hid_t file = H5Fopen(path.empty() ? "/dev/null/image" : path.c_str(), H5F_ACC_RDONLY, access);
    H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, tryDataset, nullptr);
    endWithVerdict(false);
}

} // namespace tightrope
