#include "app/gui/session/film_control.h"

#include "core/support/limits.h"
#include "widgets/film/film.h"
#include "widgets/film/film_files.h"

#include <future>

namespace tightrope
{

FilmControl::FilmControl()
{
    connect(&m_writing, &BackgroundLane::failed, this, &FilmControl::failed);
    connect(&m_writing, &BackgroundLane::busyChanged, this, [this] {
        if (!isSaving())
            m_film.reset();
        emit activityChanged();
    });
}

FilmControl::~FilmControl() = default;

void FilmControl::save(const ViewState& state, const Viewport& viewport, bool withBounds, const QString& path)
{
    checkFilmPath(toPath(path));
    cancel();
    m_film = std::make_unique<Film>(state, viewport, withBounds);
    m_writing.start(
        [this, path, times = m_film->milliseconds()](const std::stop_token& stop, const BackgroundLane::Post& post) {
            const auto draw = [&](int index) {
                const auto picture = std::make_shared<std::promise<QImage>>();
                std::future<QImage> drawn = picture->get_future();
                post([this, picture, index] { picture->set_value(m_film->draw(index)); });
                // The window may be closing, and waiting for this thread.
                while (drawn.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready)
                    if (stop.stop_requested())
                        throw Stopped();
                return drawn.get();
            };
            post([this, name = writeFilm({times, draw}, toPath(path))] { emit logged("Saved " + name); });
        });
}

} // namespace tightrope
