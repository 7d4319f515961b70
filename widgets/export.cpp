#include "widgets/export.h"

#include "core/io/bytes/output_file.h"
#include "core/io/text/table.h"
#include "core/support/input_error.h"
#include "widgets/theme.h"

#include <QAbstractItemModel>
#include <QBuffer>
#include <QFileInfo>
#include <QImage>
#include <QPdfWriter>
#include <QSvgGenerator>
#include <fmt/core.h>

namespace tightrope
{
namespace
{

constexpr int screenDpi = 96;
constexpr int pictureScale = 2;

} // namespace

std::filesystem::path toPath(const QString& path)
{
    return QFile::encodeName(path).toStdString();
}

QString fromPath(const std::filesystem::path& path)
{
    return QFile::decodeName(path.c_str());
}

void exportFigure(const Figure& figure, const QString& path)
{
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    const QString ending = QFileInfo(path).suffix().toLower();
    if (ending == "svg") {
        QSvgGenerator svg;
        svg.setOutputDevice(&buffer);
        svg.setSize(figure.size);
        svg.setViewBox(QRect({}, figure.size));
        svg.setResolution(screenDpi);
        svg.setTitle(QFileInfo(path).completeBaseName().toHtmlEscaped());
        figure.paint(svg, figure.size);
    } else if (ending == "pdf") {
        const theme::OnPaper light;
        const QSize size(Figure::columnWidth, figure.columnHeight);
        QPdfWriter pdf(&buffer);
        pdf.setResolution(screenDpi);
        pdf.setPageSize(QPageSize(size.toSizeF() / screenDpi, QPageSize::Inch, {}, QPageSize::ExactMatch));
        pdf.setPageMargins({});
        figure.paint(pdf, size);
    } else if (ending == "png") {
        QImage image(figure.size * pictureScale, QImage::Format_RGB32);
        image.setDevicePixelRatio(pictureScale);
        figure.paint(image, figure.size);
        image.save(&buffer, "PNG");
    } else {
        throw InputError(path.toStdString() + ": a figure is saved as .png, .svg or .pdf");
    }
    writeFile(toPath(path), std::string_view(buffer.data().constData(), buffer.data().size()));
}

void exportTable(const QAbstractItemModel& table, const QString& path)
{
    const bool isLatex = path.endsWith(".tex", Qt::CaseInsensitive);
    Table text{{}, QFileInfo(path).completeBaseName().toStdString(), {}};
    for (int column = 0; column < table.columnCount(); ++column)
        text.header.push_back(table.headerData(column, Qt::Horizontal).toString().toStdString());
    for (int row = 0; row < table.rowCount(); ++row) {
        auto& cells = text.rows.emplace_back();
        for (int column = 0; column < table.columnCount(); ++column) {
            const QString shown = table.index(row, column).data().toString();
            const QVariant exact = table.index(row, column).data(Qt::UserRole);
            cells.push_back(exact.typeId() == QMetaType::Double && !shown.isEmpty() && !isLatex
                                ? fmt::format("{}", exact.toDouble())
                                : shown.toStdString());
        }
    }
    writeFile(toPath(path), renderTable(text, isLatex ? TableStyle::Latex : TableStyle::Csv));
}

} // namespace tightrope
