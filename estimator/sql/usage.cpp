// What is learnt from queries and declared joins: columns, never constants.
#include <algorithm>
#include <map>

#include "hombound/sql.hpp"

namespace hombound::sql {
namespace {

// The columns of a key ascend on the side that it is read from.
void add_both_ways(const Join& join, Usage& usage) {
  for (const auto& [from, to] : {join, Join(join.second, join.first)}) {
    std::set<std::pair<std::size_t, std::size_t>> columns;
    for (std::size_t i = 0; i < from.columns.size(); ++i) {
      columns.emplace(from.columns[i], to.columns.at(i));
    }
    Join sorted({from.table}, {to.table});
    for (const auto& [left, right] : columns) {
      sorted.first.columns.push_back(left);
      sorted.second.columns.push_back(right);
    }
    usage.joins.insert(std::move(sorted));
  }
}

void add_equalities(const Query& query, std::span<const Equality> equalities, Usage& usage) {
  const auto key_of = [&](ColumnRef column) {
    return Key{query.sources.at(column.source).table, {column.column}};
  };
  std::map<std::pair<std::size_t, std::size_t>, Join> between;
  std::map<std::size_t, std::set<std::size_t>> joined;
  for (const std::vector<ColumnRef>& columns : equated_columns(equalities)) {
    for (const ColumnRef left : columns) {
      joined[left.source].insert(left.column);
      for (const ColumnRef right : columns) {
        if (left.source >= right.source) continue;
        const Join single(key_of(left), key_of(right));
        add_both_ways(single, usage);
        const auto [place, added] = between.try_emplace({left.source, right.source}, single);
        if (added) continue;
        place->second.first.columns.push_back(left.column);
        place->second.second.columns.push_back(right.column);
      }
    }
  }
  for (const auto& entry : between) add_both_ways(entry.second, usage);
  for (const auto& [source, columns] : joined) {
    if (columns.size() != 2) continue;
    usage.pairs.insert({query.sources.at(source).table, {columns.begin(), columns.end()}});
  }
}

}  // namespace

void Usage::add(const Query& query) {
  has_queries = true;
  std::vector<Equality> equalities;
  std::set<ColumnRef> columns;
  const auto collect = [&](const Conditions& conditions) {
    add_equalities(query, conditions.equalities, *this);
    equalities.insert(equalities.end(), conditions.equalities.begin(), conditions.equalities.end());
    for (const Filter& filter : conditions.filters) columns.insert(filter.column);
  };
  collect(query.where);
  for (const OuterJoin& join : query.outer_joins) collect(join.on);
  if (!query.outer_joins.empty()) add_equalities(query, equalities, *this);
  // A filter holds for every column that equals its own.
  for (const std::vector<ColumnRef>& equal : equated_columns(equalities)) {
    if (std::ranges::any_of(equal, [&](ColumnRef column) { return columns.contains(column); })) {
      columns.insert(equal.begin(), equal.end());
    }
  }
  if (query.groups) columns.insert(query.groups->begin(), query.groups->end());
  for (const auto [source, column] : columns) {
    filtered.insert({query.sources.at(source).table, {column}});
  }
}

void Usage::add(std::span<const Join> declared) {
  std::vector<Equality> equalities;  // with tables in the place of sources
  for (const Join& join : declared) {
    add_both_ways(join, *this);
    const auto& [from, to] = join;
    for (std::size_t i = 0; i < from.columns.size(); ++i) {
      equalities.push_back({{from.table, from.columns[i]}, {to.table, to.columns[i]}});
    }
  }
  std::map<std::size_t, std::set<std::size_t>> joined;
  for (const std::vector<ColumnRef>& columns : equated_columns(equalities)) {
    for (const ColumnRef left : columns) {
      joined[left.source].insert(left.column);
      for (const ColumnRef right : columns) {
        if (left != right)
          joins.insert({{left.source, {left.column}}, {right.source, {right.column}}});
      }
    }
  }
  for (const auto& [table, columns] : joined) {
    if (columns.size() == 2) pairs.insert({table, {columns.begin(), columns.end()}});
  }
}

}  // namespace hombound::sql
