#include "harness/bench/sql_workload.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "harness/sql/database.hpp"

namespace hombound::bench {
namespace {

using Integers = std::vector<std::optional<std::int64_t>>;

class ForumMaker {
 public:
  template <class Row>
  sql::Table table(std::string name, std::vector<std::string> columns, std::size_t rows, Row row) {
    std::vector<Integers> values(columns.size());
    for (std::size_t id = 0; id < rows; ++id) {
      const Integers cells = row(static_cast<std::int64_t>(id));
      for (std::size_t c = 0; c < cells.size(); ++c) values[c].push_back(cells[c]);
    }
    sql::Table made{std::move(name), std::move(columns)};
    for (const Integers& column : values) made.columns.push_back(sql::Column::integers(column));
    return made;
  }

  // Below `limit`, and the nearer to 0 the larger the power.
  std::int64_t skewed(std::size_t limit, int power) {
    return static_cast<std::int64_t>(static_cast<double>(limit) *
                                     std::pow(std::ldexp(random_(), -32), power));
  }

  std::string query(std::size_t number) {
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
    std::string where = fmt::format(" WHERE p.score <= {}", 2 + skewed(40, 1));
    if (skewed(2, 1) == 0) where += fmt::format(" AND p.answers BETWEEN 0 AND {}", skewed(8, 1));
    if (skewed(2, 1) == 0) where += fmt::format(" AND p.day >= {}", skewed(1500, 2));
    const std::size_t chosen = 1 + number % ((1U << kAdditions.size()) - 1);
    for (std::size_t i = 0; i < kAdditions.size(); ++i) {
      if ((chosen >> i & 1) == 0) continue;
      from += kAdditions[i].join;
      where += kAdditions[i].filter + std::to_string(skewed(kAdditions[i].constants, 1));
    }
    return from + where;
  }

 private:
  std::mt19937 random_{1};
};

}  // namespace

SqlWorkload generate_forum(std::size_t users, std::size_t queries) {
  ForumMaker make;
  const std::size_t posts = 2 * users;
  SqlWorkload forum;
  forum.database.push_back(
      make.table("users", {"id", "reputation", "views"}, users, [&](std::int64_t id) {
        const std::int64_t reputation = make.skewed(20 * users / (id + 10), 2);
        return Integers{id, reputation, make.skewed(reputation + 1, 1)};
      }));
  forum.database.push_back(
      make.table("posts", {"id", "owner", "day", "score", "answers"}, posts, [&](std::int64_t id) {
        Integers row = {id, make.skewed(users, 2), id * 1500 / posts, make.skewed(100, 8),
                        make.skewed(10, 3)};
        if (make.skewed(50, 1) == 0) row[1].reset();
        if (make.skewed(2, 1) == 0) row[4].reset();
        return row;
      }));
  forum.database.push_back(
      make.table("badges", {"owner", "day"}, 2 * users, [&](std::int64_t /*id*/) {
        return Integers{make.skewed(users, 2), make.skewed(1500, 1)};
      }));
  forum.database.push_back(
      make.table("links", {"post", "kind"}, users / 4, [&](std::int64_t /*id*/) {
        return Integers{make.skewed(posts, 3), make.skewed(3, 2)};
      }));
  for (std::size_t i = 0; i < queries; ++i) forum.queries.push_back({"", make.query(i), "forum"});
  return forum;
}

SqlWorkload read_sql_workload(const std::string& database, const std::string& queries) {
  SqlWorkload workload{{}, read_queries(queries).queries};
  const std::unique_ptr<sql::DatabaseFile> file = sql::open_database_file(database, {});
  Remarks remarks;
  for (std::size_t i = 0; i < file->names.size(); ++i) {
    if (!file->only_if_named[i]) workload.database.push_back(file->read(i, remarks));
  }
  return workload;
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
