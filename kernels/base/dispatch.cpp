#include "kernels/base/dispatch.hpp"

#include <hwy/detect_targets.h>

#include <algorithm>
#include <string>

#if (HWY_TARGETS & HWY_NEON) && defined(__linux__) && defined(__aarch64__)
#include <sys/auxv.h>
#endif

namespace hombound {
namespace {

std::vector<VectorTarget> detect_targets() {
  std::vector<VectorTarget> targets;
#if HWY_TARGETS & HWY_AVX2
#define HAS(feature) static_cast<bool>(__builtin_cpu_supports(feature))
  const bool avx2 = HAS("avx2") && HAS("bmi") && HAS("bmi2") && HAS("fma");
  const bool avx512 =
      avx2 && HAS("avx512f") && HAS("avx512vl") && HAS("avx512dq") && HAS("avx512bw");
  const bool popcount = avx512 && HAS("avx512vpopcntdq") && HAS("avx512bitalg") &&
                        HAS("avx512vbmi") && HAS("avx512vbmi2");
#undef HAS
  if (popcount && (HWY_TARGETS & HWY_AVX3_DL) != 0) {
    targets.push_back(VectorTarget::kAvx512Popcount);
  }
  if (avx512 && (HWY_TARGETS & HWY_AVX3) != 0) targets.push_back(VectorTarget::kAvx512);
  if (avx2) targets.push_back(VectorTarget::kAvx2);
#elif (HWY_TARGETS & HWY_NEON) && defined(__linux__) && defined(__aarch64__)
  // Highway compiles its NEON target with the crypto extension.
  if ((getauxval(AT_HWCAP) & HWCAP_AES) != 0) targets.push_back(VectorTarget::kNeon);
#elif HWY_BASELINE_TARGETS & HWY_NEON
  targets.push_back(VectorTarget::kNeon);
#endif
  targets.push_back(VectorTarget::kScalar);
  return targets;
}

}  // namespace

const std::vector<VectorTarget>& available_vector_targets() {
  static const std::vector<VectorTarget> targets = detect_targets();
  return targets;
}

std::string_view vector_target_name(VectorTarget target) {
  constexpr std::array<std::string_view, 5> kNames = {"avx512-popcnt", "avx512", "avx2", "neon",
                                                      "scalar"};
  return kNames.at(static_cast<std::size_t>(target));
}

void require_vector_target(VectorTarget target) {
  const auto& targets = available_vector_targets();
  if (std::find(targets.begin(), targets.end(), target) == targets.end()) {
    throw std::invalid_argument("this machine cannot run the vector target " +
                                std::string(vector_target_name(target)));
  }
}

}  // namespace hombound
