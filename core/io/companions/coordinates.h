#pragma once

#include "core/io/bytes/byte_source.h"
#include "core/model/model.h"

namespace tightrope
{

/// A table with a row for each variable, as spreadsheets save it: any usual separator, decimal points or commas,
/// titles and a header or none, perhaps a first column of numbers or names. Of three axes the two longest are kept.
std::vector<Point> parseCoordinates(std::unique_ptr<ByteSource> source, const Model& model);

/// Throws InputError with the file, the line and the cause.
std::vector<Point> readCoordinates(const std::filesystem::path& path, const Model& model);

} // namespace tightrope
