#pragma once

// TRW-S in single precision for pictures, whose tables are bands or small. It keeps one message for each edge, pointing
// the way that the last sweep went, so a picture's messages take a quarter of the memory that a Dual's do.
namespace tightrope
{

/// Rows are padded to a multiple of this many floats.
constexpr int roughLanes = 8;
/// Stands for infinity, which would turn into NaN here.
constexpr float roughInfinity = 1e30F;

struct RoughTable {
    /// Into RoughArrays::costs. A band has the costs at distances 1 to `width` there, above that at distance 0. A dense
    /// table has a padded row for each of the sender's labels, of which there are 2 to roughLanes.
    int firstCost;
    int width;
    float cap;
    /// Zero for a band.
    int rows = 0;
};

struct RoughLink {
    int edge;
    /// For what the node sends.
    int table;
};

struct RoughNode {
    /// Links to earlier nodes run from `firstLink`, those to later nodes from `laterLink` to the next node's first.
    int firstLink;
    int laterLink;
    float weight;
};

struct RoughArrays {
    const RoughNode* nodes;
    const RoughLink* links;
    const RoughTable* tables;
    const float* costs;
    const float* unaries;
    float* messages;
    /// If set in a forward sweep, each message from a later node first overshoots by `momentum` times its change since
    /// the value stored here. Plain ascent crawls across wide regions and can stop short of the optimum; this is
    /// several times faster, and gets further.
    float* previous;
    float momentum;
    int stride;
    /// Of softMinimum(), which then stands for every minimum.
    float temperature;
};

/// Updates the nodes from `begin` up to `end`, or down from `end` when not `forward`. `scratch` holds five rows.
using RoughSweep = void (*)(const RoughArrays& arrays, int begin, int end, bool forward, float* scratch);

void scalarRoughSweep(const RoughArrays& arrays, int begin, int end, bool forward, float* scratch);
RoughSweep vectorRoughSweep();

} // namespace tightrope
