// Reads what --queries names: a table of queries, t/v/e files, or SQL scripts.
#pragma once

#include <string>
#include <vector>

namespace hombound {

struct QueryText {
  std::string name;  // empty if the file gives none
  std::string text;
  std::string file;
  std::size_t line = 1;
  std::string error;                // why this query cannot be read; the others still can
  std::vector<std::string> others;  // its cells in QueryFile::other_columns
};

struct QueryFile {
  bool sql = false;
  // Each of `queries` is then a whole .sql file, named by its stem, with any number of statements.
  bool scripts = false;
  std::vector<std::string> other_columns;
  std::vector<QueryText> queries;
  std::vector<std::string> notes;  // these and the warnings start with their file's name
  std::vector<std::string> warnings;
};

// `path` is a file, a folder or "-". A t/v/e graph becomes a pattern such as 0:3-1:"a b". A folder
// is read in the order of its names, with numbers by value. Throws InputError.
QueryFile read_queries(const std::string& path);

}  // namespace hombound
