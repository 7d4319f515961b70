#include "core/io/formats/snapshot.h"

#include "core/model/matching.h"
#include "core/support/input_error.h"
#include "core/support/ranges.h"

#include <bit>
#include <cstring>
#include <fmt/core.h>
#include <lzma.h>
#include <unordered_map>

namespace tightrope
{
namespace
{

static_assert(std::endian::native == std::endian::little, "numbers are stored as they lie in memory");

template <class Value>
constexpr bool isPlain = std::is_arithmetic_v<Value> || std::is_same_v<Value, Point>;

/// Tables of one shape and kind. Only dense ones on one variable come several at a time.
struct TableRun {
    Shape shape;
    CostFunction::Costs costs;
};

/// A model file as plain lists.
struct Snapshot {
    std::string reading;
    int objective = 0;
    std::string objectiveName;
    int isBayesian = 0;
    int isNetwork = 0;
    double statedBound = forbidden;
    double energyLimit = forbidden;

    std::vector<int> labelCounts;
    std::vector<std::string> variableNames;
    std::vector<std::vector<std::string>> labelNames;
    std::vector<Point> positions;

    std::vector<TableRun> tables;
    std::vector<int> tableOfFunctions;
    std::vector<double> weights;
    std::vector<int> functionOfFactors;
    std::vector<int> scopes;
    std::vector<std::string> termNames;
    std::vector<int> termOfFactors;
    std::vector<Constraint> constraints;
    /// One for a matching, and else none.
    std::vector<RightPoints> rightPoints;
};

/// The layout, for reading and for writing.
template <class Stream, class Part>
void transferPart(Stream& stream, Part& part)
{
    if constexpr (std::is_same_v<Part, Snapshot>) {
        stream(part.reading, part.objective, part.objectiveName, part.isBayesian, part.isNetwork, part.statedBound,
               part.energyLimit, part.labelCounts, part.variableNames, part.labelNames, part.positions, part.tables,
               part.tableOfFunctions, part.weights, part.functionOfFactors, part.scopes, part.termNames,
               part.termOfFactors, part.constraints, part.rightPoints);
    } else if constexpr (std::is_same_v<Part, TableRun>) {
        const std::array<CostFunction::Costs, 5> kinds{DenseCosts(), SparseCosts(), PottsCosts(), TruncatedCosts(),
                                                       LinearCosts()};
        auto kind = static_cast<std::uint32_t>(part.costs.index());
        stream(part.shape, kind);
        if (kind >= kinds.size())
            throw InputError("a table is of an unknown kind");
        if (kind != part.costs.index())
            part.costs = kinds[kind];
        std::visit(stream, part.costs);
    } else if constexpr (std::is_same_v<Part, DenseCosts>) {
        stream(part.values);
    } else if constexpr (std::is_same_v<Part, SparseCosts>) {
        stream(part.fallback, part.tuples, part.values);
    } else if constexpr (std::is_same_v<Part, PottsCosts>) {
        stream(part.same, part.differ);
    } else if constexpr (std::is_same_v<Part, TruncatedCosts>) {
        int squared = part.squared ? 1 : 0;
        stream(part.weight, part.limit, squared);
        part.squared = squared != 0;
    } else if constexpr (std::is_same_v<Part, LinearCosts>) {
        stream(part.coefficients, part.atLeast, part.atMost, part.penalty);
    } else if constexpr (std::is_same_v<Part, Constraint>) {
        std::string kind(kindName(part.kind));
        stream(kind, part.scope, part.numbers, part.atLeast, part.atMost, part.factors);
        part.kind = parseConstraintKind(kind);
    } else {
        stream(part.ofLabels, part.count, part.positions);
    }
}

/// Moves values to or from bytes. A list is its length and then its items.
template <bool Reads>
class SnapshotStream
{
public:
    template <class... Values>
    void operator()(Values&... values)
    {
        (transfer(values), ...);
    }

    std::conditional_t<Reads, std::string_view, std::string> bytes;

private:
    template <class Value>
    void transfer(Value& value)
    {
        if constexpr (isPlain<Value>) {
            copy(&value, sizeof value);
        } else if constexpr (std::ranges::range<Value>) {
            using Item = typename Value::value_type;
            std::uint64_t length = value.size();
            transfer(length);
            if constexpr (Reads) {
                need(length, isPlain<Item> ? sizeof(Item) : sizeof length);
                value.resize(length);
            }
            if constexpr (isPlain<Item>)
                copy(value.data(), length * sizeof(Item));
            else
                std::ranges::for_each(value, [this](Item& item) { transfer(item); });
        } else {
            transferPart(*this, value);
        }
    }

    void need(std::uint64_t count, std::size_t size) const
    {
        if (count > bytes.size() / size)
            throw InputError("a list is longer than the rest of the file");
    }

    void copy(void* place, std::size_t size)
    {
        if constexpr (Reads) {
            need(size, 1);
            std::copy_n(bytes.data(), size, static_cast<char*>(place));
            bytes.remove_prefix(size);
        } else {
            bytes.append(std::string_view(static_cast<const char*>(place), size));
        }
    }
};

void appendTable(const CostFunction& function, std::vector<TableRun>& runs)
{
    if (const auto dense = function.dense(); !dense.empty()) {
        if (function.arity() != 1 || runs.empty() || runs.back().shape != function.shape()
            || !std::holds_alternative<DenseCosts>(runs.back().costs))
            runs.push_back({function.shape(), DenseCosts()});
        std::vector<double>& values = std::get<DenseCosts>(runs.back().costs).values;
        values.insert(values.end(), dense.begin(), dense.end());
    } else if (const auto* sparse = function.as<SparseCosts>()) {
        runs.push_back({function.shape(), *sparse});
    } else if (const auto* potts = function.as<PottsCosts>()) {
        runs.push_back({function.shape(), *potts});
    } else if (const auto* truncated = function.as<TruncatedCosts>()) {
        runs.push_back({function.shape(), *truncated});
    } else {
        runs.push_back({function.shape(), *function.as<LinearCosts>()});
    }
}

void listFactors(const Model& model, Snapshot& snapshot)
{
    std::unordered_map<const void*, int> tables;
    for (const WeightedFunction& function : model.functions()) {
        const auto [entry, isNew] = tables.try_emplace(function.unweighted().identity(), sizeOf(tables));
        if (isNew)
            appendTable(function.unweighted(), snapshot.tables);
        snapshot.tableOfFunctions.push_back(entry->second);
        snapshot.weights.push_back(function.weight());
    }
    std::map<std::string_view, int> terms;
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const auto [entry, isNew] = terms.try_emplace(model.givenTerm(factor), sizeOf(terms));
        if (isNew)
            snapshot.termNames.emplace_back(entry->first);
        snapshot.termOfFactors.push_back(entry->second);
        snapshot.functionOfFactors.push_back(model.functionIndex(factor));
        snapshot.scopes.insert(snapshot.scopes.end(), model.scope(factor).begin(), model.scope(factor).end());
    }
}

void demand(bool holds, const char* parts)
{
    if (!holds)
        throw InputError(fmt::format("the snapshot's {} do not fit the rest of it", parts));
}

template <class List>
const auto& itemAt(const List& list, int index)
{
    demand(index >= 0 && index < sizeOf(list), "factors");
    return list[index];
}

void restoreVariables(Snapshot& snapshot, Model& model)
{
    for (const int labels : snapshot.labelCounts)
        model.addVariable(labels);
    const auto fits = [&](const auto& list) { return list.empty() || list.size() == snapshot.labelCounts.size(); };
    demand(fits(snapshot.variableNames) && fits(snapshot.labelNames), "names");
    for (int variable = 0; const auto& names : snapshot.labelNames)
        demand(sizeOf(names) == model.labelCount(variable++) || names.empty(), "names");
    demand(fits(snapshot.positions), "positions");
    model.variableNames = std::move(snapshot.variableNames);
    model.labelNames = std::move(snapshot.labelNames);
    model.positions = std::move(snapshot.positions);
}

void restoreFactors(Snapshot& snapshot, Model& model)
{
    std::vector<CostFunction> tables;
    for (auto& [shape, costs] : snapshot.tables) {
        demand(sizeOf(shape) <= maxArity && std::ranges::all_of(shape, [](int labels) { return labels <= maxLabels; }),
               "tables");
        if (auto* dense = std::get_if<DenseCosts>(&costs); dense && shape.size() == 1) {
            const TableStack stack(shape, std::move(dense->values));
            for (std::size_t index = 0; index < stack.size(); ++index)
                tables.push_back(stack[index]);
        } else {
            tables.emplace_back(shape, std::move(costs));
        }
    }
    for (int function = 0; function < sizeOf(snapshot.weights); ++function)
        model.addFunction({itemAt(tables, itemAt(snapshot.tableOfFunctions, function)), snapshot.weights[function]});
    std::ranges::for_each(snapshot.termNames, checkTermName);
    std::span<const int> scopes = snapshot.scopes;
    for (int factor = 0; const int function : snapshot.functionOfFactors) {
        const std::size_t arity = itemAt(model.functions(), function).arity();
        demand(arity <= scopes.size(), "scopes");
        model.addFactor(function, scopes.first(arity),
                        itemAt(snapshot.termNames, itemAt(snapshot.termOfFactors, factor++)));
        scopes = scopes.subspan(arity);
    }
}

// That the factors write the constraints out is not checked, which would take minutes on a large assignment. The
// checksum vouches for it.
void restoreConstraints(Snapshot& snapshot, Model& model)
{
    for (Constraint& constraint : snapshot.constraints)
        model.noteConstraint(std::move(constraint));
    for (RightPoints& points : snapshot.rightPoints) {
        demand(!model.constraints().empty() && sizeOf(points.ofLabels) == model.variableCount()
                   && model.constraints()[0].numbers == rightPointsDiffer(points).numbers
                   && model.constraints()[0].scope == indicesBelow(model.variableCount()) && points.count >= 0
                   && points.count <= maxVariables
                   && (points.positions.empty() || sizeOf(points.positions) == points.count),
               "right points");
        for (const std::vector<int>& own : points.ofLabels)
            demand(std::ranges::all_of(own, [&](int point) { return point >= 0 && point < points.count; }),
                   "right points");
        model.rightPoints = std::move(points);
    }
}

} // namespace

// In its usual byte order, it would give every snapshot the same CRC as a whole, and run files tell models apart by
// that.
std::string snapshotSeal(std::string_view bytes)
{
    const std::uint64_t checksum = lzma_crc64(reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size(), 0);
    const auto own = std::bit_cast<std::array<char, sizeof checksum>>(checksum);
    return {own.rbegin(), own.rend()};
}

ModelFile readSnapshot(std::unique_ptr<ByteSource> source, const std::filesystem::path& /*path*/,
                       const ReadOptions& /*options*/)
{
    const std::string whole = unpacked(std::move(source))->readAll();
    if (!whole.starts_with(snapshotMark))
        throw InputError("this is not a Tightrope snapshot");
    const std::string_view sealed = std::string_view(whole).substr(0, whole.size() - sizeof(std::uint64_t));
    if (sealed.size() < snapshotMark.size() || !whole.ends_with(snapshotSeal(sealed)))
        throw InputError("the snapshot is damaged or cut short: its checksum is wrong");
    SnapshotStream<true> stream{sealed.substr(snapshotMark.size())};
    int version = 0;
    stream(version);
    if (version < 1 || version > snapshotVersion)
        throw InputError(fmt::format("this release reads snapshots up to version {}; the file is from a later one",
                                     snapshotVersion));
    Snapshot snapshot;
    stream(snapshot);
    demand(snapshot.objective >= 0 && snapshot.objective <= static_cast<int>(Objective::MaximisedCost)
               && snapshot.energyLimit > -forbidden,
           "objective and bound");

    ModelFile file{.model = {},
                   .reading = snapshot.reading,
                   .objective = static_cast<Objective>(snapshot.objective),
                   .isBayesian = snapshot.isBayesian != 0,
                   .statedBound = snapshot.statedBound,
                   .objectiveName = snapshot.objectiveName};
    file.model.energyLimit = snapshot.energyLimit;
    file.model.isNetwork = snapshot.isNetwork != 0;
    restoreVariables(snapshot, file.model);
    restoreFactors(snapshot, file.model);
    restoreConstraints(snapshot, file.model);
    return file;
}

WriteNotes writeSnapshot(const Model& model, const WriteOptions& options, const TextSink& sink)
{
    const ModelFile plain;
    const ModelFile& file = options.origin ? *options.origin : plain;
    Snapshot snapshot;
    snapshot.reading = file.reading;
    snapshot.objective = static_cast<int>(file.objective);
    snapshot.objectiveName = file.objectiveName;
    snapshot.isBayesian = file.isBayesian ? 1 : 0;
    snapshot.isNetwork = model.isNetwork ? 1 : 0;
    snapshot.statedBound = file.statedBound;
    snapshot.energyLimit = model.energyLimit;
    snapshot.labelCounts = model.labelCounts();
    snapshot.variableNames = model.variableNames;
    snapshot.labelNames = model.labelNames;
    snapshot.positions = model.positions;
    snapshot.constraints = model.constraints();
    if (model.rightPoints)
        snapshot.rightPoints = {*model.rightPoints};
    listFactors(model, snapshot);

    SnapshotStream<false> stream{std::string(snapshotMark)};
    int version = snapshotVersion;
    stream(version, snapshot);
    sink(stream.bytes);
    sink(snapshotSeal(stream.bytes));
    return {};
}

} // namespace tightrope
