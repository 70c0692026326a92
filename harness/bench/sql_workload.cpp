#include "harness/bench/sql_workload.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "harness/sql/database.hpp"

namespace hombound::bench {
namespace {

using Integers = std::vector<std::optional<std::int64_t>>;

std::string forum_query(std::size_t number, std::mt19937& random) {
  // A join, and a filter with the range of its constant.
  struct Addition {
    const char* join;
    const char* filter;
    std::size_t constants;
  };
  constexpr std::array<Addition, 3> kAdditions = {
      {{" JOIN users u ON u.id = p.owner", " AND u.reputation <= ", 300},
       {" JOIN badges b ON b.owner = p.owner", " AND b.day >= ", 1500},
       {" JOIN links l ON l.post = p.id", " AND l.kind <= ", 3}}};
  std::string from = "SELECT COUNT(*) FROM posts p";
  std::string where = fmt::format(" WHERE p.score <= {}", 2 + random() % 40);
  if (random() % 2 == 0) where += fmt::format(" AND p.answers BETWEEN 0 AND {}", random() % 8);
  if (random() % 2 == 0) where += fmt::format(" AND p.day >= {}", random() % 1000);
  const std::size_t chosen = 1 + number % ((1U << kAdditions.size()) - 1);
  for (std::size_t i = 0; i < kAdditions.size(); ++i) {
    if ((chosen >> i & 1) == 0) continue;
    from += kAdditions[i].join;
    where += kAdditions[i].filter + std::to_string(random() % kAdditions[i].constants);
  }
  return from + where;
}

sql::Database plain_tables(sql::DatabaseFile& file) {
  sql::Database database;
  Remarks remarks;
  for (std::size_t i = 0; i < file.names.size(); ++i) {
    if (!file.only_if_named[i]) database.push_back(file.read(i, remarks));
  }
  return database;
}

}  // namespace

SqlWorkload generate_forum(std::size_t users, std::size_t queries) {
  SqlWorkload forum = {plain_tables(*sql::open_forum(users)), {}};
  std::mt19937 random(1);
  for (std::size_t i = 0; i < queries; ++i) {
    forum.queries.push_back({"", forum_query(i, random), "forum"});
  }
  return forum;
}

SqlWorkload read_sql_workload(const std::string& database, const std::string& queries) {
  return {plain_tables(*sql::open_database_file(database, {})), read_queries(queries).queries};
}

sql::Database replicated(const sql::Database& database, const sql::Usage& usage,
                         std::size_t times) {
  std::set<sql::Key> shifted;
  sql::Number largest = 0;
  for (const sql::Join& join : usage.joins) {
    const sql::Column& column = database[join.first.table].columns[join.first.columns[0]];
    if (column.type() != sql::Type::kInteger) continue;
    shifted.insert({join.first.table, {join.first.columns[0]}});
    largest = std::max({largest, -column.numbers().front(), column.numbers().back()});
  }
  sql::Database copies = database;
  for (std::size_t table = 0; table < copies.size(); ++table) {
    for (std::size_t c = 0; c < copies[table].columns.size(); ++c) {
      const sql::Column& column = database[table].columns[c];
      const sql::Number shift = shifted.contains({table, {c}}) ? 2 * largest + 1 : 0;
      const bool whole =
          column.type() == sql::Type::kInteger || column.type() == sql::Type::kTimestamp;
      Integers integers;
      std::vector<std::optional<sql::Value>> others;
      for (std::size_t copy = 0; copy < times; ++copy) {
        for (const sql::Code code : column.codes()) {
          whole ? integers.emplace_back().reset() : others.emplace_back().reset();
          if (code == sql::kNullCode) continue;
          if (whole)
            integers.back() = static_cast<std::int64_t>(column.numbers()[code - 1] + shift * copy);
          if (!whole) others.back() = column.value(code);
        }
      }
      copies[table].columns[c] = !whole ? sql::Column::mixed(others)
                                 : column.type() == sql::Type::kInteger
                                     ? sql::Column::integers(integers)
                                     : sql::Column::timestamps(integers);
    }
  }
  return copies;
}

}  // namespace hombound::bench
