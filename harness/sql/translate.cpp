// From the parser's nodes to expressions. A node that is not known here is still searched for
// names. It says nothing to a bound, and keeps its query from being counted.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "harness/base/text.hpp"
#include "harness/sql/expression.hpp"
#include "harness/sql/values.hpp"

namespace hombound::sql {
namespace {

constexpr std::string_view kAggregates =
    " array_agg avg bit_and bit_or bool_and bool_or corr count every group_concat json_agg max min "
    "mode percentile_cont percentile_disc stddev stddev_pop stddev_samp string_agg sum total "
    "var_pop var_samp variance ";
// Functions that give one value, and always the same for the same arguments.
constexpr std::string_view kNumberFunctions =
    " abs ceil ceiling char_length cos date_part exp extract floor instr julianday length ln log "
    "log10 mod position pow power round sign sin sqrt strpos tan trunc ";
constexpr std::string_view kTextFunctions =
    " btrim concat concat_ws initcap left lower lpad ltrim md5 replace reverse right rpad rtrim "
    "split_part strftime substr substring to_char trim upper ";
constexpr std::string_view kOtherFunctions = " date date_trunc datetime ifnull iif max min ";

bool is_listed(std::string_view list, const std::string& name) {
  return name.find(' ') == std::string::npos &&
         list.find(" " + name + " ") != std::string_view::npos;
}

std::string last_name(const Node& names) {
  return names.children.empty() ? "" : lower_case(names.children.back()["String"]["sval"].text);
}

class Translator {
 public:
  explicit Translator(const Context& context) : context_(context) {}

  [[nodiscard]] Expression of(const Node& field) const {
    using Handler = Expression (Translator::*)(const Node&) const;
    static const std::map<std::string_view, Handler> handlers = {
        {"A_Const", &Translator::constant}, {"A_Expr", &Translator::operation},
        {"BoolExpr", &Translator::logic},   {"BooleanTest", &Translator::truth_test},
        {"CaseExpr", &Translator::cases},   {"CoalesceExpr", &Translator::coalesce},
        {"FuncCall", &Translator::call},    {"NullTest", &Translator::null_test},
        {"SubLink", &Translator::sub_link}, {"TypeCast", &Translator::type_cast}};
    const Node& node = field.only();
    if (node.name == "ColumnRef") return context_.column(node);
    if (node.name == "SQLValueFunction" && node["op"].text.ends_with("USER"))
      refuse_reserved_word(context_.text, node);
    const auto handler = handlers.find(node.name);
    return handler == handlers.end() ? opaque(node) : (this->*handler->second)(node);
  }

 private:
  using Kind = Expression::Kind;

  [[nodiscard]] std::vector<Expression> all_of(const Node& list) const {
    std::vector<Expression> items;
    for (const Node& item : list.children) items.push_back(of(item));
    return items;
  }

  void collect(const Node& node, std::vector<Expression>& parts) const {
    for (const Node& child : node.children) {
      const std::string& kind = child.only().name;
      const bool named = kind == "ColumnRef" || kind == "FuncCall" || kind == "SubLink";
      named ? parts.push_back(of(child)) : collect(child, parts);
    }
  }

  static Expression opaque(const Node& node, std::span<const Expression> parts) {
    Expression result = Expression::of_parts("unknown", Kind::kUnknown, parts);
    result.offset = offset_of(node);
    result.not_for_sqlite = {result.offset,
                             "this expression cannot be counted, though its query can be bounded"};
    return result;
  }
  [[nodiscard]] Expression opaque(const Node& node) const {
    std::vector<Expression> parts;
    collect(node, parts);
    return opaque(node, parts);
  }

  [[nodiscard]] Expression constant(const Node& node) const {
    const std::size_t offset = offset_of(node);
    if (node["isnull"]) return {.offset = offset};
    if (node["sval"])
      return Expression::of_constant(Kind::kQuoted, node["sval"]["sval"].text, offset);
    if (node["ival"])
      return Expression::of_constant(Kind::kInteger, Number(integer_of(context_.text, node)),
                                     offset);
    if (node["boolval"]) {
      return Expression::of_constant(
          Kind::kInteger, Number(node["boolval"]["boolval"].text == "true" ? 1 : 0), offset);
    }
    if (!node["fval"]) return opaque(node);
    const std::string& digits = node["fval"]["fval"].text;
    const std::optional<Number> number = parse_exact_number(digits);
    if (!number) throw Refusal{offset, "the number " + in_quotes(digits) + " is out of range"};
    return Expression::of_constant(parse_integer(digits) ? Kind::kInteger : Kind::kReal, *number,
                                   offset);
  }

  [[nodiscard]] Expression logic(const Node& node) const {
    const std::vector<Expression> parts = all_of(node["args"]);
    if (node["boolop"].text == "NOT_EXPR") return negation(parts.at(0));
    return node["boolop"].text == "AND_EXPR" ? conjunction(parts) : disjunction(parts);
  }

  [[nodiscard]] Expression null_test(const Node& node) const {
    const Expression test = is_null(of(node["arg"]));
    return node["nulltesttype"].text == "IS_NULL" ? test : negation(test);
  }

  [[nodiscard]] Expression truth_test(const Node& node) const {
    const std::string& type = node["booltesttype"].text;
    Expression operand = of(node["arg"]);
    require_condition(operand);
    if (type.ends_with("FALSE")) operand = negation(operand);
    const bool unknown = type.ends_with("UNKNOWN");
    Expression result = Expression::of_parts(
        "(" + operand.sql + (unknown ? " IS NULL)" : " IS TRUE)"), Kind::kInteger, {operand});
    if (const std::optional<Test>& test = operand.test) {
      const ValueSet passing =
          unknown ? (test->passing | test->failing).complement() : test->passing;
      result.test = {test->column, passing, passing.complement()};
    }
    return type.starts_with("IS_NOT") ? negation(result) : result;
  }

  [[nodiscard]] Expression type_cast(const Node& node) const {
    const Node& type = node["typeName"];
    // A length or a precision changes values.
    if (type["typmods"] || type["arrayBounds"]) return opaque(node);
    return cast(of(node["arg"]), last_name(type["names"]));
  }

  // Gives the alternatives of a CASE or a COALESCE one type.
  static Kind common_kind(std::span<Expression* const> values) {
    const auto typed = std::ranges::find_if(values, [](const Expression* value) {
      return value->kind != Kind::kNull && value->kind != Kind::kQuoted;
    });
    if (typed == values.end()) return Kind::kUnknown;
    Kind kind = (*typed)->kind;
    for (Expression* value : values) {
      unify(**typed, *value);
      if (value->kind == Kind::kReal || value->kind == Kind::kMixed) kind = value->kind;
    }
    return kind;
  }

  static Expression one_of(const std::string& function, std::vector<Expression> parts) {
    std::vector<Expression*> values(parts.size());
    std::ranges::transform(parts, values.begin(), [](Expression& part) { return &part; });
    const Kind kind = common_kind(values);
    return Expression::of_parts(function + "(" + comma_list(parts) + ")", kind, parts);
  }

  [[nodiscard]] Expression coalesce(const Node& node) const {
    std::vector<Expression> parts = all_of(node["args"]);
    return parts.size() == 1 ? parts[0] : one_of("coalesce", std::move(parts));
  }

  [[nodiscard]] Expression cases(const Node& node) const {
    const Expression subject = node["arg"] ? of(node["arg"]) : Expression();
    std::vector<Expression> parts;  // each condition and its value, and the last value
    for (const Node& item : node["args"].children) {
      const Expression when = of(item.only()["expr"]);
      require_condition(parts.emplace_back(node["arg"] ? compare(subject, "=", when) : when));
      parts.push_back(of(item.only()["result"]));
    }
    parts.push_back(node["defresult"] ? of(node["defresult"]) : Expression());
    std::vector<Expression*> values = {&parts.back()};
    for (std::size_t i = 1; i < parts.size(); i += 2) values.push_back(&parts[i]);
    const Kind kind = common_kind(values);
    std::string sql = "(CASE";
    for (std::size_t i = 1; i < parts.size(); i += 2)
      sql += " WHEN " + parts[i - 1].sql + " THEN " + parts[i].sql;
    return Expression::of_parts(sql + " ELSE " + parts.back().sql + " END)", kind, parts);
  }

  [[nodiscard]] Expression between(const Node& node) const {
    const Expression value = of(node["lexpr"]);
    const std::vector<Expression> ends = all_of(node["rexpr"].only()["items"]);
    const auto from_to = [&](std::size_t low, std::size_t high) {
      return conjunction(
          std::array{compare(value, ">=", ends.at(low)), compare(value, "<=", ends.at(high))});
    };
    const std::string& kind = node["kind"].text;
    const Expression inside = kind.ends_with("SYM")
                                  ? disjunction(std::array{from_to(0, 1), from_to(1, 0)})
                                  : from_to(0, 1);
    return kind.starts_with("AEXPR_NOT") ? negation(inside) : inside;
  }

  [[nodiscard]] Expression like(const Node& node, const std::string& name) const {
    const Node& escaped = node["rexpr"]["FuncCall"];
    const bool has_escape =
        last_name(escaped["funcname"]) == "like_escape" && escaped["args"].children.size() == 2;
    std::vector<Expression> parts =
        has_escape
            ? all_of(escaped["args"])
            : std::vector{of(node["rexpr"]), Expression::of_constant(Kind::kQuoted, "\\", 0)};
    parts.insert(parts.begin(), of(node["lexpr"]));
    std::string sql =
        fmt::format(fmt::runtime(name.ends_with('*') ? "(lower({}) LIKE lower({})" : "({} LIKE {}"),
                    parts[0].sql, parts[1].sql);
    sql += parts[2].sql == "''" ? ")" : " ESCAPE " + parts[2].sql + ")";
    const Expression match = Expression::of_parts(sql, Kind::kInteger, parts);
    return name.starts_with('!') ? negation(match) : match;
  }

  [[nodiscard]] Expression not_distinct(const Node& node) const {
    Expression left = of(node["lexpr"]);
    Expression right = of(node["rexpr"]);
    unify(left, right);
    Expression result = Expression::of_parts("(" + left.sql + " IS " + right.sql + ")",
                                             Kind::kInteger, {left, right});
    if (left.column && right.constant) {
      const ValueSet equal = ValueSet::equal_to(*right.constant);
      result.test = {*left.column, equal, equal.complement()};
    }
    return result;
  }

  [[nodiscard]] Expression arithmetic(const Node& node, const std::string& name) const {
    const Expression zero =
        Expression::of_constant(Kind::kInteger, Number(0), offset_of(node["location"]));
    std::array parts = {node["lexpr"] ? of(node["lexpr"]) : zero, of(node["rexpr"])};
    if (name == "||")
      return Expression::of_parts("(" + parts[0].sql + " || " + parts[1].sql + ")", Kind::kText,
                                  parts);
    const auto is_time = [](const Expression& part) { return part.kind == Kind::kTimestamp; };
    if (std::ranges::any_of(parts, is_time)) return opaque(node, parts);
    for (Expression& part : parts) {
      Expression number = zero;
      if (part.kind == Kind::kText)
        throw Refusal{part.offset, "arithmetic takes numbers, not text"};
      unify(part, number);
    }
    if (!node["lexpr"] && name == "+") return parts[1];
    const bool whole = parts[0].kind == Kind::kInteger && parts[1].kind == Kind::kInteger;
    if (whole && parts[0].constant && parts[1].constant && (name == "+" || name == "-")) {
      const Number value = std::get<Number>(*parts[0].constant) +
                           (name == "+" ? 1 : -1) * std::get<Number>(*parts[1].constant);
      if (as_integer(value)) return Expression::of_constant(Kind::kInteger, value, parts[0].offset);
    }
    return Expression::of_parts(fmt::format("({} {} {})", parts[0].sql, name, parts[1].sql),
                                whole ? Kind::kInteger : Kind::kReal, parts);
  }

  [[nodiscard]] Expression operation(const Node& node) const {
    const std::string& kind = node["kind"].text;
    const std::string name = last_name(node["name"]);
    const Node& array = node["rexpr"]["A_ArrayExpr"]["elements"];
    if (kind == "AEXPR_IN" || (array && kind == (name == "="    ? "AEXPR_OP_ANY"
                                                 : name == "<>" ? "AEXPR_OP_ALL"
                                                                : ""))) {
      const Expression found =
          in_list(of(node["lexpr"]), all_of(array ? array : node["rexpr"].only()["items"]));
      return name == "=" ? found : negation(found);
    }
    if (kind.find("BETWEEN") != std::string::npos) return between(node);
    if (kind == "AEXPR_LIKE" || kind == "AEXPR_ILIKE") return like(node, name);
    if (kind == "AEXPR_NOT_DISTINCT") return not_distinct(node);
    if (kind == "AEXPR_DISTINCT") return negation(not_distinct(node));
    if (kind == "AEXPR_NULLIF") return one_of("nullif", {of(node["lexpr"]), of(node["rexpr"])});
    if (kind != "AEXPR_OP" || !node["rexpr"]) return opaque(node);
    if (is_listed(node["lexpr"] ? " + - * / % & | << >> || " : " + - ", name))
      return arithmetic(node, name);
    if (!node["lexpr"] || !is_listed(" = == <> < <= > >= ", name)) return opaque(node);
    return compare(of(node["lexpr"]), name == "==" ? "=" : name, of(node["rexpr"]));
  }

  // The functions that SQLite spells differently.
  static std::optional<Expression> respelled(const std::string& name,
                                             const std::vector<Expression>& arguments) {
    static const std::map<std::string, std::string> formats = {
        {"year", "%Y"},   {"month", "%m"}, {"day", "%d"}, {"hour", "%H"},
        {"minute", "%M"}, {"dow", "%w"},   {"doy", "%j"}};
    if (name == "date" && arguments.size() == 1 && arguments[0].kind == Kind::kTimestamp)
      return cast(arguments[0], name);
    if (name == "ifnull" && arguments.size() == 2) return one_of(name, arguments);
    if ((name != "extract" && name != "date_part") || arguments.size() != 2) return std::nullopt;
    const auto format = formats.find(lower_case(arguments[0].written));
    if (format == formats.end()) return std::nullopt;
    return Expression::of_parts(
        fmt::format("(strftime('{}', {}) + 0)", format->second, arguments[1].sql), Kind::kInteger,
        arguments);
  }

  [[nodiscard]] Expression call(const Node& node) const {
    const std::string name = last_name(node["funcname"]);
    const bool extreme = name == "min" || name == "max";
    const bool aggregate =
        is_listed(kAggregates, name) && !(extreme && node["args"].children.size() > 1);
    if (node["over"] || node["agg_filter"] || node["agg_order"]) {
      Expression result = opaque(node);
      result.aggregate = result.aggregate || !node["over"];
      result.function_of_columns = false;
      return result;
    }
    const std::vector<Expression> arguments = all_of(node["args"]);
    if (const std::optional<Expression> result = respelled(name, arguments)) return *result;
    Kind kind = is_listed(kTextFunctions, name) ? Kind::kText : Kind::kUnknown;
    if (is_listed(kNumberFunctions, name) || is_listed(" avg count sum total ", name))
      kind = Kind::kReal;
    if (extreme && arguments.size() == 1 && !arguments[0].constant) kind = arguments[0].kind;
    const std::string sql = fmt::format("{}({}{})",
                                        name == "btrim"         ? "trim"
                                        : name == "char_length" ? "length"
                                                                : name,
                                        node["agg_distinct"] ? "DISTINCT " : "",
                                        node["agg_star"] ? "*" : comma_list(arguments));
    const bool plain_name =
        name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string::npos;
    Expression result =
        plain_name ? Expression::of_parts(sql, kind, arguments) : opaque(node, arguments);
    result.offset = offset_of(node["location"]);
    result.aggregate = result.aggregate || aggregate;
    const bool known = kind != Kind::kUnknown || is_listed(kOtherFunctions, name);
    if (aggregate || !known) result.function_of_columns = false;
    if (aggregate) result.unknown_call.reset();
    if (!aggregate && !known) {
      result.unknown_call = {
          result.offset,
          "the function " + in_quotes(name) + " is unknown, and might change the number of rows",
          true};
    }
    return result;
  }

  [[nodiscard]] Expression sub_link(const Node& node) const {
    const std::string& type = node["subLinkType"].text;
    std::array parts = {node["testexpr"] ? of(node["testexpr"]) : Expression(),
                        context_.sub_query(node["subselect"].only())};
    const std::string name = node["operName"] ? last_name(node["operName"]) : "=";
    Expression result;
    if (type == "EXISTS_SUBLINK") {
      result = Expression::of_parts("(EXISTS " + parts[1].sql + ")", Kind::kInteger, parts);
    } else if (type == "EXPR_SUBLINK") {
      result = Expression::of_parts(parts[1].sql, parts[1].kind, parts);
    } else if ((type == "ANY_SUBLINK" && name == "=") || (type == "ALL_SUBLINK" && name == "<>")) {
      unify(parts[0], parts[1]);
      result = Expression::of_parts(
          "(" + parts[0].sql + (name == "=" ? " IN " : " NOT IN ") + parts[1].sql + ")",
          Kind::kInteger, parts);
    } else {
      result = opaque(node, parts);
    }
    result.offset = offset_of(node);
    result.function_of_columns = false;
    return result;
  }

  const Context& context_;
};

}  // namespace

Expression translate(const Node& field, const Context& context) {
  return Translator(context).of(field);
}

}  // namespace hombound::sql
