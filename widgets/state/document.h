#pragma once

#include "core/alternatives/alternatives.h"
#include "core/run/conflict.h"
#include "core/run/explain.h"
#include "core/run/model_source.h"
#include "core/run/truth_comparison.h"
#include "core/run/weights.h"
#include "core/trace/trace.h"
#include "widgets/state/scene.h"

#include <QImage>
#include <QString>

namespace tightrope
{

/// What the answer should have been, and where that comes from.
struct TruthFile {
    Truth truth;
    std::filesystem::path path;
    /// For a picture, the grey value of one label.
    std::optional<double> scale = {};
    bool isScaleGuessed = false;
};

/// The strokes on a photograph that a segmentation is made from.
struct Painting {
    /// For each pixel: 0 for the background, 1 for the object, -1 where there is no stroke.
    std::vector<Label> labels;
    /// Undo takes a whole stroke back.
    int strokeCount = 0;
};

/// An open model. Copies are cheap, and share parts that never change.
struct Document {
    static constexpr int maxEditedNodes = 100;
    QString name;
    /// Its path is empty for a model that was generated or edited.
    ModelSource source;
    std::string fingerprint;
    std::shared_ptr<const ModelFile> file;
    std::shared_ptr<const Scene> scene;
    /// Those of the source.
    std::vector<Fixing> fixings;
    double readSeconds = 0;
    /// A file beside the model that is not applied.
    std::filesystem::path unusedEvidence = {};

    /// The file before the source's weights; null if there are none.
    std::shared_ptr<const ModelFile> unweighted = {};
    std::shared_ptr<const TruthFile> truth = {};
    /// A truth with the model's name, which is offered.
    std::filesystem::path nearbyTruth = {};
    /// What a model of a picture was made from.
    QImage photograph = {};
    /// Null unless the model follows from strokes on it.
    std::shared_ptr<const Painting> painting = {};
    bool labelsAreGreys = false;

    explicit operator bool() const { return file != nullptr; }
    const Model& model() const { return file->model; }
    /// The same for all weights.
    const std::shared_ptr<const ModelFile>& original() const { return unweighted ? unweighted : file; }
    bool isEditable() const { return model().variableCount() <= maxEditedNodes; }
    QString nodeName(int node) const { return QString::fromStdString(model().variableName(node)); }
    QString labelName(int node, Label label) const { return QString::fromStdString(model().labelName(node, label)); }
    QString fixingText(const Fixing& fixing) const
    {
        return nodeName(fixing.variable) + (fixing.excludes ? " ≠ " : " = ") + labelName(fixing.variable, fixing.label);
    }
};

/// With these weights in the place of its own. Slow on a large model. Throws InputError.
Document weighted(Document document, Weights weights);

/// 1 for a term that is not listed.
double weightOf(const Weights& weights, const std::string& term);
/// Sorted by name, and without any weight of 1.
Weights withWeight(Weights weights, const TermValue& changed);

/// Such as "27 constraints and 12 factors": as the modeller wrote them, so without a constraint's own factors.
QString factorsText(const Document& document);
/// For each node, the labels that the bounds have not ruled out by this frame.
const std::vector<int>& labelsInPlay(const Document& document, const Frame& frame);

/// One run on a document, live or reopened.
struct Run {
    Options options;
    Trace trace;
    /// Once it has ended.
    std::optional<Result> result = {};
    /// Arrives after the result, and again with more in it.
    std::shared_ptr<const Explanation> explanation = {};
    /// For a what-if: the run before the last fixing or cycles were added.
    std::shared_ptr<Run> before = {};
    /// Until it has ended: a finished run under other weights or evidence, from which it starts.
    std::shared_ptr<const Run> similar = {};
    /// For a run after a constraint was added: that in words, and the best energy without it.
    QString limit = {};
    double energyBefore = forbidden;
    /// The nodes whose label differs from that of either.
    std::vector<int> moved = {};
    /// Arrives after the result, if the document has a truth.
    std::shared_ptr<const TruthComparison> comparison = {};
    /// The one that it is with.
    std::shared_ptr<const TruthFile> comparedTruth = {};
    /// For an infeasible run; it arrives after the result.
    std::optional<Conflict> conflict = {};

    /// Whether the explanation is whole.
    bool isExplained = false;
    /// For a what-if that tightens the LP: the run whose LP that is. It lends its explanation.
    std::shared_ptr<const Run> mended = {};

    /// These arrive on request, bit by bit. Margins that nobody has asked for are only bounds.
    std::shared_ptr<const AlternativeList> alternatives = {};
    std::vector<Margin> margins = {};
    bool isListing = false;
    bool wantsAllMargins = false;
    /// An old what-if that has only its options and its answer left, and cannot be shown.
    bool isShed = false;

    /// The run that has the best answer. Tightening takes nothing from what a search has proved.
    const Run& answer() const;
    bool isOptimal() const { return answer().result && answer().result->status == Status::Optimal; }
    /// The run that the explanation is about.
    const Run& explained() const { return mends() ? *mended : *this; }
    bool mends() const { return mended != nullptr; }
    /// Whether its last bound is that of an LP with cycles.
    bool usesCycles() const { return mends() || (result && (result->cyclesUsed > 0 || result->tightening)); }
    /// Whether the border of A is searched with B.
    bool overlaps() const { return options.method == Method::Clp || options.method == Method::ClpOrig; }
    QString methodName() const { return QString::fromStdString(optionSpec("method").format(options)); }
};

} // namespace tightrope
