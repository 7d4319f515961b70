#pragma once

#include <QColor>
#include <QIcon>
#include <QString>

class QLabel;
class QTableView;
class QWidget;

namespace tightrope::theme
{

/// The paper's colours for A and B.
inline const QColor easy = QColor::fromRgbF(0.5F, 0.8F, 1);
inline const QColor hard(0xE5, 0x2B, 0x25);
/// For the nodes of B that are not in doubt.
inline const QColor bystander(0xF0, 0xCB, 0xB4);
/// For the nodes that added cycles settle; and for a cycle, and tightening as a phase.
inline const QColor mended(0x3D, 0x8F, 0xE0);
inline const QColor cycle(0x8E, 0x44, 0xC9);
/// For the semidefinite relaxation, as a phase and as a rung.
inline const QColor lifted(0x12, 0xA0, 0xA8);
inline const QColor violated(0xFF, 0x9A, 0x00);
inline const QColor primal(0xE0, 0x7B, 0x12);
inline const QColor dual(0x2B, 0x83, 0xD6);
inline const QColor good(0x2A, 0x9D, 0x55);

void apply(bool dark);
bool isDark();

/// While one exists, the colours below are those of the light theme.
struct OnPaper {
    OnPaper();
    ~OnPaper();
    OnPaper(const OnPaper&) = delete;
};

QColor text();
QColor mutedText();
QColor canvas();
QColor rule();
/// For a node of which nothing is known.
QColor unknown();
QColor withAlpha(QColor colour, int alpha);
/// From dark blue at 0 through green to yellow at 1, rising evenly in lightness.
QColor ramp(double position);
/// For a share of the LP gap: from yellow at 0 to dark red at 1.
QColor heat(double position);
/// Distinct colours for the series of a plot.
QColor series(int index);

/// In the text colour of whichever theme is current when it is drawn.
QIcon icon(const QString& name);

/// Wraps, and never reads its text as markup.
QLabel* plainLabel(const QString& text = {});
QLabel* mutedLabel(const QString& text = {});
QLabel* headingLabel(const QString& text, double scale = 1);
/// Whole rows select, and nothing is editable.
void styleTable(QTableView* table);

/// An energy or cost, with "∞" for a forbidden one. Whole digits are all written, up to fifteen.
QString number(double value, int digits = 10);
/// A labeling's own, with the digits of the command line. Unlike number(), it takes nothing for rounding noise.
QString energy(double value);
/// A share, which reads as 100% only if it is whole.
QString percent(double share);
/// Sets what may still change in italics.
void setProvisional(QWidget* widget, bool isProvisional);
/// A notice that needs attention.
QLabel* noticeLabel();
/// "1 node", "2 nodes".
QString counted(long count, const QString& thing);
/// Text that a tooltip shows as it is.
QString plainTip(const QString& text);

} // namespace tightrope::theme
