#pragma once

#include <QStringList>
#include <functional>

// The dialogs return at once, and call `use` if a path is chosen. They start in the folder last used.
namespace tightrope
{

class Session;
using UsePath = std::function<void(const QString&)>;

/// Without filters, it asks for a folder.
void askToOpen(Session& session, const QString& title, const QStringList& filters, const UsePath& use);
/// Suggests the model's name with `nameEnding`. An InputError from `use` is shown to the user.
void askToSave(Session& session, const QString& title, const QStringList& filters, const QString& nameEnding,
               const UsePath& use);

QStringList readableFilters();
/// The format with this ending comes first. OpenGM's holds any costs without loss, and CFN names and positions.
QStringList writableFilters(const std::string& first = ".h5");

} // namespace tightrope
