// A row of an outer join has both sides, or NULLs for one. So the result splits by the sources that
// a row has, and each such set is within an inner join. No part relies on a row's being unmatched,
// which is why conditions may be left out even here. A LEFT JOIN also has no more rows than its
// left side times the most matches of one row; the lower of the two bounds is taken.
#include "estimator/sql/outer_joins.hpp"

#include <algorithm>
#include <cfloat>

#include "estimator/sql/inner_join.hpp"

namespace hombound::sql {
namespace {

bool is_among(ColumnRef column, Sources sources) { return (sources >> column.source & 1) != 0; }

double sum_upward(double a, double b) {
  return a == 0 || b == 0 || std::isinf(a + b) ? a + b : std::nextafter(a + b, HUGE_VAL);
}

// The rows that have the present sources. The joins before `undecided` are yet to be split.
struct Branch {
  std::size_t undecided;
  Sources present;
  Conditions conditions;
  std::size_t splits_left = kMaxExpandedOuterJoins;

  [[nodiscard]] bool needs_one_of(Sources sources) const {
    const auto in_equality = [&](const Equality& equality) {
      return is_among(equality.left, sources) || is_among(equality.right, sources);
    };
    const auto in_filter = [&](const Filter& filter) {
      return is_among(filter.column, sources) && !filter.accepted.has_null();
    };
    return std::ranges::any_of(conditions.equalities, in_equality) ||
           std::ranges::any_of(conditions.filters, in_filter);
  }

  [[nodiscard]] Branch with(const Conditions& on) const {
    Branch branch = *this;
    std::ranges::copy(on.equalities, std::back_inserter(branch.conditions.equalities));
    std::ranges::copy(on.filters, std::back_inserter(branch.conditions.filters));
    return branch;
  }

  [[nodiscard]] Branch without(Sources sources) const {
    Branch branch = *this;
    branch.present &= ~sources;
    return branch;
  }
};

class PartFinder {
 public:
  PartFinder(const Query& query, bool grouped, const Statistics& statistics,
             const BoundInnerJoin& bound)
      : query_(query), grouped_(grouped), statistics_(statistics), bound_(bound) {}

  // The outermost join first, since its conditions may decide those inside it.
  std::vector<Part> parts(Branch branch) const {
    if (branch.undecided == 0) return {inner_part(std::move(branch))};
    const OuterJoin& join = query_.outer_joins[--branch.undecided];
    if ((branch.present & join.optional) == 0) return parts(std::move(branch));
    std::vector<Sources> nullable;
    if (!branch.needs_one_of(join.optional)) nullable.push_back(join.optional);
    if (join.full && !branch.needs_one_of(join.kept)) nullable.push_back(join.kept);
    if (nullable.empty()) return parts(branch.with(join.on));

    const double log_factor = join.full ? HUGE_VAL : log_growth(join);
    const bool split = log_factor > 0 && branch.splits_left >= nullable.size();
    if (join.full && !split)
      throw std::length_error("the query has too many FULL JOINs among its outer joins");
    if (split) branch.splits_left -= nullable.size();
    std::vector<Part> added;
    for (const Sources side : nullable)
      std::ranges::move(parts(branch.without(side)), std::back_inserter(added));
    std::vector<Part> multiplied = added;
    for (Part& part : multiplied) part.log_factor = sum_upward(part.log_factor, log_factor);
    if (!split) return multiplied;
    std::ranges::move(parts(branch.with(join.on)), std::back_inserter(added));
    return join.full || log_sum(added) <= log_sum(multiplied) ? added : multiplied;
  }

 private:
  [[nodiscard]] const TableStatistics& table_of(std::size_t source) const {
    return statistics_.tables[query_.sources[source].table];
  }

  [[nodiscard]] Part inner_part(Branch branch) const {
    const Sources absent = ~branch.present;
    std::erase_if(branch.conditions.filters,
                  [&](const Filter& filter) { return is_among(filter.column, absent); });
    std::erase_if(branch.conditions.equalities, [&](const Equality& equality) {
      return is_among(equality.left, absent) || is_among(equality.right, absent);
    });
    Part part = bound_(branch.present, branch.conditions);
    for (std::size_t source = 0; source < query_.sources.size(); ++source) {
      if ((absent & only_source(source)) == 0) continue;
      part.condition += (part.condition.empty() ? "without " : ", ") + query_.sources[source].alias;
    }
    return part;
  }

  // The most rows, or groups, that the optional side can make of one.
  [[nodiscard]] double log_growth(const OuterJoin& join) const {
    double sum = 0;
    if (grouped_) {
      for (const ColumnRef column : std::set(query_.groups->begin(), query_.groups->end())) {
        if (!is_among(column, join.optional)) continue;
        sum = sum_upward(
            sum, log_upward(table_of(column.source).columns[column.column].distinct + 1.0L));
      }
      return sum;
    }
    if (std::has_single_bit(join.optional)) return log_most_matches(join);
    for (const std::size_t source : members_of(join.optional)) {
      sum = sum_upward(sum, log_upward(table_of(source).rows + 1));
    }
    return sum;
  }

  [[nodiscard]] double log_most_matches(const OuterJoin& join) const {
    std::set<std::size_t> joined;
    for (const auto [left, right] : join.on.equalities) {
      if (is_among(left, join.optional) == is_among(right, join.optional)) continue;
      joined.insert(is_among(left, join.optional) ? left.column : right.column);
    }
    const TableStatistics& table = table_of(std::countr_zero(join.optional));
    double least = log_upward(table.rows);
    for (const auto& [columns, norms] : table.norms) {
      if (std::ranges::all_of(columns,
                              [&](std::size_t column) { return joined.contains(column); })) {
        least = std::min(least, norms.back());
      }
    }
    return std::max(least, 0.0);
  }

  const Query& query_;
  bool grouped_;
  const Statistics& statistics_;
  const BoundInnerJoin& bound_;
};

}  // namespace

std::vector<Part> bound_by_parts(const Query& query, bool grouped, const Statistics& statistics,
                                 const BoundInnerJoin& bound) {
  const Sources all = ~Sources{0} >> (64 - query.sources.size());
  return PartFinder(query, grouped, statistics, bound)
      .parts({query.outer_joins.size(), all, query.where});
}

double log_sum(std::span<const Part> parts) {
  if (parts.size() == 1) return sum_upward(parts[0].log_value, parts[0].log_factor);
  long double sum = 0;
  for (const Part& part : parts) sum += Bound{sum_upward(part.log_value, part.log_factor)}.value();
  return log_upward(sum);
}

}  // namespace hombound::sql
