// A SELECT, resolved against a schema.
#pragma once

#include <set>

#include "harness/sql/syntax.hpp"
#include "hombound/table_query.hpp"

namespace hombound::sql {

// One of the conditions that AND joins.
struct Conjunct {
  std::string sql;  // for SQLite
  Sources sources;
  bool for_all_rows;    // it belongs to no outer join, and not to HAVING
  std::string ignored;  // its text, if the resolved query lacks it
  std::optional<Refusal> not_for_sqlite = {};
};

struct Statement {
  // Whether the size is that of the query's inner join, with nothing left out.
  [[nodiscard]] bool plain_join() const;
  [[nodiscard]] Statement sub_join(Sources sources) const;

  Query query;  // no smaller than the statement
  std::vector<Conjunct> conjuncts = {};
  bool only_joins = true;  // no grouping, limit or offset, whether the query knows of it or not
  std::vector<std::string> notes = {};

  std::string count_sql = {};  // gives the size in SQLite
  std::optional<Refusal> not_for_sqlite = {};
  std::set<std::size_t> tables = {};  // with those of its sub-queries
  std::set<Key> compared = {};        // the columns that are worth an index
};

// `other_tables` are not in the schema, but are names to suggest. Throws Refusal.
Statement resolve(const std::string& text, const Schema& schema,
                  const std::vector<std::string>& other_tables = {});

}  // namespace hombound::sql
