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
    QSize size;
    std::function<void(QPaintDevice&)> paint;
};

/// As PNG, SVG or PDF, by the path's ending. Throws InputError.
void exportFigure(const Figure& figure, const QString& path);
/// As CSV, with each number in full as it sorts (Qt::UserRole). Throws InputError.
void exportTable(const QAbstractItemModel& table, const QString& path);

std::filesystem::path toPath(const QString& path);
QString fromPath(const std::filesystem::path& path);

} // namespace tightrope
