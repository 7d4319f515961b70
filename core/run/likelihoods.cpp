#include "core/run/likelihoods.h"

#include "core/model/editing.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <fmt/core.h>

namespace tightrope
{

namespace
{

using Likelihood = std::pair<int, std::vector<double>>;

Likelihood parseLikelihood(std::string_view text, const Model& model)
{
    const std::size_t equals = text.rfind('=');
    if (equals == std::string_view::npos)
        throw InputError("expected VARIABLE=W1,W2,...");
    Likelihood likelihood{model.findVariable(text.substr(0, equals)), {}};
    for (const std::string_view part : splitAt(',', text.substr(equals + 1))) {
        const auto weight = parseNumber(part);
        if (!weight)
            throw InputError("expected a weight, found " + excerpt(part));
        likelihood.second.push_back(*weight);
    }
    return likelihood;
}

void addLikelihood(int variable, std::vector<double> weights, Model& model)
{
    model.checkFixing({variable, 0});
    const std::string subject = "the likelihood of variable " + model.variableName(variable);
    if (sizeOf(weights) != model.labelCount(variable))
        throw InputError(fmt::format("{} has {} weight(s), but the variable has {} labels", subject, weights.size(),
                                     model.labelCount(variable)));
    for (double& weight : weights) {
        if (!(weight >= 0 && weight < forbidden))
            throw InputError(fmt::format("{} takes numbers from 0 up, not {}", subject, weight));
        weight = 0 - std::log(weight);
    }
    if (std::ranges::min(weights) == forbidden)
        throw InputError(subject + " needs a weight above 0");
    model.addFactor({{model.labelCount(variable)}, DenseCosts{std::move(weights)}}, std::array{variable}, "likelihood");
}

} // namespace

void addLikelihoods(const std::vector<Likelihood>& likelihoods, ModelFile& file)
{
    if (likelihoods.empty())
        return;
    file.noteChangedCosts();
    dropNeedlessLimit(file.model);
    if (file.model.energyLimit < forbidden)
        file.warnings.emplace_back("the file's bound on the total now applies to the total with the likelihoods");
    for (const auto& [variable, weights] : likelihoods)
        addLikelihood(variable, weights, file.model);
}

void addLikelihoods(const std::vector<std::string>& texts, ModelFile& file)
{
    std::vector<Likelihood> likelihoods;
    for (const std::string& text : texts) {
        try {
            likelihoods.push_back(parseLikelihood(text, file.model));
        } catch (const InputError& error) {
            throw error.at("cannot apply the likelihood " + text);
        }
    }
    addLikelihoods(likelihoods, file);
}

} // namespace tightrope
