// Joins that are declared by name: with --join, or as foreign keys.
#pragma once

#include "harness/sql/database.hpp"
#include "hombound/sql.hpp"

namespace hombound::sql {

// r.a=s.b, with AND or a comma between the equalities of one key. Throws InputError.
ForeignKey parse_join(const std::string& text);
// `other_tables` are names to suggest. Throws InputError.
Join resolve_join(const ForeignKey& key, const Schema& schema,
                  const std::vector<std::string>& other_tables);

}  // namespace hombound::sql
