#include "app/worker/programs.h"

#include "app/worker/connection.h"

#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <ClpSimplex.hpp>
#include <OsiClpSolverInterface.hpp>
#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

namespace tightrope
{
namespace
{

using Numbers = std::vector<double>;
using Indices = std::vector<int>;

constexpr double simplexTolerance = 1e-9;
/// Clp aborts on a cost near 1e25. The parent prices all answers with the true costs.
constexpr double largestCost = 1e15;

Numbers takeCosts(Message& message)
{
    auto costs = message.take<Numbers>();
    for (double& cost : costs)
        cost = std::clamp(cost, -largestCost, largestCost);
    return costs;
}

class Watcher : public CbcEventHandler
{
public:
    explicit Watcher(std::function<void(const CbcModel&, bool)> report)
        : m_report(std::move(report))
    {
    }

    CbcAction event(CbcEvent which) override
    {
        m_report(*model_, which == node);
        return noAction;
    }
    CbcAction event(CbcEvent which, void* /*data*/) override { return event(which); }
    CbcEventHandler* clone() const override { return new Watcher(*this); }

private:
    std::function<void(const CbcModel&, bool)> m_report;
};

} // namespace

Program::Program(Message& load)
    : m_simplex(std::make_unique<ClpSimplex>())
{
    const Numbers costs = takeCosts(load);
    const auto upperBounds = load.take<Numbers>();
    const auto sums = load.take<Numbers>();
    const auto starts = load.take<Indices>();
    const auto rows = load.take<Indices>();
    const auto coefficients = load.take<Numbers>();

    m_simplex->setLogLevel(0);
    m_simplex->loadProblem(static_cast<int>(costs.size()), static_cast<int>(sums.size()), starts.data(), rows.data(),
                           coefficients.data(), nullptr, upperBounds.data(), costs.data(), sums.data(), sums.data());
    m_simplex->setPrimalTolerance(simplexTolerance);
    m_simplex->setDualTolerance(simplexTolerance);
}

Program::~Program() = default;

void Program::handle(Message& message)
{
    if (message.topic == Topic::AddRows) {
        const auto lower = message.take<Numbers>();
        const auto upper = message.take<Numbers>();
        const auto starts = message.take<Indices>();
        const auto columns = message.take<Indices>();
        m_simplex->addRows(static_cast<int>(lower.size()), lower.data(), upper.data(), starts.data(), columns.data(),
                           message.take<Numbers>().data());
    } else if (message.topic == Topic::RemoveRows) {
        const auto positions = message.take<Indices>();
        m_simplex->deleteRows(static_cast<int>(positions.size()), positions.data());
    } else if (message.topic == Topic::SetCosts) {
        m_simplex->chgObjCoefficients(takeCosts(message).data());
    } else if (message.topic == Topic::SolveLp) {
        solveLp(message);
    } else if (message.topic == Topic::SetRanges) {
        setRanges(message);
    } else if (message.topic == Topic::Probe) {
        probe(message);
    } else if (message.topic == Topic::ReadTableau) {
        readTableau(message);
    } else {
        solveIlp(message);
    }
}

void Program::setRanges(Message& message)
{
    const auto columns = message.take<Indices>();
    const auto lower = message.take<Numbers>();
    const auto upper = message.take<Numbers>();
    for (std::size_t index = 0; index < columns.size(); ++index)
        m_simplex->setColumnBounds(columns[index], lower[index], upper[index]);
}

void Program::takeLimits(Message& message)
{
    m_simplex->setMaximumIterations(message.take<int>());
    m_simplex->setDualObjectiveLimit(std::min(message.take<double>(), COIN_DBL_MAX));
}

void Program::probe(Message& message)
{
    const auto columns = message.take<Indices>();
    takeLimits(message);
    // On a copy, so that no probe can spoil the basis.
    ClpSimplex copy(*m_simplex);
    Numbers lower;
    Numbers upper;
    for (const int column : columns) {
        lower.push_back(std::ceil(copy.primalColumnSolution()[column]));
        upper.push_back(std::floor(copy.primalColumnSolution()[column]));
    }
    const std::size_t sides = 2 * columns.size();
    std::vector<Numbers> points(sides, Numbers(copy.numberColumns()));
    std::vector<double*> pointers(sides);
    std::ranges::transform(points, pointers.begin(), [](Numbers& point) { return point.data(); });
    Indices statuses(sides);
    Indices iterations(sides);
    copy.strongBranching(static_cast<int>(columns.size()), columns.data(), lower.data(), upper.data(), pointers.data(),
                         statuses.data(), iterations.data(), false);
    // Clp leaves the gain of each side in the place of its new limit.
    Numbers gains;
    for (std::size_t index = 0; index < columns.size(); ++index)
        gains.insert(gains.end(), {upper[index], lower[index]});
    reply(Message(Topic::Probed, std::accumulate(iterations.begin(), iterations.end(), 0), gains));
}

void Program::readTableau(Message& message)
{
    const auto columns = message.take<Indices>();
    Indices starts{0};
    Indices rows;
    Numbers multipliers;
    if (!columns.empty() && m_simplex->numberRows() > 0) {
        ClpSimplex copy(*m_simplex);
        OsiClpSolverInterface solver(&copy, false);
        solver.messageHandler()->setLogLevel(0);
        solver.enableFactorization();
        Indices basis(solver.getNumRows());
        solver.getBasics(basis.data());
        Numbers inverse(basis.size());
        for (const int column : columns) {
            const auto place = std::ranges::find(basis, column);
            if (place == basis.end())
                continue;
            solver.getBInvRow(static_cast<int>(place - basis.begin()), inverse.data());
            for (std::size_t row = 0; row < inverse.size(); ++row) {
                if (std::abs(inverse[row]) > 1e-11) {
                    rows.push_back(static_cast<int>(row));
                    multipliers.push_back(inverse[row]);
                }
            }
            starts.push_back(static_cast<int>(rows.size()));
        }
        solver.disableFactorization();
    }
    reply(Message(Topic::TableauRead, starts, rows, multipliers));
}

void Program::solveLp(Message& message)
{
    ClpSimplex& simplex = *m_simplex;
    simplex.setPerturbation(50);
    takeLimits(message);
    simplex.dual();
    const LpStatus status = simplex.isProvenOptimal() ? LpStatus::Optimal
        : simplex.isProvenPrimalInfeasible()          ? LpStatus::Infeasible
        : simplex.isIterationLimitReached()           ? LpStatus::OutOfIterations
                                                      : LpStatus::Failed;
    const double* point = simplex.primalColumnSolution();
    const double* prices = simplex.dualRowSolution();
    std::vector<char> isSlack(simplex.numberRows());
    for (int row = 0; row < simplex.numberRows(); ++row)
        isSlack[row] = simplex.getRowStatus(row) == ClpSimplex::basic ? 1 : 0;
    Numbers ray;
    if (const double* own = status == LpStatus::Infeasible ? simplex.internalRay() : nullptr)
        ray.assign(own, own + simplex.numberRows());
    reply(Message(Topic::LpSolved, status, simplex.numberIterations(), Numbers(point, point + simplex.numberColumns()),
                  Numbers(prices, prices + simplex.numberRows()), isSlack, ray));
}

void Program::solveIlp(Message& message)
{
    const auto wholeColumns = message.take<int>();
    OsiClpSolverInterface solver(m_simplex.get(), false);
    solver.messageHandler()->setLogLevel(0);
    for (int column = 0; column < wholeColumns; ++column)
        solver.setInteger(column);
    CbcModel search(solver);
    search.setLogLevel(0);
    search.setIntegerTolerance(1e-9);
    search.setAllowableGap(0);
    search.setAllowableFractionGap(0);
    search.setCutoff(message.take<double>());
    search.setCutoffIncrement(message.take<double>());

    double value = COIN_DBL_MAX;
    double bound = -COIN_DBL_MAX;
    const auto report = [&](const CbcModel& model, bool afterNode) {
        if (const double* point = model.bestSolution();
            point && model.getNumCols() == solver.getNumCols() && model.getObjValue() < value)
            reply(Message(Topic::IlpPoint, value = model.getObjValue(), Numbers(point, point + wholeColumns)));
        if (afterNode && model.getBestPossibleObjValue() > bound)
            reply(Message(Topic::IlpBound, bound = model.getBestPossibleObjValue()));
    };
    const Watcher watcher(report);
    search.passInEventHandler(&watcher);
    search.branchAndBound();
    report(search, false);
    reply(Message(Topic::IlpSolved, search.isProvenOptimal() || search.isProvenInfeasible()));
}

} // namespace tightrope
