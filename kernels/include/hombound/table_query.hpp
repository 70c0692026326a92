// A SQL query with its names resolved, and its exact size.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "hombound/execution.hpp"
#include "hombound/table.hpp"

namespace hombound::sql {

// The uses of tables and the classes of equated columns, together.
inline constexpr std::size_t kMaxVariables = 64;

// A place in the order of values: just before a value or just after it.
struct Cut {
  Value value;
  bool after;

  bool operator==(const Cut&) const = default;
  bool operator<(const Cut& other) const {
    return value == other.value ? !after && other.after : value < other.value;
  }
};

// The values that a filter accepts. A new set is empty.
class ValueSet {
 public:
  static ValueSet null();
  static ValueSet not_null();
  static ValueSet equal_to(const Value& value);
  static ValueSet below(const Value& value, bool or_equal);
  static ValueSet above(const Value& value, bool or_equal);
  static ValueSet any_of(std::span<const ValueSet> sets);
  static ValueSet all_of(std::span<const ValueSet> sets);

  // Every value that is not in the set, and NULL if that is not.
  [[nodiscard]] ValueSet complement() const;
  [[nodiscard]] ValueSet operator&(const ValueSet& other) const;
  [[nodiscard]] ValueSet operator|(const ValueSet& other) const;
  bool operator==(const ValueSet&) const = default;

  [[nodiscard]] bool has_null() const { return has_null_; }
  // Ascending. Membership changes at each cut, and starts as has_lowest().
  [[nodiscard]] std::span<const Cut> cuts() const { return cuts_; }
  [[nodiscard]] bool has_lowest() const { return has_lowest_; }

 private:
  static ValueSet in_at_least(std::size_t needed, std::span<const ValueSet> sets);

  bool has_null_ = false;
  bool has_lowest_ = false;
  std::vector<Cut> cuts_;
};

// One use of a table in FROM.
struct Source {
  std::size_t table;
  std::string alias;
};
using Sources = std::uint64_t;  // a set of them, as bits
inline Sources only_source(std::size_t source) { return Sources{1} << source; }

struct ColumnRef {
  std::size_t source;
  std::size_t column;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the implicit "< 0" for a pointer
  auto operator<=>(const ColumnRef&) const = default;
};

// Never true of NULL.
struct Equality {
  ColumnRef left;
  ColumnRef right;
};

struct Filter {
  ColumnRef column;
  ValueSet accepted;
};

// All of them hold. Leaving one out never makes a bound unsound.
struct Conditions {
  std::vector<Equality> equalities;
  std::vector<Filter> filters;
};

// `kept` LEFT JOIN `optional`, or FULL JOIN. The conditions of inner joins within `optional` belong
// in `on`, and those within `kept` go where the conditions around this join do. A FULL JOIN has no
// place for either.
struct OuterJoin {
  Sources kept;
  Sources optional;
  bool full = false;
  Conditions on;
};

struct Query {
  std::vector<Source> sources;
  Conditions where;                    // with the conditions of inner joins
  std::vector<OuterJoin> outer_joins;  // each after the joins inside it
  // With GROUP BY or DISTINCT: columns that determine a row's group. The size counts the groups.
  std::optional<std::vector<ColumnRef>> groups;
  std::optional<std::uint64_t> limit;
};

// Throws std::invalid_argument if the query names what the schema lacks, and std::length_error past
// kMaxVariables.
void require_valid(const Query& query, const Schema& schema);

// The sets of columns that the equalities make equal, each ascending.
std::vector<std::vector<ColumnRef>> equated_columns(std::span<const Equality> equalities);

// The sets of sources that equalities connect, smallest first. Sources that an outer join may fill
// with NULLs are left out. Throws std::length_error if there are more than `most`.
std::vector<Sources> connected_sub_joins(const Query& query, std::size_t most);
// The inner join of some sources, with their filters and all the equalities implied among them.
Query sub_join(const Query& query, Sources sources);

// Counts inner joins without listing their rows, and keeps what later queries can use again. Safe
// to share between threads.
class JoinCounter {
 public:
  explicit JoinCounter(Database database);

  // In decimal, however large. Acyclic joins take linear time. Throws DeadlineExceeded, and
  // std::invalid_argument for a query with outer joins, groups or a limit.
  [[nodiscard]] std::string count(const Query& query, const Execution& execution = {}) const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace hombound::sql
