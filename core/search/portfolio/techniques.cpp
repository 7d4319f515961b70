#include "core/search/portfolio/techniques.h"

#include "core/search/buckets/bucket_search.h"
#include "core/search/constraints/constraint_relaxation.h"
#include "core/search/constraints/packing.h"
#include "core/search/cycles/cycle_relaxation.h"
#include "core/search/dense/tabu_search.h"
#include "core/search/local/annealing.h"
#include "core/search/local/neighbourhoods.h"
#include "core/search/semidefinite/semidefinite_relaxation.h"
#include "core/search/squares/square_relaxation.h"

namespace tightrope
{

std::span<const TechniqueKind> techniqueKinds()
{
    static constexpr std::array<TechniqueKind, 9> kinds{{
        {"buckets", "Mini-bucket tables, and the search that they bound", Role::Search, makeBucketSearch},
        {"annealing", "Simulated annealing", Role::Finder, makeAnnealing},
        {"neighbourhoods", "Exact search of random regions", Role::Finder, makeNeighbourhoodSearch},
        {"packing", "Annealing that keeps to the allowed labelings of a packing problem", Role::Finder, makePacking},
        {"tabu", "Tabu search on dense cuts and matchings", Role::Finder, makeTabuSearch},
        {"cycles", "Tightening by frustrated cycles", Role::Relaxation, makeCycleRelaxation},
        {"constraints", "Cliques, assignments and linear constraints in the bound, and branch and cut",
         Role::Relaxation, makeConstraintRelaxation},
        {"semidefinite", "The semidefinite relaxation of a dense problem, and the search on it", Role::Relaxation,
         makeSemidefiniteRelaxation},
        {"squares", "Tightening a picture by all its squares of four pixels", Role::Relaxation, makeSquareRelaxation},
    }};
    return kinds;
}

} // namespace tightrope
