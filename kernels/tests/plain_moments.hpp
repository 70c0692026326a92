// The moments as their definitions read, in extended precision.
#pragma once

#include "hombound/moments.hpp"
#include "kernels/tests/graphs.hpp"

namespace hombound::test {

using Vector = std::vector<long double>;

// M v, or M' v.
inline Vector times(const Matrix& matrix, const Vector& vector, bool transposed) {
  Vector product(matrix.size);
  for (std::size_t a = 0; a < matrix.size; ++a) {
    for (std::size_t b = 0; b < matrix.size; ++b) {
      if (transposed ? matrix.has(b, a) : matrix.has(a, b)) product[a] += vector[b];
    }
  }
  return product;
}

inline long double power(long double base, long double exponent) {
  return base == 0 ? 0 : std::pow(base, exponent);
}

inline long double plain_path_moment(const Matrix& matrix, const Exponents& exponents) {
  const Vector ones(matrix.size, 1);
  Vector walks = ones;
  long double sum = 0;
  for (std::size_t i = 0; i < exponents.size(); ++i) {
    if (i > 0) walks = times(matrix, walks, i % 2 == 1);
    const Vector degrees = times(matrix, ones, i % 2 == 1);
    sum = 0;
    for (std::size_t v = 0; v < matrix.size; ++v)
      sum += walks[v] *= power(degrees[v], exponents[i]);
  }
  return std::log(sum);
}

// The plain iteration, which comes down to the least value from above.
inline long double plain_norm(const Matrix& matrix, double alpha, double beta, int iterations) {
  Vector f(matrix.size, 1);
  for (int iteration = 1;; ++iteration) {
    const Vector into = times(matrix, f, true);
    Vector g = into;
    for (long double& value : g) value = power(value, beta / (1.0L + alpha));
    const Vector out = times(matrix, g, false);
    if (iteration < iterations) {
      for (std::size_t x = 0; x < matrix.size; ++x) f[x] = power(out[x], alpha / (1.0L + beta));
      continue;
    }
    long double sum = 0;
    for (std::size_t x = 0; x < matrix.size; ++x) {
      for (std::size_t y = 0; y < matrix.size; ++y) {
        if (matrix.has(x, y)) sum += power(out[x] / g[y], alpha) * power(into[y] / f[x], beta);
      }
    }
    return std::log(sum);
  }
}

inline long double plain_triangle_moment(const Matrix& graph, const Exponents& e) {
  const Vector degree = times(graph, Vector(graph.size, 1), false);
  const auto triangles = [&](std::size_t x, std::size_t y) {
    long double common = 0;
    for (std::size_t z = 0; z < graph.size; ++z) {
      if (graph.has(x, y) && graph.has(x, z) && graph.has(y, z)) ++common;
    }
    return common;
  };
  long double sum = 0;
  for (std::size_t x = 0; x < graph.size; ++x) {
    long double at_vertex = 0;
    for (std::size_t y = 0; y < graph.size; ++y) {
      at_vertex += triangles(x, y);
      const long double edge = power(triangles(x, y), e[0]);
      if (e.size() == 3) sum += edge * power(degree[x], e[1]) * power(degree[y], e[2]);
      for (std::size_t z = 0; e.size() == 6 && edge > 0 && z < graph.size; ++z) {
        sum += edge * power(triangles(y, z), e[1]) * power(triangles(x, z), e[2]) *
               power(degree[x], e[3]) * power(degree[y], e[4]) * power(degree[z], e[5]);
      }
    }
    if (e.size() == 1) sum += power(at_vertex, e[0]);
  }
  return std::log(sum);
}

}  // namespace hombound::test
