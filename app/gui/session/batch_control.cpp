#include "app/gui/session/batch_control.h"

#include "app/gui/session/catalogue.h"
#include "core/study/batch.h"
#include "core/support/input_error.h"
#include "widgets/export.h"
#include "widgets/pages/datasets_page.h"

namespace tightrope
{

BatchControl::BatchControl(DatasetsPage& page, QObject* parent)
    : QObject(parent)
    , m_page(page)
{
    connect(&page, &DatasetsPage::stopRequested, &m_lane, &BackgroundLane::requestStop);
    connect(&m_lane, &BackgroundLane::busyChanged, this, [this] { m_page.setRunning(m_lane.isBusy()); });
    connect(&m_lane, &BackgroundLane::failed, this, &BatchControl::failed);
}

void BatchControl::start(Options options)
{
    BatchPlan plan;
    plan.inputs = {toPath(m_page.modelFolder())};
    plan.folder = toPath(m_page.resultFolder());
    for (const QString& method : m_page.methods())
        plan.methods.push_back(method.toStdString());
    plan.usesEvidenceBeside = m_page.appliesEvidence();
    plan.explains = m_page.explains();
    plan.options = std::move(options);
    plan.options.timeLimit = m_page.timeLimit();
    plan.program = toPath(commandLineProgram());
    m_lane.start([this, plan](const std::stop_token& stop, const BackgroundLane::Post& post) {
        if (plan.inputs[0].empty() || plan.folder.empty())
            throw InputError("Choose a folder of models and a folder for the results.");
        const std::vector<Job> jobs = planJobs(plan);
        std::vector<Record> earlier;
        for (const Job& job : jobs)
            if (job.isFinished())
                earlier.push_back(readRecord(job.record));
        int done = sizeOf(earlier);
        const auto showProgress = [&](const QString& job) {
            post([this, done, total = sizeOf(jobs), job] { m_page.showProgress(done, total, job); });
        };
        post([this, earlier] { m_page.setRecords(earlier); });
        runJobs(plan, jobs,
                {[&](const Job& job) {
                     showProgress(QString::fromStdString(modelName(job.source.path) + " " + job.method));
                 },
                 [&](const Record& record) {
                     ++done;
                     post([this, record] { m_page.addRecord(record); });
                 }},
                stop);
        showProgress({});
    });
}

} // namespace tightrope
