#pragma once

#include "core/support/ranges.h"

namespace tightrope
{

class DisjointSets
{
public:
    explicit DisjointSets(int count)
        : m_parent(indicesBelow(count))
    {
    }

    int find(int element)
    {
        while (m_parent[element] != element)
            element = m_parent[element] = m_parent[m_parent[element]];
        return element;
    }

    void join(int first, int second) { m_parent[find(first)] = find(second); }

private:
    std::vector<int> m_parent;
};

} // namespace tightrope
