#include "core/io/formats/opengm/opengm.h"
#include "core/io/formats/opengm/opengm_functions.h"
#include "core/model/constraint_tables.h"
#include "core/support/input_error.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <fmt/core.h>
#include <fmt/ranges.h>
#include <map>

namespace tightrope
{
namespace
{

using opengm::narrowed;

constexpr int maxTypeSlots = 1000;
/// Of one function that is given by a formula. All of them together may have maxTableEntries.
constexpr double maxTabulatedEntries = 1 << 24;

template <class Work>
void inDataset(const std::string& name, Work work)
{
    try {
        work();
    } catch (const InputError& error) {
        throw error.cause().starts_with("dataset ") ? error : error.at("dataset " + name);
    }
}

std::vector<std::string> modelGroups(const Hdf5Reader& file)
{
    std::vector<std::string> groups = file.members();
    std::erase_if(groups, [&file](const std::string& name) { return !file.has(name + "/header"); });
    return groups;
}

std::string chooseGroup(const Hdf5Reader& file, const std::vector<std::string>& groups, std::string part)
{
    part.erase(0, part.find_first_not_of('/'));
    if (std::string wanted = part.empty() ? "gm" : part; file.has(wanted + "/header"))
        return wanted;
    if (groups.empty())
        throw InputError(file.has("run/version") ? "this is a saved run, not a model"
                                                 : "no group has a header dataset, so this is not an OpenGM model");
    if (groups.size() == 1 && part.empty())
        return groups[0];
    throw InputError(
        part.empty() ? fmt::format("the file holds several models ({})", fmt::join(groups, ", "))
                     : fmt::format("the file has no model called {}, only {}", excerpt(part), fmt::join(groups, ", ")),
        {"choose one with --part", "part", groups});
}

class OpenGmReader
{
public:
    OpenGmReader(Hdf5Reader& file, std::string group, Values meaning)
        : m_file(file)
        , m_group(std::move(group))
        , m_meaning(meaning)
    {
    }

    Model read()
    {
        inDataset(m_group + "/header", [&] { readHeader(); });
        inDataset(m_group + "/numbers-of-states", [&] { readVariables(); });
        if (m_hasBareUnaries)
            forEachFactor([&](const Slot& slot, int function, std::span<const int> scope) {
                if (opengm::needsUnaryLabels(slot.type) && scope.size() == 1)
                    m_unaryLabels[{slot.type, function}] = m_model.labelCount(scope[0]);
            });
        for (Slot& slot : m_slots)
            if (slot.count > 0)
                inDataset(groupOf(slot), [&] { readFunctions(slot); });
        forEachFactor([&](const Slot& slot, int function, std::span<const int> scope) {
            m_model.addFactor(slot.first + function, scope);
        });
        tabulateFormulas();
        noteConstraints();
        return std::move(m_model);
    }

private:
    struct Slot {
        std::uint64_t type;
        int count;
        int first = 0;
    };

    struct Pending {
        int function;
        const Slot* slot;
        opengm::Formula formula;
    };

    std::string groupOf(const Slot& slot) const { return fmt::format("{}/function-id-{}", m_group, slot.type); }

    void readHeader()
    {
        auto header = m_file.cursor<std::uint64_t>(m_group + "/header");
        if (const auto version = header.take(2); version[0] != 2 || version[1] != 0)
            throw InputError(
                fmt::format("the format's version is {}.{}, and only 2.0 is known", version[0], version[1]));
        m_variables = narrowed(header.next(), "the number of variables", 0, maxVariables);
        m_factors = narrowed(header.next(), "the number of factors", 0, anyCount);
        for (int left = narrowed(header.next(), "the number of function types", 0, maxTypeSlots); left > 0; --left) {
            m_slots.push_back({header.next(), narrowed(header.next(), "a function count", 0, anyCount)});
            m_hasBareUnaries =
                m_hasBareUnaries || (m_slots.back().count > 0 && opengm::needsUnaryLabels(m_slots.back().type));
        }
        if (header.remaining() > 1)
            throw InputError("it is longer than its number of function types allows");
    }

    void readVariables()
    {
        auto counts = m_file.cursor<std::uint64_t>(m_group + "/numbers-of-states");
        if (counts.remaining() != static_cast<std::size_t>(m_variables))
            throw InputError(fmt::format("it has {} entries, but the header promises {} variables", counts.remaining(),
                                         m_variables));
        while (counts.remaining() > 0)
            m_model.addVariable(narrowed(counts.next(), "a label count", 1, maxLabels));
    }

    void readFunctions(Slot& slot)
    {
        const opengm::FunctionReader read = slot.type == opengm::explicitType ? nullptr : opengm::readerOf(slot.type);
        opengm::Records records{m_file.cursor<std::uint64_t>(groupOf(slot) + "/indices"),
                                m_file.cursor<double>(groupOf(slot) + "/values")};
        records.meaning = m_meaning;
        slot.first = sizeOf(m_model.functions());
        if (!read)
            opengm::readExplicitFunctions(records, slot.count, m_model);
        for (int function = 0; read && function < slot.count; ++function) {
            // A function that no factor uses is taken to be like the one before.
            if (const auto found = m_unaryLabels.find({slot.type, function}); found != m_unaryLabels.end())
                records.unaryLabels = found->second;
            addFunction(read(records), slot);
        }
        if (records.values.remaining() > 0)
            throw InputError(
                fmt::format("{} values are left over after the last function", records.values.remaining()));
    }

    /// A formula gets a placeholder, until the whole file has been checked.
    void addFunction(opengm::Function function, const Slot& slot)
    {
        if (auto* formula = std::get_if<opengm::Formula>(&function))
            m_formulas.push_back({m_model.addFunction({formula->shape, SparseCosts()}), &slot, std::move(*formula)});
        else
            m_model.addFunction(std::move(std::get<WeightedFunction>(function)));
    }

    void tabulateFormulas()
    {
        Flags used(m_model.functions().size());
        for (int factor = 0; factor < m_model.factorCount(); ++factor)
            used[m_model.functionIndex(factor)] = true;
        std::erase_if(m_formulas, [&](const Pending& pending) { return !used[pending.function]; });
        double total = 0;
        for (const Pending& pending : m_formulas) {
            const double entries = entryCount(pending.formula.shape);
            if ((total += entries) > maxTableEntries || entries > maxTabulatedEntries)
                throw InputError(
                    fmt::format("dataset {}: as tables its functions would have {:.3g} entries or more, and the "
                                "limit is {} for each and {} for all",
                                groupOf(*pending.slot), total, maxTabulatedEntries, maxTableEntries));
        }
        for (const Pending& pending : m_formulas)
            inDataset(groupOf(*pending.slot),
                      [&] { m_model.redefineFunction(pending.function, pending.formula.tabulated(m_meaning)); });
    }

    void noteConstraints()
    {
        std::map<int, std::vector<Constraint>> unchecked;
        for (Pending& pending : m_formulas)
            if (!pending.formula.constraints.empty())
                unchecked[pending.function] = std::move(pending.formula.constraints);
        std::map<int, std::vector<Constraint>> checked;
        for (int factor = 0; factor < m_model.factorCount(); ++factor) {
            const auto found = unchecked.find(m_model.functionIndex(factor));
            if (found == unchecked.end())
                continue;
            const auto onFactor = [&](Constraint constraint) {
                constraint.scope.assign(m_model.scope(factor).begin(), m_model.scope(factor).end());
                constraint.factors = {factor};
                return constraint;
            };
            // OpenGM lets a sum miss by 1e-6. Where that allows more, the table alone says what is forbidden.
            const auto [entry, isNew] = checked.try_emplace(found->first);
            if (isNew)
                std::ranges::copy_if(found->second, std::back_inserter(entry->second),
                                     [&](const Constraint& own) { return isWrittenOut(m_model, onFactor(own)); });
            for (const Constraint& constraint : entry->second)
                m_model.noteConstraint(onFactor(constraint));
        }
    }

    template <class Visit>
    void forEachFactor(Visit visit)
    {
        if (m_factors == 0)
            return;
        inDataset(m_group + "/factors", [&] {
            auto records = m_file.cursor<std::uint64_t>(m_group + "/factors");
            std::vector<int> scope;
            for (int factor = 0; factor < m_factors; ++factor) {
                const std::uint64_t function = records.next();
                const Slot& slot = m_slots[narrowed(records.next(), "a type slot", 0, sizeOf(m_slots) - 1)];
                scope.resize(narrowed(records.next(), "an arity", 0, maxArity));
                for (int& variable : scope)
                    variable = narrowed(records.next(), "a scope's variable", 0, m_variables - 1);
                visit(slot, narrowed(function, "a function's number", 0, slot.count - 1), scope);
            }
            if (records.remaining() > 0)
                throw InputError(fmt::format("it holds more than the {} factors that the header promises", m_factors));
        });
    }

    Hdf5Reader& m_file;
    std::string m_group;
    Values m_meaning;
    Model m_model;
    int m_variables = 0;
    int m_factors = 0;
    std::vector<Slot> m_slots;
    std::vector<Pending> m_formulas;
    bool m_hasBareUnaries = false;
    std::map<std::pair<std::uint64_t, int>, int> m_unaryLabels;
};

} // namespace

ModelFile readOpenGm(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadOptions& options)
{
    Hdf5Reader container(std::move(source), path, options.progress);
    const std::vector<std::string> groups = modelGroups(container);
    const std::string group = chooseGroup(container, groups, options.part);
    const Values meaning = options.values.value_or(Values::Energies);
    ModelFile file{OpenGmReader(container, group, meaning).read()};
    file.setValues(meaning);
    if (!container.warning().empty())
        file.warnings.push_back(container.warning());
    if (options.part.empty() && groups.size() > 1)
        file.warnings.push_back(
            fmt::format("the file holds several models ({}), and {} is read", fmt::join(groups, ", "), group));
    return file;
}

} // namespace tightrope
