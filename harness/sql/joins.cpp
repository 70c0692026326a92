#include "harness/sql/joins.hpp"

#include <algorithm>

#include "harness/base/errors.hpp"
#include "harness/sql/scope.hpp"
#include "harness/sql/script.hpp"

namespace hombound::sql {

ForeignKey parse_join(const std::string& text) {
  std::vector<std::string_view> tokens;
  for (std::size_t at = next_token(text, 0); at < text.size();
       at = next_token(text, token_end(text, at))) {
    tokens.push_back(std::string_view(text).substr(at, token_end(text, at) - at));
  }
  constexpr std::size_t kTokensInEquality = 8;  // with the AND after it
  bool valid = (tokens.size() + 1) % kTokensInEquality == 0;
  ForeignKey key;
  for (std::size_t i = 0; valid && i < tokens.size(); i += kTokensInEquality) {
    const auto name = [&](std::size_t place) { return name_in_token(tokens[i + place]); };
    valid = tokens[i + 1] == "." && tokens[i + 3] == "=" && tokens[i + 5] == "." &&
            (i == 0 || tokens[i - 1] == "," || lower_case(tokens[i - 1]) == "and");
    if (i == 0) key.tables = {name(0), name(4)};
    const std::size_t first = same_name(name(0), key.tables[0]) ? 0 : 1;
    valid =
        valid && same_name(name(0), key.tables[first]) && same_name(name(4), key.tables[1 - first]);
    key.columns[first].push_back(name(2));
    key.columns[1 - first].push_back(name(6));
  }
  if (!valid) {
    throw InputError(
        "a join is TABLE.COLUMN=TABLE.COLUMN, with AND before more columns of the same two tables, "
        "not " +
        in_quotes(text));
  }
  return key;
}

Join resolve_join(const ForeignKey& key, const Schema& schema,
                  const std::vector<std::string>& other_tables) {
  std::vector<std::string> names;
  for (const TableSchema& table : schema) names.push_back(table.name);
  const auto key_of = [&](std::size_t side) {
    const std::vector<std::size_t> tables = find_name(key.tables[side], names);
    if (tables.empty())
      throw InputError("a join names an " + unknown_name("table", key.tables[side], other_tables));
    Key result{tables[0]};
    for (const std::string& name : key.columns[side]) {
      const std::vector<std::string>& columns = schema[result.table].column_names;
      const std::vector<std::size_t> found = find_name(name, columns);
      if (found.empty())
        throw InputError("a join of " + in_quotes(names[result.table]) + " names an " +
                         unknown_name("column", name, columns));
      result.columns.push_back(found[0]);
    }
    return result;
  };
  return {key_of(0), key_of(1)};
}

}  // namespace hombound::sql
