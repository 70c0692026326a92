// The norm statistics of one view after another, on one grid and in one piece of scratch memory.
#pragma once

#include "hombound/moments.hpp"
#include "kernels/moments/lists.hpp"

namespace hombound {

struct NormPoint {
  double alpha;
  double beta;
};

class NormSolver {
 public:
  // Throws std::invalid_argument.
  NormSolver(std::span<const Exponents> grid, const NormOptions& options, VectorTarget target);

  std::vector<LogValue> solve(const EdgeView& view);

 private:
  std::span<const Exponents> grid_;
  NormOptions options_;
  VectorTarget target_;
  Buffer<std::byte> scratch_;
};

// The power iteration itself, for points with beta <= kMostBetaRatio * (1 + alpha). A row of points
// goes on until all have converged, so those that are alike should be neighbours.
inline constexpr double kMostBetaRatio = 3;
struct NormTask {
  const EdgeView& view;
  std::span<const NormPoint> points;
  const NormOptions& options;
  bool single_precision;
  Buffer<std::byte>& scratch;
};
void iterate_norms(const NormTask& task, VectorTarget target, LogValue* results);

}  // namespace hombound
