#pragma once

#include <cstdint>
#include <mutex>
#include <string>

namespace tightrope
{

/// Above what deflate can reach. A dataset that claims more has not stored its values.
constexpr int maxCompressionRatio = 1100;

/// Held around every call into the HDF5 library, so that a forked child never inherits the library in mid-call.
std::unique_lock<std::recursive_mutex> lockHdf5();

/// The library trusts parts of a file's structure, and dies of some damage there. This opens the file and each of its
/// datasets in a child process, and returns whether that crashed, never ended or found damage. False if the trial could
/// not be made.
bool failsHdf5Trial(const std::string& name, std::int64_t accessList);

} // namespace tightrope
