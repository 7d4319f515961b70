#pragma once

#include <QObject>
#include <functional>
#include <list>
#include <thread>

namespace tightrope
{

/// Runs one kind of work off the UI thread. Each job has a number, and what a job reports is dropped unless its
/// number is still the current one.
class BackgroundLane : public QObject
{
    Q_OBJECT

public:
    /// Has a function called on the UI thread, if the job is still current by then.
    using Post = std::function<void(std::function<void()>)>;
    using Work = std::function<void(const std::stop_token&, const Post&)>;

    using QObject::QObject;
    /// Stops all jobs and waits for them.
    ~BackgroundLane() override;

    /// Abandons the job before.
    void start(Work work);
    /// Runs beside the current jobs, and all of them are heard.
    void add(Work work);
    /// The job ends soon, and what it reports still counts.
    void requestStop();
    /// The job ends soon, unheard.
    void abandon();
    bool isBusy() const { return m_heardJobs > 0; }

signals:
    void busyChanged();
    /// The current job has thrown something other than Stopped.
    void failed(const QString& message);

private:
    void setHeardJobs(int count);

    std::list<std::jthread> m_threads;
    int m_current = 0;
    int m_heardJobs = 0;
};

} // namespace tightrope
