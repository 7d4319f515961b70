#pragma once

#include <functional>
#include <string>
#include <vector>

// Command lines as plain data, so that one file alone pays for compiling the parser.
namespace tightrope
{

enum ExitCode { ExitDone = 0, ExitFailure = 1, ExitBadInput = 2, ExitCutShort = 3 };

struct Argument {
    enum class Count { Optional, Required, Any, OneOrMore };

    /// With two dashes for an option, without for a positional argument.
    std::string name;
    /// What the value is called in the help; empty for a flag.
    std::string value;
    std::string help;
    /// May throw InputError.
    std::function<void(const std::string&)> take;
    Count count = Count::Optional;
};

using Arguments = std::vector<Argument>;

Argument flag(std::string name, std::string help, bool& target);
Argument textOption(std::string name, std::string value, std::string help, std::string& target);
Argument positional(std::string name, std::string help, std::string& target);
Argument wholeOption(const std::string& name, std::string help, int minimum, int maximum,
                     std::function<void(int)> take);
Arguments operator+(Arguments first, const Arguments& second);

struct Command {
    std::string name;
    std::string help;
    Arguments arguments;
    /// Returns the exit code.
    std::function<int()> run;
};

/// Parses, runs the program or the chosen subcommand, and turns errors into a message and an exit code.
int runProgram(const Command& program, const std::vector<Command>& subcommands, int argc, const char* const* argv);

} // namespace tightrope
