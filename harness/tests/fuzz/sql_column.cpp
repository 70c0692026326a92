// Any lines make a column, and a timestamp reads back the same from its own text.
#include "harness/base/text.hpp"
#include "harness/sql/text_column.hpp"
#include "harness/sql/values.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace hombound;
  const std::vector<std::string> fields = split({data, size}, '\n');
  sql::TextColumn column;
  for (const std::string& field : fields) {
    column.add({field});
    const std::optional<std::int64_t> time = sql::parse_timestamp(field);
    if (time && sql::parse_timestamp(sql::timestamp_text(*time)) != time) __builtin_trap();
  }
  if (column.typed().column.codes().size() != fields.size()) __builtin_trap();
  return 0;
}
