#include "app/worker/programs.h"

#include "app/worker/connection.h"

#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <ClpSimplex.hpp>
#include <OsiClpSolverInterface.hpp>
#include <algorithm>
#include <functional>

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
        const auto starts = message.take<Indices>();
        const auto columns = message.take<Indices>();
        m_simplex->addRows(static_cast<int>(lower.size()), lower.data(), nullptr, starts.data(), columns.data(),
                           message.take<Numbers>().data());
    } else if (message.topic == Topic::RemoveRows) {
        const auto positions = message.take<Indices>();
        m_simplex->deleteRows(static_cast<int>(positions.size()), positions.data());
    } else if (message.topic == Topic::SetCosts) {
        m_simplex->chgObjCoefficients(takeCosts(message).data());
    } else if (message.topic == Topic::SolveLp) {
        solveLp(message.take<int>());
    } else {
        solveIlp(message);
    }
}

void Program::solveLp(int maxIterations)
{
    ClpSimplex& simplex = *m_simplex;
    simplex.setPerturbation(50);
    simplex.setMaximumIterations(maxIterations);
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
    reply(Message(Topic::LpSolved, status, simplex.numberIterations(), Numbers(point, point + simplex.numberColumns()),
                  Numbers(prices, prices + simplex.numberRows()), isSlack));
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
