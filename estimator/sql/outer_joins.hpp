// Splits a query with outer joins into inner joins whose bounds add up.
#pragma once

#include <functional>

#include "estimator/sql/statistics.hpp"

namespace hombound::sql {

using BoundInnerJoin = std::function<Part(Sources present, const Conditions& conditions)>;

// With `grouped`, the parts bound groups and not rows. Throws std::length_error.
std::vector<Part> bound_by_parts(const Query& query, bool grouped, const Statistics& statistics,
                                 const BoundInnerJoin& bound);

// Rounded upward.
double log_sum(std::span<const Part> parts);

}  // namespace hombound::sql
