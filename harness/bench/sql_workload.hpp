// Tables and queries for the benchmarks of SQL.
#pragma once

#include "harness/input/query_file.hpp"
#include "hombound/sql.hpp"

namespace hombound::bench {

struct SqlWorkload {
  sql::Database database;
  std::vector<QueryText> queries;
};

SqlWorkload generate_forum(std::size_t users, std::size_t queries);
SqlWorkload read_sql_workload(const std::string& database, const std::string& queries);

// Each row `times` times. Joined integers are shifted, so that the copies do not join each other.
sql::Database replicated(const sql::Database& database, const sql::Usage& usage, std::size_t times);

}  // namespace hombound::bench
