#include "widgets/pages/guide_window.h"

#include <QAbstractTextDocumentLayout>
#include <QFileInfo>
#include <QRegularExpression>
#include <QScreen>
#include <QScrollBar>
#include <QTextBlock>

namespace tightrope
{
namespace
{

constexpr int pictureWidth = 800;

} // namespace

GuideWindow::GuideWindow(const QString& folder, QWidget* parent)
    : QTextBrowser(parent)
{
    setObjectName("guideWindow");
    setWindowFlag(Qt::Window);
    setWindowTitle("Tightrope manual (Alt+Left goes back)");
    resize(QSize(pictureWidth + 70, 760).boundedTo(screen()->availableSize() - QSize(40, 60)));
    document()->setDocumentMargin(20);
    setSearchPaths({folder});
    connect(this, &QTextBrowser::sourceChanged, this, &GuideWindow::dressPage);
    if (const QString page = folder + "/user-guide.md"; QFileInfo::exists(page))
        setSource(QUrl::fromLocalFile(page));
    else
        setPlainText("The manual is not installed. It belongs in " + folder + ".");
}

QVariant GuideWindow::loadResource(int type, const QUrl& name)
{
    const QVariant content = QTextBrowser::loadResource(type, name);
    QImage picture;
    if (type != QTextDocument::ImageResource || !picture.loadFromData(content.toByteArray()))
        return content;
    return picture.width() > pictureWidth ? picture.scaledToWidth(pictureWidth, Qt::SmoothTransformation) : picture;
}

/// Qt's Markdown leaves no room above a heading, and makes no anchor for it.
void GuideWindow::dressPage(const QUrl& url)
{
    static const QRegularExpression punctuation("[^a-z0-9 -]");
    for (QTextBlock block = document()->begin(); block.isValid(); block = block.next()) {
        QTextBlockFormat format = block.blockFormat();
        if (format.headingLevel() == 0)
            continue;
        format.setTopMargin(18);
        format.setBottomMargin(6);
        QTextCursor(block).setBlockFormat(format);
        if (block.text().toLower().remove(punctuation).replace(' ', '-') == url.fragment())
            verticalScrollBar()->setValue(qRound(document()->documentLayout()->blockBoundingRect(block).top()));
    }
}

} // namespace tightrope
