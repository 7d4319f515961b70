#pragma once

#include "core/generate/families.h"
#include "core/run/options.h"
#include "widgets/pages/start_page.h"

// The samples and lessons that come with the program.
namespace tightrope
{

struct Sample {
    StartPage::Entry entry;
    QString file;

    QString path() const;
};

/// Its text is resources/lessons/NAME.md.
struct Lesson {
    StartPage::Entry entry;
    std::string family;
    Recipe recipe;
    Method method;
    /// A method whose finished run is pinned above.
    std::optional<Method> rival = {};

    QString text() const;
    Options options(Method chosen) const;
};

const std::vector<Sample>& samples();
const std::vector<Lesson>& lessons();

/// The command-line program that was installed with this one.
QString commandLineProgram();
QString manualFolder();

} // namespace tightrope
