#include "app/gui/session/background_lane.h"

#include "core/support/input_error.h"
#include "core/support/limits.h"

#include <utility>

namespace tightrope
{
namespace
{

/// Empty if the work ended well, or was stopped.
QString failureOf(const std::function<void()>& work)
{
    try {
        work();
    } catch (const Stopped&) {
        // As asked.
    } catch (const InputError& error) {
        return QString::fromStdString(error.cause());
    } catch (const std::bad_alloc&) {
        return "There is not enough memory.";
    } catch (const std::exception& error) {
        return QString("Internal failure: ") + error.what();
    }
    return {};
}

} // namespace

BackgroundLane::~BackgroundLane()
{
    requestStop();
    m_threads.clear();
}

void BackgroundLane::start(Work work)
{
    requestStop();
    ++m_current;
    add(std::move(work));
    setHeardJobs(1);
}

void BackgroundLane::add(Work work)
{
    const int job = m_current;
    const Post post = [this, job](std::function<void()> report) {
        QMetaObject::invokeMethod(
            this,
            [this, job, report = std::move(report)] {
                if (job == m_current)
                    report();
            },
            Qt::QueuedConnection);
    };
    const auto place = m_threads.emplace(m_threads.end());
    *place = std::jthread([this, place, post, work = std::move(work)](const std::stop_token& stop) mutable {
        const QString failure = failureOf([&] { work(stop, post); });
        // What the job holds may be large, and is better freed here than on the UI thread.
        work = nullptr;
        post([this, failure] {
            setHeardJobs(m_heardJobs - 1);
            if (!failure.isEmpty())
                emit failed(failure);
        });
        QMetaObject::invokeMethod(
            this, [this, place] { m_threads.erase(place); }, Qt::QueuedConnection);
    });
    setHeardJobs(m_heardJobs + 1);
}

void BackgroundLane::requestStop()
{
    for (std::jthread& thread : m_threads)
        thread.request_stop();
}

void BackgroundLane::abandon()
{
    requestStop();
    ++m_current;
    setHeardJobs(0);
}

void BackgroundLane::setHeardJobs(int count)
{
    if ((std::exchange(m_heardJobs, count) > 0) != (count > 0))
        emit busyChanged();
}

} // namespace tightrope
