#pragma once

#include <stop_token>
#include <thread>

namespace tightrope
{

/// Turns Ctrl-C, SIGTERM and SIGHUP into a request to stop. A second one ends the program at once.
/// Create it before any other thread, since threads inherit which signals are blocked.
class Interrupts
{
public:
    Interrupts();
    ~Interrupts();

    std::stop_token token() const { return m_requested.get_token(); }

private:
    std::stop_source m_requested;
    std::jthread m_listener;
};

} // namespace tightrope
