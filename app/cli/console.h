#pragma once

#include "app/common/arguments.h"
#include "core/run/model_source.h"
#include "core/run/result_json.h"
#include "core/support/limits.h"

#include <stop_token>

namespace tightrope
{

/// What every command shares: results on standard output, for people or as JSON, and all else on standard error.
class Console
{
public:
    using Rows = std::vector<std::pair<std::string, std::string>>;

    explicit Console(std::stop_token interrupted)
        : interrupted(std::move(interrupted))
    {
    }

    /// --json and --quiet
    Arguments arguments();
    /// Loads, and shows the file's warnings. Throws Stopped when interrupted, or at a HeapCeiling.
    LoadedModel load(const ModelSource& source);
    Labeling loadLabeling(const std::string& path, const Model& model);

    /// Rows without a value are left out. A value may have several lines.
    static std::string textOf(const Rows& rows);
    void show(const Rows& rows, const Json& json);
    void show(const std::string& text, const Json& json);
    bool printsJson() const { return m_json; }
    void warn(const std::string& text);
    /// One line that keeps being replaced on a terminal; elsewhere a line every few seconds.
    void showProgress(const std::string& text);
    bool isProgressDue() const;
    void clearProgress();

    std::stop_token interrupted;
    /// Whether loading tells of evidence beside the model.
    bool mentionsEvidence = true;

private:
    bool m_json = false;
    bool m_quiet = false;
    bool m_lineIsLive = false;
    double m_lastProgress = 0;
    Stopwatch m_watch;
};

} // namespace tightrope
