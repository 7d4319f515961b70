#include "core/run/run_datasets.h"

#include "core/support/input_error.h"
#include "core/support/numbers.h"

#include <lzma.h>

namespace tightrope
{
namespace
{

/// Tables are stored row by row in one list.
template <class Value>
class ListReader
{
public:
    ListReader(RunReader& file, std::string name)
        : m_name(std::move(name))
        , m_values(file.list<Value>(m_name))
    {
    }

    bool atEnd() const { return m_next == m_values.size(); }
    Value next()
    {
        if (atEnd())
            throw InputError("dataset " + m_name + " ends early");
        return m_values[m_next++];
    }
    int below(int limit)
    {
        const Value value = next();
        if (!(value >= 0 && value < limit))
            throw InputError("dataset " + m_name + " has a value out of range");
        return static_cast<int>(value);
    }
    int count() { return below(anyCount); }

private:
    std::string m_name;
    std::vector<Value> m_values;
    std::size_t m_next = 0;
};

template <class Datasets, class Lists>
void transferMessages(Datasets& file, const std::string& group, Lists& saved, bool hasPrices)
{
    file.transfer(group + "/scope_sizes", saved.scopeSizes);
    file.transfer(group + "/scope_nodes", saved.scopeNodes);
    file.transfer(group + "/messages", saved.messages);
    file.transfer(group + "/clique_sizes", saved.cliqueSizes);
    file.transfer(group + "/clique_nodes", saved.cliqueNodes);
    file.transfer(group + "/clique_labels", saved.cliqueLabels);
    file.transfer(group + "/clique_messages", saved.cliqueMessages);
    file.transfer(group + "/removed_nodes", saved.removedNodes);
    file.transfer(group + "/removed_labels", saved.removedLabels);
    if (hasPrices) {
        file.transfer(group + "/linear_factors", saved.linearFactors);
        file.transfer(group + "/linear_prices", saved.linearPrices);
    }
}

template <class Value, class... Fields>
void appendRow(std::vector<Value>& list, Fields... fields)
{
    (list.push_back(static_cast<Value>(fields)), ...);
}

} // namespace

std::uint64_t datasetChecksum(const std::string& name, const void* bytes, std::size_t size)
{
    const std::uint64_t ofName = lzma_crc64(reinterpret_cast<const std::uint8_t*>(name.data()), name.size(), 0);
    return size == 0 ? ofName : lzma_crc64(static_cast<const std::uint8_t*>(bytes), size, ofName);
}

void RunWriter::text(const std::string& name, const std::string& text)
{
    m_checksum += datasetChecksum(name, text.data(), text.size());
    m_file.writeText(name, text);
}

void RunWriter::finish(const TextSink& sink)
{
    m_file.write("run/checksum", std::vector{m_checksum});
    m_file.finish(sink);
}

std::string RunReader::text(const std::string& name)
{
    std::string text = m_file.readText(name);
    m_checksum += datasetChecksum(name, text.data(), text.size());
    return text;
}

void writeMessages(RunWriter& file, const std::string& group, const Reparametrization& saved)
{
    transferMessages(file, group, saved, !saved.linearFactors.empty());
}

Reparametrization readMessages(RunReader& file, const std::string& group)
{
    Reparametrization saved;
    transferMessages(file, group, saved, file.has(group + "/linear_factors"));
    return saved;
}

void writeTrace(RunWriter& file, const Trace& trace)
{
    std::vector<double> frames;
    std::vector<int> flipped;
    std::vector<int> relabeled;
    std::vector<double> components;
    std::vector<int> violations;
    std::vector<int> bystanders;
    std::vector<int> cycles;
    std::vector<int> semidefinite;
    for (const Frame& frame : trace.frames) {
        if (frame.isSemidefinite)
            semidefinite.push_back(static_cast<int>(&frame - trace.frames.data()));
        if (frame.kind == Frame::Kind::Tightening)
            cycles.push_back(frame.cycles);
        bystanders.push_back(sizeOf(frame.flippedBystanders));
        bystanders.insert(bystanders.end(), frame.flippedBystanders.begin(), frame.flippedBystanders.end());
        appendRow(frames, frame.kind, frame.seconds, frame.lower, frame.upper, frame.iteration, frame.round,
                  frame.hardNodes, frame.flipped.size(), frame.relabeled.size(), frame.components.size(),
                  frame.violations.size());
        flipped.insert(flipped.end(), frame.flipped.begin(), frame.flipped.end());
        for (const auto& [node, change] : frame.relabeled)
            appendRow(relabeled, node, change);
        for (const ComponentReport& component : frame.components)
            appendRow(components, component.firstNode, component.size, component.labelsLeft, component.seconds);
        for (const auto& nodes : frame.violations) {
            violations.push_back(sizeOf(nodes));
            violations.insert(violations.end(), nodes.begin(), nodes.end());
        }
    }
    std::vector<double> bounds;
    for (const BoundSample& sample : trace.bounds)
        appendRow(bounds, sample.seconds, sample.iteration, sample.lower, sample.upper);
    std::vector<int> removed;
    for (const auto& [node, label] : trace.removedLabels)
        appendRow(removed, node, label);
    file.transfer("trace/frames", frames);
    file.transfer("trace/flipped", flipped);
    file.transfer("trace/relabeled", relabeled);
    file.transfer("trace/components", components);
    file.transfer("trace/violations", violations);
    file.transfer("trace/bystanders", bystanders);
    if (!cycles.empty())
        file.transfer("trace/cycles", cycles);
    if (!semidefinite.empty())
        file.transfer("trace/semidefinite", semidefinite);
    file.transfer("trace/bounds", bounds);
    file.transfer("trace/removed_labels", removed);
}

Trace readTrace(RunReader& file, int nodes, int version)
{
    Trace trace;
    trace.frames.clear();
    ListReader<double> frames(file, "trace/frames");
    ListReader<int> flipped(file, "trace/flipped");
    ListReader<int> relabeled(file, "trace/relabeled");
    ListReader<double> components(file, "trace/components");
    ListReader<int> violations(file, "trace/violations");
    do {
        const auto kind = static_cast<Frame::Kind>(frames.below(static_cast<int>(Frame::Kind::Tightening) + 1));
        Frame& frame = trace.frames.emplace_back(Frame{kind, frames.next(), frames.next(), frames.next(),
                                                       frames.count(), frames.count(), frames.below(nodes + 1)});
        for (int left = frames.count(); left > 0; --left)
            frame.flipped.push_back(flipped.below(nodes));
        for (int left = frames.count(); left > 0; --left)
            frame.relabeled.push_back({relabeled.below(nodes), relabeled.count()});
        for (int left = frames.count(); left > 0; --left)
            frame.components.push_back(
                {components.below(nodes), components.count(), components.count(), components.next()});
        for (int left = frames.count(); left > 0; --left)
            for (auto& scope = frame.violations.emplace_back(violations.below(std::max(maxArity, nodes + 1)));
                 int& node : scope)
                node = violations.below(nodes);
    } while (!frames.atEnd());
    if (trace.frames[0].kind != Frame::Kind::Start)
        throw InputError("dataset trace/frames does not begin with the start of the run");
    trace.seconds = trace.frames.back().seconds;
    if (version > 1) {
        ListReader<int> bystanders(file, "trace/bystanders");
        for (Frame& frame : trace.frames)
            for (int left = bystanders.below(nodes + 1); left > 0; --left)
                frame.flippedBystanders.push_back(bystanders.below(nodes));
    }
    if (file.has("trace/cycles")) {
        ListReader<int> cycles(file, "trace/cycles");
        for (Frame& frame : trace.frames)
            frame.cycles = frame.kind == Frame::Kind::Tightening ? cycles.count() : 0;
    }
    if (file.has("trace/semidefinite"))
        for (ListReader<int> indices(file, "trace/semidefinite"); !indices.atEnd();)
            trace.frames[indices.below(sizeOf(trace.frames))].isSemidefinite = true;
    for (ListReader<double> bounds(file, "trace/bounds"); !bounds.atEnd();)
        trace.bounds.push_back({bounds.next(), bounds.count(), bounds.next(), bounds.next()});
    for (ListReader<int> removed(file, "trace/removed_labels"); !removed.atEnd();) {
        const int node = removed.below(nodes);
        trace.removedLabels.emplace_back(node, removed.count());
    }
    return trace;
}

} // namespace tightrope
