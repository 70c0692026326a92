// SQL queries with their tables, or with a synopsis of them, as a workload.
#pragma once

#include "harness/compute/workload.hpp"
#include "harness/input/query_file.hpp"
#include "harness/sql/database.hpp"

namespace hombound::sql {

struct Request {
  std::vector<QueryText> queries;  // each may have several statements
  bool sub_queries = false;
  std::vector<std::string> joins = {};  // such as r.a=s.b, or r.a=s.b AND r.c=s.d
};

// Reads the tables that the request names; analyze() reads the rest. Throws InputError.
std::unique_ptr<Workload> open_database(std::unique_ptr<DatabaseFile> file, const Request& request);
// Throws SynopsisError and InputError.
std::unique_ptr<Workload> open_synopsis(std::string_view bytes, const std::string& file,
                                        const Request& request);

}  // namespace hombound::sql
