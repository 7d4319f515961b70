#pragma once

#include "core/io/model_file.h"

#include <QJsonObject>
#include <QStringList>
#include <QTemporaryDir>

namespace tightrope::testing
{

/// A folder that lasts as long as one test.
class Scratch
{
public:
    QString path(const QString& name = {}) const { return m_folder.filePath(name); }
    std::filesystem::path file(const QString& name) const { return path(name).toStdString(); }
    std::filesystem::path write(const QString& name, std::string_view content) const;
    /// A shell script with this body.
    std::string script(const QString& name, const std::string& body) const;
    QStringList entries(const QString& folder = {}) const;

private:
    QTemporaryDir m_folder;
};

struct ProgramRun {
    int exitCode = -1;
    QString output;
    QString errors;

    QJsonObject json() const;
};

ProgramRun runProgram(const QString& program, const QStringList& arguments, const QString& folder = {});
QString tightropeProgram();
ProgramRun runTightrope(const QStringList& arguments, const QString& folder = {});

QString samplePath(const QString& name);
/// Empty if the real models are not at hand.
QString sharedPath(const QString& name = {});
QByteArray contentsOf(const QString& path);
/// The message of the InputError that the work throws; empty if it throws none.
QString refusalOf(const std::function<void()>& work);
/// Of this process, or of another.
QList<qint64> childProcesses(qint64 parent = 0);
/// The same, but only those that run toulbar2: reading an HDF5 file has a child for a moment too.
QList<qint64> toulbar2Processes(qint64 parent = 0);

} // namespace tightrope::testing

#define SKIP_WITHOUT_SHARED()                                                                                          \
    if (tightrope::testing::sharedPath().isEmpty())                                                                    \
    QSKIP("TIGHTROPE_SHARED is not set, so there are no real models to test on")

#define VERIFY_CONTAINS(text, part)                                                                                    \
    do {                                                                                                               \
        const QString& whole = (text);                                                                                 \
        QVERIFY2(whole.contains(part), qPrintable(whole));                                                             \
    } while (false)
