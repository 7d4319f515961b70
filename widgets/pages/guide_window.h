#pragma once

#include <QTextBrowser>

namespace tightrope
{

/// The manual's pages in a window of their own, with links that lead from one to the next.
class GuideWindow : public QTextBrowser
{
    Q_OBJECT

public:
    GuideWindow(const QString& folder, QWidget* parent);

    QVariant loadResource(int type, const QUrl& name) override;

private:
    void dressPage(const QUrl& url);
};

} // namespace tightrope
