#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace tightrope
{

/// A way out of an error. The command line prints the advice; the window, which has no flags, asks for a value.
struct Remedy {
    std::string advice;
    /// The option of reading that would help, without its dashes, and what it could be. Both may be empty.
    std::string option = {};
    std::vector<std::string> values = {};
};

/// A fault in what the user supplied. The message is ready to be shown.
class InputError : public std::runtime_error
{
public:
    using std::runtime_error::runtime_error;
    InputError(const std::string& cause, Remedy remedy)
        : std::runtime_error(remedy.advice.empty() ? cause : cause + "; " + remedy.advice)
        , m_remedy(std::move(remedy))
    {
    }

    /// The message without the advice.
    std::string cause() const
    {
        const std::string message = what();
        return m_remedy.advice.empty() ? message : message.substr(0, message.rfind("; " + m_remedy.advice));
    }
    const Remedy& remedy() const { return m_remedy; }
    /// The same error, with a file or a line in front.
    InputError at(const std::string& place) const { return {place + ": " + cause(), m_remedy}; }

private:
    Remedy m_remedy;
};

} // namespace tightrope
