#pragma once

// TRW-S in single precision for graphs whose tables are all bands. It keeps one message for each edge, pointing
// the way that the last sweep went, so a picture's messages take a quarter of the memory that a Dual's do.
namespace tightrope
{

/// Rows are padded to a multiple of this many floats.
constexpr int bandLanes = 8;
/// Stands for infinity, which would turn into NaN here.
constexpr float bandInfinity = 1e30F;

struct BandTable {
    /// Into BandArrays::costs: the costs at distances 1 to `width`, above that at distance 0.
    int firstCost;
    int width;
    float cap;
};

struct BandLink {
    int edge;
    int table;
};

struct BandNode {
    /// Links to earlier nodes run from `firstLink`, those to later nodes from `laterLink` to the next node's first.
    int firstLink;
    int laterLink;
    float weight;
};

struct BandArrays {
    const BandNode* nodes;
    const BandLink* links;
    const BandTable* tables;
    const float* costs;
    const float* unaries;
    float* messages;
    /// If set in a forward sweep, each message from a later node first overshoots by `momentum` times its change since
    /// the value stored here. Plain ascent crawls across wide regions and can stop short of the optimum; this is
    /// several times faster, and gets further.
    float* previous;
    float momentum;
    int stride;
};

/// Updates the nodes from `begin` up to `end`, or down from `end` when not `forward`. `scratch` holds five rows.
using BandSweep = void (*)(const BandArrays& arrays, int begin, int end, bool forward, float* scratch);

void scalarBandSweep(const BandArrays& arrays, int begin, int end, bool forward, float* scratch);
BandSweep vectorBandSweep();

} // namespace tightrope
