#include "core/support/child_process.h"

#include "core/support/limits.h"

#include <array>
#include <csignal>
#include <fcntl.h>
#include <poll.h>
#include <sstream>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <system_error>
#include <unistd.h>
#include <utility>

namespace tightrope
{
namespace
{

constexpr int pollMilliseconds = 5;

template <class Result>
Result checked(Result result)
{
    if (result < 0)
        throw std::system_error(errno, std::generic_category());
    return result;
}

struct Descriptor {
    int value;

    ~Descriptor()
    {
        if (value >= 0)
            close(value);
    }
};

} // namespace

std::string findProgram(const std::string& name)
{
    if (name.find('/') != std::string::npos)
        return access(name.c_str(), X_OK) == 0 ? name : "";
    const char* path = std::getenv("PATH");
    std::istringstream folders(path ? path : "");
    for (std::string folder; std::getline(folders, folder, ':');)
        if (!folder.empty() && access(folder.append("/").append(name).c_str(), X_OK) == 0)
            return folder;
    return "";
}

ChildProcess::ChildProcess(const std::vector<std::string>& command, std::string_view input, bool withErrors)
{
    const std::string program = findProgram(command[0]);
    if (program.empty())
        throw std::system_error(ENOENT, std::generic_category());
    std::vector<char*> arguments;
    arguments.reserve(command.size() + 1);
    for (const std::string& word : command)
        arguments.push_back(const_cast<char*>(word.c_str()));
    arguments.push_back(nullptr);

    // A file in memory has no name to clean up, and cannot block or raise SIGPIPE as a pipe can.
    const Descriptor inputFile{checked(memfd_create("input", MFD_CLOEXEC))};
    while (!input.empty())
        input.remove_prefix(checked(write(inputFile.value, input.data(), input.size())));
    checked(lseek(inputFile.value, 0, SEEK_SET));
    const Descriptor nowhere{checked(open("/dev/null", O_WRONLY | O_CLOEXEC))};
    std::array<int, 2> ends{};
    checked(pipe2(ends.data(), O_CLOEXEC));
    Descriptor readEnd{ends[0]};
    const Descriptor writeEnd{ends[1]};

    const pid_t parent = getpid();
    m_pid = checked(fork());
    if (m_pid == 0) {
        // Its own group keeps the terminal's Ctrl-C away from it: stopping it is the parent's decision.
        setpgid(0, 0);
        sigset_t none;
        sigemptyset(&none);
        sigprocmask(SIG_SETMASK, &none, nullptr);
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (getppid() == parent && dup2(inputFile.value, STDIN_FILENO) >= 0 && dup2(writeEnd.value, STDOUT_FILENO) >= 0
            && dup2(withErrors ? writeEnd.value : nowhere.value, STDERR_FILENO) >= 0)
            execv(program.c_str(), arguments.data());
        _exit(127);
    }
    m_output = std::exchange(readEnd.value, -1);
}

ChildProcess::~ChildProcess()
{
    m_outputEnded = false;
    if (m_pid > 0)
        finish();
    close(m_output);
}

ChildProcess::Ending ChildProcess::finish()
{
    if (!m_outputEnded) {
        kill(-m_pid, SIGKILL);
        kill(m_pid, SIGKILL);
    }
    int status = 0;
    rusage usage{};
    while (wait4(m_pid, &status, 0, &usage) < 0 && errno == EINTR) { }
    m_pid = -1;
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, WIFSIGNALED(status) ? WTERMSIG(status) : -1,
            static_cast<double>(usage.ru_maxrss) / 1024};
}

std::optional<std::string> ChildProcess::readLine(const Limits& limits)
{
    while (true) {
        if (const std::size_t end = m_pending.find('\n'); end != std::string::npos) {
            std::string line = m_pending.substr(0, end);
            m_pending.erase(0, end + 1);
            return line;
        }
        if (limits.reached())
            return std::nullopt;
        pollfd waiting{m_output, POLLIN, 0};
        if (poll(&waiting, 1, pollMilliseconds) <= 0)
            continue;
        std::array<char, 16384> buffer{};
        const ssize_t count = read(m_output, buffer.data(), buffer.size());
        if (count > 0)
            m_pending.append(buffer.data(), count);
        m_outputEnded = count == 0 || (count < 0 && errno != EINTR);
        if (m_outputEnded)
            return std::nullopt;
    }
}

} // namespace tightrope
