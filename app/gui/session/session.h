#pragma once

#include "app/gui/session/alternatives_control.h"
#include "app/gui/session/batch_control.h"
#include "app/gui/session/catalogue.h"
#include "app/gui/session/companions.h"
#include "app/gui/session/document_files.h"
#include "app/gui/session/edit_history.h"
#include "app/gui/session/film_control.h"
#include "app/gui/session/lesson_control.h"
#include "app/gui/session/paint_control.h"
#include "app/gui/session/run_control.h"
#include "app/gui/session/thumbnails.h"
#include "app/gui/session/weight_control.h"
#include "widgets/state/model_order.h"

#include <QStackedWidget>
#include <QTimer>

namespace tightrope
{

class DatasetsPage;
class Workbench;

/// The pages of the window, the state that they show, and the controls behind them, joined up.
class Session : public QStackedWidget
{
    Q_OBJECT

public:
    explicit Session(QWidget* parent = nullptr);
    ~Session() override;

    void showStartPage();
    void showDatasets(const QString& folder = {});
    /// A model, a run file, or a folder for the datasets page.
    void open(const ModelSource& source, bool thenSolve = false);
    /// The open model, read in another way. It is solved again if it has been.
    void reopen(const ModelSource& source);
    void openSample(const Sample& sample);
    void openLesson(const Lesson& chosen);
    void create(const ModelOrder& order);
    /// An empty canvas.
    void newDrawing();
    /// Changes the model and solves it again.
    void apply(const Edit& edit);
    /// Shows an edited document, which Undo takes back, and solves it.
    void solveAgain(Document document);
    void addNode();
    /// Holds the node at this label as evidence, or for -1 frees it, and solves again.
    void observe(int node, Label label);

    /// Shows a workspace. Those that are about the answer have the model solved, if it has not been.
    void ask(Question question);
    /// Starts a run with the form's options, or goes on with a paused one.
    void run();
    void step();
    /// Whatever is going on: loading, filming, solving, explaining, listing or sweeping.
    void stop();
    /// The last what-if, or else the last edit.
    void undo();
    void redo();
    /// Of the finished run, as the graph shows it. Throws InputError.
    void saveFilm(const QString& path, bool withBounds);
    /// Calls `leave` at once, or with unsaved edits once the user agrees.
    void leaveModel(const std::function<void()>& leave);
    /// Keeps the finished run above the graph, to compare the next with.
    void setPinned(bool isPinned);
    bool hasModel() const { return static_cast<bool>(state.document()); }
    /// Nothing is being loaded, solved, explained, drawn or saved.
    bool isIdle() const;
    bool hasWhatIf() const { return state.run() && state.run()->before; }
    bool hasResult() const { return state.run() && state.run()->result; }

    ViewState state;
    ViewState pinned;
    EditHistory edits{state};
    Workbench* const workbench;
    StartPage* const startPage;
    DatasetsPage* const datasets;
    DocumentFiles files{state};
    RunControl control{state};
    AlternativesControl alternatives{state};
    WeightControl weights{state};
    PaintControl painting{state, control};
    Companions companions{state};
    LessonControl lesson;
    FilmControl film;
    BatchControl batch{*datasets};
    Thumbnails thumbnails{*startPage};

signals:
    void failed(const QString& message);
    void logged(const QString& line);
    void unsavedEditsInTheWay(const std::function<void()>& leave);

private:
    void followDocument(bool keepsView);
    void connectViews();
    void start(bool paused);
    void startLesson(const Lesson& chosen);
    void borrowOptions(const Options& options);
    /// Reports a form that holds a bad value, and then returns nothing.
    std::optional<Options> formOptions();

    /// A lesson that goes on once its rival's run has finished.
    const Lesson* m_pendingLesson = nullptr;
    /// The user's own options, while the form holds those of a lesson or a saved run.
    std::optional<Options> m_ownOptions;
    /// Of the model before, without the mark of an edit.
    QString m_modelName;
    /// A run that the user has started, and that takes a while, is watched in Algorithm. Then the workspace that they
    /// were in comes back.
    QTimer m_longRun;
    std::optional<Question> m_leftQuestion;
};

} // namespace tightrope
