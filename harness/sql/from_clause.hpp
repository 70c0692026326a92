// Resolves FROM and WHERE: a statement's sources, its outer joins and where each condition holds.
#pragma once

#include <array>
#include <map>

#include "harness/sql/scope.hpp"
#include "harness/sql/statement.hpp"

namespace hombound::sql {

// Conditions that hold for all the rows of a part of FROM.
struct Pending {
  void take(Pending other) {
    std::ranges::move(other.conditions.equalities, std::back_inserter(conditions.equalities));
    std::ranges::move(other.conditions.filters, std::back_inserter(conditions.filters));
    std::ranges::move(other.conjuncts, std::back_inserter(conjuncts));
  }

  Conditions conditions;
  std::vector<std::pair<std::size_t, const Node*>> conjuncts;  // places in the statement's
};

struct FromItem {
  Scope scope;
  Expression sql;
  Sources sources = 0;
  bool join = false;
  Pending pending = {};
};

// Everything throws Refusal.
class FromReader {
 public:
  using Translate = std::function<Expression(const Node& field, const Scope& scope)>;

  FromReader(const std::string& text, const Schema& schema,
             const std::vector<std::string>& other_tables, Translate translate, Statement& out)
      : text_(text),
        schema_(schema),
        other_tables_(other_tables),
        translate_(std::move(translate)),
        out_(out) {}

  // Of a SelectStmt.
  FromItem read(const Node& node, const Scope* outer);

  std::size_t depth = 0;  // of sub-queries, which add nothing to the resolved query

 private:
  FromItem read_item(const Node& field, const Scope* outer);
  FromItem read_table(const Node& node, const Scope* outer);
  // Without a node, it is the join of a comma.
  FromItem join(const Node& node, std::array<FromItem, 2> sides, std::size_t offset);
  // The columns of USING come first, and once. Returns their equalities.
  std::vector<Expression> merge_columns(const Node& node, std::array<FromItem, 2>& sides,
                                        FromItem& item, Pending& on);
  void add_conjuncts(const Node& field, FromItem& item, Pending& pending,
                     std::vector<Expression>& all);
  // Returns the condition.
  Expression add_conjunct(Expression condition, const Node* node, FromItem& item, Pending& pending);
  [[nodiscard]] std::string text_of(const Node* condition) const;

  const std::string& text_;
  const Schema& schema_;
  const std::vector<std::string>& other_tables_;
  Translate translate_;
  Statement& out_;
  std::map<std::size_t, std::size_t> table_of_source_;
};

// As SQLite knows it.
std::string column_sql(ColumnRef column);

}  // namespace hombound::sql
