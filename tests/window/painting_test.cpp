#include "core/support/random.h"
#include "tests/support/window_driver.h"
#include "widgets/graph/graph_view.h"
#include "widgets/pages/new_model_dialog.h"

#include <QTabWidget>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

constexpr int width = 120;
constexpr int height = 90;

bool isInDisc(int node)
{
    return std::hypot(node % width - 60, node / width - 45) < 25;
}

/// A light disc on a dark ground, with noise.
QString savedDisc(const WindowDriver& user)
{
    Random random(1);
    QImage image(width, height, QImage::Format_RGB32);
    for (int node = 0; node < width * height; ++node) {
        const int grey = std::clamp(qRound((isInDisc(node) ? 170 : 80) + random.normal(20)), 0, 255);
        image.setPixel(node % width, node / width, qRgb(grey, grey, grey));
    }
    image.save(user.scratch.path("disc.png"));
    return user.scratch.path("disc.png");
}

void build(const WindowDriver& user, int page, const QString& field, const QString& path)
{
    user.key(Qt::Key_N, Qt::ControlModifier);
    auto* dialog = user.window->findChild<NewModelDialog*>();
    dialog->findChild<QTabWidget*>()->setCurrentIndex(page);
    user.type(field, path);
    QTest::keyClick(dialog, Qt::Key_Return);
    QVERIFY(user.waitUntilIdle());
}

/// Through these points, given as shares of the picture's sides. It waits at each, with the button held.
void paint(const WindowDriver& user, const QList<QPointF>& points, Qt::KeyboardModifiers modifiers = {})
{
    auto* view = user.find<GraphView>("graph");
    const QSize size = user.state().document().photograph.size();
    for (int index = 0; index <= points.size(); ++index) {
        const QPointF share = points[std::min<int>(index, sizeOf(points) - 1)];
        const QPointF pixel = view->projection().toPixels(QPointF(share.x() * size.width(), share.y() * size.height()));
        const bool isEnd = index == points.size();
        const QEvent::Type type = index == 0 ? QEvent::MouseButtonPress
            : isEnd                          ? QEvent::MouseButtonRelease
                                             : QEvent::MouseMove;
        QMouseEvent event(type, pixel, view->mapToGlobal(pixel),
                          type == QEvent::MouseMove ? Qt::NoButton : Qt::LeftButton,
                          isEnd ? Qt::NoButton : Qt::LeftButton, modifiers);
        QCoreApplication::sendEvent(view, &event);
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.state().document().painting, user.state().painting());
    }
}

int countWrong(const Labeling& labeling, const std::function<bool(Label, bool)>& isRight)
{
    return static_cast<int>(std::ranges::count_if(indicesBelow(sizeOf(labeling)),
                                                  [&](int node) { return !isRight(labeling[node], isInDisc(node)); }));
}

} // namespace

class PaintingTest : public QObject
{
    Q_OBJECT

private slots:
    void strokesCutTheObjectOutAndUndoTakesOneBack()
    {
        const WindowDriver user;
        build(user, 3, "paintedPicture", savedDisc(user));
        QVERIFY(user.find("brush")->isVisible());
        user.capture("unpainted");
        paint(user, {{0.4, 0.5}, {0.5, 0.4}, {0.6, 0.5}});
        const Labeling onlyObject = user.state().painting()->labels;
        paint(user, {{0.1, 0.1}, {0.1, 0.9}, {0.9, 0.9}}, Qt::ShiftModifier);
        QCOMPARE(user.result().status, Status::Optimal);
        const auto isRight = [](Label label, bool isInside) { return (label == 1) == isInside; };
        QVERIFY(countWrong(user.result().labeling, isRight) < 40);
        QCOMPARE(user.state().document().scene->terms, (std::vector<std::string>{"data", "smoothness"}));

        // Strokes hold under any weight, and weights outlast a stroke.
        user.state().askForWeights({{"data", 0}});
        QVERIFY(user.waitUntilIdle());
        paint(user, {{0.9, 0.1}});
        QCOMPARE(weightOf(user.state().document().source.weights, "data"), 0);
        for (int node = 0; const Label painted : user.state().painting()->labels)
            QVERIFY(user.result().labeling[node++] == painted || painted < 0);

        user.choose("brush", "Erase strokes");
        paint(user, {{0.9, 0.1}});
        QCOMPARE(user.state().painting()->labels[9 * width + 108], -1);
        for (int stroke = 0; stroke < 3; ++stroke)
            user.key(Qt::Key_Z, Qt::ControlModifier);
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.state().painting()->labels, onlyObject);
    }

    void aNoisyPictureIsRestored()
    {
        const WindowDriver user;
        build(user, 4, "noisyPicture", savedDisc(user));
        QCOMPARE(user.result().status, Status::Optimal);
        const auto isRight = [](Label label, bool isInside) {
            return std::abs(5 * label - (isInside ? 170 : 80)) <= 10;
        };
        QVERIFY(countWrong(user.result().labeling, isRight) < width * height / 20);
        QVERIFY(user.pixelsOfColour(QColor(80, 80, 80)) > 10'000);
        user.capture("restored");
    }

    void aPhotographIsSegmented()
    {
        SKIP_WITHOUT_SHARED();
        const WindowDriver user;
        build(user, 3, "paintedPicture", sharedPath("pictures/tsukuba-imL.png"));
        paint(user, {{0.58, 0.5}, {0.62, 0.42}, {0.7, 0.47}});
        paint(user, {{0.1, 0.2}, {0.9, 0.15}}, Qt::ShiftModifier);
        paint(user, {{0.2, 0.85}, {0.45, 0.7}, {0.85, 0.85}}, Qt::ShiftModifier);
        QCOMPARE(user.result().status, Status::Optimal);
        const auto inLamp = std::ranges::count(user.result().labeling, 1);
        QVERIFY2(inLamp > 3000 && inLamp < 9000, qPrintable(QString::number(inLamp)));
        user.capture("painted");
    }
};

QTEST_MAIN(PaintingTest)
#include "painting_test.moc"
