#pragma once

#include "core/io/text/table.h"
#include "core/run/result_json.h"

#include <map>
#include <optional>

namespace tightrope
{

/// What `explain` says of one model, in brief.
struct Tightness {
    std::string verdict = "undecided";
    /// Unless it is, the true LP gap may be smaller.
    bool isOptimal = false;
    double energy = forbidden;
    double lpBound = -forbidden;
    double tightenedBound = -forbidden;
    /// How many cycles there are of each length.
    std::map<int, int> cycleLengths;
    /// Why there is no diagnosis, if there is none.
    std::string error;

    /// Zero if the LP is tight, and infinite if unknown.
    double lpGap() const;
    /// Of the LP gap, by cycles. Nothing without such a gap.
    std::optional<double> closedShare() const;
    int cycleCount() const;
    /// Such as "4 to 18, most often 4".
    std::string describeLengths() const;
};

/// From the JSON of `explain`.
Tightness summarizeExplanation(const Json& explanation);
Json toJson(const Tightness& tightness);
Tightness tightnessFromJson(const Json& json);

struct ModelTightness {
    std::string dataset;
    std::string model;
    Tightness tightness;
};

Table tightnessTable(const std::vector<ModelTightness>& models);

} // namespace tightrope
