#pragma once

#include "core/io/formats/format.h"
#include "core/support/input_error.h"

#include <map>

namespace tightrope
{

/// Makes a model of a network's nodes and tables, and checks that they form one. Its functions throw InputError.
class NetworkBuilder
{
public:
    /// What becomes of a table whose rows do not sum to 1.
    enum class Rows { AsWritten, Normalized };

    explicit NetworkBuilder(Rows rows = Rows::AsWritten)
        : m_rows(rows)
    {
    }

    /// States that are not all named, and differently, are numbered instead.
    void addNode(const std::string& name, std::vector<std::string> states, std::optional<Point> position);
    bool hasNode(const std::string& name) const { return m_nodes.contains(name); }
    int findNode(const std::string& name) const;
    Label findState(int node, const std::string& name) const;
    const Model& model() const { return m_file.model; }

    /// The scope has the parents and then the child, which runs fastest in the table.
    void addTable(const std::vector<int>& scope, std::vector<double> probabilities);
    /// To be called before a table is made up from a default, which lets a short file ask for any number of entries.
    void allowDefaultTable(const std::vector<int>& scope);
    /// For a table in which the standard has the child slowest. Some programs write it fastest, and the sums tell.
    std::vector<double> withChildFastest(std::vector<double> table, int child);
    /// Takes a node's property, of which only the position counts.
    void readProperty(const std::string& node, const std::string& property, std::optional<Point>& position);

    void warn(std::string text) { m_file.warnings.push_back(std::move(text)); }
    ModelFile finish();

private:
    void checkHasNoCycle() const;

    Rows m_rows;
    ModelFile m_file;
    std::map<std::string, int> m_nodes;
    /// For each node; -1 until it has one.
    std::vector<int> m_tables;
    std::vector<std::string> m_unnormalized;
    double m_defaultEntries = 0;
    bool m_hasTurnedOrder = false;
    bool m_hasObservations = false;
};

double toProbability(std::string_view word);

/// From a property such as "position = (10, 20)".
std::optional<Point> positionIn(std::string property);
InputError unsupportedNode(const std::string& name, const std::string& kind);

} // namespace tightrope
