#include "app/gui/session/catalogue.h"

#include <QCoreApplication>
#include <QDir>

namespace tightrope
{

const std::vector<Sample>& samples()
{
    static const std::vector<Sample> all{
        {{"sample-worm", "Worm", "Nuclei matched to an atlas, with three crowded spots."}, "worm.dd.xz"},
        {{"sample-segmentation", "Colour segmentation",
          "A noisy picture with Potts smoothing. The LP decides nearly all."},
         "segmentation.h5",
         4},
        {{"sample-stereo", "Stereo", "Disparities on a grid, with many small islands of ties."}, "stereo.h5", 1},
        {{"sample-protein", "Protein", "Side chains that all interact, where the LP helps least."}, "protein.LG.xz"},
        {{"sample-roster", "On-call roster", "Named days and staff, with factors of order four."}, "roster.cfn.xz"},
        {{"sample-garden", "Bayesian network", "Why is the plant wilting? Click a node to observe it."}, "garden.bif"},
        {{"sample-sudoku", "Sudoku", "27 all-different constraints, drawn as a board."}, "sudoku.cfn"},
    };
    return all;
}

// The build folder is laid out like an installation.
QString Sample::path() const
{
    return QDir::cleanPath(QCoreApplication::applicationDirPath() + "/../share/tightrope/samples/" + file);
}

QString commandLineProgram()
{
    return QDir::cleanPath(QCoreApplication::applicationDirPath() + "/../bin/tightrope");
}

QString manualFolder()
{
    return QDir::cleanPath(QCoreApplication::applicationDirPath() + "/../share/doc/tightrope/docs");
}

} // namespace tightrope
