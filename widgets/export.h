#pragma once

#include <QSize>
#include <QString>
#include <filesystem>
#include <functional>

class QAbstractItemModel;
class QPaintDevice;

namespace tightrope
{

/// Something that can draw itself at a given size on any device.
struct Figure {
    /// 3.4 inches, in the pixels of a screen.
    static constexpr int columnWidth = 326;

    QSize size;
    /// For that width.
    int columnHeight;
    std::function<void(QPaintDevice&, QSize)> paint;
};

/// By the path's ending: as PNG or SVG as it is on the screen, or as a PDF for a column of a paper, on white and with
/// type of the usual size. Throws InputError.
void exportFigure(const Figure& figure, const QString& path);
/// For .tex as LaTeX, and else as CSV with each number in full as it sorts (Qt::UserRole). Throws InputError.
void exportTable(const QAbstractItemModel& table, const QString& path);

std::filesystem::path toPath(const QString& path);
QString fromPath(const std::filesystem::path& path);

} // namespace tightrope
