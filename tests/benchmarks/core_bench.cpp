// Kernels, scaling and readers, as ratios taken in one run. Usage: core_bench [MODELS]
#include "core/dual/band_ascent.h"
#include "core/dual/from_model.h"
#include "core/generate/families.h"
#include "core/support/ranges.h"
#include "tests/benchmarks/timing.h"
#include "tests/fuzz/parsers.h"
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

/// In a process of its own, as users meet it: a warm heap would spare the small file its page faults.
double readingSeconds(const std::filesystem::path& path)
{
    return runTightrope({"solve", path.c_str(), "--time-limit", "0", "--json"})
        .json()
        .value("seconds")[u"read"]
        .toDouble();
}

/// The two sizes take turns, and the small one is read ten times over, so that both meet the same noise.
void benchReaders()
{
    constexpr int turns = 7;
    const Scratch scratch;
    for (const QString ending : {"uai", "LG", "wcsp", "cfn", "h5", "dd"}) {
        const std::array paths{scratch.file("small." + ending), scratch.file("large." + ending)};
        std::array<double, 2> sizes{};
        std::array<double, 2> memory{};
        for (const int large : {0, 1}) {
            generateFile(findFamily("worm"), {large ? 5000 : 500, 10, 1}, paths[large], {2});
            sizes[large] = static_cast<double>(std::filesystem::file_size(paths[large]));
            const double before = heapBytes();
            const ModelFile kept = readModel(paths[large]);
            memory[large] = heapBytes() - before;
        }
        std::vector<double> ratios;
        while (sizeOf(ratios) < turns) {
            double small = 0;
            for (int copy = 0; copy < 10; ++copy)
                small += readingSeconds(paths[0]) / 10;
            ratios.push_back(readingSeconds(paths[1]) / small);
        }
        std::sort(ratios.begin(), ratios.end());
        const double toTenfold = 10 * sizes[0] / sizes[1];
        fmt::print(".{}: ten times the bytes ({:.1f} MB) take {:.1f} times the time ({:.1f} to {:.1f}) and {:.1f} "
                   "times the memory\n",
                   ending.toStdString(), sizes[1] / 1e6, toTenfold * ratios[turns / 2], toTenfold * ratios.front(),
                   toTenfold * ratios.back(), toTenfold * memory[1] / memory[0]);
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
    scratch.write("formula.h5",
                  asHdf5("gm/header whole 2 0 2 1 1 15997 1\ngm/numbers-of-states whole 16000 16000\n"
                         "gm/factors whole 0 0 2 0 1\ngm/function-id-15997/indices whole 1 2 16000 1\n"
                         "gm/function-id-15997/values real 0 5"));
    scratch.write("table.h5",
                  asHdf5("gm/header whole 2 0 0 0 1 16000 1\ngm/numbers-of-states whole\n"
                         "gm/function-id-16000/indices whole 2 16000 16000\ngm/function-id-16000/values real 1"));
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
