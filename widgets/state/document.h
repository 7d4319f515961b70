#pragma once

#include "core/alternatives/alternatives.h"
#include "core/run/conflict.h"
#include "core/run/explain.h"
#include "core/run/model_source.h"
#include "core/trace/trace.h"
#include "widgets/state/scene.h"

#include <QString>

namespace tightrope
{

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

    explicit operator bool() const { return file != nullptr; }
    const Model& model() const { return file->model; }
    bool isEditable() const { return model().variableCount() <= maxEditedNodes; }
    QString nodeName(int node) const { return QString::fromStdString(model().variableName(node)); }
    QString labelName(int node, Label label) const { return QString::fromStdString(model().labelName(node, label)); }
};

/// One run on a document, live or reopened.
struct Run {
    Options options;
    Trace trace;
    /// Once it has ended.
    std::optional<Result> result = {};
    /// Arrives after the result, and again with more in it.
    std::shared_ptr<const Explanation> explanation = {};
    /// For a what-if: the run before the last fixing or cycles were added, and the nodes whose label differs from it.
    std::shared_ptr<Run> before = {};
    std::vector<int> moved = {};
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

    bool isOptimal() const { return result && result->status == Status::Optimal; }
    bool mends() const { return mended != nullptr; }
    /// Whether its last bound is that of an LP with cycles.
    bool usesCycles() const { return mends() || (result && (result->cyclesUsed > 0 || result->tightening)); }
    /// Whether the border of A is searched with B.
    bool overlaps() const { return options.method == Method::Clp || options.method == Method::ClpOrig; }
    QString methodName() const { return QString::fromStdString(optionSpec("method").format(options)); }
};

} // namespace tightrope
