// Bounds a pattern's results in parts: by the lowest variable of its 2-core, and that one's level.
// Each result is in at least one part. docs/methods.md has the proof.
#pragma once

#include "estimator/family.hpp"

namespace hombound {

// None if they would not add up to less than the bound to beat.
std::vector<Term> split_by_level(const SplitRequest& request);

}  // namespace hombound
