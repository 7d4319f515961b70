#pragma once

#include "app/gui/session/background_lane.h"
#include "widgets/state/view_state.h"

#include <filesystem>
#include <functional>
#include <optional>

namespace tightrope
{

/// Adds to the open document what leaves its problem alone: positions, a photograph or a truth. It also has each
/// finished run compared with that truth. All of it happens off the UI thread, and a failure changes nothing.
class Companions : public QObject
{
    Q_OBJECT

public:
    explicit Companions(ViewState& state);

    void loadCoordinates(const QString& path);
    void setForm(Scene::Form form);
    void loadPhotograph(const QString& path);
    /// Without a scale, a picture's is guessed.
    void loadTruth(const std::filesystem::path& path, std::optional<double> scale);
    void stop() { m_comparing.abandon(); }
    bool isBusy() const { return m_loading.isBusy() || m_comparing.isBusy(); }

signals:
    void activityChanged();
    void logged(const QString& line);
    void failed(const QString& message);

private:
    using Change = std::function<void(Document&)>;

    /// `prepare` does the slow part, and returns the rest.
    void amend(const std::function<Change(const Document&, const std::stop_token&)>& prepare);
    void followDocument();
    void compareIfDue();

    ViewState& m_state;
    /// The model that is being loaded for, and the run that is being compared.
    std::weak_ptr<const ModelFile> m_original;
    std::weak_ptr<Run> m_compared;
    std::weak_ptr<const TruthFile> m_comparedTruth;
    BackgroundLane m_loading;
    BackgroundLane m_comparing;
};

} // namespace tightrope
