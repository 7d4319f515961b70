#include "core/run/outline.h"

#include "core/support/ranges.h"

#include <array>
#include <fmt/core.h>
#include <lzma.h>
#include <nlohmann/json.hpp>

namespace tightrope
{
namespace
{

std::string structureFingerprint(const Model& model)
{
    std::uint64_t checksum = 0;
    const auto add = [&checksum](const auto& list) {
        const std::uint64_t size = list.size();
        checksum = lzma_crc64(reinterpret_cast<const std::uint8_t*>(&size), sizeof size, checksum);
        checksum = lzma_crc64(reinterpret_cast<const std::uint8_t*>(list.data()), size * sizeof list[0], checksum);
    };
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        add(model.term(factor));
        add(std::array{model.function(factor).weight()});
    }
    for (const Constraint& constraint : model.constraints()) {
        add(kindName(constraint.kind));
        add(constraint.scope);
        for (const std::vector<double>& row : constraint.numbers)
            add(row);
        add(std::array{constraint.atLeast, constraint.atMost});
        add(constraint.factors);
    }
    return fmt::format("crc64:{:016x}", checksum);
}

std::string factorsText(long count)
{
    return fmt::format("({} factor{})", count, count == 1 ? "" : "s");
}

} // namespace

Outline outlineOf(const Model& model)
{
    Outline outline{model.terms(), {}, structureFingerprint(model)};
    for (const Constraint& constraint : model.constraints())
        outline.constraints.push_back({constraint.kind, sizeOf(constraint.scope), sizeOf(constraint.factors)});
    return outline;
}

std::string termsText(const Outline& outline)
{
    constexpr int maxNamed = 8;
    std::string text;
    for (const TermSize& term : std::span(outline.terms).first(std::min(sizeOf(outline.terms), maxNamed)))
        text += fmt::format("{}{} {}", text.empty() ? "" : ", ", term.name, factorsText(term.factors));
    if (sizeOf(outline.terms) > maxNamed)
        text += fmt::format(" and {} more", sizeOf(outline.terms) - maxNamed);
    return text;
}

std::string constraintsText(const Outline& outline)
{
    std::map<Constraint::Kind, std::pair<int, long>> totals;
    for (const Outline::ConstraintSize& constraint : outline.constraints) {
        ++totals[constraint.kind].first;
        totals[constraint.kind].second += constraint.factors;
    }
    std::string text;
    for (const auto& [kind, total] : totals)
        text +=
            fmt::format("{}{} {} {}", text.empty() ? "" : ", ", total.first, kindName(kind), factorsText(total.second));
    return text;
}

Json toJson(const Outline& outline)
{
    Json json{{"terms", Json::array()}, {"constraints", Json::array()}, {"fingerprint", outline.fingerprint}};
    for (const TermSize& term : outline.terms)
        json["terms"].push_back({{"name", term.name}, {"factors", term.factors}});
    for (const auto& [kind, variables, factors] : outline.constraints)
        json["constraints"].push_back({{"kind", kindName(kind)}, {"variables", variables}, {"factors", factors}});
    return json;
}

Outline outlineFromJson(const Json& json)
{
    Outline outline;
    for (const Json& term : json.at("terms"))
        outline.terms.push_back({term.at("name").get<std::string>(), countFrom(term.at("factors"))});
    for (const Json& constraint : json.at("constraints"))
        outline.constraints.push_back({parseConstraintKind(constraint.at("kind").get<std::string>()),
                                       countFrom(constraint.at("variables")), countFrom(constraint.at("factors"))});
    outline.fingerprint = json.at("fingerprint");
    return outline;
}

} // namespace tightrope
