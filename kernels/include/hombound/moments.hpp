// Statistics of a relation R(A,B), as natural logarithms. For the other direction, pass
// relation.transposed(). A value does not depend on the thread count, nor on what else is asked
// for in the same call. Exponents outside their range throw std::invalid_argument.
#pragma once

#include <cmath>
#include <limits>
#include <span>
#include <vector>

#include "hombound/execution.hpp"
#include "hombound/relation.hpp"

namespace hombound {

using Exponents = std::vector<double>;

// The logarithm of an empty sum is minus infinity.
struct LogValue {
  double nearest = -std::numeric_limits<double>::infinity();
  double error = 0;  // covers all rounding

  // Never below the exact value: the figure to build bounds on.
  [[nodiscard]] double upper() const {
    return std::isinf(nearest) ? nearest : std::nextafter(nearest + error, HUGE_VAL);
  }
};

inline constexpr double kMaxPathExponent = 1e6;
inline constexpr double kMaxNormExponent = 1000;
inline constexpr double kMaxTriangleExponentSum = 30;

// For each (e1, ..., ek): the sum of d(v1)^e1 ... d(vk)^ek over the walks A, B, A, ... in R.
std::vector<LogValue> path_moments(const Relation& relation, std::span<const Exponents> grid,
                                   const Execution& execution = {});

// The largest degree in column A.
LogValue log_max_degree(const Relation& relation);

struct NormOptions {
  int max_iterations = 30;
  // A point is finished when further steps would gain less than about this times 1 + alpha + beta.
  // Below 5e-6, the steps are in double precision, which takes several times as long.
  double tolerance = 1.5e-4;
};

// For each (alpha, beta): an upper bound on H(X,Y) + alpha H(Y|X) + beta H(X|Y) over all
// distributions on R. It is valid after any number of iterations.
std::vector<LogValue> norm_moments(const Relation& relation, std::span<const Exponents> grid,
                                   const NormOptions& options = {},
                                   const Execution& execution = {});

// With t the triangles on an edge and T(x) the sum of t around x, the length selects the sum:
//   (p)                  T(x)^p over vertices in a triangle
//   (p, q, s)            t(x,y)^p d(x)^q d(y)^s over ordered edges in a triangle
//   (p, q, s, e, f, g)   t(x,y)^p t(y,z)^q t(x,z)^s d(x)^e d(y)^f d(z)^g over ordered triangles
std::vector<LogValue> triangle_moments(const Graph& graph, std::span<const Exponents> grid,
                                       const Execution& execution = {});

}  // namespace hombound
