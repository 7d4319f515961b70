#include "core/dual/storage/graph_cache.h"

namespace tightrope
{
namespace
{

bool differsOnlyInUnaries(const Model& first, const Model& second)
{
    if (first.labelCounts() != second.labelCounts() || first.factorCount() != second.factorCount()
        || first.constraints() != second.constraints())
        return false;
    for (int factor = 0; factor < first.factorCount(); ++factor) {
        const WeightedFunction& own = first.function(factor);
        const WeightedFunction& other = second.function(factor);
        if (!std::ranges::equal(first.scope(factor), second.scope(factor))
            || (own.arity() > 1
                && (own.unweighted().identity() != other.unweighted().identity() || own.weight() != other.weight())))
            return false;
    }
    return true;
}

} // namespace

std::shared_ptr<const Graph> GraphCache::find(const Model& model, int threads, bool tighten) const
{
    std::unique_lock lock(m_mutex);
    const std::shared_ptr<const Entry> last = m_last;
    lock.unlock();
    return last && last->threads == threads && last->tighten == tighten && differsOnlyInUnaries(last->model, model)
        ? last->graph
        : nullptr;
}

void GraphCache::keep(const Model& model, int threads, bool tighten, std::shared_ptr<const Graph> graph)
{
    auto entry = std::make_shared<const Entry>(Entry{model, threads, tighten, std::move(graph)});
    const std::lock_guard lock(m_mutex);
    m_last.swap(entry);
}

} // namespace tightrope
