#include "core/run/likelihoods.h"

#include "core/model/editing.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace tightrope
{

namespace
{

void addLikelihood(std::string_view text, Model& model)
{
    const std::size_t equals = text.rfind('=');
    if (equals == std::string_view::npos)
        throw InputError("expected VARIABLE=W1,W2,...");
    const int variable = model.findVariable(text.substr(0, equals));
    std::string_view list = text.substr(equals + 1);
    std::vector<double> costs;
    for (std::size_t comma = 0; comma != std::string_view::npos; list.remove_prefix(comma + 1)) {
        comma = list.find(',');
        const double weight = parseNumber(list.substr(0, comma)).value_or(-1);
        if (!(weight >= 0 && weight < forbidden))
            throw InputError("a weight is a number from 0 up, not " + excerpt(list.substr(0, comma)));
        costs.push_back(0 - std::log(weight));
    }
    if (sizeOf(costs) != model.labelCount(variable))
        throw InputError(fmt::format("variable {} has {} labels, so it needs as many weights, not {}",
                                     model.variableName(variable), model.labelCount(variable), costs.size()));
    if (std::ranges::min(costs) == forbidden)
        throw InputError("at least one weight must be above 0");
    model.addFactor({{model.labelCount(variable)}, DenseCosts{std::move(costs)}}, std::array{variable});
}

} // namespace

void addLikelihoods(const std::vector<std::string>& texts, ModelFile& file)
{
    if (texts.empty())
        return;
    dropNeedlessLimit(file.model);
    if (file.model.energyLimit < forbidden)
        file.warnings.emplace_back("the file's bound on the total now applies to the total with the likelihoods");
    for (const std::string& text : texts) {
        try {
            addLikelihood(text, file.model);
        } catch (const InputError& error) {
            throw error.at("cannot apply the likelihood " + text);
        }
    }
}

} // namespace tightrope
