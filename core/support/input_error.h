#pragma once

#include <stdexcept>

namespace tightrope
{

/// A fault in what the user supplied. The message is ready to be shown.
class InputError : public std::runtime_error
{
public:
    using std::runtime_error::runtime_error;
};

} // namespace tightrope
