#include "widgets/refreshing.h"

#include <QEvent>
#include <utility>

namespace tightrope
{

RefreshingWidget::RefreshingWidget(QWidget* parent)
    : QWidget(parent)
{
    m_timer.setSingleShot(true);
    m_timer.setInterval(100);
    connect(&m_timer, &QTimer::timeout, this, [this] {
        if (isVisible())
            refreshIfStale();
    });
}

void RefreshingWidget::requestRefresh()
{
    m_stale = true;
    if (!m_timer.isActive())
        m_timer.start();
}

void RefreshingWidget::refreshIfStale()
{
    if (std::exchange(m_stale, false))
        refresh();
}

void RefreshingWidget::refreshNow()
{
    m_stale = false;
    refresh();
}

void RefreshingWidget::showEvent(QShowEvent* /*event*/)
{
    refreshIfStale();
}

void RefreshingWidget::changeEvent(QEvent* event)
{
    if (event->type() == QEvent::PaletteChange || event->type() == QEvent::FontChange)
        requestRefresh();
    QWidget::changeEvent(event);
}

} // namespace tightrope
