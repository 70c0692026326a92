// Bounds every shape by every method.
#pragma once

#include <functional>

#include "harness/compute/statistics.hpp"

namespace hombound {

struct Bounds {
  std::vector<std::vector<double>> logs;  // by shape, then by method
  double statistics_seconds = 0;
  double lp_seconds = 0;
  std::size_t statistics = 0;
};

// Sees each solver just after it gave a bound, on the calling thread.
using BoundObserver =
    std::function<void(std::size_t shape, std::size_t method, const BoundSolver&)>;

std::vector<PreparedQuery> prepare(std::span<const Shape> shapes);

Bounds bound_shapes(const Dataset& data, std::span<const PreparedQuery> queries,
                    std::span<const Method> methods, VectorTarget target,
                    const BoundObserver& observer = nullptr);

// Whether the method has a statistic of triangles that is this shape's count.
bool statistic_is_the_count(const Shape& shape, const Method& method);

}  // namespace hombound
