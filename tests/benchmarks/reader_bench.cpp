// How reading scales, and how fast bad files are refused. Usage: reader_bench
#include "core/generate/families.h"
#include "core/support/ranges.h"
#include "tests/benchmarks/timing.h"
#include "tests/fuzz/parsers.h"
#include "tests/support/files.h"

#include <QCoreApplication>
#include <fmt/core.h>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

struct Reading {
    double seconds;
    /// How far the peak of resident memory rose.
    double kilobytes;
};

void printReading(const char* path)
{
    const auto peak = [] {
        return QString(contentsOf("/proc/self/status")).section("VmHWM:", 1).section("kB", 0, 0).toDouble();
    };
    const double before = peak();
    const double seconds = bestSeconds(1, [&] { readModel(path); });
    fmt::print("{} {}", seconds, peak() - before);
}

/// In a process of its own, as users meet it: a used heap would spare the small file its memory and its page faults.
Reading readingOf(const std::filesystem::path& path)
{
    const QStringList words = runProgram(QCoreApplication::applicationFilePath(), {path.c_str()}).output.split(' ');
    return {words.value(0).toDouble(), words.value(1).toDouble()};
}

/// The two sizes take turns, and the small one is read ten times over, so that both meet the same noise.
void benchFormat(const QString& ending)
{
    constexpr int turns = 9;
    const Scratch scratch;
    const auto small = scratch.file("small." + ending);
    const auto large = scratch.file("large." + ending);
    generateFile(findFamily("worm"), {500, 10, 1}, small, {2});
    generateFile(findFamily("worm"), {5000, 10, 1}, large, {2});
    const auto megabytes = [](const auto& path) { return static_cast<double>(std::filesystem::file_size(path)) / 1e6; };
    const double toTenfold = 10 * megabytes(small) / megabytes(large);

    std::vector<double> ratios;
    while (sizeOf(ratios) < turns) {
        double smallSeconds = 0;
        for (int copy = 0; copy < 10; ++copy)
            smallSeconds += readingOf(small).seconds / 10;
        ratios.push_back(toTenfold * readingOf(large).seconds / smallSeconds);
    }
    std::sort(ratios.begin(), ratios.end());
    fmt::print(".{}: ten times the bytes ({:.1f} MB) take {:.1f} times the time ({:.1f} to {:.1f}) and {:.1f} times "
               "the peak memory\n",
               ending.toStdString(), megabytes(large), ratios[turns / 2], ratios.front(), ratios.back(),
               toTenfold * readingOf(large).kilobytes / readingOf(small).kilobytes);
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
    if (argc > 1) {
        printReading(argv[1]);
        return 0;
    }
    for (const char* ending : {"uai", "LG", "wcsp", "cfn", "h5", "dd"})
        benchFormat(ending);
    benchRefusals();
}
