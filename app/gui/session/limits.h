#pragma once

#include <QString>

namespace tightrope
{

class Session;

/// Opens the dialog for a count or a sum. What it states becomes an edit of the model, and is solved as a what-if.
void askForLimit(Session& session, const QString& label);

} // namespace tightrope
