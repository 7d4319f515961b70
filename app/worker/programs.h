#pragma once

#include "core/worker/message.h"

#include <memory>

class ClpSimplex;

namespace tightrope
{

/// The linear program that was loaded last, with Clp and CBC to solve it. The messages are described with their topics.
class Program
{
public:
    explicit Program(Message& load);
    ~Program();

    /// Any message about it.
    void handle(Message& message);

private:
    void setRanges(Message& message);
    void takeLimits(Message& message);
    void solveLp(Message& message);
    void probe(Message& message);
    void readTableau(Message& message);
    void solveIlp(Message& message);

    std::unique_ptr<ClpSimplex> m_simplex;
};

} // namespace tightrope
