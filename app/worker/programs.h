#pragma once

namespace tightrope
{

#include "core/worker/message.h"

#include <memory>

class ClpSimplex;

// Clp and CBC. The messages are described with their topics.
-- --
   /// The linear program that was loaded last.
   class Program
{
public:
    explicit Program(Message& load);
    ~Program();

    /// Any message about it.
    void handle(Message& message);

private:
    void solveLp(int maxIterations);
    void solveIlp(Message& message);

    std::unique_ptr<ClpSimplex> m_simplex;
};

} // namespace tightrope
