#include "core/io/hdf5/hdf5_lock.h"

#include <hdf5.h>

namespace tightrope
{
namespace
{

std::recursive_mutex& libraryMutex()
{
    static std::recursive_mutex mutex;
    return mutex;
}

} // namespace

// A handler that was set through the library's first interface cannot be read through the second, and is left alone.
Hdf5Lock::Hdf5Lock()
    : m_lock(libraryMutex())
{
    unsigned isCurrent = 0;
    if (H5Eauto_is_v2(H5E_DEFAULT, &isCurrent) >= 0 && isCurrent != 0
        && H5Eget_auto2(H5E_DEFAULT, &m_handler, &m_handlerData) >= 0 && m_handler)
        H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

Hdf5Lock::~Hdf5Lock()
{
    if (m_handler)
        H5Eset_auto2(H5E_DEFAULT, m_handler, m_handlerData);
}

} // namespace tightrope
