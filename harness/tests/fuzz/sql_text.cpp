// Any text is split into statements, and each is refused or has a bound that is not below its
// count.
#include "harness/sql/batch.hpp"

namespace {

using namespace hombound;

sql::Database small_database() {
  const std::vector<std::optional<std::int64_t>> a = {1, 1, 2, std::nullopt, -3};
  const std::vector<std::optional<double>> b = {1, 0.5, std::nullopt, 2, 2};
  const std::vector<std::optional<std::string_view>> s = {"a", "", "B", "a", std::nullopt};
  const sql::Table table = {"r",
                            {"a", "b", "s", "t"},
                            {sql::Column::integers(a), sql::Column::reals(b), sql::Column::texts(s),
                             sql::Column::timestamps(a)}};
  return {table, {"u", {"a", "b"}, {table.columns[1], table.columns[0]}}};
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const sql::Database database = small_database();
  const QueryText text = {"", {data, size}, "input"};
  const sql::Batch batch({&text, 1}, size % 2 == 0, sql::schema_of(database));
  constexpr std::size_t kMostRows = 64;
  if (batch.rows().size() > kMostRows) return 0;
  const auto bounds = batch.bound(sql::Synopsis::analyse(database, batch.usage()),
                                  {&Method::named("mixed"), 1}, Proof::kText);
  for (std::size_t row = 0; row < bounds.size(); ++row) {
    if (bounds[row][0].failed) __builtin_trap();
    if (!bounds[row][0].log_value) continue;
    const std::string count = batch.count(database, {&row, 1}, {.time_limit = 0.05})[0].value;
    if (!count.empty() && Bound{*bounds[row][0].log_value}.value() < std::stold(count))
      __builtin_trap();
  }
  return 0;
}
