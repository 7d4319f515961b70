#pragma once

#include <cstdint>
#include <mutex>

namespace tightrope
{

/// Held around every call into the HDF5 library, which may have been built for one thread. It also keeps the library
/// from printing errors, and then gives the host program its own error handler back.
class Hdf5Lock
{
public:
    Hdf5Lock();
    ~Hdf5Lock();

private:
    std::lock_guard<std::recursive_mutex> m_lock;
    int (*m_handler)(std::int64_t, void*) = nullptr;
    void* m_handlerData = nullptr;
};

} // namespace tightrope
