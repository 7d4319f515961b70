#pragma once

#include "app/gui/session/background_lane.h"
#include "widgets/graph/projection.h"
#include "widgets/state/view_state.h"

namespace tightrope
{

class Film;

/// Saves a run as an animation. The UI thread only draws, one picture at a time.
class FilmControl : public QObject
{
    Q_OBJECT

public:
    FilmControl();
    ~FilmControl() override;

    /// Of the state's finished run. Throws InputError for a path that will not do.
    void save(const ViewState& state, const Viewport& viewport, bool withBounds, const QString& path);
    void cancel() { m_writing.abandon(); }
    bool isSaving() const { return m_writing.isBusy(); }

signals:
    void activityChanged();
    void logged(const QString& line);
    void failed(const QString& message);

private:
    std::unique_ptr<Film> m_film;
    BackgroundLane m_writing;
};

} // namespace tightrope
