#include "core/search/local/position.h"

#include "core/support/ranges.h"

#include <algorithm>
#include <utility>

namespace tightrope
{

Position::Position(const Landscape& landscape, Labeling labeling)
    : m_landscape(landscape)
    , m_labeling(std::move(labeling))
    , m_fields(landscape.unaries)
    , m_entries(landscape.tables.size())
{
    for (int node = 0; node < sizeOf(m_labeling); ++node) {
        for (const Landscape::Arc& arc : landscape.sites[node].arcs) {
            const Landscape::Site& other = landscape.sites[arc.neighbour];
            const float* row = &landscape.pairCosts[arc.table] + m_labeling[node] * other.labels;
            std::transform(row, row + other.labels, &m_fields[other.first], &m_fields[other.first], std::plus<>());
        }
        for (const Landscape::Seat& seat : landscape.sites[node].seats)
            m_entries[seat.table] += m_labeling[node] * seat.stride;
    }
    for (const int node : landscape.followers) {
        const int leader = landscape.sites[node].leader;
        set(node, landscape.tables[leader].answers[m_entries[leader]]);
    }
}

std::span<const float> Position::costs(int node)
{
    const Landscape::Site& site = m_landscape.sites[node];
    const std::span<const float> fields(&m_fields[site.first], site.labels);
    m_work += 15 + site.labels + sizeOf(site.seats) * (4 + site.labels);
    if (site.seats.empty())
        return fields;
    m_costs.assign(fields.begin(), fields.end());
    for (const Landscape::Seat& seat : site.seats) {
        const float* entry =
            &m_landscape.tables[seat.table].costs[m_entries[seat.table] - m_labeling[node] * seat.stride];
        for (Label label = 0; label < site.labels; ++label)
            m_costs[label] += entry[label * seat.stride];
    }
    return m_costs;
}

void Position::surcharge(int node, Label label, float cost)
{
    m_fields[m_landscape.sites[node].first + label] += cost;
    m_energy += m_labeling[node] == label ? cost : 0;
}

void Position::set(int node, Label label)
{
    const Landscape::Site& site = m_landscape.sites[node];
    const Label former = std::exchange(m_labeling[node], label);
    m_energy += m_fields[site.first + label] - m_fields[site.first + former];
    for (const Landscape::Arc& arc : site.arcs) {
        const Landscape::Site& other = m_landscape.sites[arc.neighbour];
        const float* gone = &m_landscape.pairCosts[arc.table] + former * other.labels;
        const float* come = &m_landscape.pairCosts[arc.table] + label * other.labels;
        float* fields = &m_fields[other.first];
        for (Label column = 0; column < other.labels; ++column)
            fields[column] += come[column] - gone[column];
    }
    for (const Landscape::Seat& seat : site.seats) {
        const float* costs = m_landscape.tables[seat.table].costs.data();
        int& entry = m_entries[seat.table];
        m_energy -= costs[entry];
        m_energy += costs[entry += (label - former) * seat.stride];
    }
    m_work += 15 + sizeOf(site.arcs) * (4 + 0.4 * site.labels) + 5 * sizeOf(site.seats);
}

void Position::change(int node, Label label)
{
    m_changes.emplace_back(node, m_labeling[node]);
    set(node, label);
    if (!m_landscape.sites[node].hasFollowers)
        return;
    for (const Landscape::Seat& seat : m_landscape.sites[node].seats) {
        const Landscape::Table& table = m_landscape.tables[seat.table];
        if (table.follower < 0 || table.answers[m_entries[seat.table]] == m_labeling[table.follower])
            continue;
        m_pending.push_back(m_landscape.sites[table.follower].turn);
        std::ranges::push_heap(m_pending, std::greater<>());
        m_work += 15;
    }
}

void Position::move(int node, Label label)
{
    change(node, label);
    while (!m_pending.empty()) {
        std::ranges::pop_heap(m_pending, std::greater<>());
        const int follower = m_landscape.followers[m_pending.back()];
        m_pending.pop_back();
        const int leader = m_landscape.sites[follower].leader;
        if (const Label answer = m_landscape.tables[leader].answers[m_entries[leader]]; answer != m_labeling[follower])
            change(follower, answer);
    }
}

void Position::undo()
{
    for (; !m_changes.empty(); m_changes.pop_back())
        set(m_changes.back().first, m_changes.back().second);
}

} // namespace tightrope
