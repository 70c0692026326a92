// The proof of a bound, for a reader and for a program.
#pragma once

#include "harness/base/machine.hpp"
#include "hombound/synopsis.hpp"

namespace hombound {

// The estimate must have been made with `explain`.
std::string proof_text(const Query& query, const Estimate& estimate);
Json proof_json(const Query& query, const Estimate& estimate);

}  // namespace hombound
