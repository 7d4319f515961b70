#pragma once

#include "core/model/model.h"

#include <array>

// Models of pictures: a node for each pixel, row by row.
namespace tightrope
{

using Colour = std::array<int, 3>;

struct Picture {
    int width = 0;
    int height = 0;
    /// Red, green and blue from 0 to 255.
    std::vector<Colour> pixels;

    const Colour& at(int x, int y) const { return pixels[static_cast<std::size_t>(y) * width + x]; }
};

struct SegmentationSettings {
    int labels = 5;
    /// The price of a border between two pixels side by side.
    double smoothness = 0.2;
    bool eightNeighbours = false;
};

/// Each label is a colour found by k-means, and costs a pixel its distance from it. Borders cost a Potts term.
Model segmentationModel(const Picture& picture, const SegmentationSettings& settings);

/// Label 0 is the background and 1 the object. `strokes` has one of them for each pixel that must take it, and else -1.
/// A pixel pays for a colour that is rare under its label's strokes, and a border is cheap along a contrast (Boykov and
/// Jolly 2001).
Model paintedModel(const Picture& picture, std::span<const Label> strokes);

struct RestorationSettings {
    /// Grey levels, evenly from black to white.
    int labels = 52;
    /// For each unit of grey between neighbours, or for its square unless edges are kept.
    double smoothness = 30;
    bool keepsEdges = true;
};

/// Each pixel pays its squared distance from the picture's grey. All costs are convex.
Model restorationModel(const Picture& picture, const RestorationSettings& settings);

/// The defaults are the Tsukuba energy of the Middlebury MRF benchmark.
struct StereoSettings {
    int labels = 16;
    double dataCap = 765;
    double smoothness = 20;
    double jumpCap = 2;
    /// Smoothness is multiplied by `flatFactor` where the squared colour difference across an edge is below this.
    int flatBelow = 192;
    double flatFactor = 2;
};

/// Labels are disparities, priced by the Birchfield-Tomasi difference. Throws InputError if the sizes differ.
Model stereoModel(const Picture& left, const Picture& right, const StereoSettings& settings);

} // namespace tightrope
