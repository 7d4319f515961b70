#pragma once

#include "core/worker/message.h"

namespace tightrope
{

/// Opens the file and each of its datasets, tells whether that crashed, never ended or found damage, and ends the
/// process.
[[noreturn]] void tryHdf5(Message& message);

} // namespace tightrope
