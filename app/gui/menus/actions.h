#pragma once

#include <QObject>
#include <functional>

class QAction;
class QMenu;

namespace tightrope
{

/// The entries of all menus, each with the condition under which it is enabled.
class Actions
{
public:
    struct Entry {
        /// The action's object name, and its icon's if there is one.
        QString name;
        QString title;
        QString keys = {};
        QString tip = {};
    };
    using Condition = std::function<bool()>;

    QAction* add(QMenu& menu, const Entry& entry, const std::function<void()>& act, Condition isPossible = {});
    QAction* addSwitch(QMenu& menu, const Entry& entry, const std::function<void(bool)>& act,
                       Condition isPossible = {});
    /// Enables what can be done now.
    void update() const;

private:
    std::vector<std::pair<QAction*, Condition>> m_conditions;
};

} // namespace tightrope
