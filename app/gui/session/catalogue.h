#pragma once

#include "widgets/pages/start_page.h"

// The samples and other files that come with the program.
namespace tightrope
{

struct Sample {
    StartPage::Entry entry;
    QString file;

    QString path() const;
};

const std::vector<Sample>& samples();

/// The command-line program that was installed with this one.
QString commandLineProgram();
QString manualFolder();

} // namespace tightrope
