#include "core/run/tightening_datasets.h"

#include "core/support/input_error.h"

namespace tightrope
{
namespace
{

constexpr const char* moreLabelsName = "tightening/cycle_more_labels";
constexpr const char* unfitting = "the lists of the tightening's multipliers do not fit each other";

struct Lists {
    std::vector<int> cycleSizes;
    std::vector<int> cycleNodes;
    std::vector<int> cycleLabels;
    std::vector<int> cycleWants;
    std::vector<double> multipliers;
    std::vector<int> shiftSizes;
    std::vector<int> shiftNodes;
    std::vector<double> shiftCosts;
    std::vector<double> bound;

    template <class Datasets>
    void transfer(Datasets& file)
    {
        file.transfer("tightening/cycle_sizes", cycleSizes);
        file.transfer("tightening/cycle_nodes", cycleNodes);
        file.transfer("tightening/cycle_labels", cycleLabels);
        file.transfer("tightening/cycle_wants_cut", cycleWants);
        file.transfer("tightening/multipliers", multipliers);
        file.transfer("tightening/shift_sizes", shiftSizes);
        file.transfer("tightening/shift_nodes", shiftNodes);
        file.transfer("tightening/shift_costs", shiftCosts);
        file.transfer("tightening/bound", bound);
    }
};

struct ConvexityLists {
    std::vector<int> nodes;
    std::vector<int> labels;
    std::vector<int> productChoices = {};
    std::vector<double> productMultipliers = {};
    std::vector<int> cutSizes = {};
    std::vector<int> cutChoices = {};
    std::vector<int> cutLevels = {};
    std::vector<double> cutMultipliers = {};
    std::vector<int> groupSizes = {};
    std::vector<int> groupChoices = {};

    template <class Datasets>
    void transfer(Datasets& file)
    {
        file.transfer("semidefinite/choice_nodes", nodes);
        file.transfer("semidefinite/choice_labels", labels);
        file.transfer("semidefinite/product_choices", productChoices);
        file.transfer("semidefinite/product_multipliers", productMultipliers);
        file.transfer("semidefinite/cut_sizes", cutSizes);
        file.transfer("semidefinite/cut_choices", cutChoices);
        file.transfer("semidefinite/cut_levels", cutLevels);
        file.transfer("semidefinite/cut_multipliers", cutMultipliers);
        file.transfer("semidefinite/group_sizes", groupSizes);
        file.transfer("semidefinite/group_choices", groupChoices);
    }
};

template <class List, class Items>
void append(List& list, const Items& items)
{
    list.insert(list.end(), items.begin(), items.end());
}

template <class Value>
class Cutter
{
public:
    explicit Cutter(const std::vector<Value>& list)
        : m_rest(list)
    {
    }

    std::vector<Value> take(int count)
    {
        if (count < 0 || count > sizeOf(m_rest))
            throw InputError(unfitting);
        std::vector<Value> part(m_rest.begin(), m_rest.begin() + count);
        m_rest = m_rest.subspan(count);
        return part;
    }
    bool atEnd() const { return m_rest.empty(); }

private:
    std::span<const Value> m_rest;
};

void addMoreLabels(const std::vector<int>& rows, std::vector<Cycle>& cycles)
{
    std::size_t next = 0;
    for (int start = 0; Cycle & cycle : cycles) {
        for (; next + 1 < rows.size() && rows[next] >= start && rows[next] < start + sizeOf(cycle.nodes); next += 2) {
            cycle.moreLabels.resize(cycle.nodes.size());
            cycle.moreLabels[rows[next] - start].push_back(rows[next + 1]);
        }
        start += sizeOf(cycle.nodes);
    }
    if (next != rows.size())
        throw InputError(unfitting);
}

void writeConvexity(RunWriter& file, const Convexity& convexity)
{
    ConvexityLists lists{convexity.nodes, convexity.labels};
    for (const auto& [first, second, multiplier] : convexity.products) {
        append(lists.productChoices, std::array{first, second});
        lists.productMultipliers.push_back(multiplier);
    }
    for (const auto& [choices, level, multiplier] : convexity.cuts) {
        lists.cutSizes.push_back(sizeOf(choices));
        append(lists.cutChoices, choices);
        lists.cutLevels.push_back(level);
        lists.cutMultipliers.push_back(multiplier);
    }
    for (const std::vector<int>& group : convexity.groups) {
        lists.groupSizes.push_back(sizeOf(group));
        append(lists.groupChoices, group);
    }
    lists.transfer(file);
}

Convexity readConvexity(RunReader& file)
{
    ConvexityLists lists;
    lists.transfer(file);
    Convexity convexity{lists.nodes, Cutter(lists.labels).take(sizeOf(lists.nodes))};
    for (Cutter choices(lists.productChoices); const double multiplier : lists.productMultipliers) {
        const std::vector<int> pair = choices.take(2);
        convexity.products.push_back({pair[0], pair[1], multiplier});
    }
    Cutter levels(lists.cutLevels);
    Cutter multipliers(lists.cutMultipliers);
    for (Cutter choices(lists.cutChoices); const int size : lists.cutSizes)
        convexity.cuts.push_back({choices.take(size), levels.take(1)[0], multipliers.take(1)[0]});
    for (Cutter choices(lists.groupChoices); const int size : lists.groupSizes)
        convexity.groups.push_back(choices.take(size));
    return convexity;
}

} // namespace

void writeTightening(RunWriter& file, const Tightening& tightening)
{
    Lists lists;
    lists.bound = {tightening.bound};
    for (const Cycle& cycle : tightening.cycles) {
        lists.cycleSizes.push_back(sizeOf(cycle.nodes));
        append(lists.cycleNodes, cycle.nodes);
        append(lists.cycleLabels, cycle.labels);
        append(lists.cycleWants, cycle.wantsCut);
        append(lists.multipliers, cycle.multipliers);
    }
    for (const Shift& shift : tightening.shifts) {
        lists.shiftSizes.insert(lists.shiftSizes.end(), {sizeOf(shift.from), sizeOf(shift.to), sizeOf(shift.costs)});
        append(lists.shiftNodes, shift.from);
        append(lists.shiftNodes, shift.to);
        append(lists.shiftCosts, shift.costs);
    }
    lists.transfer(file);
    if (tightening.hasMultipliers())
        writeMessages(file, "multipliers", tightening.multipliers);
    if (!tightening.convexity.nodes.empty())
        writeConvexity(file, tightening.convexity);
    // Rows of the position in `cycle_nodes`, and a further label that is marked there.
    std::vector<int> more;
    for (int start = 0; const Cycle& cycle : tightening.cycles) {
        for (int position = 0; position < sizeOf(cycle.moreLabels); ++position)
            for (const Label label : cycle.moreLabels[position])
                more.insert(more.end(), {start + position, label});
        start += sizeOf(cycle.nodes);
    }
    if (!more.empty())
        file.transfer(moreLabelsName, more);
}

Tightening readTightening(RunReader& file)
{
    Lists lists;
    lists.transfer(file);
    Tightening tightening;
    tightening.bound = Cutter(lists.bound).take(1)[0];
    if (file.has("multipliers"))
        tightening.multipliers = readMessages(file, "multipliers");
    if (file.has("semidefinite"))
        tightening.convexity = readConvexity(file);
    Cutter nodes(lists.cycleNodes);
    Cutter labels(lists.cycleLabels);
    Cutter wants(lists.cycleWants);
    Cutter multipliers(lists.multipliers);
    for (const int size : lists.cycleSizes) {
        const std::vector<int> wanted = wants.take(size);
        tightening.cycles.push_back(
            {nodes.take(size), labels.take(size), Flags(wanted.begin(), wanted.end()), multipliers.take(size)});
    }
    if (file.has(moreLabelsName))
        addMoreLabels(file.list<int>(moreLabelsName), tightening.cycles);
    Cutter scopes(lists.shiftNodes);
    Cutter costs(lists.shiftCosts);
    for (Cutter sizes(lists.shiftSizes); !sizes.atEnd();) {
        const std::vector<int> row = sizes.take(3);
        tightening.shifts.push_back({scopes.take(row[0]), scopes.take(row[1]), costs.take(row[2])});
    }
    return tightening;
}

} // namespace tightrope
