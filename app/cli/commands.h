#pragma once

#include "app/common/arguments.h"

namespace tightrope
{

class Console;

Command solveCommand(Console& console);
Command infoCommand(Console& console);
Command evaluateCommand(Console& console);
Command convertCommand(Console& console);
Command generateCommand(Console& console);

Command explainCommand(Console& console);
Command verifyCommand(Console& console);
Command batchCommand(Console& console);
Command sweepCommand(Console& console);
Command reportCommand(Console& console);

} // namespace tightrope
