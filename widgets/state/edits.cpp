#include "widgets/state/edits.h"

#include "core/generate/pictures.h"
#include "core/model/constraint_tables.h"
#include "core/model/editing.h"
#include "core/model/terms.h"
#include "core/support/numbers.h"
#include "widgets/photographs.h"

#include <QRandomGenerator>
#include <QRegularExpression>
#include <algorithm>
#include <cmath>
#include <set>

namespace tightrope
{

namespace
{

constexpr int maxDrawnEntries = 1'000'000;

bool isSame(const Point& first, const Point& second)
{
    return first.x == second.x && first.y == second.y;
}

/// Three decimals keep the saved file readable.
Point tidied(QPointF place)
{
    return {std::round(1000 * place.x()) / 1000, std::round(1000 * place.y()) / 1000};
}

Document withEditedFile(Document document, ModelFile file, std::shared_ptr<const Scene> scene)
{
    document.unweighted = nullptr;
    document.nearbyTruth.clear();
    document.scene = std::move(scene);
    document.file = std::make_shared<const ModelFile>(std::move(file));
    if (!document.name.endsWith(" (edited)"))
        document.name += " (edited)";
    document.source = {};
    document.unusedEvidence.clear();
    return document;
}

std::vector<double> tableOf(const Shape& shape, TableKind kind, double weight)
{
    if (entryCount(shape) > maxDrawnEntries)
        throw InputError("a table that is drawn by hand has at most " + std::to_string(maxDrawnEntries) + " entries");
    std::vector<double> costs;
    Labeling labels(shape.size());
    do {
        const int distinct = sizeOf(std::set(labels.begin(), labels.end()));
        const bool isCharged = kind == TableKind::Potts ? distinct > 1 : distinct < sizeOf(labels);
        costs.push_back(kind == TableKind::Random ? QRandomGenerator::global()->bounded(10) : isCharged ? weight : 0);
    } while (nextTuple(labels, shape));
    return costs;
}

} // namespace

Document edited(Document document, const Edit& edit)
{
    const Scene& scene = *document.scene;
    std::vector<Point> positions;
    for (const QPointF& place : scene.positions)
        positions.push_back({place.x(), place.y()});
    ModelFile file = *document.file;
    Model& model = file.model;
    if (model.rightPoints && scene.rightPositions.empty())
        model.rightPoints->positions.clear();
    if (!scene.matrix)
        model.positions = positions;
    file.noteChangedCosts();
    dropNeedlessLimit(model);
    model = edit.change(std::move(model));

    std::erase_if(document.fixings, [&](const Fixing& fixing) { return fixing.variable == edit.removedNode; });
    for (Fixing& fixing : document.fixings)
        fixing.variable -= edit.removedNode >= 0 && fixing.variable > edit.removedNode ? 1 : 0;
    std::erase_if(document.fixings,
                  [&](const Fixing& fixing) { return fixing.label >= model.labelCount(fixing.variable); });
    auto next = std::make_shared<Scene>(model, model.positions, std::stop_token(), scene.form());
    next->isLattice = scene.isLattice && std::ranges::equal(positions, model.positions, isSame);
    if (model.labelCounts() != document.model().labelCounts())
        document.truth = nullptr;
    return withEditedFile(std::move(document), std::move(file), std::move(next));
}

Document constrained(Document document, const Constraint& constraint)
{
    ModelFile file = *document.file;
    file.noteChangedCosts();
    file.model.isNetwork = false;
    addConstraint(file.model, constraint, "limits");
    auto scene = std::make_shared<Scene>(*document.scene);
    scene->noteFactor(file.model, file.model.factorCount() - 1);
    scene->terms = TermIndex(file.model).names;
    scene->isNetwork = false;
    return withEditedFile(std::move(document), std::move(file), std::move(scene));
}

Document repainted(Document document, std::shared_ptr<const Painting> painting, Weights weights)
{
    ModelFile file{paintedModel(toPicture(document.photograph), painting->labels)};
    for (Constraint constraint : document.model().constraints()) {
        constraint.factors.clear();
        addConstraint(file.model, std::move(constraint), "limits");
    }
    document.file = std::make_shared<const ModelFile>(std::move(file));
    document.unweighted = nullptr;
    document.painting = std::move(painting);
    return weighted(std::move(document), std::move(weights));
}

Edit addingNode(const Document& document, QPointF place)
{
    const int count = document.model().variableCount();
    return {[place, count](Model model) {
                if (count >= Document::maxEditedNodes)
                    throw InputError("a model that is drawn by hand has at most " + std::to_string(count) + " nodes");
                const int labels = count > 0 ? model.labelCount(count - 1) : 2;
                return withNode(std::move(model), labels, tidied(place));
            },
            {count}};
}

QPointF freePlace(const Scene& scene)
{
    constexpr int perRow = 4;
    const QPointF corner = scene.positions.empty() ? QPointF() : scene.positions[0];
    for (int index = 0;; ++index) {
        const int row = index / perRow;
        const QPointF place = corner + scene.spacing * QPointF(index % perRow, row);
        if (std::ranges::none_of(scene.positions,
                                 [&](QPointF other) { return QLineF(place, other).length() < 0.9 * scene.spacing; }))
            return place;
    }
}

Edit movingNode(int node, QPointF place)
{
    return {[node, place](Model model) {
                model.positions[node] = tidied(place);
                return model;
            },
            {node}};
}

Edit joining(const Document& document, std::vector<int> scope, int node)
{
    scope.insert(std::ranges::lower_bound(scope, node), node);
    if (findFactor(document.model(), scope) >= 0)
        return {{}, scope};
    return settingTable(scope, TableKind::Potts, usualWeight);
}

Edit deleting(const std::vector<int>& scope)
{
    if (scope.size() == 1)
        return {[scope](const Model& model) { return withoutNode(model, scope[0]); }, {}, scope[0]};
    return {[scope](const Model& model) { return withCosts(model, scope, {}); }};
}

Edit settingCost(const std::vector<int>& scope, int entry, double value)
{
    return {[=](const Model& model) { return withCost(model, scope, entry, value); }, scope};
}

Edit settingTable(const std::vector<int>& scope, TableKind kind, double weight)
{
    return {[=](const Model& model) { return withCosts(model, scope, tableOf(model.shapeOf(scope), kind, weight)); },
            scope};
}

Edit typingTable(const std::vector<int>& scope, const QString& text)
{
    return {[=](const Model& model) {
                std::vector<double> costs;
                for (const QString& word : text.split(QRegularExpression("[\\s,;]+"), Qt::SkipEmptyParts)) {
                    const auto cost = word == "∞" ? forbidden : parseNumber(word.toStdString());
                    if (!cost)
                        throw InputError("a cost is a number or inf, not " + excerpt(word.toStdString()));
                    costs.push_back(*cost);
                }
                if (costs.empty())
                    throw InputError("type a cost for each entry of the table");
                return withCosts(model, scope, std::move(costs));
            },
            scope};
}

} // namespace tightrope
