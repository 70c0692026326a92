// The proof of a bound, for a reader and for a program.
#pragma once

#include "harness/base/machine.hpp"
#include "hombound/bound.hpp"

namespace hombound {

std::string explanation(const Query& query, const Certificate& certificate);
Json certificate_json(const Query& query, const Certificate& certificate);

}  // namespace hombound
