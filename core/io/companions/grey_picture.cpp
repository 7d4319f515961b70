#include "core/io/companions/grey_picture.h"

#include "core/support/input_error.h"
#include "core/support/numbers.h"

#include <fmt/format.h>
#include <png.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <csetjmp>
#include <cstring>
#include <span>

namespace tightrope
{
namespace
{

bool isPng(std::string_view bytes)
{
    return bytes.starts_with("\x89PNG");
}

bool isNetpbm(std::string_view bytes)
{
    return bytes.size() > 2 && bytes[0] == 'P' && std::strchr("2356", bytes[1]) && std::strchr(" \t\r\n", bytes[2]);
}

void checkSize(const GreyPicture& picture, int pixels)
{
    if (1L * picture.width * picture.height != pixels)
        throw InputError(fmt::format("the picture has {} by {} pixels, which is {}, but the model has {} variables",
                                     picture.width, picture.height, 1L * picture.width * picture.height, pixels));
}

/// Grey or colour, each with or without alpha.
void addPixel(GreyPicture& picture, std::span<const int> channels)
{
    const bool isTransparent = channels.size() % 2 == 0 && channels.back() == 0;
    if (!isTransparent && channels.size() > 2 && (channels[0] != channels[1] || channels[0] != channels[2]))
        throw InputError(fmt::format("the pixel at x = {}, y = {} has a colour; labels must be grey values",
                                     picture.values.size() % picture.width, picture.values.size() / picture.width));
    picture.values.push_back(isTransparent ? 0 : channels[0]);
}

/// Both formats have the high byte first.
void addPixels(GreyPicture& picture, std::string_view bytes, int channelCount, int bytesPerValue)
{
    std::vector<int> channels(channelCount);
    while (!bytes.empty()) {
        for (int& value : channels) {
            value = 0;
            for (const unsigned char byte : bytes.substr(0, bytesPerValue))
                value = value << 8 | byte;
            bytes.remove_prefix(bytesPerValue);
        }
        addPixel(picture, channels);
    }
}

class PngReader
{
public:
    explicit PngReader(std::string_view bytes)
        : m_rest(bytes)
        , m_png(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, [](png_structp, png_const_charp) {}))
        , m_info(png_create_info_struct(m_png))
    {
        if (!m_info)
            throw std::bad_alloc();
        png_set_read_fn(m_png, this, supply);
    }
    ~PngReader() { png_destroy_read_struct(&m_png, &m_info, nullptr); }
    PngReader(const PngReader&) = delete;
    PngReader& operator=(const PngReader&) = delete;

    GreyPicture read(int pixels)
    {
        attempt([this] {
            png_read_info(m_png, m_info);
            png_set_packing(m_png);
            if (png_get_color_type(m_png, m_info) == PNG_COLOR_TYPE_PALETTE)
                png_set_palette_to_rgb(m_png);
            png_set_interlace_handling(m_png);
            png_read_update_info(m_png, m_info);
        });
        GreyPicture picture{static_cast<int>(png_get_image_width(m_png, m_info)),
                            static_cast<int>(png_get_image_height(m_png, m_info))};
        checkSize(picture, pixels);
        const std::size_t rowBytes = png_get_rowbytes(m_png, m_info);
        std::string bytes(rowBytes * picture.height, 0);
        std::vector<png_bytep> rows(picture.height);
        for (std::size_t row = 0; row < rows.size(); ++row)
            rows[row] = reinterpret_cast<png_bytep>(&bytes[row * rowBytes]);
        attempt([&] { png_read_image(m_png, rows.data()); });
        addPixels(picture, bytes, png_get_channels(m_png, m_info), png_get_bit_depth(m_png, m_info) / 8);
        return picture;
    }

private:
    /// libpng reports an error by a long jump, so `calls` must own nothing.
    template <class Calls>
    void attempt(Calls calls)
    {
        if (setjmp(png_jmpbuf(m_png)) != 0)
            throw InputError("this PNG file is damaged: " + m_error);
        calls();
    }

    [[noreturn]] static void fail(png_structp png, png_const_charp message)
    {
        static_cast<PngReader*>(png_get_error_ptr(png))->m_error = message;
        png_longjmp(png, 1);
    }

    static void supply(png_structp png, png_bytep into, std::size_t size)
    {
        std::string_view& rest = static_cast<PngReader*>(png_get_io_ptr(png))->m_rest;
        if (size > rest.size())
            png_error(png, "it ends too early");
        std::memcpy(into, rest.data(), size);
        rest.remove_prefix(size);
    }

    std::string_view m_rest;
    std::string m_error;
    png_structp m_png;
    png_infop m_info;
};

int takeNetpbmNumber(std::string_view& text)
{
    while (!text.empty() && (text[0] == '#' || std::isspace(static_cast<unsigned char>(text[0])) != 0))
        text.remove_prefix(text[0] == '#' ? std::min(text.size(), text.find('\n')) : 1);
    int number = -1;
    const char* end = std::from_chars(text.begin(), text.end(), number).ptr;
    if (number < 0)
        throw InputError(text.empty() ? "this PGM file ends too early"
                                      : "this PGM file is damaged: expected a number, found " + excerpt(text));
    text = {end, text.end()};
    return number;
}

GreyPicture parseNetpbm(std::string_view bytes, int pixels)
{
    const bool isText = bytes[1] < '4';
    std::vector<int> channels(bytes[1] == '3' || bytes[1] == '6' ? 3 : 1);
    bytes.remove_prefix(2);
    GreyPicture picture{takeNetpbmNumber(bytes), takeNetpbmNumber(bytes)};
    const int bytesPerValue = takeNetpbmNumber(bytes) > 255 ? 2 : 1;
    checkSize(picture, pixels);
    for (int pixel = 0; isText && pixel < pixels; ++pixel) {
        std::ranges::generate(channels, [&bytes] { return takeNetpbmNumber(bytes); });
        addPixel(picture, channels);
    }
    if (isText)
        return picture;
    // One blank follows the header. More means that a change of line ends has damaged the pixels too.
    const std::size_t size = channels.size() * bytesPerValue * pixels;
    if (bytes.size() != 1 + size)
        throw InputError(fmt::format("this PGM file should have {} bytes of pixels, and has {}", size,
                                     std::max<std::size_t>(1, bytes.size()) - 1));
    addPixels(picture, bytes.substr(1), static_cast<int>(channels.size()), bytesPerValue);
    return picture;
}

} // namespace

bool isPicture(std::string_view bytes)
{
    using namespace std::literals;
    const auto isStart = [bytes](std::string_view start) { return bytes.starts_with(start); };
    return isPng(bytes) || isNetpbm(bytes)
        || std::ranges::any_of(std::array{"\xff\xd8\xff"sv, "GIF8"sv, "II*\0"sv, "MM\0*"sv, "Pf\n"sv}, isStart);
}

GreyPicture parseGreyPicture(std::string_view bytes, int pixels)
{
    if (isPng(bytes))
        return PngReader(bytes).read(pixels);
    if (isNetpbm(bytes))
        return parseNetpbm(bytes, pixels);
    throw InputError("a picture of labels must be a PNG or PGM file");
}

} // namespace tightrope
