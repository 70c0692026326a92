// Upper bounds on the sizes of SQL queries, from statistics of the tables:
//
//   sql::Usage usage;
//   usage.add(query);
//   const std::string bytes = sql::Synopsis::analyse(database, usage).to_bytes();
//   const Bound bound = sql::Synopsis::from_bytes(bytes).bound(query).bound;
#pragma once

#include <memory>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hombound/synopsis.hpp"
#include "hombound/table_query.hpp"

namespace hombound::sql {

using Join = std::pair<Key, Key>;

// Which columns are joined and filtered. It decides only how tight a bound is: any query can be
// bounded from any synopsis of its database.
struct Usage {
  // Keeps none of the query's constants.
  void add(const Query& query);
  // Joins that any query may combine, such as foreign keys. Two columns that are joined to a third
  // count as joined to each other.
  void add(std::span<const Join> declared);

  std::set<Join> joins;      // in both directions
  std::set<Key> pairs;       // the two columns of a table that is joined on just two
  std::set<Key> filtered;    // single columns, also those that are grouped by
  bool has_queries = false;  // without any, every column counts as filtered
};

// The bound on some of a query's rows or groups: factor * exp(log_value).
struct Part {
  std::string condition;  // which of them; empty for all
  double log_value = 0;
  double log_factor = 0;  // the most that the outer joins left out can multiply the size by
  std::vector<std::string> variables = {};
  std::vector<std::string> views = {};  // the `table` of a certificate's use is an index into them
  Certificate certificate = {};
  std::string lp = {};  // with `write_lp`, if the part comes from an LP
};

struct Estimate {
  Bound bound = {HUGE_VAL};
  // With `explain` or `write_lp`. The bound is their sum, cut to a whole number.
  std::vector<Part> parts = {};
};

// Both ways of this many outer joins are bounded and added up. Further ones multiply the bound by
// their largest fan-out, and further FULL JOINs are refused.
inline constexpr std::size_t kMaxExpandedOuterJoins = 8;

struct Statistics;  // Not part of the public interface.

// Immutable, cheap to copy and safe to share between threads.
class Synopsis {
 public:
  // By `mixed`, which includes `star`, the paper's other methods and `norm`.
  static Synopsis analyse(const Database& database, const Usage& usage);
  // Throws std::invalid_argument for a method that is not for tables, or a usage of other tables.
  static Synopsis analyse(const Database& database, const Usage& usage,
                          std::span<const Method> methods, const Execution& execution = {});
  // Throws SynopsisError.
  static Synopsis from_bytes(std::string_view bytes);

  // The same on any machine. To fit `max_size`, cells are merged and then the least useful
  // statistics are left out. Throws std::length_error if not even the tables' sizes fit.
  [[nodiscard]] std::string to_bytes(std::size_t max_size = SIZE_MAX) const;

  [[nodiscard]] const Schema& schema() const;
  [[nodiscard]] std::size_t statistic_count() const;
  // Those that it was analysed by. It also serves the ones that they extend.
  [[nodiscard]] std::vector<std::string> method_names() const;
  // Throws SynopsisError if the synopsis does not serve the method.
  void require_method(std::string_view name) const;

  // By the last of method_names(), if none is named. Throws as require_valid() does, and
  // SynopsisError and BoundError.
  [[nodiscard]] Estimate bound(const Query& query, std::string_view method = {},
                               const EstimateOptions& options = {}) const;
  // The same for each sub_join(), reading the statistics for a table's filters once for all.
  [[nodiscard]] std::vector<Estimate> bound_sub_joins(const Query& query,
                                                      std::span<const Sources> sub_joins,
                                                      std::string_view method = {},
                                                      const EstimateOptions& options = {}) const;

 private:
  explicit Synopsis(Statistics statistics);

  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace hombound::sql
