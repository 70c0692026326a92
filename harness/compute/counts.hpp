// Exact counts of any shapes, by the fast kernels where they apply.
#pragma once

#include "harness/compute/workload.hpp"
#include "harness/data/dataset.hpp"

namespace hombound {

// In decimal. Empty where the time limit was reached.
using Counts = std::vector<std::string>;

// The limit applies to the fast kernels together, and to each other shape by itself.
Counts count_shapes(const Dataset& data, std::span<const Shape> shapes,
                    const CountOptions& options = {});

}  // namespace hombound
