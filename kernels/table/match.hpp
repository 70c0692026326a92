// Matches the rows of two tables on some columns: the one step that counts and fan-outs share.
#pragma once

#include <map>
#include <mutex>

#include "hombound/table.hpp"

namespace hombound::sql {

// Two rows match if they have the same id, other than kNullCode. The ids of `to` depend on its key
// alone, and for one column they are its codes.
struct Match {
  std::vector<Code> from;  // by row
  std::vector<Code> to;
  std::size_t ids = 0;  // one more than the largest
};

// Makes each match once. Safe to share between threads.
class Matches {
 public:
  explicit Matches(Database database) : database_(std::move(database)) {}

  [[nodiscard]] const Database& database() const { return database_; }
  // The keys have as many columns as each other.
  const Match& between(const Key& from, const Key& to);

 private:
  Database database_;
  std::mutex mutex_;
  std::map<std::pair<Key, Key>, Match> matches_;
};

}  // namespace hombound::sql
