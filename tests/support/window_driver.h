#pragma once

#include "app/gui/main_window.h"
#include "app/gui/session/session.h"
#include "tests/support/files.h"

#include <QTest>

namespace tightrope::testing
{

/// The real window, used with mouse and keys as a person would. Its settings live in a scratch folder.
class WindowDriver
{
public:
    WindowDriver();

    template <class Widget = QWidget>
    Widget* find(const QString& name) const
    {
        return window->findChild<Widget*>(name);
    }
    Session& session() const { return window->session(); }
    ViewState& state() const { return session().state; }
    const Result& result() const { return *state().run()->result; }
    QString text(const QString& label) const;

    /// Closes the window and opens a new one.
    void restart();
    void click(const QString& button) const;
    /// The toolbar's button for the action, or else its menu entry.
    void press(const QString& action) const;
    void key(Qt::Key key, Qt::KeyboardModifiers modifiers = {}) const;
    /// To whichever widget has the keyboard.
    void typeKeys(const QString& text) const;
    /// With Ctrl+F.
    void findNode(const QString& name) const;
    /// Goes to the entry with the arrow keys.
    void choose(const QString& comboBox, const QString& entry) const;
    void type(const QString& lineEdit, const QString& text) const;
    /// Types the path into the file dialog that is open.
    void answerFileDialog(const QString& path) const;
    void openFile(const QString& path) const;
    /// Opens it, and waits until it is solved and explained.
    void solve(const QString& path) const;
    void clickTab(const QString& title) const;
    /// Goes to Tightness for that.
    void clickFinding(const Selection& finding) const;
    void clickNode(int node) const;
    void dragTimelineTo(int frame) const;
    void clickRow(const QString& table, int row, bool twice = false) const;
    /// Returns the text of the error box that is open, and closes it.
    QString dismissError() const;
    void answerQuestion(const QString& button) const;

    /// Until nothing is being loaded, solved, explained or saved.
    bool waitUntilIdle() const;
    /// Saves a picture of the window in the folder TIGHTROPE_SCREENSHOTS, if that is set.
    void capture(const QString& name) const;
    /// Of the graph as it is drawn.
    int pixelsOfColour(const QColor& colour) const;

    Scratch scratch;
    std::unique_ptr<MainWindow> window;

private:
    void activate() const;
};

/// How many have exactly this colour.
int pixelsOf(const QImage& picture, const QColor& colour);

} // namespace tightrope::testing
