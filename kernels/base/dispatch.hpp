// Picks the copy of a function that Highway compiled for a vector target. Only Highway's headers
// are used: loading its library calibrates a timer, which adds milliseconds to every start.
#pragma once

#include <array>
#include <stdexcept>

#include "hombound/execution.hpp"

namespace hombound {

void require_vector_target(VectorTarget target);

template <class Function>
Function select_copy(VectorTarget target, const std::array<Function, 5>& copies) {
  require_vector_target(target);
  return copies[static_cast<std::size_t>(target)];
}

}  // namespace hombound

// The copies are in the order of VectorTarget.
#define HOMBOUND_DISPATCH(target, name)                                                \
  ::hombound::select_copy<decltype(&HWY_STATIC_DISPATCH(name))>(                       \
      target, {HWY_CHOOSE_AVX3_DL(name), HWY_CHOOSE_AVX3(name), HWY_CHOOSE_AVX2(name), \
               HWY_CHOOSE_NEON(name), HWY_CHOOSE_FALLBACK(name)})
