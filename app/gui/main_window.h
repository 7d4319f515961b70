#pragma once

#include "app/gui/menus/actions.h"

#include <QMainWindow>

class QLabel;
class QProgressBar;

namespace tightrope
{

class InputError;
class Session;
class StatusLine;

/// Menus, toolbar and status bar around a session.
class MainWindow : public QMainWindow
{
    Q_OBJECT

public:
    explicit MainWindow(QWidget* parent = nullptr);

    Session& session() const { return *m_session; }
    /// The size and layout of last time. Only a window that has restored them stores them again.
    void restoreLayout();
    void setSlowMotion(bool slow);
    /// For a run without a user, in which an error must not wait for a click.
    void setShowsErrors(bool shows) { m_showsErrors = shows; }
    /// With every view up to date.
    QPixmap screenshot();

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    QAction* command(const QString& name) const { return findChild<QAction*>(name); }
    void fillToolBar();
    void showActivity();
    void showError(const QString& message);
    void showClock();
    void askForChoice(const InputError& error, const std::function<void(const QString&)>& choose);
    void fitScreen();

    Session* m_session;
    Actions m_actions;
    StatusLine* m_status;
    QProgressBar* m_progress;
    QLabel* m_clock;
    bool m_remembersLayout = false;
    bool m_showsErrors = true;
    /// The user has been asked about unsaved edits.
    bool m_mayClose = false;
};

} // namespace tightrope
