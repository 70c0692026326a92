// The tables and columns that names can stand for at one place in a query.
#pragma once

#include "harness/sql/expression.hpp"

namespace hombound::sql {

// Whatever their case, and with the parser's cutting of long names.
bool same_name(std::string_view written, std::string_view name);
// The places of the names that match. One with the same case hides the others.
std::vector<std::size_t> find_name(std::string_view written, const std::vector<std::string>& names);

struct NamedColumns {
  void add(std::string name, Expression value);
  void append(const NamedColumns& others);
  // Null if there is none. Throws Refusal if there are several.
  [[nodiscard]] const Expression* find(const std::string& name, std::size_t offset) const;

  std::vector<std::string> names;
  std::vector<Expression> values;
};

struct Scope {
  // Throws Refusal if an alias is in both.
  void add_tables(const Scope& other, std::size_t offset);
  // Throws Refusal, with the nearest name.
  [[nodiscard]] Expression column(const Node& column_ref) const;
  // For * and alias.*
  [[nodiscard]] const NamedColumns& star(const Node& column_ref) const;

  std::vector<std::string> aliases;
  std::vector<NamedColumns> tables;  // by alias
  NamedColumns unqualified;          // a column of USING is there once
  NamedColumns outputs;              // of the SELECT list, for a name that no table has
  const Scope* outer = nullptr;      // around a sub-query
};

}  // namespace hombound::sql
