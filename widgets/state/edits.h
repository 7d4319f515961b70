#pragma once

#include "widgets/state/document.h"

namespace tightrope
{

/// A change to the open model. Scopes are sorted; one of a single node stands for that node.
struct Edit {
    /// Gets a model that has positions. May throw InputError.
    std::function<Model(Model)> change;
    /// The scope to select afterwards.
    std::vector<int> selects = {};
    int removedNode = -1;
};

/// Throws InputError.
Document edited(Document document, const Edit& edit);

/// With one more constraint, which leaves the picture as it is, also that of a large model. Throws InputError.
Document constrained(Document document, const Constraint& constraint);

/// The segmentation that these strokes give, with the document's limits and these weights. Slow.
Document repainted(Document document, std::shared_ptr<const Painting> painting, Weights weights);

enum class TableKind { Potts, Different, Random };
/// What a new edge's Potts table charges.
constexpr double usualWeight = 2;

Edit addingNode(const Document& document, QPointF place);
/// Beside the nodes that are there.
QPointF freePlace(const Scene& scene);
Edit movingNode(int node, QPointF place);
/// Adds a factor on the scope and one more node, or only selects it if it is there.
Edit joining(const Document& document, std::vector<int> scope, int node);
Edit deleting(const std::vector<int>& scope);
Edit settingCost(const std::vector<int>& scope, int entry, double value);
Edit settingTable(const std::vector<int>& scope, TableKind kind, double weight);
/// Takes numbers and `inf`, with blanks, commas or semicolons between them.
Edit typingTable(const std::vector<int>& scope, const QString& text);

} // namespace tightrope
