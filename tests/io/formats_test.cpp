#include "core/io/companions/coordinates.h"
#include "core/io/companions/evidence.h"
#include "core/io/companions/labeling_files.h"
#include "core/io/hdf5/hdf5_file.h"
#include "core/model/integer_model.h"
#include "core/run/convert.h"
#include "tests/fuzz/parsers.h"
#include "tests/support/files.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"

#include <QStringEncoder>
#include <QTest>
#include <csignal>
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

using Indices = std::vector<std::uint64_t>;

ModelFile parsed(const QString& ending, const QByteArray& bytes, const ReadOptions& options = {})
{
    const Scratch scratch;
    return readModel(scratch.write("a modèl." + ending, bytes.toStdString()), options);
}

QByteArray seedOf(const QString& parser)
{
    return contentsOf(SOURCE_DIR "/tests/data/fuzz/" + parser + "/seed");
}

/// One factor of the given type on two variables of three labels, or on the first alone.
Model openGm(std::uint64_t type, const Indices& indices, const std::vector<double>& values,
             const Indices& factor = {0, 1, 2, 0, 1})
{
    const Scratch scratch;
    Hdf5Writer file;
    file.write("any/header", Indices{2, 0, 2, 1, 2, 12345, 0, type, 1});
    file.write("any/numbers-of-states", Indices{3, 3});
    file.write("any/factors", factor);
    file.write("any/function-id-" + std::to_string(type) + "/indices", indices);
    file.write("any/function-id-" + std::to_string(type) + "/values", values);
    writeFile(scratch.file("model.h5.gz"), [&](const TextSink& sink) { file.finish(sink); });
    return readModel(scratch.file("model.h5.gz")).model;
}

Model threeVariables()
{
    return parsed("cfn", seedOf("cfn")).model;
}

} // namespace

class FormatsTest : public QObject
{
    Q_OBJECT

private slots:
    void textFormatsGiveTheOptimumWorkedOutByHand_data()
    {
        QTest::addColumn<double>("optimum");
        QTest::newRow("uai") << -std::log(0.75 * 0.9);
        QTest::newRow("dd") << -3.0;
        QTest::newRow("wcsp") << 3.0;
        QTest::newRow("cfn") << -4.0;
    }

    void textFormatsGiveTheOptimumWorkedOutByHand()
    {
        QFETCH(double, optimum);
        const QString ending = QTest::currentDataTag();
        const QByteArray clean = seedOf(ending);
        const auto encoded = [&](QStringEncoder::Encoding encoding) -> QByteArray {
            return QStringEncoder(encoding, QStringEncoder::Flag::WriteBom)(QString(clean));
        };
        for (const QByteArray& saved :
             {clean, QByteArray(clean).replace("\n", "\r\n"), QByteArray(clean).replace('\n', '\r'),
              QByteArray(clean).replace(' ', '\t'), clean.trimmed(), QByteArray("# a remark\n\n" + clean),
              encoded(QStringEncoder::Utf8), encoded(QStringEncoder::Utf16LE), encoded(QStringEncoder::Utf16BE)})
            QVERIFY2(isClose(bruteForce(parsed(ending.toUpper(), saved).model).energy, optimum),
                     saved.toPercentEncoding());
    }

    void valuesAreReadAsAsked()
    {
        const QByteArray text = "MARKOV 2 2 2 1 2 1 0 4 0 3 2 0";
        QCOMPARE(parsed("uai", text, {Values::Energies}).model.energy(Labeling{1, 0}), 3);
        QCOMPARE(parsed("LG", text).model.energy(Labeling{0, 1}), -2);
        const ModelFile weights = parsed("uai", text);
        QCOMPARE(weights.model.energy(Labeling{0, 0}), forbidden);
        QCOMPARE(weights.describeObjective(-std::log(3)), "weight 3");
        QVERIFY(weights.looksLikeEnergies);
        VERIFY_CONTAINS(parsed("uai", "BAYES 1 2 1 1 0 2 0.5 0.6").warnings.at(0).c_str(), "do not sum to 1");
        QCOMPARE(parsed("uai", "MARKOV 1 2 1 1 0 2 1e-400 1").model.energy(Labeling{0}), 400 * std::log(10));
    }

    void costsAreComparedWithALargeBoundAsIntegers()
    {
        const ModelFile file =
            parsed("wcsp", "top 1 2 1 10000000000000001 2 1 0 10000000000000000 1 1 10000000000000001");
        QCOMPARE(file.model.energy(Labeling{0}), 1e16);
        QCOMPARE(file.model.energy(Labeling{1}), forbidden);
        VERIFY_CONTAINS(file.warnings.at(0).c_str(), "more than 15 digits");
        QVERIFY(parsed("wcsp", "top 1 2 1 512409557603043100 2 1 0 7 1 1 512409557603043100").warnings.empty());
    }

    /// The second table can take 5 off any total.
    void aCostThatAlwaysReachesTheBoundIsForbidden()
    {
        const Model model = parsed(".cfn", "{{p <10} {a 3 b 2} {f {[0] [0 14 15]} g {[1] [-5 0]}}}").model;
        QVERIFY(model.function(0).multiplied().expanded() == std::vector<double>({0, 14, forbidden}));
    }

    void longTablesSurviveTheBufferAndTheRepeats()
    {
        Random random(1);
        QByteArray text = "MARKOV 2 400 400 1 2 0 1 160000\n";
        std::vector<double> values;
        for (double value = 1; values.size() < 160'000;
             value = random.chance(0.9) ? value : std::array{1, 11, 111, 2}[random.below(4)]) {
            values.push_back(value);
            text += QByteArray::number(value) + (random.chance(0.01) ? "\n" : " ");
        }
        QVERIFY(parsed("uai", text, {Values::Energies}).model.function(0).expanded() == values);
    }

    void openGmFunctionTypes()
    {
        const auto table = [](const Model& model) { return model.function(0).expanded(); };
        using Table = std::vector<double>;
        QCOMPARE(table(openGm(16000, {2, 3, 3}, {0, 1, 2, 3, 4, 5, 6, 7, 8})), (Table{0, 3, 6, 1, 4, 7, 2, 5, 8}));
        QCOMPARE(table(openGm(16001, {2, 3, 3, 1, 5}, {1, 9})), (Table{1, 1, 1, 1, 1, 1, 1, 9, 1}));
        QCOMPARE(table(openGm(16005, {3, 3}, {3, 2})), (Table{0, 2, 6, 2, 0, 2, 6, 2, 0}));
        QCOMPARE(table(openGm(16011, {2, 3, 3}, {7, 1})), (Table{1, 7, 7, 7, 1, 7, 7, 7, 1}));
        QCOMPARE(table(openGm(16009, {}, {4, 5, 6}, {0, 1, 1, 0})), (Table{4, 5, 6}));
        QCOMPARE(table(openGm(16010, {0}, {4, 5, 6}, {0, 1, 1, 0})), (Table{4, 5, 6}));
        QCOMPARE(table(openGm(16033, {1, 2, 3}, {1, -1, 2}))[2], 2 * std::log(3));
        QCOMPARE(table(openGm(15998, {3, 3, 3}, {2, 0, 1, 0, 5})), (Table{0, 5, 5, 0, 0, 0, 0, 5, 0}));
        QCOMPARE(table(openGm(15997, {1, 2, 3, 1}, {0, 5})), (Table{0, 5, 5, 5, 0, 5, 5, 5, 0}));
        QCOMPARE(table(openGm(15996, {0, 2, 3, 3, 0, 6}, {0, 1, 2, 0, 10, 20, 2, 11})),
                 (Table{22, 2, 18, 20, 0, 20, 18, 2, 22}));
        QCOMPARE(table(openGm(15995, {2, 1, 3, 0, 3}, {1, 2, 4})), (Table{1, 3, 5, 3, 2, 6, 5, 6, 4}));
        QCOMPARE(table(openGm(15995, {2, 1, 3, 1, 2}, {8})), (Table{0, 0, 8, 0, 0, 8, 8, 8, 8}));
        QCOMPARE(table(openGm(15999, {2, 3, 3, 1, 2, 1, 1, 2, 0, 1, 1, 2}, {1, 0, 5, 1})),
                 (Table{5, 5, 0, 0, 0, 0, 5, 5, 0}));
        VERIFY_CONTAINS(refusalOf([] { openGm(16165, {}, {}); }), "learnable Potts");
        VERIFY_CONTAINS(refusalOf([] { openGm(16000, {2, 3, 3}, {1}); }), "any/function-id-16000/values ends early");
    }

    void hardLinearFunctionsBecomeConstraints()
    {
        // 2 [x0 = 1] + 3 [x1 is 0 or 2] <= 4
        const Indices sum{2, 3, 3, 1, 0, 2, 0, 1, 1, 2, 0, 1, 1, 0, 1, 2};
        const Constraint expected{Constraint::Kind::Linear, {0, 1}, {{0, 2, 0}, {3, 0, 3}}, -forbidden, 4, {0}};
        QVERIFY(openGm(15999, sum, {4, 0, forbidden, 2, 3}).constraints() == std::vector{expected});
        // A violation that has a price, one within OpenGM's tolerance, and a summand that tests two variables.
        QVERIFY(openGm(15999, sum, {4, 0, 5, 2, 3}).constraints().empty());
        QVERIFY(openGm(15999, sum, {5 - 1e-7, 0, forbidden, 2, 3}).constraints().empty());
        QVERIFY(openGm(15999, {2, 3, 3, 1, 2, 1, 1, 2, 0, 1, 1, 2}, {1, 0, forbidden, 1}).constraints().empty());
    }

    /// Each of these twenty label-count limits stands for sixteen million entries.
    void formulasAreCountedBeforeAnyIsTabulated()
    {
        QByteArray indices;
        QByteArray factors;
        for (int function = 0; function < 20; ++function) {
            indices += " 1 2 4000 1";
            factors += " " + QByteArray::number(function) + " 0 2 0 1";
        }
        const Scratch scratch;
        const QByteArray description =
            "gm/header whole 2 0 2 20 1 15997 20\ngm/numbers-of-states whole 4000 4000\ngm/factors whole" + factors
            + "\ngm/function-id-15997/indices whole" + indices + "\ngm/function-id-15997/values real"
            + QByteArray(" 0 5").repeated(20);
        VERIFY_CONTAINS(refusalOf([&] { readModel(scratch.write("model.h5", asHdf5(description.toStdString()))); }),
                        "function-id-15997: as tables its functions would have");
    }

    /// With a chunk or element size that is zero or too large, the HDF5 library divides by zero or reads past its
    /// buffer.
    void damageThatKillsTheLibraryIsRefused()
    {
        Hdf5Writer file;
        file.write("gm/header", Indices(333));
        QByteArray image;
        file.finish([&image](std::string_view bytes) { image = QByteArray(bytes.data(), sizeOf(bytes)); });
        const QByteArray chunkAndElementSize = QByteArray::fromHex("4d01000008000000");
        QCOMPARE(image.count(chunkAndElementSize), 1);
        for (const char* wrong : {"4d01000000000000", "0000000008000000", "4d11000008000000"})
            VERIFY_CONTAINS(refusalOf([&] {
                                parsed("h5",
                                       QByteArray(image).replace(chunkAndElementSize, QByteArray::fromHex(wrong)));
                            }),
                            "damaged");
    }

    void badFilesAreRefusedWithPlaceAndCause_data()
    {
        QTest::addColumn<QString>("ending");
        QTest::addColumn<QByteArray>("text");
        const auto row = [](const char* message, const char* ending, const QByteArray& text) {
            QTest::newRow(message) << ending << text;
        };
        row("is empty", "uai", "");
        row("names no format", "png", "x");
        row("line 2: the file ends after 1 of the 2", "uai", "MARKOV 1 2 1 1 0\n2 1");
        row("line 3: expected a table entry, found 'nan'", "uai", "MARKOV 1 2 1 1 0\n2 1\nnan");
        row("decimal point", "uai", "MARKOV 1 2 1 1 0 2 0,5 0,5");
        row("--values", "uai", "MARKOV 1 2 1 1 0 2 1 -1");
        row("occurs twice", "uai", "MARKOV 1 2 1 2 0 0 4 1 1 1 1");
        row("variable is 1, out of the range", "uai", "MARKOV 1 2 1 1 1 2 1 1");
        row("after the last table", "uai", "MARKOV 1 2 1 1 0 2 1 1 1");
        row("ends after 0 of the 256000000", "uai", "MARKOV 2 16000 16000 1 2 0 1 256000000");
        row("xz archive is cut short", "uai.xz", contentsOf(SOURCE_DIR "/tests/data/fuzz/uai/seed-xz").left(60));
        row("gzip archive is cut short", "uai.gz", contentsOf(SOURCE_DIR "/tests/data/fuzz/uai/seed-gzip").chopped(3));
        row("promises 2000000000 candidates", "dd", "p 1 1 2000000000 0\na 0 0 0 1");
        row("line 2: the line ends where a cost", "dd", "p 1 1 1 0\na 0 0 0\n1");
        row("'ssame' is not supported", "wcsp", "g 1 2 1 9 2 1 0 -1 ssame");
        row("whole numbers", "wcsp", "g 1 2 1 9 2 1 0 0.5 0");
        row("'sregular' is not supported", "cfn", "{{g <9} {2} {{[0] sregular [1]}}}");
        row("'far', which is not defined", "cfn", "{{g <9} {2} {{[0] far}}}");
        row("same tuple twice", "cfn", "{{g <9} {2} {{[0] 0 [1 1 1 2]}}}");
        row("not an HDF5 file", "h5", contentsOf(samplePath("stereo.h5")).left(9000));
    }

    void badFilesAreRefusedWithPlaceAndCause()
    {
        QFETCH(QString, ending);
        QFETCH(QByteArray, text);
        const QString message = refusalOf([&] { parsed(ending, text); });
        VERIFY_CONTAINS(message, QTest::currentDataTag());
        VERIFY_CONTAINS(message, "a modèl." + ending + ": ");
    }

    void theOptimumSurvivesOrTheConversionIsRefused()
    {
        const Scratch scratch;
        for (const char* ending : {"uai.gz", "LG", "h5", "wcsp", "cfn"}) {
            int written = 0;
            for (int seed = 0; seed < 500; ++seed) {
                const Model model = awkwardModel(seed);
                const auto path = scratch.file(QString("model.") + ending);
                if (!refusalOf([&] { convertModel(model, path); }).isEmpty())
                    continue;
                ++written;
                const double optimum = bruteForce(model).energy;
                QVERIFY2(isClose(bruteForce(readModel(path).model).energy, optimum,
                                 std::max(2e-7, 1e-12 * std::min(1e30, std::abs(optimum)))),
                         qPrintable(QString("%1, seed %2").arg(ending).arg(seed)));
            }
            QVERIFY2(written > 70, ending);
        }
    }

    void otherSolversReadWhatIsWritten()
    {
        const Scratch scratch;
        for (int seed = 0; seed < 12; ++seed) {
            const Model model = roundedToNearest(stripModel(seed, 2, 5, 3), 3).model;
            const double optimum = stripOptimum(model, 2).energy;
            for (const QString ending : {"wcsp", "cfn", "uai", "LG", "lp"}) {
                writeModel(model, scratch.file("model." + ending));
                const QString output = ending == "lp"
                    ? runProgram("cbc", {scratch.path("model.lp"), "solve"}).output.section("Objective value:", 1)
                    : runProgram("toulbar2", {scratch.path("model." + ending)})
                          .output.section("Optimum:", 1)
                          .section("energy:", -1);
                QVERIFY2(isClose(output.simplified().section(' ', 0, 0).toDouble(), optimum, 1e-3),
                         qPrintable(ending + output));
            }
        }
    }

    void namesAreKeptOrTheirLossIsSaid()
    {
        const Scratch scratch;
        QVERIFY(convertModel(threeVariables(), scratch.file("copy.cfn")).empty());
        const Fixing fixing = readModel(scratch.file("copy.cfn")).model.parseFixing("door!=ajar");
        QVERIFY(fixing.variable == 0 && fixing.label == 1 && fixing.excludes);
        VERIFY_CONTAINS(convertModel(threeVariables(), scratch.file("copy.LG")).at(0).c_str(), "dropped");
    }

    void aFailedWriteLeavesTheOldFile()
    {
        const Scratch scratch;
        const auto path = scratch.write("model.uai", "old");
        VERIFY_CONTAINS(
            refusalOf([&] { writeModel(parsed("uai", "MARKOV 1 2 1 1 0 2 0 900", {Values::Energies}).model, path); }),
            "underflow");
        QCOMPARE(contentsOf(scratch.path("model.uai")), "old");
        QCOMPARE(scratch.entries(), QStringList{"model.uai"});
        VERIFY_CONTAINS(refusalOf([] { writeFile("/dev/full", "text"); }), "No space left");
    }

    void aKilledWriteLeavesNoPart()
    {
        const Scratch scratch;
        const auto path = scratch.write("labels", "old");
        const pid_t child = fork();
        if (child == 0)
            writeFile(path, [](const TextSink& sink) {
                sink(std::string(100'000, 'x'));
                raise(SIGKILL);
            });
        int status = 0;
        QVERIFY(waitpid(child, &status, 0) == child && WIFSIGNALED(status));
        QCOMPARE(contentsOf(scratch.path("labels")), "old");
        writeFile(path, "new");
        QCOMPARE(contentsOf(scratch.path("labels")), "new");
        // A file system without unnamed files keeps the part for a day.
        if (const int unnamed = open(scratch.file("").c_str(), O_TMPFILE | O_WRONLY, 0600); unnamed >= 0) {
            close(unnamed);
            QCOMPARE(scratch.entries(), QStringList{"labels"});
        }
    }

    void evidenceAndLabelings()
    {
        const Model model = threeVariables();
        for (const char* text : {"1 2 1", "1\n1 2 1"})
            QCOMPARE(parseEvidence(memoryBytes(text), model).at(0).variable, 2);
        QVERIFY(parseEvidence(memoryBytes("0"), model).empty());
        VERIFY_CONTAINS(refusalOf([&] { parseEvidence(memoryBytes("2 1 0 1 1 0 0"), model); }), "2 samples");
        VERIFY_CONTAINS(refusalOf([&] { parseEvidence(memoryBytes("1 3 0"), model); }), "no variable 3");
        for (const char* text : {"1 0 1", "1,0,1\r\n", "MPE\n3 1 0 1", "MAP\n1\n3 0 0 0\n-BEGIN-\n1\n3 1 0 1"})
            QCOMPARE(parseLabeling(memoryBytes(text), model).labeling, (Labeling{1, 0, 1}));
        VERIFY_CONTAINS(refusalOf([&] { parseLabeling(memoryBytes("1 0"), model); }), "has 2 labels");
    }

    void coordinatesAsSpreadsheetsSaveThem()
    {
        const Model model = threeVariables();
        for (const char* text :
             {"1.5 2\n-3 4\n5 60", "x,y\n1.5,2\n-3,4\n5,60\n",
              "Nuclei;;\r\n\r\nX (µm);Y (µm);\r\n1,5;2;\r\n-3;4;\r\n5;60;\r\n;;", "sep=,\n\"1,5\",\"2\"\n-3,4\n5,60",
              "1.5\t0\t2\n-3\t0.1\t4\n5\t0\t60", "name;y;x\nlamp;60;5\ndoor;2;1,5\nfan;4;-3", "1,1.5,2\n2,-3,4\n3,5,60",
              "node, x, y\n0, 1.5, 2.0\n1, -3, 4\n2, 5, 60"}) {
            const std::vector<Point> points = parseCoordinates(memoryBytes(text), model);
            QVERIFY2(points[0].x == 1.5 && points[0].y == 2 && points[1].x == -3 && points[2].y == 60, text);
        }
        VERIFY_CONTAINS(refusalOf([&] { parseCoordinates(memoryBytes("1,5,2,5\n7,1,4,2\n5,3,6,4"), model); }),
                        "decimal commas");
        for (const char* text :
             {"1 200,5;2\n3;4\n5;6", "1\u202f200,5\t2\n3\t4\n5\t6", "1'200.5,2\n3,4\n5,6", "1.200,5;2\n3;4\n5;6"})
            QCOMPARE(parseCoordinates(memoryBytes(text), model)[0].x, 1200.5);
        VERIFY_CONTAINS(refusalOf([&] { parseCoordinates(memoryBytes("node,x\n0,5\n1,6\n2,7"), model); }), "only one");
        VERIFY_CONTAINS(refusalOf([&] { parseCoordinates(memoryBytes("node,x,y\n0,5,\n1,6,\n2,7,"), model); }),
                        "column y is empty");
        for (const char* text : {"x;y;z;remark\n1;2;;\n3;4;;\n5;6;;", "The x and y of all\n1 2\n3 4\n5 6"})
            QCOMPARE(parseCoordinates(memoryBytes(text), model)[2].y, 6);
        QCOMPARE(parseCoordinates(memoryBytes("1 200 7\n3 400 7\n5 600 7"), model)[0].y, 200);
        VERIFY_CONTAINS(refusalOf([&] { parseCoordinates(memoryBytes("1.5;2\n3,5;4\n5;6"), model); }), "line 2");
        VERIFY_CONTAINS(refusalOf([&] { parseCoordinates(memoryBytes("1 2\n3 4"), model); }), "2 rows");
    }

    void fuzzSeedsAreReadAndFindingsDoNoHarm()
    {
        int files = 0;
        for (const auto& entry : std::filesystem::recursive_directory_iterator(SOURCE_DIR "/tests/data/fuzz")) {
            if (!entry.is_regular_file())
                continue;
            const bool accepted = feedParser(entry.path().parent_path().filename().string(),
                                             contentsOf(entry.path().c_str()).toStdString());
            QVERIFY2(accepted == entry.path().filename().string().starts_with("seed"), entry.path().c_str());
            ++files;
        }
        QVERIFY(files >= 12);
    }
};

QTEST_GUILESS_MAIN(FormatsTest)
#include "formats_test.moc"
