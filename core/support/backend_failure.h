#pragma once

#include <stdexcept>

namespace tightrope
{

/// An outside program is missing, has died, or has given an answer that does not check out.
class BackendFailure : public std::runtime_error
{
public:
    using std::runtime_error::runtime_error;
};

} // namespace tightrope
