#include "core/io/formats/uai/table_order.h"

#include "core/support/input_error.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <sstream>

namespace tightrope
{
namespace
{

/// The text of the comment that the line goes on with, and what follows it. Empty if it goes on in another way.
std::string_view commentAt(std::string_view text)
{
    const auto skipBlanks = [&] {
        while (text.starts_with(' ') || text.starts_with('\t'))
            text.remove_prefix(1);
    };
    skipBlanks();
    if (!text.starts_with('#'))
        return {};
    text.remove_prefix(1);
    skipBlanks();
    return text;
}

/// The factor's table for its scope, if its entries were written for the variables in `order`.
CostFunction inScopeOrder(const Model& model, int factor, const std::vector<int>& order)
{
    const auto scope = model.scope(factor);
    const Shape shape = model.shapeOf(scope);
    std::vector<std::size_t> strides(scope.size());
    std::size_t stride = 1;
    for (auto variable = order.rbegin(); variable != order.rend(); stride *= model.labelCount(*variable++))
        strides[std::ranges::find(scope, *variable) - scope.begin()] = stride;
    const std::vector<double> written = model.function(factor).expanded();
    std::vector<double> entries;
    Labeling labels(shape.size());
    do
        entries.push_back(written[std::inner_product(labels.begin(), labels.end(), strides.begin(), std::size_t{0})]);
    while (nextTuple(labels, shape));
    return CostFunction::fromEntries(shape, entries);
}

} // namespace

TableOrder::TableOrder(const std::string& format)
{
    if (format.starts_with("uai-"))
        m_chosen = format == "uai-pgmpy" ? Writer::Pgmpy : format == "uai-pyagrum" ? Writer::PyAgrum : Writer::Standard;
}

void TableOrder::seeVariableCount(std::string_view following)
{
    m_hasPyAgrumHeader = commentAt(following).starts_with("nbr Nodes");
}

void TableOrder::seeScope(std::string_view following, const std::vector<int>& scope)
{
    m_hasPyAgrumScopes = m_hasPyAgrumScopes && following.starts_with("   # ");
    m_hasCommentedScopes = m_hasCommentedScopes && !commentAt(following).empty();
    m_hasWideScope = m_hasWideScope || scope.size() > 2;
}

void TableOrder::seeEntryCount(std::string_view following, const std::vector<int>& scope)
{
    const std::string_view comment = commentAt(following);
    if (!comment.starts_with('{'))
        return;
    std::istringstream words{std::string(comment.substr(1, comment.find_first_of("}\r\n") - 1))};
    std::vector<int> order;
    for (int variable = 0; order.size() <= scope.size() && words >> variable; words.ignore())
        order.push_back(variable);
    std::ranges::reverse(order);
    if (std::ranges::is_permutation(order, scope))
        m_commentedOrders.push_back(std::move(order));
}

void TableOrder::seeTable(const std::vector<double>& energies, int childLabels, bool rowsSumToOne)
{
    m_rowsSumToOne = m_rowsSumToOne && rowsSumToOne;
    const int columns = sizeOf(energies) / childLabels;
    for (int column = 0; m_columnsSumToOne && column < columns; ++column) {
        double sum = 0;
        for (int entry = column; entry < sizeOf(energies); entry += columns)
            sum += std::exp(-energies[entry]);
        m_columnsSumToOne = std::abs(sum - 1) <= rowSumTolerance;
    }
}

TableOrder::Writer TableOrder::writerOf(const ModelFile& file) const
{
    if (m_chosen)
        return *m_chosen;
    if (!file.isBayesian)
        return m_hasPyAgrumHeader ? Writer::PyAgrum : Writer::Standard;
    if (m_hasPyAgrumScopes)
        return Writer::PyAgrum;
    return !m_rowsSumToOne && m_columnsSumToOne ? Writer::Pgmpy : Writer::Standard;
}

std::vector<int> TableOrder::orderOf(const ModelFile& file, int factor, Writer writer) const
{
    if (writer == Writer::PyAgrum && !file.isBayesian) {
        if (sizeOf(m_commentedOrders) != file.model.factorCount())
            throw InputError(
                "pyAgrum gives the order of a MARKOV table in a comment after its entry count, and not "
                "every table has one",
                {"if the tables follow their scopes, use --format uai-standard", "format", {"uai-standard"}});
        return m_commentedOrders[factor];
    }
    const auto scope = file.model.scope(factor);
    std::vector<int> order(scope.begin(), scope.end());
    if (file.isBayesian && !order.empty())
        std::reverse(order.begin(), order.end() - (writer == Writer::PyAgrum ? 1 : 0));
    return order;
}

void TableOrder::restore(ModelFile& file) const
{
    const Writer writer = writerOf(file);
    if (writer == Writer::Standard) {
        if (!m_chosen && file.isBayesian && m_hasCommentedScopes && m_hasWideScope)
            file.warnings.emplace_back("every scope has a comment, much as pyAgrum writes them; if it wrote the file, "
                                       "the tables are in another order, and need the format uai-pyagrum");
        return;
    }
    Model restored;
    for (const int labels : file.model.labelCounts())
        restored.addVariable(labels);
    bool differs = false;
    for (int factor = 0; factor < file.model.factorCount(); ++factor) {
        CostFunction function = inScopeOrder(file.model, factor, orderOf(file, factor, writer));
        differs = differs || function != file.model.function(factor).unweighted();
        restored.addFactor(std::move(function), file.model.scope(factor));
    }
    if (!differs)
        return;
    file.model = std::move(restored);
    const char* name = writer == Writer::Pgmpy ? "pgmpy" : "pyAgrum";
    file.reading += fmt::format("; the tables are in {}'s order", name);
    if (!m_chosen)
        file.warnings.push_back(fmt::format("the {} show that {} wrote the file, so its tables are read in that "
                                            "program's order; the format uai-standard reads them in UAI's",
                                            writer == Writer::Pgmpy ? "sums of the rows" : "comments", name));
}

} // namespace tightrope
