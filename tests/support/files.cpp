#include "tests/support/files.h"

#include "core/support/input_error.h"

#include <QCoreApplication>
#include <QJsonDocument>
#include <QProcess>
#include <fstream>

namespace tightrope::testing
{

std::filesystem::path Scratch::write(const QString& name, std::string_view content) const
{
    std::filesystem::create_directories(file(name).parent_path());
    std::ofstream(file(name), std::ios::binary) << content;
    return file(name);
}

std::string Scratch::script(const QString& name, const std::string& body) const
{
    std::filesystem::permissions(write(name, "#!/bin/sh\n" + body + "\n"), std::filesystem::perms::owner_all);
    return file(name);
}

QStringList Scratch::entries(const QString& folder) const
{
    return QDir(path(folder)).entryList(QDir::AllEntries | QDir::Hidden | QDir::NoDotAndDotDot);
}

QJsonObject ProgramRun::json() const
{
    return QJsonDocument::fromJson(output.toUtf8()).object();
}

ProgramRun runProgram(const QString& program, const QStringList& arguments, const QString& folder)
{
    QProcess process;
    process.setWorkingDirectory(folder);
    process.start(program, arguments);
    const bool ended = process.waitForFinished(600'000) && process.exitStatus() == QProcess::NormalExit;
    return {ended ? process.exitCode() : -1, process.readAllStandardOutput(), process.readAllStandardError()};
}

QString tightropeProgram()
{
    return BINARY_DIR "/bin/tightrope";
}

ProgramRun runTightrope(const QStringList& arguments, const QString& folder)
{
    return runProgram(tightropeProgram(), arguments, folder);
}

QString samplePath(const QString& name)
{
    return SOURCE_DIR "/samples/" + name;
}

QString sharedPath(const QString& name)
{
    const QString folder = qEnvironmentVariable("TIGHTROPE_SHARED");
    return folder.isEmpty() ? QString() : QDir(folder).absoluteFilePath(name);
}

QByteArray contentsOf(const QString& path)
{
    QFile file(path);
    return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

QString refusalOf(const std::function<void()>& work)
{
    try {
        work();
    } catch (const InputError& error) {
        return error.what();
    }
    return {};
}

QList<qint64> childProcesses(qint64 parent)
{
    const qint64 wanted = parent != 0 ? parent : QCoreApplication::applicationPid();
    QList<qint64> children;
    for (const QString& name : QDir("/proc").entryList({"[0-9]*"}, QDir::Dirs))
        if (QString(contentsOf("/proc/" + name + "/stat")).section(") ", -1).section(' ', 1, 1).toLongLong() == wanted)
            children << name.toLongLong();
    return children;
}

QList<qint64> toulbar2Processes(qint64 parent)
{
    QList<qint64> children = childProcesses(parent);
    children.removeIf([](qint64 child) { return contentsOf(QString("/proc/%1/comm").arg(child)) != "toulbar2\n"; });
    return children;
}

} // namespace tightrope::testing
