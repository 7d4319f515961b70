#pragma once

#include <QImage>
#include <filesystem>
#include <functional>
#include <vector>

namespace tightrope
{

/// Pictures of one size in RGB32, which are drawn when they are asked for.
struct Reel {
    /// For how long each is shown.
    std::vector<int> milliseconds;
    std::function<QImage(int)> draw;
};

/// Throws InputError unless the path ends in .gif or .png, and can be written.
void checkFilmPath(const std::filesystem::path& path);
/// One GIF, or for NAME.png the files NAME-001.png and so on. Returns what to call them. Throws InputError.
QString writeFilm(const Reel& reel, const std::filesystem::path& path);

} // namespace tightrope
