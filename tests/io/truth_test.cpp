// The truth as people and programs save it.
#include "core/io/companions/truth.h"
#include "core/model/matching.h"
#include "core/support/input_error.h"
#include "tests/support/files.h"

#include <QTest>
#include <png.h>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

/// Left point 0 has the candidates 2 and 0, left point 1 has 0 and 1200, and left point 2 has 1.
Model matching()
{
    return toModel(Matching{3, 1300, {{0, 2, -1}, {0, 0, -1}, {1, 0, -1}, {1, 1200, -1}, {2, 1, -1}}, {}, {}});
}

/// Three pixels wide and four high, with six labels.
Model picture()
{
    Model model;
    const int potts = model.addFunction({{6, 6}, PottsCosts{0, 1}});
    for (int pixel = 0; pixel < 12; ++pixel) {
        model.addVariable(6);
        if (pixel % 3 > 0)
            model.addFactor(potts, std::array{pixel - 1, pixel});
        if (pixel >= 3)
            model.addFactor(potts, std::array{pixel - 3, pixel});
    }
    return model;
}

const std::vector<int> greys{0, 16, 32, 48, 64, 80, 17, 30, 0, 16, 16, 16};
const Labeling pictureLabels{-1, 1, 2, 3, 4, 5, 1, 2, -1, 1, 1, 1};

/// `pixel` gives each grey value's channels.
template <class Value>
std::string pngOf(int width, png_uint_32 format, const std::function<std::vector<Value>(int)>& pixel,
                  const std::vector<png_byte>& palette = {})
{
    std::vector<Value> values;
    for (const int grey : greys)
        std::ranges::copy(pixel(grey), std::back_inserter(values));
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    image.width = width;
    image.height = greys.size() / width;
    image.format = format;
    image.colormap_entries = palette.size() / 3;
    std::string bytes(4096, 0);
    png_alloc_size_t size = bytes.size();
    png_image_write_to_memory(&image, bytes.data(), &size, 0, values.data(), 0, palette.data());
    return bytes.substr(0, size);
}

std::string greyPng(int width)
{
    return pngOf<png_byte>(width, PNG_FORMAT_GRAY, [](int grey) { return std::vector<png_byte>(1, grey); });
}

Truth read(std::string_view bytes, const Model& model, double scale = 1)
{
    return parseTruth(memoryBytes(bytes), model, scale);
}

} // namespace

class TruthTest : public QObject
{
    Q_OBJECT

private slots:
    void aTruthMayComeThroughAPipe()
    {
        const ProgramRun run = runProgram(
            "bash",
            {"-c", R"("$0" solve "$1" --json --truth <(echo 0 1 0))", tightropeProgram(), samplePath("triangle.uai")});
        QCOMPARE(run.json()["truth"].toObject()["known"].toInt(), 3);
    }

    void matchingsAsSpreadsheetsSaveThem()
    {
        for (const char* text : {
                 "left,right\n0,0\n1,1200\n2,1\n",
                 "0,0\n1,1200\n2,1",
                 "\xef\xbb\xbfsep=;\r\nLeft to right\r\n\r\nLeft;Right;\r\n2;1;\r\n;;\r\n1;1.200;\r\n0;0;\r\n",
                 "\"right point\",\"left point\"\n\"0\",\"0\"\n\"1,200\",\"1\"\n\"1\",\"2\"\n",
                 ",left,name,right\n0,0.0,ADAL,0.0\n1,1.0,ADAR,1200.0\n2,2.0,AIBL,1.0\n",
                 "left;right\n0,000;0,000\n1,000;1.200,000\n2,000;1,000\n",
                 "atlas\tnucleus\n0\tr0\n1\tr1200\n2\tr1\n",
                 "0 0\n1 1200\n2 1\n0 0\n",
                 "variable,label\n0,1\n1,r1200\n2,0\n",
                 "variable,value\n0,1\n1,1\n2,0\n",
                 "left,right\n0,0\nleft,right\n1,1200\n2,1\n",
                 "+0,0\n1,1200\n2,1\n",
                 "1 1 0",
                 "MPE\n3 1 1 0\n",
             })
            QVERIFY2(read(text, matching()).labels == (Labeling{1, 1, 0}), text);
    }

    void aMatchingMayBePartlyUnknownOrUnmatched()
    {
        for (const char* text : {"left,right\n0,-1\n1,\n", "left,right\n0,unmatched\n1,NA\n2,?\n", "left,right\n0,-\n"})
            QVERIFY2(read(text, matching()).labels == (Labeling{2, -1, -1}), text);
        const Truth truth = read("left,right\n0,1\n2,1\n", matching());
        QVERIFY(truth.labels == (Labeling{-1, -1, 0}) && truth.knownCount() == 2);
        QVERIFY(truth.missing.at(0).variable == 0 && truth.missing[0].wanted == 1);
    }

    void aDoubtfulReadingGetsANote()
    {
        VERIFY_CONTAINS(QString::fromStdString(read("0,1\n1,1\n2,0\n", matching()).note), "no candidates");
        VERIFY_CONTAINS(QString::fromStdString(read("0,1\n1,1\n2,0\n3,0\n4,0\n5,0\n", picture()).note),
                        "add the header");
    }

    void aLabelingMayBePartlyUnknown()
    {
        Model model;
        model.variableNames = {"sky", "road", "mood"};
        model.labelNames = {{"sun", "rain"}, {"dry", "wet"}, {"good", "unknown"}};
        for (int variable = 0; variable < 3; ++variable)
            model.addVariable(2);
        for (const char* text : {"1 -1 1", "1,?,1", "sky=rain mood=unknown", "sky,rain\nmood,unknown\n",
                                 "rain ? unknown", "variable;label\nsky;rain\nroad;\nmood;unknown\n"})
            QVERIFY2(read(text, model).labels == (Labeling{1, -1, 1}), text);
    }

    void picturesOfEveryKindGiveTheirOwnValues()
    {
        std::vector<png_byte> palette(3 * 81);
        std::string binary = "P5\n# disparities\n3 4\n255\n";
        std::string text = "P2 3 4 255";
        for (const int grey : greys) {
            std::fill_n(&palette[3L * (80 - grey)], 3, grey);
            binary += static_cast<char>(grey);
            text += " " + std::to_string(grey);
        }
        const auto hiddenWhereUnknown = [](int grey) {
            return grey > 0 ? std::vector<png_byte>{png_byte(grey), png_byte(grey), png_byte(grey), 255}
                            : std::vector<png_byte>{200, 0, 0, 0};
        };
        const auto paletteIndex = [](int grey) { return std::vector<png_byte>(1, 80 - grey); };
        for (const std::string& bytes :
             {greyPng(3), binary, text, pngOf<png_byte>(3, PNG_FORMAT_RGBA, hiddenWhereUnknown),
              pngOf<png_byte>(3, PNG_FORMAT_RGB_COLORMAP, paletteIndex, palette)})
            QCOMPARE(read(bytes, picture(), 16).labels, pictureLabels);
        // It has a gamma of its own, which must not be applied.
        const auto deep = [](int grey) { return std::vector<png_uint_16>(1, 100 * grey); };
        QCOMPARE(read(pngOf<png_uint_16>(3, PNG_FORMAT_LINEAR_Y, deep), picture(), 1600).labels, pictureLabels);
        QCOMPARE(read(greyPng(3), picture(), 12).missing.at(0).wanted, 7);
    }

    void badTruthsAreRefusedWithTheCause()
    {
        const auto refusal = [](std::string_view bytes, const Model& model, double scale = 16) {
            return refusalOf([&] { read(bytes, model, scale); });
        };
        VERIFY_CONTAINS(refusal("1 1", matching()), "has 2 labels, but the model has 3 variables");
        VERIFY_CONTAINS(refusal("-1 -1 -1", matching()), "gives no variable a label");
        VERIFY_CONTAINS(refusal("", matching()), "has 0 labels");
        VERIFY_CONTAINS(refusal("left,right\n1,0\n3,1\n", matching()), "line 3: there is no left point 3");
        VERIFY_CONTAINS(refusal("left,right\n1,1300\n", matching()), "there is no right point 1300");
        VERIFY_CONTAINS(refusal("left,right\n1,0.5\n", matching()), "expected the number of a right point");
        VERIFY_CONTAINS(refusal("left,right\n1,0\n1,2\n", matching()), "left point 1 is listed twice");
        VERIFY_CONTAINS(refusal("left,right\n0,0\nleft over,right?\n2,1\n", matching()), "line 3: expected the number");
        VERIFY_CONTAINS(refusal("left,right\n#REF!,0\n1,0\n", matching()), "line 2: expected the number");
        VERIFY_CONTAINS(refusal("O,0\n1,0\n2,1\n", matching()), "line 1: expected the number");
        VERIFY_CONTAINS(refusal("left,right\n", matching()), "gives no variable a label");
        VERIFY_CONTAINS(refusal(greyPng(2), picture()), "rows of 2, but the model's variables run in rows of 3");
        VERIFY_CONTAINS(refusal(greyPng(3), matching()), "3 by 4 pixels, which is 12, but the model has 3 variables");
        VERIFY_CONTAINS(refusal(greyPng(4), picture()), "transpose");
        VERIFY_CONTAINS(refusal(greyPng(3), picture(), 1), "--truth-scale");
        VERIFY_CONTAINS(refusal(greyPng(3), picture(), 0), "above 0");
        VERIFY_CONTAINS(refusal(greyPng(3).substr(0, 60), picture()), "damaged");
        VERIFY_CONTAINS(refusal("P5 3 4 255\nabc", picture()), "should have 12 bytes");
        VERIFY_CONTAINS(refusal("\xff\xd8\xff\xe0", picture()), "PNG or PGM");
        const auto red = [](int grey) { return std::vector<png_byte>{png_byte(grey), 0, 0}; };
        VERIFY_CONTAINS(refusal(pngOf<png_byte>(3, PNG_FORMAT_RGB, red), picture()), "x = 1, y = 0 has a colour");
    }
};

QTEST_GUILESS_MAIN(TruthTest)
#include "truth_test.moc"
