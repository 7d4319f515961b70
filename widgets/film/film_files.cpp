#include "widgets/film/film_files.h"

#include "core/io/bytes/output_file.h"
#include "core/support/input_error.h"
#include "core/support/ranges.h"
#include "widgets/export.h"
#include "widgets/film/palette.h"

#include <QBuffer>
#include <cgif.h>
#include <fmt/core.h>
#include <memory>

namespace tightrope
{

namespace
{

constexpr int paletteSamples = 8;

bool hasEnding(const std::filesystem::path& path, const char* ending)
{
    return fromPath(path.extension()).toLower() == ending;
}

int appendBytes(void* target, const std::uint8_t* bytes, std::size_t count)
{
    static_cast<std::string*>(target)->append(reinterpret_cast<const char*>(bytes), count);
    return 0;
}

std::string encodeGif(const Reel& reel)
{
    std::vector<QImage> samples(paletteSamples);
    for (int sample = 0; sample < paletteSamples; ++sample)
        samples[sample] = reel.draw((sizeOf(reel.milliseconds) - 1) * sample / (paletteSamples - 1));
    Palette palette(samples);
    std::vector<std::uint8_t> channels;
    for (const QRgb colour : palette.colours())
        for (const int channel : {qRed(colour), qGreen(colour), qBlue(colour)})
            channels.push_back(static_cast<std::uint8_t>(channel));

    std::string bytes;
    CGIF_Config config{};
    config.attrFlags = CGIF_ATTR_IS_ANIMATED;
    config.width = static_cast<std::uint16_t>(samples[0].width());
    config.height = static_cast<std::uint16_t>(samples[0].height());
    config.pGlobalPalette = channels.data();
    config.numGlobalPaletteEntries = static_cast<std::uint16_t>(palette.colours().size());
    config.pWriteFn = appendBytes;
    config.pContext = &bytes;
    std::unique_ptr<CGIF, decltype(&cgif_close)> gif(cgif_newgif(&config), cgif_close);
    for (int index = 0; gif && index < sizeOf(reel.milliseconds); ++index) {
        std::vector<std::uint8_t> pixels = palette.indicesOf(reel.draw(index));
        CGIF_FrameConfig frame{};
        frame.pImageData = pixels.data();
        frame.genFlags = CGIF_FRAME_GEN_USE_TRANSPARENCY | CGIF_FRAME_GEN_USE_DIFF_WINDOW;
        frame.delay = static_cast<std::uint16_t>(reel.milliseconds[index] / 10);
        // A failure is kept, and shows on closing.
        cgif_addframe(gif.get(), &frame);
    }
    if (!gif || cgif_close(gif.release()) != CGIF_OK)
        throw std::runtime_error("the GIF could not be encoded");
    return bytes;
}

std::filesystem::path numbered(const std::filesystem::path& path, int number)
{
    return std::filesystem::path(path).replace_filename(
        fmt::format("{}-{:03}{}", path.stem().string(), number, path.extension().string()));
}

/// All are drawn before any is written, so that a stop leaves no half of a film.
QString writeFrames(const Reel& reel, const std::filesystem::path& path)
{
    std::vector<QByteArray> files(reel.milliseconds.size());
    for (int index = 0; index < sizeOf(files); ++index) {
        QBuffer buffer(&files[index]);
        reel.draw(index).save(&buffer, "PNG");
    }
    for (int index = 0; index < sizeOf(files); ++index)
        writeFile(numbered(path, index + 1), std::string_view(files[index].constData(), files[index].size()));
    std::error_code ignored;
    const bool hasOlder = std::filesystem::exists(numbered(path, sizeOf(files) + 1), ignored);
    return fromPath(numbered(path, 1)) + " to " + fromPath(numbered(path, sizeOf(files)).filename())
        + (hasOlder ? "; those with higher numbers are from an earlier film" : "");
}

} // namespace

void checkFilmPath(const std::filesystem::path& path)
{
    if (!hasEnding(path, ".gif") && !hasEnding(path, ".png"))
        throw InputError(path.string() + ": an animation is saved as .gif, or as numbered .png files");
    checkWritable(path);
}

QString writeFilm(const Reel& reel, const std::filesystem::path& path)
{
    checkFilmPath(path);
    if (hasEnding(path, ".png"))
        return writeFrames(reel, path);
    writeFile(path, encodeGif(reel));
    return fromPath(path);
}

} // namespace tightrope
