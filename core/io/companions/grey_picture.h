#pragma once

#include <string_view>
#include <vector>

namespace tightrope
{

/// The values as the file has them, row by row, with no correction for gamma. A transparent pixel is 0.
struct GreyPicture {
    int width = 0;
    int height = 0;
    std::vector<int> values = {};
};

/// By the first bytes. Also true for the kinds of picture that cannot be read.
bool isPicture(std::string_view bytes);

/// A PNG or PGM file of exactly this many pixels. Colour is taken only where it is grey. Throws InputError.
GreyPicture parseGreyPicture(std::string_view bytes, int pixels);

} // namespace tightrope
