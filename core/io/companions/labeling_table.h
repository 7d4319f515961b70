#pragma once

#include "core/io/text/table.h"
#include "core/model/model.h"

// Labelings by name, for people and spreadsheets.
namespace tightrope
{

/// Whether a labeling may leave variables unknown. They then have the label -1.
enum class Labels { All, Some };

/// An empty cell, or what people and programs write for one.
bool meansUnknown(const std::string& cell);

/// A row for each variable: its number and name, and its label's number and name.
Table labelingTable(const Model& model, const Labeling& labeling);

/// Reads that table, in any order of rows and with any usual separator; or one with just a variable and a label in each
/// row; or words of the form VARIABLE=LABEL; or the labels' names alone. Where one cell has to serve, a name wins over
/// a number. Returns nothing for text of another kind. Throws InputError with the line.
std::optional<Labeling> parseLabelingTable(std::string_view text, const Model& model, Labels labels);

} // namespace tightrope
