// A statistic of a table R(X,Y), as an inequality that every distribution on R obeys:
//   the sum of coefficient * H(of | given) over the terms  <=  log_value.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace hombound {

struct EntropyTerm {
  // Bits of `of` and `given`. A statistic that uses kZ applies to each triangle of a pattern.
  static constexpr unsigned kX = 1;
  static constexpr unsigned kY = 2;
  static constexpr unsigned kZ = 4;

  double coefficient;  // not negative
  unsigned of;
  unsigned given = 0;
};

// log_value must not be below the exact logarithm. Minus infinity stands for an empty sum.
struct Statistic {
  // The exponents are those of path_moments(), norm_moments() and triangle_moments().
  static Statistic path(std::span<const double> exponents, double log_value);
  static Statistic max_degree(double log_value);
  static Statistic norm(double alpha, double beta, double log_value);
  static Statistic triangle(std::span<const double> exponents, double log_value);

  // Turns a statistic of the transposed table into one of the table itself.
  [[nodiscard]] Statistic reversed() const;
  [[nodiscard]] bool on_triangles() const;

  std::string name;
  std::vector<EntropyTerm> terms;
  double log_value = 0;
};

}  // namespace hombound
