#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/cli/heap.h"
#include "app/common/interrupts.h"

#include <csignal>

int main(int argc, char** argv)
{
    using namespace tightrope;
    prepareHeap();
    // A full quota should be an error message, not a core dump.
    std::signal(SIGXFSZ, SIG_IGN);
    const Interrupts interrupts;
    Console console(interrupts.token());
    std::vector<Command> commands{
        solveCommand(console),    infoCommand(console),    evaluateCommand(console), convertCommand(console),
        generateCommand(console), explainCommand(console), verifyCommand(console),   batchCommand(console),
        sweepCommand(console),    reportCommand(console),
    };
    for (Command& command : commands)
        command.arguments = command.arguments + console.arguments();
    try {
        return runProgram(
            {"tightrope", "Finds the provably best labeling of a discrete graphical model.", console.arguments(), {}},
            commands, argc, argv);
    } catch (const Stopped&) {
        console.warn(console.interrupted.stop_requested() ? "interrupted" : "the memory limit was reached");
        return ExitCutShort;
    }
}
