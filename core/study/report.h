#pragma once

#include "core/io/text/table.h"
#include "core/study/record.h"

#include <map>

namespace tightrope
{

/// Records merged by dataset, model and method. Of two for the same job, the one that got further stays.
class Study
{
public:
    explicit Study(const std::vector<Record>& records);

    const std::vector<std::string>& methods() const { return m_methods; }
    std::vector<std::string> datasets() const;

    /// The paper's Table 1: the labelwise share of B, with 100% for a model that was not solved.
    Table shareTable() const;
    /// Its Table 2: density, and for each method the number solved and their mean time.
    Table timeTable() const;
    Table instanceTable(const std::string& dataset) const;
    /// Its Figure 2: a method's bounds, averaged over the models that any method has solved. The upper bound is
    /// infinite until every model has a labeling.
    std::vector<CurvePoint> averageCurve(const std::string& dataset, const std::string& method) const;
    Table curveTable() const;
    /// Sorted, for a cactus plot.
    std::vector<double> solvedSeconds(const std::string& dataset, const std::string& method) const;
    /// Of the models that have been explained.
    std::vector<ModelTightness> tightness() const;
    /// Those that have stayed.
    std::vector<const Record*> records() const;

    /// One line for each model on which one method's bound passes another's energy.
    std::vector<std::string> disagreements() const;
    /// One line for each model and warning, with the methods that gave it. The tables do not tell, for instance, that
    /// the built-in search stood in for the back end that a method names.
    std::vector<std::string> warnings() const;

private:
    struct Claim {
        std::string method;
        double lowerBound;
        double energy;
    };
    using ByMethod = std::map<std::string, Record>;
    using ByModel = std::map<std::string, ByMethod>;

    std::vector<const Record*> recordsOf(const std::string& dataset, const std::string& method) const;

    std::map<std::string, ByModel> m_datasets;
    std::vector<std::string> m_methods;
    /// Of every record, also those that were merged away.
    std::map<std::string, std::vector<Claim>> m_claims;
    std::map<std::pair<std::string, std::string>, Tightness> m_tightness;
};

} // namespace tightrope
