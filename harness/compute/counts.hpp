// Exact counts of any shapes, by the fast kernels where they apply.
#pragma once

#include "harness/data/dataset.hpp"

namespace hombound {

class Cluster;

// In decimal. Empty where the time limit was reached.
using Counts = std::vector<std::string>;

// The limit applies to the fast kernels together, and to each other shape by itself. With a
// cluster, every rank calls this, counts its share and gets the totals.
Counts count_shapes(const Dataset& data, std::span<const Shape> shapes, VectorTarget target,
                    std::optional<double> time_limit, Cluster* cluster = nullptr);

}  // namespace hombound
