#include "app/common/interrupts.h"

#include "app/common/arguments.h"
#include "core/support/limits.h"

#include <csignal>
#include <cstdlib>

namespace tightrope
{

Interrupts::Interrupts()
{
    sigset_t signals;
    sigemptyset(&signals);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP})
        sigaddset(&signals, signal);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
    m_listener = std::jthread([this, signals](const std::stop_token& closing) {
        Stopwatch sinceFirst;
        for (int signal = 0; sigwait(&signals, &signal) == 0 && !closing.stop_requested();) {
            // timeout(1) signals the process and then its group, which is one request.
            if (m_requested.request_stop())
                sinceFirst = {};
            else if (sinceFirst.seconds() > 0.5)
                std::_Exit(ExitCutShort);
        }
    });
}

Interrupts::~Interrupts()
{
    m_listener.request_stop();
    pthread_kill(m_listener.native_handle(), SIGHUP);
}

} // namespace tightrope
