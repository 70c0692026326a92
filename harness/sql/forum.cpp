// A made-up forum, with a few heavy users, NULLs and columns that depend on each other.
#include <cmath>
#include <random>

#include "harness/sql/database.hpp"

namespace hombound::sql {
namespace {

class Forum final : public DatabaseFile {
 public:
  explicit Forum(std::size_t users) : users_(users), posts_(2 * users) {
    names = {"users", "posts", "badges", "links"};
    only_if_named.resize(names.size());
    foreign_keys = {{{"posts", "users"}, {{{"owner"}, {"id"}}}},
                    {{"badges", "users"}, {{{"owner"}, {"id"}}}},
                    {{"links", "posts"}, {{{"post"}, {"id"}}}}};
  }

  Table read(std::size_t table, Remarks& /*remarks*/) override {
    random_.seed(table + 1);  // so that a table is the same whichever others are read
    const std::string& name = names[table];
    if (name == "users") {
      return fill(name, {"id", "reputation", "views"}, users_, [&](std::int64_t id) {
        const std::int64_t reputation = skewed(20 * users_ / (id + 10), 2);
        return Row{id, reputation, skewed(reputation + 1, 1)};
      });
    }
    if (name == "posts") {
      return fill(name, {"id", "owner", "day", "score", "answers"}, posts_, [&](std::int64_t id) {
        Row row = {id, skewed(users_, 2), id * kDays / posts_, skewed(100, 8), skewed(10, 3)};
        if (skewed(50, 1) == 0) row[1].reset();
        if (skewed(2, 1) == 0) row[4].reset();
        return row;
      });
    }
    if (name == "badges") {
      return fill(name, {"owner", "day"}, 2 * users_, [&](std::int64_t /*id*/) {
        return Row{skewed(users_, 2), skewed(kDays, 1)};
      });
    }
    return fill(name, {"post", "kind"}, users_ / 4, [&](std::int64_t /*id*/) {
      return Row{skewed(posts_, 3), skewed(3, 2)};
    });
  }

 private:
  using Row = std::vector<std::optional<std::int64_t>>;
  static constexpr std::size_t kDays = 1500;

  template <class MakeRow>
  static Table fill(std::string name, std::vector<std::string> columns, std::size_t rows,
                    MakeRow make_row) {
    std::vector<Row> by_column(columns.size());
    for (std::size_t id = 0; id < rows; ++id) {
      const Row row = make_row(static_cast<std::int64_t>(id));
      for (std::size_t c = 0; c < row.size(); ++c) by_column[c].push_back(row[c]);
    }
    Table table{std::move(name), std::move(columns)};
    for (const Row& column : by_column) table.columns.push_back(Column::integers(column));
    return table;
  }

  // Below `limit`, and the nearer to 0 the larger the power.
  std::int64_t skewed(std::size_t limit, int power) {
    const double fraction = std::ldexp(random_(), -32);
    auto value = static_cast<double>(limit);
    for (int i = 0; i < power; ++i) value *= fraction;
    return static_cast<std::int64_t>(value);
  }

  std::size_t users_;
  std::size_t posts_;
  std::mt19937 random_;
};

}  // namespace

std::unique_ptr<DatabaseFile> open_forum(std::size_t users) {
  return std::make_unique<Forum>(users);
}

}  // namespace hombound::sql
