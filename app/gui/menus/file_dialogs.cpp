#include "app/gui/menus/file_dialogs.h"

#include "app/gui/session/session.h"
#include "core/support/input_error.h"
#include "widgets/pages/datasets_page.h"

#include <QFileDialog>
#include <QSettings>

namespace tightrope
{
namespace
{

QFileDialog* makeDialog(QWidget* window, const QString& title, const QStringList& filters)
{
    auto* dialog = new QFileDialog(window, title, QSettings().value("folder").toString());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setNameFilters(filters);
    QObject::connect(dialog, &QFileDialog::fileSelected,
                     [](const QString& path) { QSettings().setValue("folder", QFileInfo(path).absolutePath()); });
    return dialog;
}

} // namespace

void askToOpen(Session& session, const QString& title, const QStringList& filters, const UsePath& use)
{
    QFileDialog* dialog = makeDialog(session.window(), title, filters);
    dialog->setFileMode(filters.empty() ? QFileDialog::Directory : QFileDialog::ExistingFile);
    QObject::connect(dialog, &QFileDialog::fileSelected, &session, use);
    dialog->open();
}

void askToSave(Session& session, const QString& title, const QStringList& filters, const QString& nameEnding,
               const UsePath& use)
{
    QFileDialog* dialog = makeDialog(session.window(), title, filters);
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    const auto endingOf = [](const QString& filter) { return filter.section('.', -1).chopped(1); };
    const QString subject = session.currentWidget() == session.datasets
        ? QDir(session.datasets->modelFolder()).dirName()
        : QString(session.state.document().name).replace(" (edited)", "-edited");
    dialog->setDefaultSuffix(endingOf(filters[0]));
    dialog->selectFile(subject + nameEnding + "." + dialog->defaultSuffix());
    QObject::connect(dialog, &QFileDialog::filterSelected, dialog,
                     [dialog, endingOf](const QString& filter) { dialog->setDefaultSuffix(endingOf(filter)); });
    // A load that ends while the dialog is open replaces what was to be saved.
    QObject::connect(&session.state, &ViewState::documentChanged, dialog, &QDialog::reject);
    QObject::connect(dialog, &QFileDialog::fileSelected, &session, [&session, use](const QString& path) {
        try {
            use(path);
        } catch (const InputError& error) {
            emit session.failed(QString::fromStdString(error.cause()));
        }
    });
    dialog->open();
}

QStringList readableFilters()
{
    QStringList patterns;
    for (const Format& format : formats())
        for (const std::string& ending : format.read ? format.endings : std::vector<std::string>())
            patterns << QString::fromStdString("*" + ending);
    return {"Models and runs (" + patterns.join(' ') + " *.gz *.xz)", "All files (*)"};
}

QStringList writableFilters(const std::string& first)
{
    QStringList filters;
    for (const Format& format : formats())
        if (format.write)
            filters.insert(format.endings[0] == first ? 0 : filters.size(),
                           QString::fromStdString(format.name + " (*" + format.endings[0] + ")"));
    return filters;
}

} // namespace tightrope
