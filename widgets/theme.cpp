#include "widgets/theme.h"

#include "core/support/numbers.h"

#include <QApplication>
#include <QFile>
#include <QHeaderView>
#include <QIconEngine>
#include <QLabel>
#include <QPainter>
#include <QSvgRenderer>
#include <QTableView>
#include <array>
#include <cmath>
#include <optional>
#include <span>

namespace tightrope::theme
{
namespace
{

class TintedIcon : public QIconEngine
{
public:
    explicit TintedIcon(QByteArray svg)
        : m_svg(std::move(svg))
    {
    }

    void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State /*state*/) override
    {
        const QColor colour = QApplication::palette().color(
            mode == QIcon::Disabled ? QPalette::Disabled : QPalette::Active, QPalette::WindowText);
        QSvgRenderer(QByteArray(m_svg).replace("currentColor", colour.name().toLatin1())).render(painter, rect);
    }

    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override
    {
        QPixmap pixmap(size);
        pixmap.fill(Qt::transparent);
        QPainter painter(&pixmap);
        paint(&painter, pixmap.rect(), mode, state);
        return pixmap;
    }

    QIconEngine* clone() const override { return new TintedIcon(m_svg); }

private:
    QByteArray m_svg;
};

QPalette paletteFor(bool dark)
{
    const auto pick = [dark](QRgb light, QRgb night) { return QColor(dark ? night : light); };
    QPalette palette(pick(0xF4F5F7, 0x33373D), pick(0xF1F2F4, 0x2A2D32));
    for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
        palette.setColor(role, pick(0x1F242B, 0xE4E7EB));
        palette.setColor(QPalette::Disabled, role, pick(0xA8AEB6, 0x6B727B));
    }
    palette.setColor(QPalette::Base, pick(0xFFFFFF, 0x1C1E22));
    palette.setColor(QPalette::ToolTipBase, pick(0xFFFFFF, 0x1C1E22));
    palette.setColor(QPalette::AlternateBase, pick(0xF7F8FA, 0x23262B));
    palette.setColor(QPalette::PlaceholderText, pick(0x66707C, 0x9AA3AE));
    palette.setColor(QPalette::Mid, pick(0xD5D9DE, 0x454A52));
    palette.setColor(QPalette::Highlight, dual);
    palette.setColor(QPalette::HighlightedText, Qt::white);
    palette.setColor(QPalette::Link, dual);
    return palette;
}

std::optional<QPalette> paper;

QColor colourFor(QPalette::ColorRole role)
{
    return (paper ? *paper : QApplication::palette()).color(role);
}

QColor between(std::span<const QRgb> stops, double position)
{
    const double scaled = (position > 0 ? std::min(position, 1.0) : 0) * static_cast<double>(stops.size() - 1);
    const auto below = std::min(static_cast<std::size_t>(scaled), stops.size() - 2);
    const auto mix = [&](int (*channel)(QRgb)) {
        return qRound(std::lerp(channel(stops[below]), channel(stops[below + 1]), scaled - static_cast<double>(below)));
    };
    return {mix(qRed), mix(qGreen), mix(qBlue)};
}

} // namespace

void apply(bool dark)
{
    QApplication::setPalette(paletteFor(dark));
    // A style sheet keeps the colours that it was set with.
    for (QWidget* widget : QApplication::allWidgets())
        if (!widget->styleSheet().isEmpty())
            widget->setStyleSheet(widget->styleSheet());
}

OnPaper::OnPaper()
{
    paper = paletteFor(false);
}

OnPaper::~OnPaper()
{
    paper.reset();
}

bool isDark()
{
    return canvas().lightness() < 128;
}
QColor text()
{
    return colourFor(QPalette::Text);
}
QColor mutedText()
{
    return colourFor(QPalette::PlaceholderText);
}
QColor canvas()
{
    return colourFor(QPalette::Base);
}
QColor rule()
{
    return colourFor(QPalette::Mid);
}

QColor unknown()
{
    return isDark() ? 0x6B727B : 0xB9BFC7;
}

QColor withAlpha(QColor colour, int alpha)
{
    colour.setAlpha(alpha);
    return colour;
}

QColor ramp(double position)
{
    return between(std::array<QRgb, 5>{0x352A75, 0x31669B, 0x24998F, 0x74CB5C, 0xFAE53A}, position);
}

QColor heat(double position)
{
    return between(std::array<QRgb, 4>{0xF6CE4F, 0xF2902B, 0xD8432B, 0xA3123A}, position);
}

QColor series(int index)
{
    constexpr std::array<QRgb, 8> colours{0x2B83D6, 0xE07B12, 0x2A9D55, 0xD1495B,
                                          0x8E6BD0, 0x17A2B0, 0xA5793F, 0x7A8594};
    return colours[index % colours.size()];
}

QIcon icon(const QString& name)
{
    QFile file(":/icons/" + name + ".svg");
    file.open(QIODevice::ReadOnly);
    return QIcon(new TintedIcon(file.readAll()));
}

QLabel* plainLabel(const QString& text)
{
    auto* label = new QLabel(text);
    label->setTextFormat(Qt::PlainText);
    label->setWordWrap(true);
    return label;
}

QLabel* mutedLabel(const QString& text)
{
    QLabel* label = plainLabel(text);
    label->setForegroundRole(QPalette::PlaceholderText);
    return label;
}

QLabel* headingLabel(const QString& text, double scale)
{
    QLabel* label = plainLabel(text);
    QFont font = label->font();
    font.setBold(true);
    font.setPointSizeF(font.pointSizeF() * scale);
    label->setFont(font);
    return label;
}

void styleTable(QTableView* table)
{
    table->setSelectionBehavior(QAbstractItemView::SelectRows);
    table->setSelectionMode(QAbstractItemView::SingleSelection);
    table->setEditTriggers(QAbstractItemView::NoEditTriggers);
    table->setAlternatingRowColors(true);
    table->setShowGrid(false);
    table->setWordWrap(false);
    table->setHorizontalScrollMode(QAbstractItemView::ScrollPerPixel);
    table->setTabKeyNavigation(false);
    table->verticalHeader()->hide();
    table->verticalHeader()->setDefaultSectionSize(table->fontMetrics().height() + 7);
    table->horizontalHeader()->setHighlightSections(false);
    table->horizontalHeader()->setStretchLastSection(true);
    table->horizontalHeader()->setMinimumSectionSize(table->fontMetrics().horizontalAdvance("888888"));
    table->horizontalHeader()->setResizeContentsPrecision(50);
    table->horizontalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
}

QString number(double value, int digits)
{
    if (std::isinf(value))
        return value > 0 ? "∞" : "-∞";
    const double size = std::abs(value);
    if (size < 1e15 && size + 0.5 >= std::pow(10.0, digits))
        return QString::number(value, 'f', 0);
    return QString::number(size < 5e-9 ? 0 : value, 'g', digits);
}

QString energy(double value)
{
    return std::isinf(value) ? number(value) : QString::fromStdString(formatEnergy(value));
}

QString percent(double share)
{
    return share < 1 ? QString::number(std::clamp(100 * share, 0.0, 99.9), 'f', 1) + "%" : "100%";
}

void setProvisional(QWidget* widget, bool isProvisional)
{
    QFont font = widget->font();
    font.setItalic(isProvisional);
    widget->setFont(font);
}

QLabel* noticeLabel()
{
    QLabel* label = plainLabel();
    label->setStyleSheet("QLabel { border: 0 solid " + violated.name()
                         + "; border-left-width: 3px; padding-left: 3px; }");
    return label;
}

QString counted(long count, const QString& thing)
{
    return QString("%1 %2%3").arg(QString::number(count), thing, count == 1 ? "" : "s");
}

QString plainTip(const QString& text)
{
    return "<p style='white-space:pre'>" + text.toHtmlEscaped() + "</p>";
}

} // namespace tightrope::theme
