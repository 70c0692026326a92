// Certified upper bounds on the size of a join, from statistics of its tables.
#pragma once

#include <array>
#include <cstdint>
#include <iosfwd>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "hombound/query.hpp"
#include "hombound/statistic.hpp"

namespace hombound {

// Any acyclic query can be bounded. A cyclic one may have this many connected sets of variables,
// which covers every query of 14 variables and a cycle of 64.
inline constexpr std::size_t kMaxConnectedSets = 16384;
inline constexpr std::size_t kMaxVariablesWithTriangles = 10;

// The solver failed, its answer did not pass the check, or the statistics bound nothing.
class BoundError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Bound {
  double log_value;  // minus infinity if the join is empty
  [[nodiscard]] long double value() const;
};

// The weighted statistics add up to at least H(all variables), so the join's size is at most the
// product of exp(log_value)^weight, up to the `slack` that the bound adds for rounding.
struct Certificate {
  struct Use {
    std::size_t table;
    Statistic statistic;
    std::vector<unsigned> variables;  // its X, Y and perhaps Z
    double weight;
  };
  // weight * I(a ; b | given) >= 0, on sets of variables as bits. With a == b it is H(a | given).
  struct Step {
    std::uint64_t a;
    std::uint64_t b;
    std::uint64_t given;
    double weight;
  };

  std::string formulation;  // "berge", "step-functions" or "shannon"
  std::vector<Use> uses;
  std::vector<Step> steps;
  double slack = 0;
};

// H(Y|X), H(X|Y) and I(X;Y) of an atom at the optimum: they tell which statistic would help next.
struct AtomEntropies {
  std::size_t table;
  double second_given_first;
  double first_given_second;
  double mutual;
};

enum class LpMode : std::uint8_t {
  kAutomatic,
  kPlain,  // the full Shannon LP with every row present, for comparison; up to 10 variables
};

// A query with its symmetries and its LP worked out. Cheap to copy, and safe to share between
// threads. Throws std::length_error past the limits above.
class PreparedQuery {
 public:
  explicit PreparedQuery(Query query, LpMode mode = LpMode::kAutomatic);

  [[nodiscard]] const Query& query() const;
  // statistics[i] belongs to query().tables()[i]. Throws BoundError.
  [[nodiscard]] Bound bound(std::span<const std::vector<Statistic>> statistics) const;
  // Throws std::length_error if the query has triangles and is too large for their statistics.
  void require_triangle_support() const;

 private:
  friend class BoundSolver;
  struct Models;
  std::shared_ptr<const Models> models_;
};

// Bounds one query from a growing set of statistics, each time from the last solution. The bound
// never rises. Use one solver on one thread at a time.
class BoundSolver {
 public:
  explicit BoundSolver(PreparedQuery query);
  BoundSolver(const BoundSolver&) = delete;
  BoundSolver& operator=(const BoundSolver&) = delete;
  BoundSolver(BoundSolver&&) noexcept;
  BoundSolver& operator=(BoundSolver&&) noexcept;
  ~BoundSolver();

  void add(std::size_t table, std::span<const Statistic> statistics);
  // Throws BoundError.
  Bound solve();

  // These two describe the last solve(). Atoms that are alike appear once in optimum().
  [[nodiscard]] Certificate certificate() const;
  [[nodiscard]] std::vector<AtomEntropies> optimum() const;
  // The whole LP in CPLEX format. Its optimum is the logarithm of the bound.
  void write_lp(std::ostream& out) const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace hombound
