#include "app/gui/session/session.h"

#include "app/gui/session/limits.h"
#include "app/gui/session/workbench.h"
#include "core/support/input_error.h"
#include "widgets/export.h"
#include "widgets/graph/graph_panel.h"
#include "widgets/graph/graph_view.h"
#include "widgets/pages/datasets_page.h"
#include "widgets/panels/alternatives_panel.h"
#include "widgets/panels/edit_panel.h"
#include "widgets/panels/findings_panel.h"
#include "widgets/panels/inspector.h"
#include "widgets/panels/lesson_panel.h"
#include "widgets/panels/model_card.h"
#include "widgets/panels/model_panel.h"
#include "widgets/panels/options_form.h"
#include "widgets/panels/solution_panel.h"
#include "widgets/panels/terms_panel.h"
#include "widgets/photographs.h"

#include <QFileInfo>
#include <QScrollArea>
#include <utility>

namespace tightrope
{
namespace
{

constexpr int longRunMilliseconds = 500;

template <class Item>
std::vector<StartPage::Entry> entriesOf(const std::vector<Item>& items)
{
    std::vector<StartPage::Entry> entries(items.size());
    std::transform(items.begin(), items.end(), entries.begin(), [](const Item& item) { return item.entry; });
    return entries;
}

} // namespace

Session::Session(QWidget* parent)
    : QStackedWidget(parent)
    , workbench(new Workbench(state, pinned))
    , startPage(new StartPage(entriesOf(samples()), entriesOf(lessons())))
    , datasets(new DatasetsPage)
    , lesson(state, pinned, *workbench->lesson)
{
    auto* start = new QScrollArea;
    start->setWidget(startPage);
    start->setWidgetResizable(true);
    start->setFrameShape(QFrame::NoFrame);
    for (QWidget* page : std::initializer_list<QWidget*>{start, workbench, datasets})
        addWidget(page);

    connect(&state, &ViewState::documentChanged, this, &Session::followDocument);
    m_longRun.setSingleShot(true);
    m_longRun.setInterval(longRunMilliseconds);
    connect(&m_longRun, &QTimer::timeout, this, [this] {
        const Question left = state.question();
        state.setQuestion(Question::Algorithm);
        m_leftQuestion = left;
    });
    connect(&state, &ViewState::questionChanged, this, [this] {
        m_longRun.stop();
        m_leftQuestion.reset();
    });
    connect(&control, &RunControl::finished, this, [this] {
        m_longRun.stop();
        state.setQuestion(std::exchange(m_leftQuestion, std::nullopt).value_or(state.question()));
    });
    // The two states may share one run.
    connect(&state, &ViewState::explanationChanged, this, [this] {
        if (pinned.run() && pinned.run() == state.run())
            pinned.noteExplanation();
    });
    connect(&companions, &Companions::failed, workbench->terms, &TermsPanel::showTruth);
    connect(&weights, &WeightControl::weighed, this, &Session::solveAgain);
    connect(&painting, &PaintControl::painted, this, &Session::solveAgain);
    connect(&painting, &PaintControl::failed, this, &Session::failed);
    connect(&weights, &WeightControl::failed, this, &Session::failed);
    connect(&companions, &Companions::failed, this, &Session::failed);
    connect(&companions, &Companions::logged, this, &Session::logged);
    connect(&files, &DocumentFiles::runOpened, this, [this](const std::shared_ptr<Run>& run) {
        borrowOptions(run->options);
        control.show(run);
    });
    connect(&control, &RunControl::finished, this, [this] {
        if (const Lesson* pending = std::exchange(m_pendingLesson, nullptr)) {
            setPinned(true);
            control.start(pending->options(pending->method), true);
        }
    });
    connect(&files, &DocumentFiles::failed, this, &Session::failed);
    connect(&control, &RunControl::failed, this, &Session::failed);
    connect(&batch, &BatchControl::failed, this, &Session::failed);
    connect(&alternatives, &AlternativesControl::failed, this, &Session::failed);
    connect(&alternatives, &AlternativesControl::logged, this, &Session::logged);
    connect(&film, &FilmControl::failed, this, &Session::failed);
    connect(&film, &FilmControl::logged, this, &Session::logged);
    connect(&files, &DocumentFiles::modelSaved, &edits, &EditHistory::noteSaved);
    connect(&files, &DocumentFiles::logged, this, &Session::logged);
    connect(&control, &RunControl::logged, this, &Session::logged);
    connect(this, &Session::logged, workbench, &Workbench::log);
    connect(this, &Session::failed, workbench, &Workbench::log);
    connectViews();
}

// The views refer to the states, so they go first.
Session::~Session()
{
    blockSignals(true);
    delete workbench;
}

void Session::followDocument(bool keepsView)
{
    setCurrentWidget(workbench);
    m_pendingLesson = nullptr;
    m_longRun.stop();
    // A model that is built or read anew is still the one to compare with.
    const QString name = QString(state.document().name).remove(" (edited)");
    const bool isSameModel = std::exchange(m_modelName, name) == name && !lesson.current();
    if (!isSameModel)
        setPinned(false);
    if (keepsView)
        return;
    if (!isSameModel)
        state.setQuestion(Question::Algorithm);
    state.setDrawing(false);
    lesson.end();
    workbench->setTeaching(false);
    if (const auto own = std::exchange(m_ownOptions, std::nullopt))
        workbench->options->setOptions(*own);
}

void Session::connectViews()
{
    connect(startPage, &StartPage::sampleChosen, this, [this](int index) { openSample(samples()[index]); });
    connect(startPage, &StartPage::lessonChosen, this, [this](int index) { openLesson(lessons()[index]); });
    connect(datasets, &DatasetsPage::replayRequested, this, [this](const QString& path) { open({toPath(path)}); });
    connect(datasets, &DatasetsPage::runRequested, this, [this] {
        if (const auto options = m_ownOptions ? m_ownOptions : formOptions())
            batch.start(*options);
    });
    connect(workbench->graph, &GraphPanel::failed, this, &Session::logged);
    connect(workbench->inspector, &Inspector::fixingRequested, &control, &RunControl::tryFixing);
    connect(workbench->inspector, &Inspector::undoRequested, &control, &RunControl::undoWhatIf);
    connect(workbench->findings, &FindingsPanel::mendRequested, &control, &RunControl::tryMend);
    connect(workbench->findings, &FindingsPanel::undoRequested, &control, &RunControl::undoWhatIf);
    connect(workbench->findings, &FindingsPanel::explainRequested, &control, &RunControl::explainFully);
    connect(workbench->terms, &TermsPanel::truthChosen, &companions, &Companions::loadTruth);
    connect(workbench->terms, &TermsPanel::sweepRequested, this, [this](const std::string& term) {
        if (const auto options = formOptions()) {
            weights.sweep(term, *options);
            workbench->bringForward("Sweep");
        }
    });
    connect(workbench->graph, &GraphPanel::formChosen, &companions, &Companions::setForm);
    connect(workbench->card, &ModelCard::sourceChosen, this, &Session::reopen);
    connect(workbench->graph, &GraphPanel::observed, this, &Session::observe);
    connect(&state, &ViewState::editRequested, this, &Session::apply);
    connect(&state, &ViewState::limitRequested, this, [this](const QString& label) { askForLimit(*this, label); });
    connect(workbench->editor, &EditPanel::addingRequested, this, &Session::addNode);
    connect(startPage, &StartPage::drawingChosen, this, &Session::newDrawing);
    connect(workbench->lesson, &LessonPanel::nextRequested, this, [this] { openLesson(*std::next(lesson.current())); });
    connect(workbench->alternatives, &AlternativesPanel::listRequested, &alternatives, &AlternativesControl::list);
    connect(workbench->solution, &SolutionPanel::marginsRequested, &alternatives, &AlternativesControl::findAllMargins);
    connect(workbench->model, &ModelPanel::sourceChosen, this, &Session::reopen);
}

void Session::showStartPage()
{
    setCurrentIndex(0);
    thumbnails.update();
}

void Session::showDatasets(const QString& folder)
{
    setCurrentWidget(datasets);
    if (!folder.isEmpty())
        datasets->setModelFolder(folder);
}

void Session::open(const ModelSource& source, bool thenSolve)
{
    if (QFileInfo(fromPath(source.path)).isDir())
        showDatasets(fromPath(source.path));
    else
        leaveModel([this, source, thenSolve] {
            files.open(source, thenSolve ? [this] { start(false); } : DocumentFiles::Then());
        });
}

void Session::reopen(const ModelSource& source)
{
    open(source, state.run() != nullptr);
}

void Session::borrowOptions(const Options& options)
{
    try {
        m_ownOptions = workbench->options->options();
    } catch (const InputError&) {
        m_ownOptions = Options();
    }
    workbench->options->setOptions(options);
}

void Session::openSample(const Sample& sample)
{
    const auto solve = [this, &sample] {
        if (sample.seed > 0)
            state.amendDocument([&sample](Document& document) {
                document.photograph = photographOf(findFamily(document.name.toStdString()), {.seed = sample.seed});
            });
        start(false);
        // A network is solved at once, and is there to be asked questions.
        if (state.document().model().isNetwork)
            state.setQuestion(Question::Answer);
    };
    leaveModel([this, &sample, solve] { files.open({toPath(sample.path())}, solve); });
}

void Session::create(const ModelOrder& order)
{
    const auto solve = [this, use = order.use] {
        start(false);
        if (use == ModelOrder::Use::Plain)
            return;
        state.setBrush(Brush::Object);
        state.setOverlay(use == ModelOrder::Use::Restoring ? 1 : ViewState::usualOverlay);
        state.setQuestion(Question::Answer);
    };
    leaveModel([this, order, solve] { files.create(order, solve); });
}

void Session::newDrawing()
{
    leaveModel([this] { files.create({"drawing", [] { return Model(); }}, [this] { state.setDrawing(true); }); });
}

void Session::apply(const Edit& edit)
{

    try {
        if (edit.change) {
            state.setDocument(edited(state.document(), edit), true);
            start(false);
        }
        state.selectScope(edit.selects);
    } catch (const InputError& error) {
        emit failed(error.what());
    }
}

void Session::observe(int node, Label label)
{
    Document document = state.document();
    std::erase_if(document.fixings, [node](const Fixing& fixing) { return fixing.variable == node; });
    if (label >= 0)
        document.fixings.push_back({node, label, false, Fixing::Origin::Evidence});
    solveAgain(std::move(document));
}

void Session::solveAgain(Document document)
{
    if (const auto options = formOptions())
        control.startOn(std::move(document), *options);
    else
        state.setDocument(std::move(document), true);
}

void Session::ask(Question question)
{
    setCurrentWidget(workbench);
    m_leftQuestion.reset();
    state.setQuestion(question);
    if (question != Question::Algorithm && !state.run())
        start(false);
}

void Session::addNode()
{
    apply(addingNode(state.document(), freePlace(*state.document().scene)));
    workbench->graph->view()->fit();
}

void Session::openLesson(const Lesson& chosen)
{
    leaveModel([this, &chosen] {
        files.create({chosen.entry.name, [&chosen] { return chosen.model(); }},
                     [this, &chosen] { startLesson(chosen); });
    });
}

void Session::startLesson(const Lesson& chosen)
{
    setPinned(false);
    state.setQuestion(Question::Algorithm);
    lesson.begin(chosen);
    workbench->setTeaching(true, chosen.showsTree);
    borrowOptions(chosen.options(chosen.method));
    if (chosen.rival) {
        control.start(chosen.options(*chosen.rival));
        m_pendingLesson = &chosen;
    }
}

void Session::leaveModel(const std::function<void()>& leave)
{
    if (edits.isUnsaved())
        emit unsavedEditsInTheWay(leave);
    else
        leave();
}

void Session::undo()
{
    if (state.isRepainting()) {
        const bool isPartlyIn = state.painting()->strokeCount == state.document().painting->strokeCount;
        state.dropWantedPainting();
        if (!isPartlyIn)
            return;
    }
    if (hasWhatIf())
        return control.undoWhatIf();
    edits.undo();
    start(false);
}

void Session::redo()
{
    state.dropWantedPainting();
    edits.redo();
    start(false);
}

void Session::saveFilm(const QString& path, bool withBounds)
{
    if (!hasResult())
        throw InputError("there is no finished run to animate");
    film.save(state, workbench->graph->view()->viewport(), withBounds, path);
}

std::optional<Options> Session::formOptions()
{
    try {
        return workbench->options->options();
    } catch (const InputError& error) {
        emit failed(error.what());
        return std::nullopt;
    }
}

void Session::start(bool paused)
{
    setCurrentWidget(workbench);
    if (const auto options = formOptions())
        control.start(*options, paused);
}

void Session::run()
{
    if (!lesson.current())
        workbench->bringForward("Bounds");

    if (control.isRunning())
        return control.setPaused(false);
    start(false);
    if (control.isRunning())
        m_longRun.start();
}

void Session::step()
{
    state.setQuestion(Question::Algorithm);
    workbench->bringForward("Steps");

    if (control.isRunning())
        control.step();
    else
        start(true);
}

void Session::stop()
{
    if (files.isLoading())
        files.cancel();
    else if (film.isSaving())
        film.cancel();
    else if (control.isRunning() || control.isExplaining())
        control.stop();
    alternatives.stop();
    weights.stopSweep();
    companions.stop();
}

bool Session::isIdle() const
{
    return !files.isLoading() && !files.isSaving() && !control.isRunning() && !control.isExplaining()
        && !alternatives.isBusy() && !weights.isBusy() && !painting.isBusy() && !companions.isBusy()
        && !thumbnails.isBusy() && !film.isSaving();
}

void Session::setPinned(bool isPinned)
{
    pinned.setDocument(isPinned && hasResult() ? state.document() : Document());
    if (pinned.document())
        pinned.setRun(state.run());
}

} // namespace tightrope
