// Kernels, scaling and readers, as ratios taken in one run. Usage: core_bench [MODELS]
#include "core/dual/band_ascent.h"
#include "core/dual/from_model.h"
#include "core/generate/families.h"
#include "tests/benchmarks/timing.h"
#include "tests/support/files.h"
#include "tests/support/random_models.h"

#include <QCoreApplication>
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
        BandAscent rough(dual, Limits());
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
    fmt::print("dense tables of 32 labels: vector kernels are {:.1f} times as fast as scalar ones\n",
               iterationSeconds(scalar, 1) / iterationSeconds(vector, 1));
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

void benchReaders()
{
    const Scratch scratch;
    for (const QString ending : {"LG", "wcsp", "cfn", "h5", "dd"}) {
        const auto measure = [&](int nodes) {
            const auto path = scratch.file("model." + ending);
            generateFile(findFamily("worm"), {nodes, 10, 1}, path, {2});
            const double before = heapBytes();
            const ModelFile kept = readModel(path);
            const double bytes = heapBytes() - before;
            return std::array{static_cast<double>(std::filesystem::file_size(path)),
                              bestSeconds(3, [&] { readModel(path); }), bytes};
        };
        const auto small = measure(500);
        const auto large = measure(5000);
        fmt::print(".{}: a file {:.1f} times as large takes {:.1f} times the time and {:.1f} times the memory\n",
                   ending.toStdString(), large[0] / small[0], large[1] / small[1], large[2] / small[2]);
    }
}

void benchRefusals()
{
    const Scratch scratch;
    scratch.write("table.uai", "MARKOV 2 16000 16000 1 2 0 1 256000000 1");
    scratch.write("counts.uai", "MARKOV 100000000 2");
    scratch.write("points.dd", "p 100000000 100000000 0 0");
    scratch.write("lines.dd", "p 9 9 2000000000 2000000000");
    scratch.write("tuples.wcsp", "x 1 2 1 9 2 1 0 0 2000000000 0 1");
    scratch.write("nested.cfn", std::string(1'000'000, '['));
    writeFile(scratch.file("blanks.uai.gz"), std::string(300'000'000, ' '));
    double slowest = 0;
    int refused = 0;
    for (const QString& name : scratch.entries())
        slowest = std::max(
            slowest, bestSeconds(1, [&] {
                refused +=
                    runProgram("prlimit", {"--as=2000000000", tightropeProgram(), "solve", scratch.path(name)}).exitCode
                        == 2
                    ? 1
                    : 0;
            }));
    fmt::print("files that claim too much, with 2 GB: {} of {} refused, the slowest in {:.2f} s\n", refused,
               scratch.entries().size(), slowest);
}

} // namespace

int main(int argc, char** argv)
{
    const QCoreApplication application(argc, argv);
    if (argc > 1)
        benchPicture(readModel(std::filesystem::path(argv[1]) / "stereo/tsukuba.h5").model, "tsukuba");
    else
        benchPicture(makeStereo({110'000, 16, 1}), "a generated picture");
    benchDenseKernels();
    benchScaling();
    benchReaders();
    benchRefusals();
}
