#include "tests/support/window_driver.h"

#include "widgets/graph/graph_view.h"
#include "widgets/panels/timeline.h"
#include "widgets/theme.h"

#include <QApplication>
#include <QComboBox>
#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QMessageBox>
#include <QSettings>
#include <QTabWidget>
#include <QTableView>
#include <QToolBar>
#include <QToolButton>
#include <QTreeWidget>

namespace tightrope::testing
{
namespace
{

constexpr int patienceMilliseconds = 600'000;

template <class Dialog>
Dialog* openDialog(const QWidget& window)
{
    Dialog* found = nullptr;
    const auto look = [&] {
        for (Dialog* dialog : window.findChildren<Dialog*>())
            found = dialog->isVisible() ? dialog : found;
        return found != nullptr;
    };
    return QTest::qWaitFor(look, 60'000) ? found : nullptr;
}

} // namespace

WindowDriver::WindowDriver()
{
    QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    QApplication::setOrganizationName("tightrope");
    QSettings::setPath(QSettings::NativeFormat, QSettings::UserScope, scratch.path("settings"));
    QApplication::setStyle("Fusion");
    theme::apply(false);
    restart();
}

void WindowDriver::restart()
{
    if (window)
        window->close();
    window = nullptr;
    window = std::make_unique<MainWindow>();
    window->restoreLayout();
    window->resize(1280, 720);
    window->show();
    activate();
}

void WindowDriver::activate() const
{
    window->activateWindow();
    // An error's box may have opened already, and then keeps the window from becoming active.
    QVERIFY(QTest::qWaitFor([this] {
        return window->isActiveWindow() || !window->isVisible()
            || qobject_cast<QMessageBox*>(QApplication::activeModalWidget());
    }));
}

QString WindowDriver::text(const QString& label) const
{
    window->screenshot();
    return find<QLabel>(label)->text();
}

void WindowDriver::click(const QString& button) const
{
    QVERIFY2(find(button)->isVisible() && find(button)->isEnabled(), qPrintable(button));
    QTest::mouseClick(find(button), Qt::LeftButton, {}, {10, find(button)->height() / 2});
}

void WindowDriver::press(const QString& action) const
{
    if (QWidget* button = window->findChild<QToolBar*>()->widgetForAction(find<QAction>(action)))
        QTest::mouseClick(button, Qt::LeftButton);
    else
        find<QAction>(action)->trigger();
}

void WindowDriver::key(Qt::Key key, Qt::KeyboardModifiers modifiers) const
{
    activate();
    QTest::keyClick(window->windowHandle(), key, modifiers);
}

void WindowDriver::typeKeys(const QString& text) const
{
    for (const QChar letter : text)
        QTest::keyClick(window->windowHandle(), letter.toLatin1());
}

void WindowDriver::findNode(const QString& name) const
{
    key(Qt::Key_F, Qt::ControlModifier);
    typeKeys(name);
    key(Qt::Key_Return);
}

void WindowDriver::choose(const QString& comboBox, const QString& entry) const
{
    auto* box = find<QComboBox>(comboBox);
    const int wanted = box->findText(entry);
    for (int presses = 0; presses < box->count() && box->currentIndex() != wanted; ++presses)
        QTest::keyClick(box, box->currentIndex() < wanted ? Qt::Key_Down : Qt::Key_Up);
    QCOMPARE(box->currentText(), entry);
}

void WindowDriver::type(const QString& lineEdit, const QString& text) const
{
    find<QLineEdit>(lineEdit)->clear();
    QTest::keyClicks(find(lineEdit), text);
}

void WindowDriver::answerFileDialog(const QString& path) const
{
    auto* dialog = openDialog<QFileDialog>(*window);
    QVERIFY(dialog);
    auto* name = dialog->findChild<QLineEdit*>("fileNameEdit");
    name->setText(path);
    QTest::keyClick(name, Qt::Key_Return);
    activate();
}

void WindowDriver::openFile(const QString& path) const
{
    key(Qt::Key_O, Qt::ControlModifier);
    answerFileDialog(path);
}

void WindowDriver::solve(const QString& path) const
{
    session().open({path.toStdString()}, true);
    QVERIFY(waitUntilIdle());
    window->screenshot();
}

void WindowDriver::clickTab(const QString& title) const
{
    QTabBar* bar = find<QTabWidget>("details")->tabBar();
    for (int index = 0; index < bar->count(); ++index)
        if (bar->tabText(index) == title && bar->isTabVisible(index))
            return QTest::mouseClick(bar, Qt::LeftButton, {}, bar->tabRect(index).center());
    QFAIL(qPrintable("no tab " + title));
}

void WindowDriver::clickFinding(const Selection& finding) const
{
    press("tightness");
    clickTab("Findings");
    auto* tree = find<QTreeWidget>("findings");
    const std::function<QTreeWidgetItem*(const std::vector<Finding>&, QTreeWidgetItem*)> search =
        [&](const auto& findings, QTreeWidgetItem* parent) -> QTreeWidgetItem* {
        for (int row = 0; row < sizeOf(findings); ++row)
            if (auto* item = findings[row].selection == finding ? parent->child(row)
                                                                : search(findings[row].parts, parent->child(row)))
                return item;
        return nullptr;
    };
    window->screenshot();
    QTreeWidgetItem* item = search(findingsOf(state()), tree->invisibleRootItem());
    QVERIFY(item);
    tree->scrollToItem(item);
    QTest::mouseClick(tree->viewport(), Qt::LeftButton, {}, tree->visualItemRect(item).center());
    QVERIFY(state().selection() == finding);
}

void WindowDriver::clickNode(int node) const
{
    QTest::mouseClick(find("graph"), Qt::LeftButton, {}, find<GraphView>("graph")->pixelOf(node));
}

void WindowDriver::dragTimelineTo(int frame) const
{
    auto* track = find<TimelineTrack>("timeline");
    const auto pointOf = [track](int at) { return QPoint(qRound(track->positionOf(at)), track->height() / 2); };
    QTest::mousePress(track, Qt::LeftButton, {}, pointOf(state().replay().frame()));
    QTest::mouseMove(track, pointOf(frame));
    QTest::mouseRelease(track, Qt::LeftButton, {}, pointOf(frame));
}

void WindowDriver::clickRow(const QString& table, int row, bool twice) const
{
    auto* view = find<QTableView>(table);
    const QPoint point = view->visualRect(view->model()->index(row, 0)).center();
    QTest::mouseClick(view->viewport(), Qt::LeftButton, {}, point);
    if (twice)
        QTest::mouseDClick(view->viewport(), Qt::LeftButton, {}, point);
}

QString WindowDriver::dismissError() const
{
    auto* box = openDialog<QMessageBox>(*window);
    if (!box)
        return {};
    QString message = box->text();
    QTest::mouseClick(box->button(QMessageBox::Ok), Qt::LeftButton);
    activate();
    return message;
}

void WindowDriver::answerQuestion(const QString& button) const
{
    auto* box = openDialog<QMessageBox>(*window);
    QVERIFY(box);
    const auto buttons = box->buttons();
    const auto found =
        std::ranges::find(buttons, button, [](const QAbstractButton* own) { return own->text().remove('&'); });
    QVERIFY(found != buttons.end());
    QTest::mouseClick(*found, Qt::LeftButton);
}

bool WindowDriver::waitUntilIdle() const
{

    QApplication::processEvents();
    return QTest::qWaitFor([this] { return session().isIdle(); }, patienceMilliseconds);
}

void WindowDriver::capture(const QString& name) const
{
    if (const QString folder = qEnvironmentVariable("TIGHTROPE_SCREENSHOTS"); !folder.isEmpty())
        QVERIFY(window->screenshot().save(folder + "/" + name + ".png"));
}

int WindowDriver::pixelsOfColour(const QColor& colour) const
{
    return pixelsOf(find("graph")->grab().toImage(), colour);
}

int pixelsOf(const QImage& picture, const QColor& colour)
{
    const QImage image = picture.convertToFormat(QImage::Format_RGB32);
    const auto* pixels = reinterpret_cast<const QRgb*>(image.constBits());
    return static_cast<int>(std::count(pixels, pixels + image.sizeInBytes() / 4, colour.rgb()));
}

} // namespace tightrope::testing
