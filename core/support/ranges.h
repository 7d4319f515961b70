#pragma once

#include <numeric>
#include <vector>

namespace tightrope
{

/// The size of a container as the int that indexes nodes, labels and factors.
template <class Container>
int sizeOf(const Container& container)
{
    return static_cast<int>(container.size());
}

inline std::vector<int> indicesBelow(int count)
{
    std::vector<int> indices(count);
    std::iota(indices.begin(), indices.end(), 0);
    return indices;
}

/// One flag for each node. Bytes, since threads write neighbouring entries.
using Flags = std::vector<char>;

inline std::vector<int> flaggedIndices(const Flags& flags)
{
    std::vector<int> indices;
    for (int index = 0; index < sizeOf(flags); ++index)
        if (flags[index])
            indices.push_back(index);
    return indices;
}

} // namespace tightrope
