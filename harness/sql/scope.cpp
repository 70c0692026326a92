#include "harness/sql/scope.hpp"

#include <algorithm>

#include "harness/base/text.hpp"

namespace hombound::sql {
namespace {

// PostgreSQL cuts a name to 63 bytes, and back to the end of a character.
constexpr std::size_t kLongestName = 63;
constexpr std::size_t kShortestCutName = 60;

const std::string& field_text(const Node& column_ref, std::size_t from_end) {
  const std::vector<Node>& fields = column_ref["fields"].children;
  return fields.at(fields.size() - 1 - from_end)["String"]["sval"].text;
}

const NamedColumns& table_named(const Scope& innermost, const std::string& alias,
                                std::size_t offset) {
  for (const Scope* scope = &innermost; scope != nullptr; scope = scope->outer) {
    const std::vector<std::size_t> found = find_name(alias, scope->aliases);
    if (!found.empty()) return scope->tables[found[0]];
  }
  throw Refusal{offset, unknown_name("table or alias at this place:", alias, innermost.aliases)};
}

}  // namespace

bool same_name(std::string_view written, std::string_view name) {
  if (name.size() > kLongestName && written.size() >= kShortestCutName)
    name = name.substr(0, written.size());
  return written.size() == name.size() && lower_case(written) == lower_case(name);
}

std::vector<std::size_t> find_name(std::string_view written,
                                   const std::vector<std::string>& names) {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (same_name(written, names[i])) found.push_back(i);
  }
  // The parser turns a name without quotes to lower case, so only capitals show a choice.
  const auto differs = [&](std::size_t i) { return names[i] != written; };
  if (written != lower_case(written) && !std::ranges::all_of(found, differs))
    std::erase_if(found, differs);
  return found;
}

void NamedColumns::add(std::string name, Expression value) {
  names.push_back(std::move(name));
  values.push_back(std::move(value));
}

void NamedColumns::append(const NamedColumns& others) {
  names.insert(names.end(), others.names.begin(), others.names.end());
  values.insert(values.end(), others.values.begin(), others.values.end());
}

const Expression* NamedColumns::find(const std::string& name, std::size_t offset) const {
  const std::vector<std::size_t> found = find_name(name, names);
  if (found.empty()) return nullptr;
  if (std::ranges::any_of(found,
                          [&](std::size_t i) { return values[i].sql != values[found[0]].sql; })) {
    throw Refusal{offset,
                  "the column " + in_quotes(name) + " is ambiguous: more than one has that name"};
  }
  return &values[found[0]];
}

void Scope::add_tables(const Scope& other, std::size_t offset) {
  for (std::size_t i = 0; i < other.aliases.size(); ++i) {
    if (!find_name(other.aliases[i], aliases).empty()) {
      throw Refusal{offset, "the name " + in_quotes(other.aliases[i]) +
                                " is in FROM twice; give one an alias"};
    }
    aliases.push_back(other.aliases[i]);
    tables.push_back(other.tables[i]);
  }
}

Expression Scope::column(const Node& column_ref) const {
  const std::size_t offset = offset_of(column_ref);
  if (column_ref["fields"].children.back()["A_Star"]) {
    Expression row = Expression::of_parts("unknown", Expression::kUnknown, star(column_ref).values);
    row.not_for_sqlite = {offset, "a whole row as a value cannot be counted"};
    return row;
  }
  const std::string& name = field_text(column_ref, 0);
  const bool qualified = column_ref["fields"].children.size() > 1;
  const NamedColumns& nearest =
      qualified ? table_named(*this, field_text(column_ref, 1), offset) : unqualified;
  const Expression* found = nearest.find(name, offset);
  for (const Scope* scope = outer; !qualified && found == nullptr && scope != nullptr;
       scope = scope->outer) {
    found = scope->unqualified.find(name, offset);
  }
  if (found == nullptr && !qualified) found = outputs.find(name, offset);
  if (found == nullptr) throw Refusal{offset, unknown_name("column", name, nearest.names)};
  Expression result = *found;
  result.offset = offset;
  return result;
}

const NamedColumns& Scope::star(const Node& column_ref) const {
  if (column_ref["fields"].children.size() == 1) return unqualified;
  return table_named(*this, field_text(column_ref, 1), offset_of(column_ref));
}

}  // namespace hombound::sql
