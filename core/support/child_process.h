#pragma once

#include <optional>
#include <string>
#include <vector>

namespace tightrope
{

class Limits;

/// A program whose standard output is read line by line. It is killed when this object or its thread ends, however
/// that happens, and it leaves no file behind.
class ChildProcess
{
public:
    /// `command` starts with the program, which is looked up in PATH. Standard error is dropped, unless asked for.
    /// Throws std::system_error if it cannot start.
    ChildProcess(const std::vector<std::string>& command, std::string_view input, bool withErrors = false);
    ~ChildProcess();
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;

    /// Nothing once the output has ended or a limit is reached.
    std::optional<std::string> readLine(const Limits& limits);

    struct Ending {
        /// One of these is set; the other is -1.
        int exitCode;
        int signal;
        double peakMegabytes;
    };
    /// Kills the program if its output has not ended, and waits for it.
    Ending finish();

private:
    int m_pid = -1;
    int m_output = -1;
    bool m_outputEnded = false;
    std::string m_pending;
};

/// The program's path, looked up in PATH unless it has a slash. Empty if there is no such program.
std::string findProgram(const std::string& name);

} // namespace tightrope
