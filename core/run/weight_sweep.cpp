#include "core/run/weight_sweep.h"

#include "core/dual/storage/reparametrization.h"
#include "core/run/lp_inquiry.h"
#include "core/run/solve.h"
#include "core/support/parallel.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <mutex>
#include <utility>

namespace tightrope
{
namespace
{

/// An order in which each point lies next to the one before it.
std::vector<int> neighbourlyOrder(std::span<const Weights> points)
{
    std::vector<int> order = indicesBelow(sizeOf(points));
    std::ranges::sort(order, [&](int first, int second) {
        return std::ranges::lexicographical_compare(points[first], points[second], {}, &TermValue::value,
                                                    &TermValue::value);
    });
    // With two terms, every other row is walked backwards.
    const int outer = static_cast<int>(std::ranges::mismatch(points[order.front()], points[order.back()]).in1
                                       - points[order.front()].begin());
    bool isBackwards = false;
    for (auto row = order.begin(); order.size() > 1 && row != order.end(); isBackwards = !isBackwards) {
        const auto end =
            std::find_if(row, order.end(), [&](int point) { return points[point][outer] != points[*row][outer]; });
        if (isBackwards)
            std::reverse(row, end);
        row = end;
    }
    return order;
}

/// Solves one point after another, each from what the ones before have left.
class WeightWalk
{
public:
    WeightWalk(const SweptModel& model, int threads)
        : m_model(model)
        , m_options(model.options)
    {
        m_options.threads = threads;
    }

    SweepPoint solveAt(const Weights& weights, const std::stop_token& stop)
    {
        const Stopwatch watch;
        const auto withTimeLeft = [&](double share) -> const Options& {
            m_options.timeLimit = share * std::max(0.0, m_model.options.timeLimit - watch.seconds());
            return m_options;
        };
        ModelFile file = m_model.file;
        file.warnings.clear();
        applyWeights(weights, file);
        std::optional<CompletedTruth> truth;
        if (m_model.truth)
            truth = completeTruth(file, *m_model.truth, withTimeLeft(0.5), stop);

        const auto predicted = predictMessages(weights);
        m_options.warmStart = predicted ? predicted : m_latest.messages;
        SweepPoint point{solve(file.model, withTimeLeft(0.9), nullptr, stop)};
        m_options.warmStart = nullptr;
        Result& result = point.result;
        const LpVerdict lp = judgeRun(file.model, withTimeLeft(1), result, m_lpDual.get(), stop);
        point.tightness = lp.verdict;
        point.terms = termEnergies(file.model, result.labeling);
        if (truth)
            point.truth = compareWithTruth(file.model, *truth, result.labeling);
        result.lpBound = std::min(lp.bound, result.energy);
        result.warnings.insert(result.warnings.begin(), file.warnings.begin(), file.warnings.end());

        m_lpDual = hasPlainDual(result) ? nullptr : lp.dual;
        m_options.expectedIterations = static_cast<int>(
            std::max(tuning::sweeps::leastIterations, tuning::sweeps::expectedShare * result.iterations));
        if (!result.labeling.empty())
            m_options.start = result.labeling;
        if (const auto dual = std::exchange(result.dual, nullptr)) {
            auto room = predicted ? std::move(predicted->messages) : std::vector<double>();
            m_earlier = std::exchange(
                m_latest, {weights, std::make_shared<Reparametrization>(reparametrizationOf(*dual, std::move(room)))});
        }
        result.tightening = nullptr;
        return point;
    }

private:
    struct Visit {
        Weights weights;
        std::shared_ptr<Reparametrization> messages;
    };

    /// An optimal dual is piecewise linear in the weights, so along a row of points its last step is likely to go on.
    /// The earlier visit's messages are overwritten. Null unless the three points lie in a row.
    std::shared_ptr<Reparametrization> predictMessages(const Weights& weights)
    {
        auto earlier = std::move(m_earlier.messages);
        const auto& latest = m_latest.messages;
        if (!earlier || earlier->scopeNodes != latest->scopeNodes || earlier->cliqueNodes != latest->cliqueNodes)
            return nullptr;
        double stride = 0;
        for (int term = 0; term < sizeOf(weights); ++term) {
            const double last = m_latest.weights[term].value - m_earlier.weights[term].value;
            const double next = weights[term].value - m_latest.weights[term].value;
            if ((last == 0) != (next == 0))
                return nullptr;
            stride = last != 0 ? std::clamp(next / last, 0.0, tuning::sweeps::maxStride) : stride;
        }
        for (const auto list : {&Reparametrization::messages, &Reparametrization::cliqueMessages})
            std::ranges::transform(*earlier.*list, *latest.*list, (*earlier.*list).begin(),
                                   [stride](double before, double now) { return now + stride * (now - before); });
        return earlier;
    }

    const SweptModel& m_model;
    Options m_options;
    Visit m_earlier;
    Visit m_latest;
    /// Of the paper's LP, where the runs' own duals are not.
    std::shared_ptr<const Dual> m_lpDual;
};

} // namespace

// Much of a warm run cannot be shared among threads, so they take walks of their own. Two walks start at the ends of a
// stretch and meet wherever they do, since some weights take far longer than others.
void sweepWeights(const SweptModel& model, std::span<const Weights> points,
                  const std::function<void(int, SweepPoint)>& onSolved, const std::stop_token& stop)
{
    if (points.empty())
        return;
    const std::vector<int> order = neighbourlyOrder(points);
    const int threads = model.options.threads > 0 ? model.options.threads : availableThreads();
    const int walks =
        std::clamp(std::min(threads, sizeOf(order) / tuning::sweeps::leastPointsPerWalk), 1, tuning::sweeps::maxWalks);
    const auto boundary = [&](int walk) { return sizeOf(order) * std::min(walk, walks) / walks; };

    std::mutex mutex;
    Flags isTaken(order.size());
    parallelFor(walks, walks, [&](int index) {
        const int begin = boundary(index - index % 2);
        const int end = boundary(index - index % 2 + 2);
        WeightWalk walk(model, threads / walks);
        for (int step = 0; step < end - begin && !stop.stop_requested(); ++step) {
            const int position = index % 2 == 0 ? begin + step : end - 1 - step;
            if (const std::lock_guard lock(mutex); std::exchange(isTaken[position], true))
                return;
            SweepPoint point = walk.solveAt(points[order[position]], stop);
            if (const std::lock_guard lock(mutex); !stop.stop_requested())
                onSolved(order[position], std::move(point));
        }
    });
}

} // namespace tightrope
