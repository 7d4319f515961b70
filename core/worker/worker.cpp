#include "core/worker/worker.h"

#include "core/support/limits.h"

#include <array>
#include <csignal>
#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#include <utility>

namespace tightrope
{
namespace
{

namespace fs = std::filesystem;

constexpr int pollMilliseconds = 5;
constexpr std::size_t maxMessageBytes = std::size_t{16} << 30;

/// Returns an error number. Unlike fork, posix_spawn runs none of the host's code in the child, and copies no memory.
int spawn(const std::string& program, int connection, int& pid)
{
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, connection, workerDescriptor);
    for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        posix_spawn_file_actions_addopen(&files, descriptor, "/dev/null", O_RDWR, 0);
    posix_spawn_file_actions_addclosefrom_np(&files, workerDescriptor + 1);

    // Its own group keeps the terminal's Ctrl-C away from it: stopping it is the parent's decision.
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigset_t signals;
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&attributes, &signals);
    sigfillset(&signals);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);

    // Clp links a BLAS, which may otherwise start a thread for each core. The first setting of a name counts.
    std::string oneThread = "OPENBLAS_NUM_THREADS=1";
    std::vector<char*> environment{oneThread.data()};
    for (char** setting = environ; setting && *setting; ++setting)
        environment.push_back(*setting);
    environment.push_back(nullptr);
    std::string name = program;
    std::string parent = std::to_string(getpid());
    const std::array<char*, 3> arguments{name.data(), parent.data(), nullptr};
    const int error = posix_spawn(&pid, program.c_str(), &files, &attributes, arguments.data(), environment.data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return error;
}

} // namespace

fs::path workerProgram()
{
    if (const char* chosen = std::getenv("TIGHTROPE_WORKER"); chosen && *chosen)
        return chosen;
    Dl_info symbol;
    link_map* module = nullptr;
    dladdr1(reinterpret_cast<void*>(&workerProgram), &symbol, reinterpret_cast<void**>(&module), RTLD_DL_LINKMAP);
    const bool isLibrary = module && *module->l_name;
    std::error_code ignored;
    const fs::path folder =
        fs::weakly_canonical(isLibrary ? fs::path(module->l_name) : fs::read_symlink("/proc/self/exe", ignored),
                             ignored)
            .parent_path();
    // The Python package brings its own.
    if (isLibrary && fs::exists(folder / "tightrope-worker", ignored))
        return folder / "tightrope-worker";
    const fs::path fromLibrary = WORKER_FROM_LIBRARY;
    const fs::path fromProgram = WORKER_FROM_PROGRAM;
    return (folder / (isLibrary ? fromLibrary : fromProgram)).lexically_normal();
}

void Worker::wake()
{
    if (m_connection >= 0)
        return;
    // A pair of sockets is a pipe in each direction, and writing to a dead one raises no SIGPIPE in the host.
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
        throw BackendFailure("the worker could not be started (" + std::generic_category().message(errno) + ")");
    m_connection = ends[0];
    m_hasGreeted = false;
    const std::string program = workerProgram();
    const int error = spawn(program, ends[1], m_pid);
    close(ends[1]);
    if (error != 0) {
        m_pid = -1;
        kill();
        throw BackendFailure("the worker " + program + " could not be started ("
                             + std::generic_category().message(error) + ")");
    }
}

void Worker::start(const Limits& limits)
{
    wake();
    if (std::exchange(m_hasGreeted, true))
        return;
    if (Message hello = receive(limits);
        hello.topic != Topic::Hello || hello.content.size() != sizeof(int) || hello.take<int>() != workerProtocol) {
        kill();
        throw BackendFailure("the worker " + workerProgram().string() + " is of another release");
    }
}

void Worker::kill()
{
    // In a host that ignores SIGCHLD, the number of a worker that has hung up may already be another process's.
    if (pollfd state{m_connection, 0, 0}; m_pid > 0 && poll(&state, 1, 0) <= 0)
        ::kill(m_pid, SIGKILL);
    if (m_connection >= 0)
        close(std::exchange(m_connection, -1));
    while (m_pid > 0 && waitpid(m_pid, nullptr, 0) < 0 && errno == EINTR) { }
    m_pid = -1;
}

void Worker::mourn()
{
    kill();
    throw BackendFailure("the worker ended without an answer");
}

void Worker::await(short event, const Limits& limits)
{
    try {
        pollfd waiting{m_connection, event, 0};
        do
            limits.throwIfReached();
        while (poll(&waiting, 1, pollMilliseconds) <= 0);
    } catch (...) {
        kill();
        throw;
    }
}

void Worker::write(const void* bytes, std::size_t size, const Limits& limits)
{
    for (std::size_t done = 0; done < size;) {
        await(POLLOUT, limits);
        const ssize_t count =
            ::send(m_connection, static_cast<const char*>(bytes) + done, size - done, MSG_NOSIGNAL | MSG_DONTWAIT);
        if (count < 0 && errno != EAGAIN && errno != EINTR)
            mourn();
        done += std::max<ssize_t>(count, 0);
    }
}

void Worker::read(void* bytes, std::size_t size, const Limits& limits)
{
    for (std::size_t done = 0; done < size;) {
        await(POLLIN, limits);
        const ssize_t count = recv(m_connection, static_cast<char*>(bytes) + done, size - done, MSG_DONTWAIT);
        if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR))
            mourn();
        done += std::max<ssize_t>(count, 0);
    }
}

void Worker::send(const Message& message, const Limits& limits)
{
    limits.throwIfReached();
    start(limits);
    const Message::Header header{message.topic, 0, message.content.size()};
    write(&header, sizeof header, limits);
    write(message.content.data(), message.content.size(), limits);
}

Message Worker::receive(const Limits& limits)
{
    Message::Header header{};
    if (m_connection < 0)
        mourn();
    read(&header, sizeof header, limits);
    if (header.size > maxMessageBytes)
        mourn();
    Message message(header.topic);
    message.content.resize(header.size);
    read(message.content.data(), header.size, limits);
    return message;
}

std::shared_ptr<Worker> WorkerPool::borrow()
{
    const std::lock_guard lock(m_mutex);
    if (m_idle.empty())
        m_idle.push_back(m_all.emplace_back(std::make_unique<Worker>()).get());
    Worker* worker = m_idle.back();
    m_idle.pop_back();
    return {worker, [this](Worker* returned) {
                const std::lock_guard returning(m_mutex);
                m_idle.push_back(returned);
            }};
}

} // namespace tightrope
