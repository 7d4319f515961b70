#pragma once

#include "app/gui/session/background_lane.h"
#include "core/support/input_error.h"
#include "widgets/state/model_order.h"
#include "widgets/state/view_state.h"

namespace tightrope
{

/// Brings documents into the state, and writes models and runs out, all off the UI thread. A failure leaves the open
/// document as it was.
class DocumentFiles : public QObject
{
    Q_OBJECT

public:
    /// Called once the document is in the state.
    using Then = std::function<void()>;
    using Choose = std::function<void(const QString&)>;

    explicit DocumentFiles(ViewState& state, QObject* parent = nullptr);

    /// A model or a run file.
    void open(const ModelSource& source, const Then& then = {});
    void create(const ModelOrder& order, const Then& then = {});
    void cancel() { m_loading.abandon(); }

    /// A model without a file is written beside the run.
    void saveRun(const QString& path);

    /// `then` is called once it has succeeded.
    void saveModel(const QString& path, const Then& then);
    void saveLabeling(const QString& path);
    void saveRegion(const QString& path);
    /// With the cycles that a what-if has added, or else all that were found.
    void saveTightened(const QString& path);

    bool isLoading() const { return m_loading.isBusy(); }
    bool isSaving() const { return m_saving.isBusy(); }

signals:
    void activityChanged();
    void progressed(int percent);
    void fileOpened(const QString& path);
    void modelSaved(const std::shared_ptr<const tightrope::ModelFile>& file);
    /// The file can be read once an option has one of the remedy's values, which `choose` takes.
    void choiceNeeded(const tightrope::InputError& error, const tightrope::DocumentFiles::Choose& choose);
    void runOpened(const std::shared_ptr<tightrope::Run>& run);
    void logged(const QString& line);
    void failed(const QString& message);

private:
    void show(const Document& document, const Then& then);
    void save(const QString& path, std::function<WriteNotes()> write, const Then& then = {});

    ViewState& m_state;
    BackgroundLane m_loading;
    BackgroundLane m_saving;
};

/// Throws InputError or Stopped. `positions` take the place of the file's own.
Document loadDocument(const ModelSource& source, const std::stop_token& stop,
                      const std::function<void(int)>& onPercent = {}, const std::vector<Point>& positions = {});

} // namespace tightrope
