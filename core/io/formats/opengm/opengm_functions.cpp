#include "core/io/formats/opengm/opengm_functions.h"

#include "core/model/model.h"
#include "core/support/input_error.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <map>

namespace tightrope::opengm
{
namespace
{

constexpr int maxPartitionArity = 11;

int count(Records& records, const char* what, int maximum = anyCount)
{
    return narrowed(records.indices.next(), what, 0, maximum);
}

Shape shapeOfArity(Records& records, int arity)
{
    Shape shape;
    while (sizeOf(shape) < arity)
        shape.push_back(narrowed(records.indices.next(), "a label count", 1, maxLabels));
    return shape;
}

Shape readShape(Records& records)
{
    return shapeOfArity(records, count(records, "an arity", maxArity));
}

Shape readPerhapsUniformShape(Records& records, bool uniform, int arity)
{
    return uniform ? Shape(arity, shapeOfArity(records, 1)[0]) : shapeOfArity(records, arity);
}

Shape readFlaggedShape(Records& records)
{
    const bool uniform = records.indices.next() != 0;
    return readPerhapsUniformShape(records, uniform, count(records, "an arity", maxArity));
}

Labeling distinctLabels(Labeling labels)
{
    std::sort(labels.begin(), labels.end());
    labels.erase(std::unique(labels.begin(), labels.end()), labels.end());
    return labels;
}

/// OpenGM runs the first variable fastest, and we the last. Returns where each of our entries is stored.
std::vector<std::uint32_t> storedPositions(const Shape& shape)
{
    std::vector<std::uint32_t> positions(static_cast<std::size_t>(entryCount(shape)));
    Labeling labels(shape.size());
    for (std::uint32_t& position : positions) {
        for (auto index = shape.size(); index-- > 0;)
            position = position * shape[index] + labels[index];
        nextTuple(labels, shape);
    }
    return positions;
}

/// Gathers explicit functions for as long as they have one shape.
class ExplicitRun
{
public:
    ExplicitRun(Records& records, Model& model)
        : m_records(records)
        , m_model(model)
    {
    }

    void read()
    {
        m_next.resize(count(m_records, "an arity", maxArity));
        for (int& labels : m_next)
            labels = narrowed(m_records.indices.next(), "a label count", 1, maxLabels);
        const double entries = entryCount(m_next);
        if (entries > maxTableEntries)
            throw InputError(fmt::format("it claims {:.3g} entries, and the limit is {}", entries, maxTableEntries));
        if (m_next != m_shape) {
            flush();
            m_shape = m_next;
            m_positions.clear();
        } else if (static_cast<double>(m_values.size()) + entries > stackEntries) {
            flush();
            m_values.reserve(std::min(stackEntries, m_records.values.remaining()));
        }
        const std::size_t start = m_values.size();
        m_records.appendEnergies(m_values, entries);
        if (m_shape.size() > 1)
            reorder(std::span(m_values).subspan(start));
        if (CostFunction::mayBeStoredSparsely(m_shape)) {
            m_model.addFunction(CostFunction::fromEntries(m_shape, m_values));
            m_values.clear();
        }
    }

    void flush()
    {
        if (m_values.empty())
            return;
        m_values.shrink_to_fit();
        const TableStack stack(m_shape, std::exchange(m_values, {}));
        for (std::size_t index = 0; index < stack.size(); ++index)
            m_model.addFunction(stack[index]);
    }

private:
    static constexpr std::size_t stackEntries = 1 << 16;

    void reorder(std::span<double> table)
    {
        if (m_positions.empty())
            m_positions = storedPositions(m_shape);
        m_stored.assign(table.begin(), table.end());
        std::ranges::transform(m_positions, table.begin(), [this](std::uint32_t own) { return m_stored[own]; });
    }

    Records& m_records;
    Model& m_model;
    Shape m_shape;
    Shape m_next;
    std::vector<std::uint32_t> m_positions;
    std::vector<double> m_stored;
    std::vector<double> m_values;
};

Function readSparse(Records& records)
{
    Shape shape = readShape(records);
    SparseCosts costs{records.nextEnergy(), {}, {}};
    for (int left = count(records, "an entry count"); left > 0; --left) {
        std::uint64_t key = records.indices.next();
        for (const int labels : shape) {
            costs.tuples.push_back(static_cast<Label>(key % labels));
            key /= labels;
        }
        if (key != 0)
            throw InputError("a key lies outside the table");
        costs.values.push_back(records.nextEnergy());
    }
    return CostFunction{std::move(shape), std::move(costs)};
}

/// A picture may have a function for each edge. They share their costs, unless the weight might make one forbidden.
std::optional<WeightedFunction> sharedWithWeight(Records& records, const Shape& shape, double limit,
                                                 const CostFunction::Costs& unit, double weight)
{
    constexpr double largestSharedWeight = 1e11;
    if (records.meaning != Values::Energies || !(limit >= 0 && std::abs(weight) < largestSharedWeight))
        return std::nullopt;
    return WeightedFunction(records.unweighted.try_emplace({shape, limit}, shape, unit).first->second, weight);
}

template <bool Squared, bool Truncated>
Function readDifference(Records& records)
{
    Shape shape = shapeOfArity(records, 2);
    const double limit = Truncated ? records.values.next() : forbidden;
    const TruncatedCosts costs{records.values.next(), limit, Squared};
    if (auto shared = sharedWithWeight(records, shape, limit, TruncatedCosts{1, limit, Squared}, costs.weight))
        return *std::move(shared);
    if (records.meaning == Values::Energies)
        return CostFunction{std::move(shape), costs};
    return Formula{std::move(shape),
                   [costs](const Labeling& labels) { return costs.atDistance(std::abs(labels[0] - labels[1])); }};
}

template <bool Pairwise>
Function readPotts(Records& records)
{
    Shape shape = Pairwise ? shapeOfArity(records, 2) : readShape(records);
    const PottsCosts costs{records.nextEnergy(), records.nextEnergy()};
    if (auto shared =
            costs.same == 0 ? sharedWithWeight(records, shape, 1, PottsCosts{0, 1}, costs.differ) : std::nullopt)
        return *std::move(shared);
    return CostFunction{std::move(shape), costs};
}

Function readConstant(Records& records)
{
    return CostFunction{readShape(records), SparseCosts{records.nextEnergy(), {}, {}}};
}

template <bool HasCell>
Function readUnary(Records& records)
{
    const std::uint64_t cell = HasCell ? records.indices.next() : 0;
    const int labels = records.unaryLabels > 0 ? records.unaryLabels
                                               : narrowed(cell, "the label count of an unused unary", 1, maxLabels);
    return CostFunction{{labels}, DenseCosts{records.takeEnergies(labels)}};
}

std::uint64_t equalityMask(const Labeling& labels)
{
    std::uint64_t mask = 0;
    for (int later = 1, bit = 0; later < sizeOf(labels); ++later)
        for (int earlier = 0; earlier < later; ++earlier, ++bit)
            mask |= std::uint64_t{labels[earlier] == labels[later]} << bit;
    return mask;
}

void collectPartitions(Labeling& groups, int arity, int groupCount, std::vector<std::uint64_t>& masks)
{
    if (sizeOf(groups) == arity) {
        masks.push_back(equalityMask(groups));
        return;
    }
    for (int group = 0; group <= groupCount; ++group) {
        groups.push_back(group);
        collectPartitions(groups, arity, std::max(groupCount, group + 1), masks);
        groups.pop_back();
    }
}

Function readPartitionPotts(Records& records)
{
    const Shape shape = shapeOfArity(records, count(records, "the arity of a PottsG function", maxPartitionArity));
    std::vector<std::uint64_t> masks;
    Labeling groups;
    collectPartitions(groups, sizeOf(shape), 0, masks);
    std::sort(masks.begin(), masks.end());
    const std::vector<double> values = records.values.take(sizeOf(masks));
    return Formula{
        shape, [=](const Labeling& labels) {
            return values[std::lower_bound(masks.begin(), masks.end(), equalityMask(labels)) - masks.begin()];
        }};
}

Function readFieldOfExperts(Records& records)
{
    const int experts = count(records, "the number of experts");
    const Shape shape = readPerhapsUniformShape(records, true, count(records, "an arity", maxArity));
    const std::vector<double> weights = records.values.take(1.0 * experts * sizeOf(shape));
    const std::vector<double> factors = records.values.take(experts);
    return Formula{shape, [=](const Labeling& labels) {
                       double cost = 0;
                       for (std::size_t expert = 0; expert < factors.size(); ++expert) {
                           const double response = std::inner_product(labels.begin(), labels.end(),
                                                                      weights.data() + expert * labels.size(), 0.0);
                           cost += factors[expert] * std::log1p(0.5 * response * response);
                       }
                       return cost;
                   }};
}

Function readLabelOrder(Records& records)
{
    const Shape shape = shapeOfArity(records, 2);
    const std::vector<double> ranks = records.values.take(
        narrowed(records.indices.next(), "the number of ranks", std::max(shape[0], shape[1]), anyCount));
    const std::vector<double> verdicts = records.values.take(2);
    return Formula{shape,
                   [=](const Labeling& labels) { return verdicts[ranks[labels[0]] <= ranks[labels[1]] ? 0 : 1]; }};
}

Function readLabelLimit(Records& records)
{
    const Shape shape = readFlaggedShape(records);
    const std::uint64_t most = records.indices.next();
    const std::vector<double> verdicts = records.values.take(2);
    return Formula{shape,
                   [=](const Labeling& labels) { return verdicts[distinctLabels(labels).size() <= most ? 0 : 1]; }};
}

Function readSumConstraint(Records& records)
{
    const Shape shape = readFlaggedShape(records);
    const bool shared = records.indices.next() != 0;
    const std::vector<double> coefficients = records.values.take(count(records, "the number of coefficients"));
    const double weight = records.values.next();
    const double target = records.values.next();
    return Formula{shape, [=](const Labeling& labels) {
                       double sum = 0;
                       for (std::size_t position = 0, offset = 0; position < labels.size();
                            offset += shared ? 0 : shape[position], ++position) {
                           if (offset + labels[position] >= coefficients.size())
                               throw InputError("it has fewer coefficients than labels");
                           sum += coefficients[offset + labels[position]];
                       }
                       return weight * std::abs(sum - target);
                   }};
}

Function readLabelCost(Records& records)
{
    const int arity = count(records, "an arity", maxArity);
    const Shape shape = readPerhapsUniformShape(records, records.indices.next() != 0, arity);
    const bool single = records.indices.next() != 0;
    const int labelOrCount = count(records, "a label");
    const std::vector<double> costs = records.values.take(single ? 1 : labelOrCount);
    return Formula{shape, [=](const Labeling& labels) {
                       double cost = 0;
                       for (const Label label : distinctLabels(labels))
                           if (single ? label == labelOrCount : label < labelOrCount)
                               cost += costs[single ? 0 : label];
                       return cost;
                   }};
}

struct Term {
    enum Logic { All, Any, None } logic;
    int testCount;
    std::vector<Fixing> tests = {};

    bool holds(const Labeling& labels) const
    {
        const auto matches = std::count_if(tests.begin(), tests.end(),
                                           [&](const Fixing& test) { return labels[test.variable] == test.label; });
        return logic == All ? matches == testCount : (matches > 0) == (logic == Any);
    }
};

enum Relation { AtMost, Equal, AtLeast };

/// Nothing if a term tests several variables, since the sum then has no coefficient for each label.
std::optional<Constraint> linearConstraint(const Shape& shape, std::span<const Term> terms, const double* coefficients,
                                           std::uint64_t relation, double rightSide)
{
    const auto isOrdinary = [](double number) { return std::abs(number) < -lowestCost; };
    if (!isOrdinary(rightSide) || !std::all_of(coefficients, coefficients + terms.size(), isOrdinary))
        return std::nullopt;
    Constraint constraint{Constraint::Kind::Linear,
                          {},
                          {},
                          relation == AtMost ? -forbidden : rightSide,
                          relation == AtLeast ? forbidden : rightSide};
    for (const int labels : shape)
        constraint.numbers.emplace_back(labels);
    Labeling labels(shape.size());
    for (const Term& term : terms) {
        const int position = term.tests.empty() ? 0 : term.tests[0].variable;
        if (std::ranges::count(term.tests, position, &Fixing::variable) < term.testCount)
            return std::nullopt;
        for (labels[position] = 0; labels[position] < shape[position]; ++labels[position])
            constraint.numbers[position][labels[position]] += term.holds(labels) ? *coefficients : 0;
        ++coefficients;
    }
    return constraint;
}

Function readLinearConstraints(Records& records)
{
    const Shape shape = readShape(records);
    const int constraints = count(records, "the number of constraints");
    const std::vector<std::uint64_t> relations = records.indices.take(constraints);
    const std::vector<std::uint64_t> termCounts = records.indices.take(constraints);
    std::vector<Term> terms;
    for (int constraint = 0; constraint < constraints; ++constraint) {
        narrowed(relations[constraint], "a relation", AtMost, AtLeast);
        for (std::uint64_t term = 0; term < termCounts[constraint]; ++term)
            terms.push_back({static_cast<Term::Logic>(count(records, "a term's logic", Term::None)),
                             count(records, "the number of tests")});
    }
    for (Term& term : terms)
        while (sizeOf(term.tests) < term.testCount)
            term.tests.push_back(
                {count(records, "a test's position", sizeOf(shape) - 1), count(records, "a test's label")});
    const std::vector<double> rightSides = records.values.take(constraints);
    const std::vector<double> verdicts = records.values.take(2);
    const std::vector<double> coefficients = records.values.take(sizeOf(terms));
    Formula formula{shape, [=](const Labeling& labels) {
                        for (std::size_t constraint = 0, term = 0; constraint < relations.size(); ++constraint) {
                            double excess = -rightSides[constraint];
                            for (const std::size_t end = term + termCounts[constraint]; term < end; ++term)
                                excess += terms[term].holds(labels) ? coefficients[term] : 0;
                            if ((relations[constraint] != AtLeast && excess > 1e-6)
                                || (relations[constraint] != AtMost && excess < -1e-6))
                                return verdicts[1];
                        }
                        return verdicts[0];
                    }};
    // A violation that only costs something is no constraint. The size keeps a short file from claiming much memory.
    constexpr double maxCoefficients = 1 << 16;
    const bool isHard = records.meaning == Values::Weights
        ? verdicts[1] == 0
        : toEnergy(verdicts[1], records.meaning) >= forbiddenThreshold;
    if (!isHard || shape.empty() || constraints * std::accumulate(shape.begin(), shape.end(), 0.0) > maxCoefficients)
        return formula;
    for (std::size_t index = 0, first = 0; index < relations.size(); first += termCounts[index++])
        if (auto constraint = linearConstraint(shape, std::span(terms).subspan(first, termCounts[index]),
                                               coefficients.data() + first, relations[index], rightSides[index]))
            formula.constraints.push_back(std::move(*constraint));
    return formula;
}

} // namespace

double toEnergy(double value, Values meaning)
{
    if (meaning != Values::Weights)
        return meaning == Values::Logs ? 0 - value : value;
    if (!(value >= 0 && value < forbidden))
        throw notAWeight(formatEnergy(value));
    return 0 - std::log(value);
}

void Records::appendEnergies(std::vector<double>& energies, double count)
{
    const std::size_t start = energies.size();
    values.appendTo(energies, count);
    if (meaning != Values::Energies)
        for (double& value : std::span(energies).subspan(start))
            value = toEnergy(value, meaning);
}

std::vector<double> Records::takeEnergies(double count)
{
    std::vector<double> energies;
    appendEnergies(energies, count);
    return energies;
}

void readExplicitFunctions(Records& records, int functionCount, Model& model)
{
    ExplicitRun run(records, model);
    for (int left = functionCount; left > 0; --left)
        run.read();
    run.flush();
}

CostFunction Formula::tabulated(Values meaning) const
{
    std::vector<double> values;
    Labeling labels(shape.size());
    do
        values.push_back(toEnergy(cost(labels), meaning));
    while (nextTuple(labels, shape));
    return CostFunction::fromEntries(shape, values);
}

int narrowed(std::uint64_t value, const char* what, int minimum, int maximum)
{
    if (value > anyCount || static_cast<int>(value) < minimum || static_cast<int>(value) > maximum)
        throw InputError(fmt::format("{} is {}, out of the range {} to {}", what, value, minimum, maximum));
    return static_cast<int>(value);
}

bool needsUnaryLabels(std::uint64_t type)
{
    return type == 16009 || type == 16010;
}

FunctionReader readerOf(std::uint64_t type)
{
    static const std::map<std::uint64_t, FunctionReader> readers{
        {15995, readLabelCost},
        {15996, readSumConstraint},
        {15997, readLabelLimit},
        {15998, readLabelOrder},
        {15999, readLinearConstraints},
        {sparseType, readSparse},
        {16002, readDifference<false, false>},
        {truncatedAbsoluteType, readDifference<false, true>},
        {16004, readDifference<true, false>},
        {truncatedSquaredType, readDifference<true, true>},
        {pottsType, readPotts<true>},
        {pottsNType, readPotts<false>},
        {16008, readConstant},
        {16009, readUnary<false>},
        {16010, readUnary<true>},
        {16011, readPartitionPotts},
        {16033, readFieldOfExperts},
    };
    static const std::map<std::uint64_t, const char*> refused{{16100, "a Python callback"},
                                                              {16165, "learnable Potts"},
                                                              {16166, "learnable unary"},
                                                              {16167, "learnable weighted sum"}};
    if (const auto found = readers.find(type); found != readers.end())
        return found->second;
    if (const auto found = refused.find(type); found != refused.end())
        throw InputError(
            fmt::format("function type {} ({}) is not supported: its values are not in the file", type, found->second));
    throw InputError(fmt::format("function type {} is unknown", type));
}

} // namespace tightrope::opengm
