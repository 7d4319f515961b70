#include "app/cli/console.h"

#include "app/cli/heap.h"
#include "core/io/companions/labeling_files.h"

#include <fmt/core.h>
#include <sstream>
#include <sys/ioctl.h>
#include <unistd.h>
#include <utility>

namespace tightrope
{

Arguments Console::arguments()
{
    return {flag("--json", "Print one JSON object on standard output, and nothing else there", m_json),
            flag("--quiet", "Show no progress", m_quiet)};
}

LoadedModel Console::load(const ModelSource& source)
{
    LoadedModel loaded;
    try {
        loaded = loadModel(source, [this](double share) {
            if (interrupted.stop_requested() || HeapCeiling::isReached())
                throw Stopped();
            if (isProgressDue())
                showProgress(fmt::format("reading {:.0f}%", 100 * share));
        });
    } catch (const InputError&) {
        if (HeapCeiling::isReached())
            throw Stopped();
        throw;
    }
    clearProgress();
    // The window has buttons for these two.
    if (loaded.file.looksLikeEnergies)
        loaded.file.warnings.emplace_back(
            "the entries were read as weights, but they look like energies; if they are, use --values energies");
    if (mentionsEvidence && !loaded.unusedEvidence.empty())
        loaded.file.warnings.push_back(loaded.unusedEvidence.filename().string()
                                       + " lies beside the model and is not applied; use --evidence to apply it");
    for (const std::string& warning : loaded.file.warnings)
        warn(warning);
    return loaded;
}

Labeling Console::loadLabeling(const std::string& path, const Model& model)
{
    LabelingFile file = readLabeling(path, model);
    if (!file.note.empty())
        warn(path + ": " + file.note);
    return std::move(file.labeling);
}

std::string Console::textOf(const Rows& rows)
{
    std::size_t width = 0;
    for (const auto& [name, value] : rows)
        width = std::max(width, name.size());
    std::string text;
    for (const auto& [name, value] : rows) {
        std::istringstream lines(value);
        for (std::string line, title = name; std::getline(lines, line); title.clear())
            text += line.empty() ? "\n" : fmt::format("{:{}}  {}\n", title, width, line);
    }
    return text;
}

void Console::show(const Rows& rows, const Json& json)
{
    show(textOf(rows), json);
}

void Console::show(const std::string& text, const Json& json)
{
    clearProgress();
    fmt::print("{}", m_json ? jsonText(json) + "\n" : text);
}

void Console::warn(const std::string& text)
{
    clearProgress();
    fmt::print(stderr, "note: {}\n", text);
}

bool Console::isProgressDue() const
{
    static const double interval = isatty(STDERR_FILENO) ? 0.1 : 2;
    return !m_quiet && m_watch.seconds() >= m_lastProgress + interval;
}

void Console::showProgress(const std::string& text)
{
    if (m_quiet)
        return;
    m_lastProgress = m_watch.seconds();
    winsize terminal{};
    m_lineIsLive = ioctl(STDERR_FILENO, TIOCGWINSZ, &terminal) == 0;
    if (m_lineIsLive)
        fmt::print(stderr, "\r{}\x1b[K", text.substr(0, terminal.ws_col > 1 ? terminal.ws_col - 1 : text.size()));
    else
        fmt::print(stderr, "{}\n", text);
}

void Console::clearProgress()
{
    if (std::exchange(m_lineIsLive, false))
        fmt::print(stderr, "\r\x1b[K");
}

} // namespace tightrope
