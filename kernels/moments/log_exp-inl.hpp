// Binary logarithms and exponentials of vectors, from short series with known errors. They use no
// fused multiply-add, so every target gives the same bits. Highway includes this file once a
// target.
#if defined(HOMBOUND_LOG_EXP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef HOMBOUND_LOG_EXP_INL
#undef HOMBOUND_LOG_EXP_INL
#else
#define HOMBOUND_LOG_EXP_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <bit>
#include <limits>
#include <numbers>

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class D, std::size_t kTerms>
HWY_INLINE hn::Vec<D> polynomial(D d, hn::Vec<D> x,
                                 const std::array<hn::TFromD<D>, kTerms>& coefficients) {
  auto sum = hn::Set(d, coefficients.back());
#pragma GCC unroll 16
  for (std::size_t i = 2; i <= kTerms; ++i) sum = sum * x + hn::Set(d, coefficients[kTerms - i]);
  return sum;
}

// For a normal, positive x. The error is at most epsilon * (3 + |result| / 2).
// With x = 2^e m and m within a factor sqrt(2) of 1, ln m = 2 atanh((m - 1) / (m + 1)).
template <class D>
HWY_INLINE hn::Vec<D> binary_log(D d, hn::Vec<D> x) {
  using T = hn::TFromD<D>;
  using Bits = hwy::MakeUnsigned<T>;
  constexpr int kFractionBits = std::numeric_limits<T>::digits - 1;
  constexpr Bits kUnit = Bits{1} << kFractionBits;
  constexpr auto kLeast = std::bit_cast<Bits>(std::numbers::sqrt2_v<T> / 2);
  constexpr auto kSeries = [] {
    std::array<T, sizeof(T) == sizeof(float) ? 4 : 10> series{};
    for (std::size_t i = 0; i < series.size(); ++i) {
      series[i] = static_cast<T>(2 * std::numbers::log2e_v<long double> / (2 * i + 1));
    }
    return series;
  }();
  const hn::RebindToUnsigned<D> du;
  const auto bits = hn::BitCast(du, x) + hn::Set(du, std::bit_cast<Bits>(T{1}) - kLeast);
  const auto m = hn::BitCast(d, hn::And(bits, hn::Set(du, kUnit - 1)) + hn::Set(du, kLeast));
  // A whole number in the low bits of kUnit, as a floating-point number, is added to it.
  const auto biased =
      hn::Or(hn::BitCast(d, hn::ShiftRight<kFractionBits>(bits)), hn::Set(d, T{kUnit}));
  const auto e = biased - hn::Set(d, T{kUnit + std::numeric_limits<T>::max_exponent - 1});
  const auto s = (m - hn::Set(d, 1)) / (m + hn::Set(d, 1));
  return e + s * polynomial(d, s * s, kSeries);
}

// For an x whose result is normal. The relative error is at most 4 * epsilon.
template <class D>
HWY_INLINE hn::Vec<D> binary_exp(D d, hn::Vec<D> x) {
  using T = hn::TFromD<D>;
  constexpr int kFractionBits = std::numeric_limits<T>::digits - 1;
  constexpr auto kSeries = [] {
    std::array<T, sizeof(T) == sizeof(float) ? 7 : 14> series{};
    long double term = 1;
    for (std::size_t i = 0; i < series.size(); ++i) {
      series[i] = static_cast<T>(term);
      term *= std::numbers::ln2_v<long double> / (i + 1);
    }
    return series;
  }();
  // Adding it rounds x to a whole number, which is then in the low bits.
  const auto rounder = hn::Set(d, T{hwy::MakeUnsigned<T>{3} << (kFractionBits - 1)});
  const auto whole = x + rounder;
  const hn::RebindToUnsigned<D> du;
  return hn::BitCast(d, hn::BitCast(du, polynomial(d, x - (whole - rounder), kSeries)) +
                            hn::ShiftLeft<kFractionBits>(hn::BitCast(du, whole)));
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
