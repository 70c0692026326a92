// A family of statistics: the views that it needs, the kernel call, and the inequality that each
// value stands for. Each is one file in families/, and one line in family.cpp.
#pragma once

#include <functional>

#include "estimator/section.hpp"

namespace hombound {

// Where a view's statistics hold in a query.
struct Place {
  View view;
  // The statistics' X, Y and Z. If empty, every atom or triangle of the query's table `table`.
  std::span<const unsigned> variables = {};
  std::size_t table = 0;
};
// Returns false if the view was left out, so that a family can offer a wider one.
using Placer = std::function<bool(const Place&)>;

struct SplitRequest {
  const ResolvedQuery& query;
  const Plan& plan;  // all of the method
  const Part& part;  // the family's own
  const EstimateOptions& options;
  double log_bound;  // to beat
};

class Family {
 public:
  explicit Family(FamilyInfo info) : info_(std::move(info)) {}
  Family(const Family&) = delete;
  Family& operator=(const Family&) = delete;
  virtual ~Family() = default;

  // Throws std::invalid_argument.
  static const Family& named(std::string_view name);
  [[nodiscard]] const FamilyInfo& info() const { return info_; }
  // With the usual value for each that is absent. Throws std::invalid_argument.
  [[nodiscard]] Settings completed(Settings settings) const;
  [[nodiscard]] Statistic statistic_at(const Point& point, double log_value = 0) const;

  // Each exponent is known to be in range. Throws std::invalid_argument.
  virtual void check(const Exponents& exponents) const = 0;
  [[nodiscard]] virtual Statistic inequality(const Exponents& exponents) const = 0;
  // The columns that serve a statistic. A view that is stored in one direction needs two.
  [[nodiscard]] virtual std::vector<Point> points(const Exponents& exponents, DataKind kind) const;

  // Whether a view is one relation, with the statistics' X and Y as its columns.
  [[nodiscard]] virtual bool of_one_relation() const { return false; }
  // Where its statistics go in the query's one LP.
  virtual void places(const ResolvedQuery& query, const Placer& place) const = 0;
  [[nodiscard]] virtual std::string view_name(const Schema& schema, const View& view) const = 0;
  // Fills in a section that has its settings and points: with the sorted views that are `wanted`,
  // which are those of places(), or with all that any query may need if that is null.
  virtual void measure(const Source& source, const std::vector<View>* wanted,
                       Section& section) const = 0;
  // Bounds on parts of the results that cover them all, or none to leave the bound as it is.
  [[nodiscard]] virtual std::vector<Term> split(const SplitRequest& request) const;

  // Roughly how much of a bound's logarithm the column saves. A limit on size drops the columns
  // with the least for their bytes first. Infinity marks one that every bound needs.
  [[nodiscard]] virtual double usefulness(const Point& point) const = 0;
  // The edges of the pattern whose count the statistic is, if that is worth a note.
  [[nodiscard]] virtual std::string counted_pattern(const Exponents& exponents) const;

 private:
  FamilyInfo info_;
};

// The last solve() of a solver, with what the options ask for.
Term term_of(const BoundSolver& solver, double log_value, std::vector<std::string> views,
             const EstimateOptions& options);

// From 1 down: whole and small exponents matter most, since they make up a coarse grid.
double coarseness(const Exponents& exponents);

const Family& path_family();
const Family& max_degree_family();
const Family& norm_family();
const Family& mixed_family();
const Family& hop_family();
const Family& triangle_family();
const Family& core_family();

}  // namespace hombound
