#include "app/gui/menus/actions.h"

#include "widgets/theme.h"

#include <QFile>
#include <QMenu>

namespace tightrope
{

QAction* Actions::add(QMenu& menu, const Entry& entry, const std::function<void()>& act, Condition isPossible)
{
    QAction* action = menu.addAction(entry.title, QKeySequence(entry.keys));
    action->setObjectName(entry.name);
    if (!entry.tip.isEmpty())
        action->setToolTip(entry.keys.isEmpty() ? entry.tip : entry.tip + " (" + entry.keys + ")");
    if (QFile::exists(":/icons/" + entry.name + ".svg"))
        action->setIcon(theme::icon(entry.name));
    if (act)
        QObject::connect(action, &QAction::triggered, action, act);
    if (isPossible)
        m_conditions.emplace_back(action, std::move(isPossible));
    return action;
}

QAction* Actions::addSwitch(QMenu& menu, const Entry& entry, const std::function<void(bool)>& act, Condition isPossible)
{
    QAction* action = add(menu, entry, {}, std::move(isPossible));
    action->setCheckable(true);
    QObject::connect(action, &QAction::triggered, action, act);
    return action;
}

void Actions::update() const
{
    for (const auto& [action, isPossible] : m_conditions)
        action->setEnabled(isPossible());
}

} // namespace tightrope
