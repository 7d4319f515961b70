// Kernels and scaling, as ratios taken in one run. Usage: core_bench [MODELS]
#include "core/dual/ascent/rough_ascent.h"
#include "core/dual/storage/from_model.h"
#include "core/generate/families.h"
#include "tests/benchmarks/timing.h"
#include "tests/support/random_models.h"

#include <cstring>
#include <fmt/core.h>
#include <malloc.h>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

double heapBytes()
{
    return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd);
}

double copySeconds(std::size_t bytes)
{
    const LargeVector<char> from(bytes, 1);
    LargeVector<char> to(bytes);
    void* (*volatile copy)(void*, const void*, std::size_t) = std::memcpy;
    return bestSeconds(10, [&] { copy(to.data(), from.data(), bytes); });
}

double iterationSeconds(Dual& dual, int threads)
{
    Beliefs beliefs(dual.nodeCount());
    return bestSeconds(25, [&] { iterate(dual, dual.graph().sweepOrder(), {.threads = threads}, beliefs, Limits()); });
}

void benchPicture(const Model& model, const char* name)
{
    for (const int threads : {1, 2}) {
        Dual dual = makeDual(model, {}, {.threads = threads}, Limits());
        const double exact = iterationSeconds(dual, threads);
        RoughAscent rough(dual, Limits());
        const double quick = bestSeconds(20, [&] { rough.iteratePlainly(threads); });
        fmt::print("{}, {} thread(s): an iteration takes {:.1f} ms, {:.1f} times a memcpy; a rough one {:.1f} ms, "
                   "{:.1f} times\n",
                   name, threads, 1e3 * exact,
                   exact / copySeconds(sizeof(double) * (dual.graph().messageSize() + dual.graph().unarySize())),
                   1e3 * quick, quick / copySeconds(rough.bytes()));
    }
}

void benchDenseKernels()
{
    const Model model = genericModel(1, 30, 32, 1);
    Dual scalar = makeDual(model, {}, {&scalarKernels()}, Limits());
    Dual vector = makeDual(model, {}, {}, Limits());
    double scalarSeconds = forbidden;
    double vectorSeconds = forbidden;
    for (int turn = 0; turn < 20; ++turn) {
        scalarSeconds = std::min(scalarSeconds, iterationSeconds(scalar, 1));
        vectorSeconds = std::min(vectorSeconds, iterationSeconds(vector, 1));
    }
    fmt::print("dense tables of 32 labels: vector kernels are {:.1f} times as fast as scalar ones\n",
               scalarSeconds / vectorSeconds);
}

void benchScaling()
{
    const auto measure = [](int nodes) {
        const double before = heapBytes();
        const Model model = makeStereo({nodes, 16, 1});
        Dual dual = makeDual(model, {}, {}, Limits());
        return std::pair(iterationSeconds(dual, 1), heapBytes() - before);
    };
    const auto small = measure(100'000);
    const auto large = measure(1'000'000);
    fmt::print("a grid of 10 times the nodes: {:.1f} times the time of an iteration, {:.1f} times the memory\n",
               large.first / small.first, large.second / small.second);
}

} // namespace

int main(int argc, char** argv)
{
    if (argc > 1)
        benchPicture(readModel(std::filesystem::path(argv[1]) / "stereo/tsukuba.h5").model, "tsukuba");
    else
        benchPicture(makeStereo({110'000, 16, 1}), "a generated picture");
    benchDenseKernels();
    benchScaling();
}
