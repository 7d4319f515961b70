#pragma once

#include "core/io/formats/format.h"

// In a UAI table, the last variable of the scope runs fastest. Two programs write their tables in another order:
//   - In pgmpy's BAYES files the first variable runs fastest. Only the sums of the rows show it.
//   - In pyAgrum's BAYES files the child runs fastest, then the first parent, and so on. The rows still sum to 1, but
//     each scope is followed by a comment in a fixed layout.
//   - In pyAgrum's MARKOV files a comment after each entry count lists the variables, from the fastest on.

namespace tightrope
{

/// Gathers the signs of those programs while a file is read, and then puts its tables in the standard order.
class TableOrder
{
public:
    /// The formats uai-standard, uai-pgmpy and uai-pyagrum settle the order. With any other, the signs do.
    explicit TableOrder(const std::string& format);

    /// `following` is the file's text after the number of variables, after a scope, and after an entry count.
    void seeVariableCount(std::string_view following);
    void seeScope(std::string_view following, const std::vector<int>& scope);
    void seeEntryCount(std::string_view following, const std::vector<int>& scope);
    /// For each table of probabilities.
    void seeTable(const std::vector<double>& energies, int childLabels, bool rowsSumToOne);

    /// For a file in which every table is written in full. Warns if it changes one unasked, or is in doubt. Throws
    /// InputError.
    void restore(ModelFile& file) const;
    /// Whether the rows sum to 1 once the order is restored.
    bool explainsSums(const ModelFile& file) const { return writerOf(file) == Writer::Pgmpy && m_columnsSumToOne; }

private:
    enum class Writer { Standard, Pgmpy, PyAgrum };

    Writer writerOf(const ModelFile& file) const;
    /// The variables of a table, from the slowest to the fastest.
    std::vector<int> orderOf(const ModelFile& file, int factor, Writer writer) const;

    std::optional<Writer> m_chosen;
    bool m_hasPyAgrumHeader = false;
    bool m_hasPyAgrumScopes = true;
    /// Whether every scope has a comment, in whatever layout, and whether one has several parents.
    bool m_hasCommentedScopes = true;
    bool m_hasWideScope = false;
    std::vector<std::vector<int>> m_commentedOrders;
    bool m_rowsSumToOne = true;
    bool m_columnsSumToOne = true;
};

} // namespace tightrope
