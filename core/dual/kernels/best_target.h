#pragma once

#include <hwy/detect_compiler_arch.h>

#if HWY_ARCH_X86

namespace tightrope
{

/// The version of a function for the widest vectors that the processor has. One that was not compiled is null.
template <typename Function>
Function* widestSupported(Function* plain, auto sse4, auto avx2, auto avx512)
{
    const bool hasSse4 =
        __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("pclmul") && __builtin_cpu_supports("aes");
    const bool hasAvx2 =
        hasSse4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2");
    const bool hasAvx512 = hasAvx2 && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq")
        && __builtin_cpu_supports("avx512bw");
    Function* best = plain;
    const auto prefer = [&](bool isSupported, Function* version) { best = isSupported && version ? version : best; };
    prefer(hasSse4, sse4);
    prefer(hasAvx2, avx2);
    prefer(hasAvx512, avx512);
    return best;
}

} // namespace tightrope

// Highway's own dispatch needs its shared library, which calibrates a timer when it is loaded. That takes 3 ms, as long
// as solving a small model does.
#define TIGHTROPE_BEST_TARGET(name)                                                                                    \
    widestSupported(&HWY_STATIC_DISPATCH(name), HWY_CHOOSE_SSE4(name), HWY_CHOOSE_AVX2(name), HWY_CHOOSE_AVX3(name))

#else

#define TIGHTROPE_BEST_TARGET(name) HWY_STATIC_DISPATCH(name)

#endif
