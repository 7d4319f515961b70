#pragma once

#include <QTimer>
#include <QWidget>

namespace tightrope
{

/// A view that is slow to fill. It refreshes only while it can be seen, and at most ten times a second.
class RefreshingWidget : public QWidget
{
    Q_OBJECT

public:
    explicit RefreshingWidget(QWidget* parent = nullptr);

    void requestRefresh();
    /// For an export or a screenshot, which cannot wait.
    void refreshIfStale();
    void refreshNow();

protected:
    virtual void refresh() = 0;
    void showEvent(QShowEvent* event) override;
    void changeEvent(QEvent* event) override;

private:
    QTimer m_timer;
    bool m_stale = true;
};

} // namespace tightrope
