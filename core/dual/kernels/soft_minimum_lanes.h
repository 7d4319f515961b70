// softMinimum() on vectors. Highway includes this file once for each instruction set, so its guard is a toggle.
#if defined(TIGHTROPE_SOFT_MINIMUM_LANES) == defined(HWY_TARGET_TOGGLE)
#ifdef TIGHTROPE_SOFT_MINIMUM_LANES
#undef TIGHTROPE_SOFT_MINIMUM_LANES
#else
#define TIGHTROPE_SOFT_MINIMUM_LANES
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tightrope::HWY_NAMESPACE
{

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<float, 8> floats;
using Floats = hn::Vec<decltype(floats)>;

struct HardMinimum {
    HWY_INLINE Floats operator()(Floats first, Floats second) const { return hn::Min(first, second); }
    HWY_INLINE Floats ofLanes(Floats values) const { return hn::MinOfLanes(floats, values); }
};

class SoftMinimum
{
public:
    explicit SoftMinimum(float temperature)
        : m_reach(4 * temperature)
        , m_curvature(temperature > 0 ? 1 / (16 * temperature) : 0)
    {
    }

    HWY_INLINE Floats operator()(Floats first, Floats second) const
    {
        const Floats nearness =
            hn::Max(hn::Zero(floats), hn::Sub(hn::Set(floats, m_reach), hn::Abs(hn::Sub(first, second))));
        return hn::NegMulAdd(hn::Mul(nearness, nearness), hn::Set(floats, m_curvature), hn::Min(first, second));
    }

    HWY_INLINE Floats ofLanes(Floats values) const
    {
#if HWY_TARGET != HWY_SCALAR
        values = (*this)(values, hn::Reverse2(floats, values));
        values = (*this)(values, hn::Reverse4(floats, values));
        if (hn::Lanes(floats) > 4)
            values = (*this)(values, hn::Reverse(floats, values));
#endif
        return values;
    }

private:
    float m_reach;
    float m_curvature;
};

} // namespace tightrope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
