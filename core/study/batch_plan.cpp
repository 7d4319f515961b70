#include "core/io/bytes/naming_file.h"
#include "core/io/companions/evidence.h"
#include "core/io/companions/truth.h"
#include "core/run/run_datasets.h"
#include "core/run/run_file.h"
#include "core/study/batch.h"
#include "core/study/model_list.h"
#include "core/support/numbers.h"

#include <algorithm>
#include <fmt/core.h>
#include <regex>
#include <set>

namespace tightrope
{
namespace
{

namespace fs = std::filesystem;

void addFolder(const fs::path& folder, const ModelSource& reading, std::vector<ModelSource>& sources)
{
    std::set<fs::path> found;
    for (const auto& entry : fs::recursive_directory_iterator(folder, fs::directory_options::skip_permission_denied))
        if (const Format* format = reading.format.empty() ? findFormat(entry.path()) : &formatCalled(reading.format);
            format && format->read && entry.is_regular_file() && !isRunFile(entry.path()) && !isTruthFile(entry.path()))
            found.insert(entry.path());
    for (const fs::path& path : found)
        sources.emplace_back(reading).path = path;
}

std::vector<ModelSource> collectModels(const BatchPlan& plan)
{
    std::vector<ModelSource> sources;
    for (const fs::path& input : plan.inputs) {
        namingFile(input, [&] {
            std::error_code ignored;
            ModelSource named = plan.reading;
            named.setPath(input);
            if (!fs::exists(named.path, ignored))
                throw InputError("there is no such file or folder");
            if (fs::is_directory(input))
                addFolder(input, plan.reading, sources);
            else if (lowerCase(input.extension().string()) == ".tsv")
                std::ranges::move(parseModelList(fileBytes(input), input.parent_path(), plan.reading),
                                  std::back_inserter(sources));
            else
                sources.push_back(named);
        });
    }
    try {
        const std::regex only(plan.only);
        std::erase_if(sources,
                      [&](const ModelSource& source) { return !std::regex_search(source.path.string(), only); });
    } catch (const std::regex_error&) {
        throw InputError(fmt::format("--only takes a regular expression, not {}", excerpt(plan.only)));
    }
    if (sources.empty())
        throw InputError("found no model to run");
    return sources;
}

std::vector<ModelSource> withEachSample(const BatchPlan& plan, ModelSource source)
{
    if (plan.usesEvidenceBeside && source.evidence.empty())
        source.evidence = evidenceBeside(source.path);
    int samples = 1;
    try {
        if (!source.evidence.empty() && source.sample == 0)
            samples = countSamples(source.evidence);
    } catch (const InputError&) {
        // The job fails on it too, and that becomes its row.
    }
    std::vector<ModelSource> sources(samples, source);
    for (int index = 0; samples > 1 && index < samples; ++index)
        sources[index].sample = index + 1;
    return sources;
}

fs::path findTruth(const ModelSource& source)
{
    std::error_code ignored;
    if (!source.truth.empty() && !fs::exists(source.truth, ignored))
        throw InputError(source.truth.string() + ": there is no such file or folder");
    const fs::path named = fs::absolute(source.truth.empty() ? source.path : source.truth).lexically_normal();
    if (source.truth.empty())
        return truthIn(named.parent_path(), source.path);
    return fs::is_directory(named, ignored) ? truthIn(named, source.path) : named;
}

Job makeJob(const BatchPlan& plan, ModelSource source, const std::string& method)
{
    source.path = fs::absolute(source.path).lexically_normal();
    if (!source.evidence.empty())
        source.evidence = fs::absolute(source.evidence).lexically_normal();
    Job job{source, source.path.parent_path().filename().string(), method, plan.options, {}};
    job.explains = plan.explains && method == plan.methods[0];
    const std::size_t colon = method.find(':');
    if (method.substr(0, colon) == "dclp-push") {
        job.options.method = Method::Dclp;
        job.options.boundary = Boundary::Push;
    } else {
        optionSpec("method").parse(job.options, method.substr(0, colon));
    }
    if (colon != std::string::npos)
        optionSpec("exact").parse(job.options, method.substr(colon + 1));
    else if (job.options.exact != "auto")
        job.method += ":" + job.options.exact;

    // The tag tells apart files of one name, and one file read in different ways.
    std::string identity = source.path.string() + source.evidence.string()
        + (source.values ? valuesName(*source.values) : "") + source.format;
    for (const std::string& fixing : source.fixings)
        identity += " " + fixing;
    if (!source.part.empty() || source.sample > 0 || source.complete)
        identity += fmt::format(" {} {} {}", source.part, source.sample, source.complete);
    Weights byName = source.weights;
    std::ranges::sort(byName, {}, &TermValue::name);
    for (const TermValue& weight : byName)
        identity += (plan.sweep.empty() ? " weight " : " sweep ") + weightText(weight);
    std::string ending = job.method;
    std::replace(ending.begin(), ending.end(), ':', '-');
    job.record = (plan.folder.empty() && !plan.sweep.empty() ? fs::path() : fs::absolute(plan.folder))
        / fmt::format("{}-{:08x}.{}.json", modelName(source.path), datasetChecksum(identity, nullptr, 0) >> 32, ending);
    return job;
}

} // namespace

std::vector<Job> planJobs(const BatchPlan& plan)
{
    if (plan.methods.empty())
        throw InputError("no method is chosen");
    std::vector<Job> jobs;
    std::set<fs::path> records;
    const std::vector<Weights> points = plan.sweep.empty() ? std::vector<Weights>(1) : combineWeights(plan.sweep);
    int count = 0;
    const auto addJobs = [&](const ModelSource& source) {
        for (const Weights& point : points) {
            ModelSource weighted = source;
            weighted.weights.insert(weighted.weights.begin(), point.begin(), point.end());
            for (const std::string& method : plan.methods)
                if (Job job = makeJob(plan, weighted, method); records.insert(job.record).second)
                    jobs.emplace_back(std::move(job)).model = count;
        }
        ++count;
    };
    for (ModelSource& model : collectModels(plan)) {
        model.truth = findTruth(model);
        std::ranges::for_each(withEachSample(plan, model), addJobs);
    }
    return jobs;
}

} // namespace tightrope
