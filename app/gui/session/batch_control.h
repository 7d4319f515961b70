#pragma once

#include "app/gui/session/background_lane.h"
#include "core/run/options.h"

namespace tightrope
{

class DatasetsPage;

/// Runs the batch that the datasets page describes, and fills the page.
class BatchControl : public QObject
{
    Q_OBJECT

public:
    explicit BatchControl(DatasetsPage& page, QObject* parent = nullptr);

    /// The page supplies the methods and the time limit.
    void start(Options options);

signals:
    void failed(const QString& message);

private:
    DatasetsPage& m_page;
    BackgroundLane m_lane;
};

} // namespace tightrope
