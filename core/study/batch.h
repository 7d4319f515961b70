#pragma once

#include "core/run/model_source.h"
#include "core/run/options.h"
#include "core/run/weights.h"
#include "core/study/record.h"

#include <stop_token>

namespace tightrope
{

struct BatchPlan {
    /// Model files, folders of them, and .tsv lists with the columns `file` and, optionally, `options`.
    std::vector<std::filesystem::path> inputs;
    /// A regular expression that a model's path must contain.
    std::string only;
    /// Each METHOD or METHOD:BACKEND.
    std::vector<std::string> methods;
    std::filesystem::path folder;
    /// Apply to every model, unless a list says otherwise. The truth may be a folder; without one, it is the model's
    /// own.
    ModelSource reading;
    /// Gives each model that has no evidence yet the file that lies beside it, if there is one.
    bool usesEvidenceBeside = false;
    /// Also diagnoses each model's LP, in the job of the first method.
    bool explains = false;
    /// For a sweep: each model and method gets a job for each combination of these. The folder may then be empty.
    std::vector<WeightList> sweep;
    Options options;
    /// The command-line program, which runs each job.
    std::string program;
    int parallelJobs = 1;
};

struct Job {
    ModelSource source;
    /// The name of the model's folder.
    std::string dataset;
    std::string method;
    Options options;
    /// The result file; the run's trace lies beside it.
    std::filesystem::path record;

    bool explains = false;
    /// The same for all jobs on one model that is read in one way.
    int model = 0;

    bool isStored() const { return record.has_parent_path(); }
    bool hasRecord() const;
    /// With what is known before the job has run.
    Record emptyRecord() const;
    /// A record may still lack the diagnosis that is asked for, or the comparison with the truth.
    bool isFinished() const;
};

/// A file of evidence with several samples gives a job for each. Throws InputError for a missing input, an unknown
/// method, or no model at all.
std::vector<Job> planJobs(const BatchPlan& plan);

/// Creates the plan's folder. Throws InputError if results cannot be written there.
void prepareFolder(const BatchPlan& plan);

/// A shell command that runs this job alone, into the same folder.
std::string jobCommand(const BatchPlan& plan, const Job& job);

struct BatchObserver {
    /// Called one at a time, from the batch's threads.
    std::function<void(const Job&)> onStarted;
    std::function<void(const Record&)> onFinished;
};

/// Runs each unfinished job in a process of its own, and writes its record at once. A job that fails is a record
/// too; one that is interrupted leaves none, and so runs again next time. Throws InputError if it cannot write.
void runJobs(const BatchPlan& plan, const std::vector<Job>& jobs, const BatchObserver& observer,
             const std::stop_token& stop);

} // namespace tightrope
