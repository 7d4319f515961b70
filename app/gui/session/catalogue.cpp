#include "app/gui/session/catalogue.h"

#include <QCoreApplication>
#include <QDir>

namespace tightrope
{

const std::vector<Sample>& samples()
{
    static const std::vector<Sample> all{
        {{"sample-worm", "Worm", "Nuclei matched to an atlas. B grows around three crowded spots."}, "worm.dd.xz"},
        {{"sample-segmentation", "Colour segmentation",
          "A noisy picture with Potts smoothing. The LP decides nearly all."},
         "segmentation.h5"},
        {{"sample-stereo", "Stereo", "Disparities on a grid, with many small islands of ties."}, "stereo.h5"},
        {{"sample-protein", "Protein", "Side chains that all interact, where the LP helps least."}, "protein.LG.xz"},
        {{"sample-roster", "On-call roster", "Named days and staff, with factors of order four."}, "roster.cfn.xz"},
    };
    return all;
}

const std::vector<Lesson>& lessons()
{
    static const std::vector<Lesson> all{
        {{"chain", "1. A tight chain", "Messages alone prove the optimum."}, "chain", {6, 3, 1}, Method::Dclp},
        {{"triangle", "2. A frustrated triangle", "The smallest loose LP, and how to make it tight."},
         "triangle",
         {3, 2, 1},
         Method::Dclp},
        {{"growth", "3. B grows", "What happens after a failed check."}, "glass", {36, 2, 4}, Method::Dclp},
        {{"overlap", "4. Why overlap hurts", "The older CombiLP on a dense graph."},
         "dense",
         {12, 3, 1},
         Method::Auto,
         Method::Clp},
        {{"post-processing", "5. What post-processing buys", "The same bound, and a smaller search."},
         "glass",
         {64, 2, 15},
         Method::Clp,
         Method::ClpOrig},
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

QString Lesson::text() const
{
    QFile file(":/lessons/" + entry.name + ".md");
    file.open(QIODevice::ReadOnly);
    return "### " + entry.title + "\n\n" + QString::fromUtf8(file.readAll());
}

Options Lesson::options(Method chosen) const
{
    Options options;
    options.method = chosen;
    options.exact = "builtin";
    // Few enough to step through.
    options.lpIterations = recipe.size > 12 ? 5 : 3;
    return options;
}

} // namespace tightrope
