#pragma once

#include "core/dual/storage/graph.h"
#include "core/model/model.h"

#include <mutex>

namespace tightrope
{

/// Keeps the last working graph for the next run. A graph holds no unary costs, so it serves any model that differs
/// only in those. The cache checks that itself, and so is never out of date. Thread-safe.
class GraphCache
{
public:
    /// Null unless the last graph was made for such a model, and in the same way.
    std::shared_ptr<const Graph> find(const Model& model, int threads, bool tighten) const;
    void keep(const Model& model, int threads, bool tighten, std::shared_ptr<const Graph> graph);

private:
    struct Entry {
        /// It keeps its tables alive, so no other table can have the address of one.
        Model model;
        int threads;
        bool tighten;
        std::shared_ptr<const Graph> graph;
    };

    mutable std::mutex m_mutex;
    std::shared_ptr<const Entry> m_last;
};

} // namespace tightrope
