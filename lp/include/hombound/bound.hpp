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

// Up to this many variables, statistics of a whole graph's triangles get the full Shannon LP. A
// larger pattern gets a relaxation of it.
inline constexpr std::size_t kMaxVariablesWithTriangles = 10;
// Limits nothing: every Query can be bounded. It stays for programs that name it.
inline constexpr std::size_t kMaxConnectedSets = 16384;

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
    std::size_t table;  // or the `source` of a placed statistic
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

  // H(variable | given), where `given` comes earlier in its tree.
  struct Branch {
    unsigned variable;
    std::uint64_t given;

    // NOLINTNEXTLINE(modernize-use-nullptr): it takes the implicit "< 0" for a pointer
    auto operator<=>(const Branch&) const = default;
  };
  // H(all) is at most the sum over the branches. With statistics of triangles, a variable may hang
  // from an edge.
  struct Tree {
    std::vector<Branch> branches;
    double weight;
  };

  // Always "shannon": the uses, less the steps, cover H(all) term by term.
  std::string formulation;
  std::vector<Use> uses;
  std::vector<Step> steps;  // with those that prove the trees
  double slack = 0;
  std::vector<Tree> trees = {};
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
// threads.
class PreparedQuery {
 public:
  explicit PreparedQuery(Query query, LpMode mode = LpMode::kAutomatic);

  [[nodiscard]] const Query& query() const;
  // statistics[i] belongs to query().tables()[i]. Throws BoundError.
  [[nodiscard]] Bound bound(std::span<const std::vector<Statistic>> statistics) const;
  // Throws std::length_error if the query is too large for LpMode::kPlain, and is in that mode.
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
  // The same with a value for each inequality, where plus infinity leaves one out. Either all of
  // the inequalities are on triangles or none is.
  void add(std::size_t table, const Inequalities& inequalities, std::span<const double> log_values);
  // Statistics that hold at one place only: bit i of a term stands for variables[i]. Each set of
  // variables in a term must be one variable, an atom or a triangle of atoms. `source` is any
  // number, and comes back as the `table` of a certificate's use.
  void place(std::size_t source, std::span<const unsigned> variables,
             const Inequalities& inequalities, std::span<const double> log_values);
  // Throws BoundError.
  Bound solve();

  // These two describe the last solve(). Atoms that are alike appear once in optimum().
  [[nodiscard]] Certificate certificate() const;
  [[nodiscard]] std::vector<AtomEntropies> optimum() const;
  // The LP in CPLEX format, with the trees that it needed. Its optimum is the logarithm of the
  // bound.
  void write_lp(std::ostream& out) const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace hombound
