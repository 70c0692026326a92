// A statistic of a table R(X,Y), as an inequality that every distribution on R obeys:
//   the sum of coefficient * H(of | given) over the terms  <=  log_value.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

namespace hombound {

struct EntropyTerm {
  // Bits of `of` and `given`. A statistic that uses kZ applies to each triangle of a pattern.
  static constexpr unsigned kX = 1;
  static constexpr unsigned kY = 2;
  static constexpr unsigned kZ = 4;
  // A statistic that is placed on variables of its own may use this many bits, one for each.
  static constexpr unsigned kMaxRoles = 16;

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

  // Any left side, named as in "name(1,2.5)". Terms with a coefficient of 0 are dropped.
  static Statistic named(std::string name, std::span<const double> exponents,
                         std::vector<EntropyTerm> terms, double log_value);

  // Turns a statistic of the transposed table into one of the table itself.
  [[nodiscard]] Statistic reversed() const;
  [[nodiscard]] bool on_triangles() const;

  std::string name;
  std::vector<EntropyTerm> terms;
  double log_value = 0;
};

struct InequalityRows;  // Not part of the public interface.

// The left sides of a list of statistics, worked out once for all the views and queries that use
// them. Cheap to copy, and safe to share between threads.
class Inequalities {
 public:
  // The statistics' values are ignored. Throws std::invalid_argument for a term out of range.
  explicit Inequalities(std::vector<Statistic> statistics);

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] const InequalityRows& rows() const { return *rows_; }

 private:
  std::shared_ptr<const InequalityRows> rows_;
};

}  // namespace hombound
