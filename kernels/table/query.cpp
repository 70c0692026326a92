// The shape of a resolved query: its classes of equal columns, and its sub-joins.
#include <algorithm>
#include <bit>
#include <map>
#include <set>
#include <stdexcept>

#include "hombound/table_query.hpp"

namespace hombound::sql {
namespace {

Sources nullable_sources(const Query& query) {
  Sources nullable = 0;
  for (const OuterJoin& join : query.outer_joins) {
    nullable |= join.optional | (join.full ? join.kept : 0);
  }
  return nullable;
}

void require_valid_outer_joins(const Query& query) {
  const Sources all = ~Sources{0} >> (64 - query.sources.size());
  const auto nested_or_apart = [](Sources inner, Sources side) {
    return (inner & side) == 0 || (inner & side) == inner;
  };
  for (std::size_t i = 0; i < query.outer_joins.size(); ++i) {
    const OuterJoin& join = query.outer_joins[i];
    bool valid = join.kept != 0 && join.optional != 0 && (join.kept & join.optional) == 0 &&
                 ((join.kept | join.optional) & ~all) == 0;
    for (std::size_t j = 0; j < i; ++j) {
      const Sources earlier = query.outer_joins[j].kept | query.outer_joins[j].optional;
      valid =
          valid && nested_or_apart(earlier, join.kept) && nested_or_apart(earlier, join.optional);
    }
    if (!valid) throw std::invalid_argument("the outer joins do not form a tree, inner ones first");
  }
}

}  // namespace

void require_valid(const Query& query, const Schema& schema) {
  if (query.sources.empty()) throw std::invalid_argument("a query needs a table");
  for (const Source& source : query.sources) {
    if (source.table >= schema.size()) throw std::invalid_argument("a query names no such table");
  }
  const auto require = [&](ColumnRef column) {
    if (column.source >= query.sources.size() ||
        column.column >= schema[query.sources[column.source].table].types.size()) {
      throw std::invalid_argument("a query names no such column");
    }
  };
  // Without some of its outer joins a query may have more classes, but no more than it has with
  // each of them apart.
  std::size_t variables = query.sources.size();
  const auto require_all = [&](const Conditions& conditions) {
    for (const auto [left, right] : conditions.equalities) require(left), require(right);
    for (const Filter& filter : conditions.filters) require(filter.column);
    variables += equated_columns(conditions.equalities).size();
  };
  require_all(query.where);
  for (const OuterJoin& join : query.outer_joins) require_all(join.on);
  if (query.groups) std::ranges::for_each(*query.groups, require);
  if (variables > kMaxVariables) {
    throw std::length_error(
        "a query may have at most 64 tables and classes of joined columns together, not " +
        std::to_string(variables));
  }
  require_valid_outer_joins(query);
}

std::vector<std::vector<ColumnRef>> equated_columns(std::span<const Equality> equalities) {
  std::map<ColumnRef, ColumnRef> parents;
  const auto root = [&](ColumnRef column) {
    auto place = parents.try_emplace(column, column).first;
    while (place->second != place->first) {
      place->second = parents[place->second];
      place = parents.find(place->second);
    }
    return place->first;
  };
  for (const auto [left, right] : equalities) {
    const auto [least, other] = std::minmax({root(left), root(right)});
    parents[other] = least;
  }
  std::map<ColumnRef, std::size_t> numbers;
  std::vector<std::vector<ColumnRef>> classes;
  for (const auto& entry : parents) {
    const auto [place, added] = numbers.try_emplace(root(entry.first), classes.size());
    if (added) classes.emplace_back();
    classes[place->second].push_back(entry.first);
  }
  return classes;
}

std::vector<Sources> connected_sub_joins(const Query& query, std::size_t most) {
  const Sources allowed = ~nullable_sources(query);
  std::vector<Sources> classes;
  for (const auto& columns : equated_columns(query.where.equalities)) {
    Sources& sources = classes.emplace_back();
    for (const ColumnRef column : columns) sources |= (Sources{1} << column.source) & allowed;
  }
  std::vector<Sources> found;
  for (std::size_t source = 0; source < query.sources.size(); ++source) {
    if ((allowed >> source & 1) != 0) found.push_back(Sources{1} << source);
  }
  std::set<Sources> seen;
  for (std::size_t i = 0; i < found.size(); ++i) {
    Sources next = 0;
    for (const Sources sources : classes) next |= (sources & found[i]) != 0 ? sources : 0;
    for (next &= ~found[i]; next != 0; next &= next - 1) {
      const Sources grown = found[i] | Sources{1} << std::countr_zero(next);
      if (seen.insert(grown).second) found.push_back(grown);
    }
    if (found.size() > most) {
      throw std::length_error("a query may have at most " + std::to_string(most) + " sub-joins");
    }
  }
  return found;
}

Query sub_join(const Query& query, Sources sources) {
  const auto kept = [&](ColumnRef column) { return (sources >> column.source & 1) != 0; };
  const auto renumbered = [&](ColumnRef column) {
    column.source = std::popcount(sources & ((Sources{1} << column.source) - 1));
    return column;
  };
  Query part;
  for (std::size_t source = 0; source < query.sources.size(); ++source) {
    if (kept({source, 0})) part.sources.push_back(query.sources[source]);
  }
  for (auto& columns : equated_columns(query.where.equalities)) {
    // a.x = a.x still says that a.x is not NULL.
    if (columns.size() == 1) columns.push_back(columns[0]);
    std::erase_if(columns, [&](ColumnRef column) { return !kept(column); });
    for (std::size_t i = 1; i < columns.size(); ++i) {
      part.where.equalities.push_back({renumbered(columns[0]), renumbered(columns[i])});
    }
  }
  for (const auto& [column, accepted] : query.where.filters) {
    if (kept(column)) part.where.filters.push_back({renumbered(column), accepted});
  }
  return part;
}

}  // namespace hombound::sql
