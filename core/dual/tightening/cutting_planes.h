#pragma once

#include "core/dual/tightening/engine.h"
#include "core/worker/simplex.h"

#include <functional>
#include <optional>

// The cutting-plane loop: solve the LP, add a row for each violated cycle, and solve again from the last basis. A row
// says that at least one of the cycle's edges does not get what it wants. Its price becomes the cycle's multipliers,
// with the sign of what each edge wants. Rows that have been slack for a while are dropped.
namespace tightrope
{

class CuttingPlanes : public Engine
{
public:
    using Engine::Engine;

    bool advance() override;
    bool separate(const Labeling& rounded) override;
    void addCycles(const std::vector<Cycle>& cycles) override;
    void removeLastCycles(int count) override;
    void noteNewCosts() override { m_simplex->setCosts(scaled(columnCosts())); }
    bool isExact() const override { return true; }

protected:
    /// An inequality of the subclass's own, or else the next of the dual's rings.
    struct Row {
        int own = -1;
        int idleSolves = 0;
    };

    virtual std::vector<double> columnCosts() = 0;
    /// Adds `sign` times the weight with which the edge is cut to the row.
    virtual void addCutWeight(const ClusterDual::Ring& ring, int edge, double sign,
                              std::map<int, double>& row) const = 0;
    /// Sets the point, and the messages from the prices of the equations and of the subclass's own rows.
    virtual void takeSolution(const Simplex::Solution& solution) = 0;

    /// Call once, with the program's first costs, to bring them to a size that suits Clp's tolerances.
    void chooseUnit(const std::vector<double>& costs);
    std::vector<double> scaled(std::vector<double> costs) const;

    std::optional<Simplex> m_simplex;
    int m_equations = 0;
    /// After the equations.
    std::vector<Row> m_rows;

private:
    void dropRows(const std::function<bool(int)>& isDropped);

    double m_unit = 1;
};

} // namespace tightrope
