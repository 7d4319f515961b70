#pragma once

#include "app/gui/menus/actions.h"

// Each function fills one menu with what can be done to a session.
namespace tightrope
{

class Session;

void fillFileMenu(QMenu& menu, Actions& actions, Session& session);
void fillExportMenu(QMenu& menu, Actions& actions, Session& session);
void fillEditMenu(QMenu& menu, Actions& actions, Session& session);
void fillRunMenu(QMenu& menu, Actions& actions, Session& session);
void fillViewMenu(QMenu& menu, Actions& actions, Session& session);
void fillHelpMenu(QMenu& menu, Session& session);

} // namespace tightrope
