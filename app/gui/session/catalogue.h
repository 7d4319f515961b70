#pragma once

#include "widgets/pages/start_page.h"
#include <cstdint>

// The samples and other files that come with the program.
namespace tightrope
{

struct Sample {
    StartPage::Entry entry;
    QString file;
    /// For a picture: with this seed, the family that has the file's name makes its photograph.
    std::uint64_t seed = 0;

    QString path() const;
};

const std::vector<Sample>& samples();

/// The command-line program that was installed with this one.
QString commandLineProgram();
QString manualFolder();

} // namespace tightrope
