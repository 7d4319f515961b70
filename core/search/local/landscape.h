#pragma once

#include "core/model/model.h"

namespace tightrope
{

/// A model's costs laid out for changing one label at a time. They are single precision, and a forbidden entry is only
/// a penalty, so they guide a search and prove nothing.
///
/// A node is *determined* if a factor allows at most one of its labels, whatever the others are, as with a running
/// count. Such a node cannot move alone, so it follows the others instead.
class Landscape
{
public:
    /// A pair's table, with a row for each of the node's labels.
    struct Arc {
        int neighbour;
        std::size_t table;
    };
    /// A node's place in one of the `tables`.
    struct Seat {
        int table;
        int stride;
    };
    /// Of a higher order, or one that determines a node.
    struct Table {
        std::vector<int> scope;
        std::vector<float> costs;
        /// The node that it determines, if any, and that node's label for each entry.
        int follower = -1;
        Labeling answers = {};
    };
    struct Site {
        int labels = 0;
        /// Into `unaries`.
        int first = 0;
        std::vector<Arc> arcs = {};
        std::vector<Seat> seats = {};
        /// Of a determined node: its table, and its turn among the determined.
        int leader = -1;
        int turn = 0;
        bool hasFollowers = false;
    };

    explicit Landscape(const Model& model);

    std::vector<Site> sites;
    std::vector<float> unaries;
    std::vector<float> pairCosts;
    std::vector<Table> tables;
    /// The determined nodes, each after those that it follows.
    std::vector<int> followers;
    float penalty = 0;

private:
    void addFactor(std::span<const int> scope, std::vector<float> costs, bool keepsWhole);
};

} // namespace tightrope
