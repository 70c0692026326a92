// An expression with its names resolved: what it means for a bound, and how SQLite is to compute
// it.
//
// SQLite gets table i as ti, with columns c0, c1 and so on that have no declared type, so that it
// converts nothing. Source i is si there, and a timestamp is its timestamp_text().
#pragma once

#include <functional>

#include "harness/sql/syntax.hpp"
#include "hombound/table_query.hpp"

namespace hombound::sql {

// A condition on one column. On other values than these it is NULL.
struct Test {
  ColumnRef column;
  ValueSet passing;
  ValueSet failing;
};

struct Expression {
  enum Kind : std::uint8_t {
    kNull,
    kInteger,  // truth values too
    kReal,
    kTimestamp,
    kText,
    kQuoted,  // a constant in quotes, which takes the type of what it is compared with
    kMixed,   // a column of both numbers and text
    kUnknown,
  };

  static Expression of_constant(Kind kind, const Value& value, std::size_t offset);
  // `sql` is made of the parts' texts, and the rest is inherited from them.
  static Expression of_parts(std::string sql, Kind kind, std::span<const Expression> parts);
  static Expression of_parts(std::string sql, Kind kind, std::initializer_list<Expression> parts) {
    return of_parts(std::move(sql), kind, std::span(parts));
  }

  [[nodiscard]] bool number() const { return kind == kInteger || kind == kReal; }
  [[nodiscard]] bool null_constant() const { return sql == "NULL"; }

  std::string sql = "NULL";
  Kind kind = kNull;
  std::size_t offset = 0;
  std::vector<ColumnRef> columns = {};  // those that it reads, with those of its sub-queries
  bool aggregate = false;
  bool function_of_columns = true;  // of one row's alone, so that they determine it
  // A call of a function that may be an aggregate, or may return several rows.
  std::optional<Refusal> unknown_call = {};
  std::optional<Refusal> not_for_sqlite = {};

  // At most one of these says more.
  std::optional<ColumnRef> column = {};
  std::optional<Value> constant = {};
  std::optional<Test> test = {};
  std::optional<Equality> equality = {};
  std::string written = {};  // a constant in quotes, before any cast
};

std::string comma_list(std::span<const Expression> parts);

// Gives a constant the other's type. Throws Refusal if the two cannot be compared.
void unify(Expression& left, Expression& right);
// `comparison` is one of = <> < <= > >=.
Expression compare(Expression left, std::string_view comparison, Expression right);
Expression in_list(Expression left, std::vector<Expression> items);
Expression is_null(const Expression& operand);
Expression negation(const Expression& condition);
Expression conjunction(std::span<const Expression> conditions);
Expression disjunction(std::span<const Expression> conditions);
// `type` is PostgreSQL's own name for it, such as int8.
Expression cast(Expression operand, const std::string& type);
// Throws Refusal if it is no truth value.
void require_condition(const Expression& expression);

// What the names in an expression stand for.
struct Context {
  std::string_view text;
  std::function<Expression(const Node& column_ref)> column;
  // Its kind is that of its first column.
  std::function<Expression(const Node& select)> sub_query;
};

// `field` holds one node. Throws Refusal.
Expression translate(const Node& field, const Context& context);

}  // namespace hombound::sql
