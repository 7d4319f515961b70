#pragma once

#include <cstring>
#include <stdexcept>
#include <string>
#include <vector>

// What Tightrope and its worker program say to each other. Both are of one build and on one machine, so values travel
// as their bytes. On the wire, a message is its header and then its content.
namespace tightrope
{

/// Raise it with any change to the messages.
constexpr int workerProtocol = 2;
/// The worker's end of the connection.
constexpr int workerDescriptor = 3;

enum class Topic : int {
    Hello,       ///< From the worker, first of all: the protocol.
    LoadLp,      ///< The lists of a LinearProgram. The worker keeps it and its basis. No answer.
    AddRows,     ///< SparseRows. No answer.
    RemoveRows,  ///< Their positions. No answer.
    SetCosts,    ///< One for each column. No answer.
    SetRanges,   ///< ColumnRanges. No answer.
    SolveLp,     ///< The most iterations, and a value at which it may stop. Answered by LpSolved.
    LpSolved,    ///< An LpStatus, the iterations, the point, the rows' prices, which rows are slack, and a ray.
    Probe,       ///< Columns, and the two values of SolveLp. Answered by Probed.
    Probed,      ///< Simplex::Probes.
    ReadTableau, ///< Columns. Answered by TableauRead.
    TableauRead, ///< The starts, rows and multipliers of a sum for each that is in the basis.
    SolveIlp,    ///< On the loaded program: the number of whole columns, which come first; the cutoff; its increment.
    IlpPoint,    ///< The value of a better point, and its whole columns.
    IlpBound,    ///< A better bound.
    IlpSolved,   ///< Whether the search was finished.
    TryHdf5,     ///< A path, or else the file's bytes. Answered by Hdf5Tried.
    Hdf5Tried,   ///< Whether the file is damaged.
};

class Message
{
public:
    struct Header {
        Topic topic;
        int unused = 0;
        std::size_t size = 0;
    };

    template <class... Values>
    explicit Message(Topic topic, const Values&... values)
        : topic(topic)
    {
        (put(values), ...);
    }

    /// Takes the values in the order in which they were put. Throws std::out_of_range past the end.
    template <class Value>
    Value take()
    {
        Value value{};
        if constexpr (std::is_trivially_copyable_v<Value>) {
            copyOut(&value, sizeof value);
        } else {
            const auto count = take<std::size_t>();
            if (count > content.size() / sizeof value[0])
                throw std::out_of_range("a message ends early");
            value.resize(count);
            copyOut(value.data(), count * sizeof value[0]);
        }
        return value;
    }

    Topic topic;
    std::string content;

private:
    template <class Value>
    void put(const Value& value)
    {
        if constexpr (std::is_trivially_copyable_v<Value>) {
            content.append(reinterpret_cast<const char*>(&value), sizeof value);
        } else {
            put(value.size());
            content.append(reinterpret_cast<const char*>(value.data()), value.size() * sizeof value[0]);
        }
    }

    void copyOut(void* target, std::size_t size)
    {
        if (size > content.size() - m_taken)
            throw std::out_of_range("a message ends early");
        if (size > 0)
            std::memcpy(target, content.data() + m_taken, size);
        m_taken += size;
    }

    std::size_t m_taken = 0;
};

enum class LpStatus : int { Optimal, Infeasible, OutOfIterations, Failed };

} // namespace tightrope
