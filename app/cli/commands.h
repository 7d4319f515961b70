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

} // namespace tightrope
