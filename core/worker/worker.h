#pragma once

#include "core/support/backend_failure.h"
#include "core/worker/message.h"

#include <filesystem>
#include <memory>
#include <mutex>

// Clp, CBC and the first look at an HDF5 file run in a program of their own, app/worker. That keeps their licences,
// their static state and their crashes out of this process, and lets any of them be cancelled at once by a kill.
namespace tightrope
{

class Limits;

/// TIGHTROPE_WORKER if that is set, else its place beside the program or library that holds this code.
std::filesystem::path workerProgram();

/// One worker process. It starts with the first message, and again after it has ended; it never outlives this object
/// or this process. For one thread at a time.
class Worker
{
public:
    Worker() = default;
    ~Worker() { kill(); }
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;

    /// Both throw BackendFailure if the worker is missing or dies. At a limit they kill it, and throw Stopped.
    void send(const Message& message, const Limits& limits);
    Message receive(const Limits& limits);

    /// Starts it without waiting, so that it loads while the caller prepares its work. Throws BackendFailure.
    void wake();
    void kill();

private:
    void start(const Limits& limits);
    void await(short event, const Limits& limits);
    void write(const void* bytes, std::size_t size, const Limits& limits);
    void read(void* bytes, std::size_t size, const Limits& limits);
    [[noreturn]] void mourn();

    int m_pid = -1;
    int m_connection = -1;
    bool m_hasGreeted = false;
};

/// Lends workers to the threads of one run, and keeps them for the next loan.
class WorkerPool
{
public:
    /// It comes back when the last copy is gone, which must be before the pool ends.
    std::shared_ptr<Worker> borrow();

private:
    std::mutex m_mutex;
    std::vector<std::unique_ptr<Worker>> m_all;
    std::vector<Worker*> m_idle;
};

} // namespace tightrope
