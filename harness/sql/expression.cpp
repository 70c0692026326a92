// Types, constants and three-valued logic.
#include "harness/sql/expression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "harness/base/text.hpp"
#include "harness/sql/values.hpp"

namespace hombound::sql {
namespace {

using Kind = Expression::Kind;

std::string text_literal(std::string_view text) {
  std::string literal = "'";
  for (const char c : text) literal.append(c == '\'' ? 2 : 1, c);
  return literal + "'";
}

// SQLite may read a decimal as the double next to ours, so a real is spelled as a whole number
// that is multiplied or divided by powers of two.
std::string real_literal(double value) {
  constexpr int kDigits = std::numeric_limits<double>::digits;
  constexpr int kLongestShift = 62;
  if (std::isinf(value)) return value > 0 ? "9e999" : "(-9e999)";
  int exponent = 0;
  const double fraction = std::frexp(value, &exponent);
  std::string text =
      fmt::format("({} * 1.0", static_cast<std::int64_t>(std::ldexp(fraction, kDigits)));
  exponent -= kDigits;
  for (int left = std::abs(exponent); left > 0; left -= kLongestShift) {
    text += fmt::format(" {} {}", exponent < 0 ? '/' : '*',
                        std::int64_t{1} << std::min(left, kLongestShift));
  }
  return text + ")";
}

std::string_view kind_name(const Expression& expression) {
  if (expression.number()) return "a number";
  if (expression.kind == Kind::kMixed) return "a column of both numbers and text";
  return expression.kind == Kind::kTimestamp ? "a timestamp" : "text";
}

Expression number_from(const Expression& quoted) {
  const std::optional<Number> number = parse_exact_number(quoted.written);
  if (!number) throw Refusal{quoted.offset, in_quotes(quoted.written) + " is not a number"};
  return Expression::of_constant(parse_integer(quoted.written) ? Kind::kInteger : Kind::kReal,
                                 *number, quoted.offset);
}

Expression timestamp_from(const Expression& quoted) {
  const std::optional<std::int64_t> time = parse_timestamp(quoted.written);
  if (!time) {
    throw Refusal{quoted.offset,
                  in_quotes(quoted.written) + " is not a timestamp such as '2014-09-11 08:55:52'"};
  }
  Expression result =
      Expression::of_constant(Kind::kTimestamp, static_cast<Number>(*time), quoted.offset);
  result.written = quoted.written;
  return result;
}

void adapt(Expression& constant, const Expression& other) {
  if (!constant.constant) return;
  if (constant.kind == Kind::kTimestamp &&
      (other.kind == Kind::kText || other.kind == Kind::kMixed)) {
    // SQLite files keep their times as text.
    constant = Expression::of_constant(Kind::kQuoted, constant.written, constant.offset);
  } else if (constant.kind == Kind::kQuoted && other.number()) {
    constant = number_from(constant);
  } else if (constant.kind == Kind::kQuoted && other.kind == Kind::kTimestamp) {
    constant = timestamp_from(constant);
  } else if (constant.kind == Kind::kQuoted && other.kind == Kind::kMixed &&
             parse_real(constant.written)) {
    throw Refusal{constant.offset,
                  "the column has both numbers and text, so a number in quotes could mean either"};
  }
}

// The values that stand in this comparison with the constant.
ValueSet compared_with(std::string_view comparison, const Value& constant) {
  if (comparison == "=") return ValueSet::equal_to(constant);
  if (comparison == "<>")
    return ValueSet::below(constant, false) | ValueSet::above(constant, false);
  const bool or_equal = comparison.ends_with('=');
  return comparison.starts_with('<') ? ValueSet::below(constant, or_equal)
                                     : ValueSet::above(constant, or_equal);
}

Test test_against(ColumnRef column, std::string_view comparison, const Expression& constant) {
  if (constant.null_constant()) return {column};
  const ValueSet passing = compared_with(comparison, *constant.constant);
  return {column, passing, passing.complement() & ValueSet::not_null()};
}

Expression joined_by(const char* word, std::span<const Expression> conditions, bool all) {
  std::string sql;
  std::vector<ValueSet> passing;
  std::vector<ValueSet> failing;
  for (const Expression& condition : conditions) {
    require_condition(condition);
    sql += (sql.empty() ? "(" : word) + condition.sql;
    if (!condition.test || !conditions[0].test ||
        condition.test->column != conditions[0].test->column)
      continue;
    passing.push_back(condition.test->passing);
    failing.push_back(condition.test->failing);
  }
  Expression result = Expression::of_parts(sql + ")", Kind::kInteger, conditions);
  if (passing.size() < conditions.size()) return result;
  result.test = {conditions[0].test->column,
                 all ? ValueSet::all_of(passing) : ValueSet::any_of(passing),
                 all ? ValueSet::any_of(failing) : ValueSet::all_of(failing)};
  return result;
}

Expression unsupported_cast(const Expression& operand, const std::string& type) {
  Expression result = Expression::of_parts(operand.sql + " ", Kind::kUnknown, {operand});
  result.not_for_sqlite = {operand.offset,
                           "this cast to " + in_quotes(type) + " cannot be counted"};
  return result;
}

Expression cast_to_time(Expression operand, const std::string& type) {
  if (operand.constant && (operand.kind == Kind::kQuoted || operand.kind == Kind::kText)) {
    operand = timestamp_from(operand);
  }
  if (operand.kind == Kind::kText) {
    const char* sql = type == "date" ? "datetime(date({}))" : "datetime({})";
    return Expression::of_parts(fmt::format(fmt::runtime(sql), operand.sql), Kind::kTimestamp,
                                {operand});
  }
  if (operand.kind != Kind::kTimestamp) return unsupported_cast(operand, type);
  if (type != "date") return operand;
  if (!operand.constant) {
    return Expression::of_parts("(substr(" + operand.sql + ", 1, 10) || ' 00:00:00')",
                                Kind::kTimestamp, {operand});
  }
  operand.written = operand.sql.substr(1, std::string_view("2014-09-11").size());
  return timestamp_from(operand);
}

Expression cast_to_number(Expression operand, const std::string& type, bool whole) {
  if (operand.constant && (operand.kind == Kind::kQuoted || operand.kind == Kind::kText)) {
    operand = number_from(operand);
  }
  if (operand.kind == Kind::kText && !operand.constant) {
    return Expression::of_parts("CAST(" + operand.sql + (whole ? " AS INTEGER)" : " AS REAL)"),
                                whole ? Kind::kInteger : Kind::kReal, {operand});
  }
  if (!operand.number()) return unsupported_cast(operand, type);
  if (whole == (operand.kind == Kind::kInteger)) return operand;
  if (operand.constant && !whole) {
    // A numeric keeps every digit of an integer.
    const Number exact = std::get<Number>(*operand.constant);
    const Number nearest = static_cast<double>(exact);
    return type == "numeric" && nearest != exact
               ? operand
               : Expression::of_constant(Kind::kReal, nearest, operand.offset);
  }
  // PostgreSQL rounds a fraction and SQLite drops it, so a bound relies on neither.
  if (operand.constant && as_integer(std::get<Number>(*operand.constant))) {
    return Expression::of_constant(Kind::kInteger, *operand.constant, operand.offset);
  }
  return Expression::of_parts(
      whole ? "CAST(round(" + operand.sql + ") AS INTEGER)" : "(" + operand.sql + " * 1.0)",
      whole ? Kind::kInteger : Kind::kReal, {operand});
}

}  // namespace

Expression Expression::of_constant(Kind kind, const Value& value, std::size_t offset) {
  Expression result{.kind = kind, .offset = offset, .constant = value};
  if (const std::string* text = std::get_if<std::string>(&value)) {
    result.sql = text_literal(result.written = *text);
  } else if (kind == kReal) {
    result.sql = real_literal(static_cast<double>(std::get<Number>(value)));
  } else {
    const auto whole = static_cast<std::int64_t>(std::get<Number>(value));
    result.sql =
        kind == kTimestamp ? text_literal(timestamp_text(whole)) : fmt::format("({})", whole);
  }
  return result;
}

Expression Expression::of_parts(std::string sql, Kind kind, std::span<const Expression> parts) {
  Expression result{std::move(sql), kind, parts.empty() ? 0 : parts[0].offset};
  for (const Expression& part : parts) {
    result.columns.insert(result.columns.end(), part.columns.begin(), part.columns.end());
    result.aggregate = result.aggregate || part.aggregate;
    result.function_of_columns = result.function_of_columns && part.function_of_columns;
    if (!result.unknown_call) result.unknown_call = part.unknown_call;
    if (!result.not_for_sqlite) result.not_for_sqlite = part.not_for_sqlite;
  }
  // BETWEEN and its like name an operand twice, which nesting would turn into an explosion.
  if (result.sql.size() > 64 * kMaxQueryBytes)
    throw Refusal{result.offset, "the expression is too large"};
  std::ranges::sort(result.columns);
  result.columns.erase(std::unique(result.columns.begin(), result.columns.end()),
                       result.columns.end());
  return result;
}

std::string comma_list(std::span<const Expression> parts) {
  std::string text;
  for (const Expression& part : parts) text += (text.empty() ? "" : ", ") + part.sql;
  return text;
}

void unify(Expression& left, Expression& right) {
  adapt(left, right);
  adapt(right, left);
  const auto fits_all = [](const Expression& side) {
    return side.kind == Kind::kNull || side.kind == Kind::kUnknown || side.kind == Kind::kQuoted;
  };
  const auto numeric = [](const Expression& side) {
    return side.number() || side.kind == Kind::kMixed;
  };
  if (left.kind == right.kind || fits_all(left) || fits_all(right) ||
      (numeric(left) && numeric(right)))
    return;
  const bool quotes_help =
      (left.kind == Kind::kText && right.constant) || (right.kind == Kind::kText && left.constant);
  throw Refusal{left.offset,
                fmt::format("cannot compare {} with {}{}", kind_name(left), kind_name(right),
                            quotes_help ? "; put the constant in quotes to compare as text" : "")};
}

Expression compare(Expression left, std::string_view comparison, Expression right) {
  unify(left, right);
  if (left.constant && right.constant) {
    const bool holds = (compared_with(comparison, *right.constant) &
                        ValueSet::equal_to(*left.constant)) != ValueSet();
    return Expression::of_constant(Kind::kInteger, Number(holds ? 1 : 0), left.offset);
  }
  Expression result = Expression::of_parts(
      fmt::format("({} {} {})", left.sql, comparison, right.sql), Kind::kInteger, {left, right});
  if (left.column && right.column) {
    if (comparison == "=") result.equality = {*left.column, *right.column};
  } else if (left.column && (right.constant || right.null_constant())) {
    result.test = test_against(*left.column, comparison, right);
  } else if (right.column && (left.constant || left.null_constant())) {
    std::string mirrored(comparison);
    if (mirrored != "=" && mirrored != "<>") mirrored[0] = mirrored[0] == '<' ? '>' : '<';
    result.test = test_against(*right.column, mirrored, left);
  }
  return result;
}

Expression in_list(Expression left, std::vector<Expression> items) {
  std::vector<ValueSet> values;
  bool has_null = false;
  for (Expression& item : items) {
    unify(left, item);
    has_null = has_null || item.null_constant();
    if (item.null_constant()) values.emplace_back();
    if (item.constant) values.push_back(ValueSet::equal_to(*item.constant));
  }
  const bool all_constant = values.size() == items.size();
  std::string sql = fmt::format("({} IN ({}))", left.sql, comma_list(items));
  items.insert(items.begin(), left);
  Expression result = Expression::of_parts(std::move(sql), Kind::kInteger, items);
  if (!left.column || !all_constant) return result;
  const ValueSet passing = ValueSet::any_of(values);
  result.test = {*left.column, passing,
                 has_null ? ValueSet() : passing.complement() & ValueSet::not_null()};
  return result;
}

Expression is_null(const Expression& operand) {
  Expression result =
      Expression::of_parts("(" + operand.sql + " IS NULL)", Kind::kInteger, {operand});
  if (operand.column) result.test = {*operand.column, ValueSet::null(), ValueSet::not_null()};
  return result;
}

Expression negation(const Expression& condition) {
  require_condition(condition);
  Expression result =
      Expression::of_parts("(NOT " + condition.sql + ")", Kind::kInteger, {condition});
  if (condition.test)
    result.test = {condition.test->column, condition.test->failing, condition.test->passing};
  return result;
}

Expression conjunction(std::span<const Expression> conditions) {
  return joined_by(" AND ", conditions, true);
}

Expression disjunction(std::span<const Expression> conditions) {
  return joined_by(" OR ", conditions, false);
}

Expression cast(Expression operand, const std::string& type) {
  const auto is_any = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::count(names, type) > 0;
  };
  if (operand.kind == Kind::kNull) return operand;
  if (is_any({"timestamp", "timestamptz", "datetime", "date"}))
    return cast_to_time(std::move(operand), type);
  if (is_any({"int2", "int4", "int8"})) return cast_to_number(std::move(operand), type, true);
  if (is_any({"float4", "float8", "double", "numeric"}))
    return cast_to_number(std::move(operand), type, false);
  if (!is_any({"text", "varchar"}) || operand.kind == Kind::kReal)
    return unsupported_cast(operand, type);
  if (operand.kind != Kind::kText && operand.kind != Kind::kQuoted) {
    return Expression::of_parts("(" + operand.sql + " || '')", Kind::kText, {operand});
  }
  operand.kind = Kind::kText;
  return operand;
}

void require_condition(const Expression& expression) {
  if (expression.kind == Kind::kText || expression.kind == Kind::kQuoted ||
      expression.kind == Kind::kTimestamp) {
    throw Refusal{expression.offset,
                  fmt::format("expected a condition, not {}", kind_name(expression))};
  }
}

}  // namespace hombound::sql
