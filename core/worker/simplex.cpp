#include "core/worker/simplex.h"

namespace tightrope
{

Simplex::Simplex(Worker& worker, const LinearProgram& program, const Limits& limits)
    : m_worker(worker)
    , m_limits(limits)
{
    worker.send(Message(Topic::LoadLp, program.costs, program.upperBounds, program.sums, program.columnStarts,
                        program.rows, program.coefficients),
                limits);
}

Simplex::Simplex(Worker& worker, const std::vector<double>& costs, const Limits& limits)
    : m_worker(worker)
    , m_limits(limits)
{
    const std::vector<double> none;
    worker.send(Message(Topic::LoadLp, costs, std::vector<double>(costs.size(), 1), none,
                        std::vector<int>(costs.size() + 1), std::vector<int>(), none),
                limits);
}

void Simplex::addRows(const SparseRows& rows)
{
    m_worker.send(Message(Topic::AddRows, rows.lower, rows.upper, rows.starts, rows.columns, rows.coefficients),
                  m_limits);
}

void Simplex::removeRows(const std::vector<int>& positions)
{
    m_worker.send(Message(Topic::RemoveRows, positions), m_limits);
}

void Simplex::setCosts(const std::vector<double>& costs)
{
    m_worker.send(Message(Topic::SetCosts, costs), m_limits);
}

void Simplex::setRanges(const ColumnRanges& ranges)
{
    if (!ranges.columns.empty())
        m_worker.send(Message(Topic::SetRanges, ranges.columns, ranges.lower, ranges.upper), m_limits);
}

Simplex::Probes Simplex::probe(const std::vector<int>& columns, int maxIterations, double enough)
{
    m_worker.send(Message(Topic::Probe, columns, maxIterations, enough), m_limits);
    Message answer = m_worker.receive(m_limits);
    return {answer.take<int>(), answer.take<std::vector<double>>()};
}

SparseRows Simplex::tableauRows(const std::vector<int>& columns)
{
    m_worker.send(Message(Topic::ReadTableau, columns), m_limits);
    Message answer = m_worker.receive(m_limits);
    return {
        {}, {}, answer.take<std::vector<int>>(), answer.take<std::vector<int>>(), answer.take<std::vector<double>>()};
}

Simplex::Solution Simplex::solve(int maxIterations, double enough)
{
    m_worker.send(Message(Topic::SolveLp, maxIterations, enough), m_limits);
    Message answer = m_worker.receive(m_limits);
    return {answer.take<LpStatus>(),
            answer.take<int>(),
            answer.take<std::vector<double>>(),
            answer.take<std::vector<double>>(),
            answer.take<std::vector<char>>(),
            answer.take<std::vector<double>>()};
}

} // namespace tightrope
