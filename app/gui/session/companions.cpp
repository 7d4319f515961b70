#include "app/gui/session/companions.h"

#include "core/io/bytes/naming_file.h"
#include "core/io/companions/coordinates.h"
#include "core/support/input_error.h"
#include "widgets/export.h"
#include "widgets/photographs.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace tightrope
{
namespace
{

constexpr double completionSeconds = 30;
constexpr double shapeTolerance = 0.02;

/// The weights may have changed while the scene was made.
std::function<void(Document&)> takingScene(Scene made)
{
    return [scene = std::make_shared<Scene>(std::move(made))](Document& document) {
        scene->precision = document.scene->precision;
        document.scene = scene;
    };
}

} // namespace

Companions::Companions(ViewState& state)
    : m_state(state)
{
    for (const BackgroundLane* lane : {&m_loading, &m_comparing}) {
        connect(lane, &BackgroundLane::busyChanged, this, &Companions::activityChanged);
        connect(lane, &BackgroundLane::failed, this, &Companions::failed);
    }
    connect(&state, &ViewState::documentChanged, this, &Companions::followDocument);
    for (const auto signal : {&ViewState::runChanged, &ViewState::documentAmended})
        connect(&state, signal, this, &Companions::compareIfDue);
    connect(&state, &ViewState::modeChanged, this, [this] {
        if (m_state.isDrawing() && m_state.document().scene->form() != Scene::Form::Graph)
            setForm(Scene::Form::Graph);
    });
}

void Companions::followDocument()
{
    const Document& document = m_state.document();
    if (std::exchange(m_original, document.original()).lock() == document.original())
        return;
    m_loading.abandon();
    if (const ModelSource& source = document.source; !source.truth.empty() && !document.truth)
        loadTruth(source.truth, source.truthScale);
}

void Companions::amend(const std::function<Change(const Document&, const std::stop_token&)>& prepare)
{
    m_loading.add(
        [this, prepare, document = m_state.document()](const std::stop_token& stop, const BackgroundLane::Post& post) {
            post([this, change = prepare(document, stop)] { m_state.amendDocument(change); });
        });
}

void Companions::loadCoordinates(const QString& path)
{
    amend([path](const Document& document, const std::stop_token& stop) {
        return takingScene(
            {document.model(), readCoordinates(toPath(path), document.model()), stop, Scene::Form::Graph});
    });
}

void Companions::setForm(Scene::Form form)
{
    amend([form](const Document& document, const std::stop_token& stop) {
        return takingScene({document.model(), document.model().positions, stop, form});
    });
}

void Companions::loadPhotograph(const QString& path)
{
    amend([path](const Document& document, const std::stop_token&) -> Change {
        if (!document.scene->isPicture())
            throw InputError(path.toStdString() + ": only a model on a grid of pixels has a photograph");
        const QImage image = readPhotograph(path);
        const int width = document.scene->gridWidth;
        const int height = document.model().variableCount() / width;
        if (std::abs(1.0 * image.width() * height / image.height() / width - 1) > shapeTolerance)
            throw InputError(
                fmt::format("{}: the picture has {} by {} pixels, which is not the shape of the model's {} by {}",
                            path.toStdString(), image.width(), image.height(), width, height));
        return [image](Document& open) { open.photograph = image; };
    });
}

void Companions::loadTruth(const std::filesystem::path& path, std::optional<double> scale)
{
    amend([this, path, scale, shown = m_state.tally().labeling](const Document& document,
                                                                const std::stop_token&) -> Change {
        const Model& model = document.model();
        // A pipe can be read only once.
        std::error_code ignored;
        const auto guessed = std::filesystem::is_regular_file(path, ignored)
            ? namingFile(path,
                         [&] {
                             return guessTruthScale(fileBytes(path), model,
                                                    shown.empty() ? document.scene->unaryLabels : shown);
                         })
            : std::nullopt;
        const double used = scale.value_or(guessed.value_or(1));
        std::vector<std::string> notes;
        const auto truth = std::make_shared<const TruthFile>(
            TruthFile{readTruth(path, model, used, notes), path, guessed ? std::optional(used) : std::nullopt, !scale});
        return [this, truth, notes, used](Document& open) {
            open.truth = truth;
            // For when the model is read again.
            open.source.truth = truth->path;
            open.source.truthScale = used;
            m_state.setColouring(Colouring::Errors, Question::Answer);
            for (const std::string& note : notes)
                emit logged("Note: " + QString::fromStdString(note));
        };
    });
}

void Companions::compareIfDue()
{
    const std::shared_ptr<Run> run = m_state.run();
    const Document& document = m_state.document();
    const bool isDue = run && run->result && document.truth && run->comparedTruth != document.truth;
    if (!isDue) {
        m_compared.reset();
        return m_comparing.abandon();
    }
    if (m_compared.lock() == run && m_comparedTruth.lock() == document.truth)
        return;
    m_compared = run;
    m_comparedTruth = document.truth;
    run->comparison = nullptr;
    Options options = run->options;
    options.timeLimit = std::min(options.timeLimit, completionSeconds);
    const Result& result = *run->answer().result;
    m_comparing.start([this, document, options, labeling = result.energy < forbidden ? result.labeling : Labeling()](
                          const std::stop_token& stop, const BackgroundLane::Post& post) {
        const CompletedTruth completed = completeTruth(*document.file, document.truth->truth, options, stop);
        post([this,
              comparison =
                  std::make_shared<const TruthComparison>(compareWithTruth(document.model(), completed, labeling))] {
            m_state.run()->comparison = comparison;
            m_state.run()->comparedTruth = m_state.document().truth;
            m_state.noteExplanation();
        });
    });
}

} // namespace tightrope
