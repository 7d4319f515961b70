#pragma once

#include "core/support/input_error.h"

#include <filesystem>

namespace tightrope
{

/// Puts the file's name in front of any InputError, and turns a lack of memory into one.
template <class Work>
auto namingFile(const std::filesystem::path& path, Work work)
{
    try {
        return work();
    } catch (const InputError& error) {
        throw error.at(path.string());
    } catch (const std::bad_alloc&) {
        throw InputError(path.string() + ": there is not enough memory for this file");
    }
}

} // namespace tightrope
