#include "app/gui/session/document_files.h"

#include "core/dual/storage/structure.h"
#include "core/io/bytes/naming_file.h"
#include "core/io/companions/evidence.h"
#include "core/io/companions/labeling_files.h"
#include "core/run/convert.h"
#include "core/run/run_file.h"
#include "core/support/input_error.h"
#include "core/support/limits.h"
#include "widgets/export.h"

#include <utility>

namespace tightrope
{
namespace
{

/// The first run files do not say where their fixings came from. Evidence beside the model can be recognised.
void recogniseEvidence(const Document& document, SavedRun& saved)
{
    std::vector<Fixing>& fixings = saved.options.fixings;
    if (fixings.empty() || !saved.source.evidence.empty() || document.unusedEvidence.empty())
        return;
    try {
        const std::vector<Fixing> evidence = readEvidence(document.unusedEvidence, document.model());
        const auto isSame = [](const Fixing& a, const Fixing& b) {
            return a.variable == b.variable && a.label == b.label && a.excludes == b.excludes;
        };
        if (evidence.size() > fixings.size() || !std::equal(evidence.begin(), evidence.end(), fixings.begin(), isSame))
            return;
        std::copy(evidence.begin(), evidence.end(), fixings.begin());
        saved.source.evidence = document.unusedEvidence;
    } catch (const InputError&) {
        // Then it is not this run's.
    }
}

/// Beside the model, or in a folder `truth` beside it or beside one of the two folders above it.
std::filesystem::path truthNear(const std::filesystem::path& model)
{
    constexpr int levels = 3;
    std::error_code ignored;
    std::filesystem::path folder = std::filesystem::absolute(model, ignored).lexically_normal().parent_path();
    std::filesystem::path found = truthIn(folder, model);
    for (int level = 0; level < levels && found.empty(); ++level, folder = folder.parent_path())
        found = truthIn(folder / "truth", model);
    return found;
}

std::pair<Document, std::shared_ptr<Run>> loadRun(const std::filesystem::path& path, const std::stop_token& stop,
                                                  const std::function<void(int)>& onPercent)
{
    SavedRun saved = readRun(path);
    if (!saved.isIntact)
        throw InputError(path.string()
                         + ": the run has been changed or damaged since it was saved; its checksum is wrong");
    const std::string model = saved.source.path.string();
    if (std::error_code ignored; !std::filesystem::exists(model, ignored))
        throw InputError(path.string() + ": its model " + model + " is missing; put the model beside the run file");
    if (fingerprintOf(model) != saved.fingerprint)
        throw InputError(path.string() + ": its model " + model + " has changed since the run was made");
    Document document = loadDocument(saved.bareSource(), stop, onPercent, saved.positions);
    saved.restoreDual(document.model(), Limits(stop));
    if (!saved.readWarning.empty())
        saved.trace.warnings.push_back(saved.readWarning);
    recogniseEvidence(document, saved);
    saved.source.weights = document.source.weights;
    document.source = saved.source;
    if (saved.result.dual)
        saved.trace.frames.back().labelsInPlay =
            std::make_shared<const std::vector<int>>(countLabelsInPlay(*saved.result.dual, saved.result.energy));
    document.fixings = saved.options.fixings;
    for (const Fixing& fixing : document.fixings)
        if (fixing.origin == Fixing::Origin::User)
            document.source.fixings.push_back(document.model().fixingText(fixing));
    if (!saved.source.evidence.empty())
        document.unusedEvidence.clear();
    return {std::move(document),
            std::make_shared<Run>(Run{std::move(saved.options), std::move(saved.trace), std::move(saved.result)})};
}

} // namespace

Document loadDocument(const ModelSource& source, const std::stop_token& stop, const std::function<void(int)>& onPercent,
                      const std::vector<Point>& positions)
{
    int shown = -1;
    ModelSource unweighted = source;
    unweighted.weights.clear();
    LoadedModel loaded = loadModel(unweighted, [&](double share) {
        if (stop.stop_requested())
            throw Stopped();
        if (const auto percent = static_cast<int>(100 * share); onPercent && std::exchange(shown, percent) != percent)
            onPercent(percent);
    });
    const auto file = std::make_shared<const ModelFile>(std::move(loaded.file));
    const auto scene = std::make_shared<const Scene>(
        file->model, sizeOf(positions) == file->model.variableCount() ? positions : file->model.positions, stop);
    Document document{QString::fromStdString(modelName(source.path) + (source.part.empty() ? "" : "-" + source.part)),
                      source,
                      fingerprintOf(source.path),
                      file,
                      scene,
                      std::move(loaded.fixings),
                      loaded.seconds,
                      loaded.unusedEvidence};
    document.nearbyTruth = truthNear(source.path);
    if (source.weights.empty())
        return document;
    return namingFile(source.path, [&] {
        checkWeights(source.weights, TermIndex(file->model));
        Weights weights;
        for (const TermValue& weight : source.weights)
            weights = withWeight(std::move(weights), weight);
        return weighted(document, weights);
    });
}

DocumentFiles::DocumentFiles(ViewState& state, QObject* parent)
    : QObject(parent)
    , m_state(state)
{
    for (const BackgroundLane* lane : {&m_loading, &m_saving}) {
        connect(lane, &BackgroundLane::busyChanged, this, &DocumentFiles::activityChanged);
        connect(lane, &BackgroundLane::failed, this, &DocumentFiles::failed);
    }
}

void DocumentFiles::open(const ModelSource& source, const Then& then)
{
    m_loading.start([this, source, then](const std::stop_token& stop, const BackgroundLane::Post& post) {
        const auto onPercent = [&](int percent) { post([this, percent] { emit progressed(percent); }); };
        if (isRunFile(source.path)) {
            post([this, loaded = loadRun(source.path, stop, onPercent)] {
                show(loaded.first, {});
                emit runOpened(loaded.second);
                for (const std::string& warning : loaded.second->trace.warnings)
                    emit logged("Note: " + QString::fromStdString(warning));
            });
        } else {
            try {
                post([this, document = loadDocument(source, stop, onPercent), then] { show(document, then); });
            } catch (const InputError& error) {
                if (error.remedy().values.empty())
                    throw;
                const auto choose = [this, chosen = source, then,
                                     option = error.remedy().option](const QString& value) mutable {
                    chosen.set(option, value.toStdString());
                    open(chosen, then);
                };
                return post([this, error, choose] { emit choiceNeeded(error, choose); });
            }
        }
        post([this, source] { emit fileOpened(fromPath(std::filesystem::absolute(source.path))); });
    });
}

void DocumentFiles::create(const ModelOrder& order, const Then& then)
{
    m_loading.start([this, order, then](const std::stop_token& stop, const BackgroundLane::Post& post) {
        const auto file = std::make_shared<const ModelFile>(ModelFile{order.build()});
        Document document{
            order.name, {}, {}, file, std::make_shared<const Scene>(file->model, file->model.positions, stop), {}};
        document.photograph = order.photograph ? order.photograph() : QImage();
        document.labelsAreGreys = order.use == ModelOrder::Use::Restoring;
        if (order.use == ModelOrder::Use::Painting)
            document.painting = std::make_shared<const Painting>(Painting{Labeling(file->model.variableCount(), -1)});
        post([this, then, document] { show(document, then); });
    });
}

void DocumentFiles::show(const Document& document, const Then& then)
{
    m_state.setDocument(document);
    emit logged(QString("Opened %1: %2 nodes").arg(document.name).arg(document.model().variableCount()));
    for (const std::string& warning : document.file->warnings)
        emit logged("Note: " + QString::fromStdString(warning));
    if (then)
        then();
}

void DocumentFiles::save(const QString& path, std::function<WriteNotes()> write, const Then& then)
{
    m_saving.add(
        [this, path, write = std::move(write), then](const std::stop_token&, const BackgroundLane::Post& post) {
            post([this, path, then, notes = write()] {
                emit logged("Saved " + path);
                for (const std::string& note : notes)
                    emit logged("Note: " + QString::fromStdString(note));
                if (then)
                    then();
            });
        });
}

void DocumentFiles::saveRun(const QString& path)
{
    const Document& document = m_state.document();
    const auto saved = std::make_shared<SavedRun>();
    saved->source = document.source;
    saved->fingerprint = document.fingerprint;
    saved->variables = document.model().variableCount();
    saved->readSeconds = document.readSeconds;
    const Run& run = m_state.run()->answer();
    saved->options = run.options;
    saved->trace = run.trace.withoutFineSteps();
    saved->result = *run.result;
    if (document.scene->gridWidth == 0 && document.scene->form() == Scene::Form::Graph)
        for (const QPointF& point : document.scene->positions)
            saved->positions.push_back({point.x(), point.y()});
    const auto write = [saved, target = toPath(path), file = document.file] {
        WriteNotes notes;
        if (saved->source.path.empty()) {
            saved->source.path = std::filesystem::path(target).replace_extension(
                file->model.energyLimit < forbidden ? ".model.cfn" : ".model.h5");
            writeModel(file->model, saved->source.path);
            // That file has them in its costs.
            saved->source.weights.clear();
            saved->fingerprint = fingerprintOf(saved->source.path);
            notes.push_back("the model had no file, and is now " + saved->source.path.string());
            // The run will be opened with that file, whose format may have no terms.
            saved->outline = outlineOf(readModel(saved->source.path).model);
        } else {
            saved->outline = outlineOf(file->model);
        }
        saved->includeProof();
        writeRun(target, *saved);
        return notes;
    };
    save(path, write, [this, file = document.original()] { emit modelSaved(file); });
}

void DocumentFiles::saveModel(const QString& path, const Then& then)
{
    const auto file = m_state.document().file;
    const auto write = [target = toPath(path), file] { return convertFile(*file, target); };
    save(path, write, [this, file = m_state.document().original(), then] {
        emit modelSaved(file);
        if (then)
            then();
    });
}

void DocumentFiles::saveLabeling(const QString& path)
{
    save(path,
         [target = toPath(path), file = m_state.document().file, labeling = m_state.run()->answer().result->labeling] {
             writeLabeling(target, file->model, labeling);
             return WriteNotes();
         });
}

void DocumentFiles::saveTightened(const QString& path)
{
    if (!m_state.explanation())
        return;
    const Run& run = *m_state.run();
    const bool hasOwn = run.mends() && run.options.tighten == Tighten::On && run.result && run.result->tightening;
    save(path,
         [target = toPath(path), file = m_state.document().file,
          cycles = hasOwn   ? run.result->tightening->cycles
              : run.mends() ? run.options.cycles
                            : run.explanation->frustration.cycles] {
             ModelFile tightened = *file;
             tightened.model = withClusters(std::move(tightened.model), cycles);
             return convertFile(tightened, target);
         });
}

void DocumentFiles::saveRegion(const QString& path)
{
    if (m_state.selection().region < 0)
        return;
    const Run& run = *m_state.run();
    save(path,
         [target = toPath(path), file = m_state.document().file,
          nodes = run.explanation->regions[m_state.selection().region].nodes,
          labeling = run.explained().result->labeling, fixings = run.options.fixings] {
             return writeModel(regionModel(file->model, nodes, labeling, fixings), target);
         });
}

} // namespace tightrope
