#include "app/gui/menus/menus.h"
#include "app/gui/session/session.h"
#include "widgets/pages/guide_window.h"

#include <QMenu>
#include <QMessageBox>

namespace tightrope
{

void fillHelpMenu(QMenu& menu, Session& session)
{
    QAction* guide = menu.addAction("&User Guide", QKeySequence("F1"), &session, [&session] {
        auto* window = session.window()->findChild<GuideWindow*>();
        window = window ? window : new GuideWindow(manualFolder(), session.window());
        window->show();
        window->raise();
    });
    guide->setObjectName("guide");
    menu.addSeparator();
    menu.addAction("&About Tightrope", &session, [&] {
        QMessageBox::about(session.window(), "About Tightrope",
                           "<h3>Tightrope " TIGHTROPE_VERSION
                           "</h3><p>Exact MAP inference for discrete graphical models.</p>"
                           "<p>The method is Dense-CombiLP, from Haller, Swoboda and Savchynskyy, <i>Exact "
                           "MAP-Inference by Confining Combinatorial Search with LP Relaxation</i>, AAAI 2018.</p>"
                           "<p>This program links Qt, QCustomPlot and igraph. The last two are under the GNU GPL. Clp "
                           "and CBC run in a separate program.</p>");
    });
}

} // namespace tightrope
