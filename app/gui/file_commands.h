#pragma once

#include "widgets/export.h"

#include <QObject>

class QAction;
class QKeySequence;
class QMenu;

namespace tightrope
{

class Session;

/// The File menu, and the dialogs behind it.
class FileCommands : public QObject
{
    Q_OBJECT

public:
    FileCommands(Session& session, QMenu& menu, QWidget* window);

    /// Enables what can be done now.
    void update();

private:
    using Use = std::function<void(const QString&)>;

    QAction* add(QMenu& menu, const QString& name, const QString& title, const QKeySequence& keys,
                 const std::function<void()>& act, std::function<bool()> isPossible = {});
    void addExports(QMenu& menu);
    void addFigure(QMenu& menu, const QString& name, const QString& title, const std::function<Figure()>& figure,
                   std::function<bool()> isPossible);
    void addTable(QMenu& menu, const QString& name, const QString& title,
                  const std::function<const QAbstractItemModel&()>& table, std::function<bool()> isPossible);
    void askToOpen(const QString& title, const QStringList& filters, const Use& use);
    void askToSave(const QString& title, const QStringList& filters, const QString& nameEnding, const Use& use);
    void askForNewModel();
    void remember(const QString& path);
    void listRecentFiles(QMenu& menu);

    Session& m_session;
    QWidget* m_window;
    std::vector<std::pair<QAction*, std::function<bool()>>> m_conditions;
};

} // namespace tightrope
