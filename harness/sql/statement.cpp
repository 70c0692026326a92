// Resolves the outputs, the grouping and the limit. Whatever could add rows must be understood
// here, or is refused. Whatever can only remove rows may be left out of the resolved query.
#include "harness/sql/statement.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "harness/sql/from_clause.hpp"

namespace hombound::sql {
namespace {

bool counts_distinct(const Node& target) {
  return !!target.only()["val"]["FuncCall"]["agg_distinct"];
}

struct Select {
  Expression from_where;
  NamedColumns outputs = {};
  std::vector<Expression> group_by = {};
  std::vector<Expression> distinct_on = {};
  bool distinct = false;
  bool aggregates = false;
  Expression having = {};
  Expression order_by = {""};
  Expression limit = {""};

  [[nodiscard]] bool one_row() const { return aggregates && group_by.empty(); }
};

class Resolver {
 public:
  Resolver(const std::string& text, const Schema& schema,
           const std::vector<std::string>& other_tables)
      : text_(text),
        schema_(schema),
        from_(text, schema, other_tables, std::bind_front(&Resolver::expression, this), out_) {}

  Statement run(const Node& root) && {
    const Node& node = without_counting_wrapper(root);
    const Select select = read_select(node, nullptr);
    if (select.one_row() && &node != &root)
      refuse_construct(node, "a sub-query in FROM with an aggregate");
    if (select.one_row() && std::ranges::any_of(node["targetList"].children, counts_distinct)) {
      out_.notes.emplace_back(
          "the size is the rows aggregated; SELECT DISTINCT has that of the values");
    }
    if (!select.one_row()) set_groups_and_limit(node, select);
    const Expression counted =
        select.one_row()
            ? Expression::of_parts("SELECT 1" + select.from_where.sql, {}, {select.from_where})
            : whole_sql(select, select.distinct);
    out_.count_sql = "SELECT count(*) FROM (" + counted.sql + ")";
    out_.not_for_sqlite = counted.not_for_sqlite;
    try {
      require_valid(out_.query, schema_);
    } catch (const std::length_error& error) {
      throw Refusal{offset_of(node["fromClause"]), error.what()};
    }
    return std::move(out_);
  }

 private:
  // SELECT COUNT(*) FROM (a query) has the size of that query.
  static const Node& without_counting_wrapper(const Node& select) {
    const Node& inner = select["fromClause"].only()["RangeSubselect"];
    const auto counts = [](const Node& target) {
      return !!target.only()["val"]["FuncCall"]["agg_star"] &&
             !target.only()["val"]["FuncCall"]["over"];
    };
    const auto harmless = [](const Node& field) {
      return field.name == "targetList" || field.name == "fromClause" ||
             field.name == "limitOption" || field.name == "op";
    };
    const bool wraps = inner && select["fromClause"].children.size() == 1 &&
                       select["targetList"].children.size() == 1 &&
                       counts(select["targetList"].only()) &&
                       std::ranges::all_of(select.children, harmless);
    return wraps ? inner["subquery"].only() : select;
  }

  Expression expression(const Node& field, const Scope& scope) {
    return translate(field, {text_, [&](const Node& name) { return scope.column(name); },
                             [&](const Node& select) { return sub_query(select, scope); }});
  }

  Expression sub_query(const Node& node, const Scope& outer) {
    const std::size_t depth = from_.depth++;
    Expression result{"unknown", Expression::kUnknown};
    try {
      const Select select = read_select(node, &outer);
      result = whole_sql(select, true);
      result.sql = "(" + result.sql + ")";
      if (!select.outputs.values.empty()) result.kind = select.outputs.values[0].kind;
      if (result.kind == Expression::kQuoted) result.kind = Expression::kText;
    } catch (const Refusal& refusal) {
      if (!refusal.valid_sql) throw;
      result.not_for_sqlite = {refusal.offset,
                               "this sub-query cannot be counted, though its query can be bounded"};
    }
    from_.depth = depth;
    result.aggregate = false;
    result.unknown_call.reset();
    return result;
  }

  // A row such as (a, b) is taken apart.
  void add_values(const Node& field, const Scope& scope, std::vector<Expression>& values) {
    if (field["GroupingSet"]) refuse_construct(field, "ROLLUP, CUBE and GROUPING SETS");
    if (field["A_Indirection"]) refuse_construct(field, "a part of a row or an array");
    const Node& name = field["ColumnRef"];
    if (name && name["fields"].children.back()["A_Star"]) {
      std::ranges::copy(scope.star(name).values, std::back_inserter(values));
    } else if (field["RowExpr"]) {
      for (const Node& part : field["RowExpr"]["args"].children) add_values(part, scope, values);
    } else if (values.emplace_back(expression(field, scope)).unknown_call) {
      throw Refusal(*values.back().unknown_call);
    }
  }

  // `by_position` has the values of each output, which GROUP BY 2 or ORDER BY 2 may name.
  using Positions = std::vector<std::vector<Expression>>;
  NamedColumns read_outputs(const Node& node, const Scope& scope, Positions& by_position) {
    NamedColumns outputs;
    for (const Node& item : node["targetList"].children) {
      const Node& target = item.only();
      std::vector<Expression> values;
      add_values(target["val"], scope, values);
      const bool row = !!target["val"]["RowExpr"];
      if (row) by_position.push_back(values);
      const Node& fields = target["val"]["ColumnRef"]["fields"];
      const std::string& name = target["name"] || !fields
                                    ? target["name"].text
                                    : fields.children.back()["String"]["sval"].text;
      for (const Expression& value : values) {
        if (!row) by_position.push_back({value});
        outputs.add(row ? "" : name, value);
      }
    }
    return outputs;
  }

  // In ORDER BY and DISTINCT ON, an output's name hides a table's column. In GROUP BY it does not.
  void add_keys(const Node& field, const Scope& scope, const Positions& by_position,
                bool outputs_first, std::vector<Expression>& keys) {
    const std::vector<Node>& names = field["ColumnRef"]["fields"].children;
    const Expression* output =
        outputs_first && names.size() == 1 && names[0]["String"]
            ? scope.outputs.find(names[0]["String"]["sval"].text, offset_of(field))
            : nullptr;
    if (output != nullptr) return keys.push_back(*output);
    if (!field["A_Const"]["ival"]) return add_values(field, scope, keys);
    const long long position = integer_of(text_, field.only());
    if (position < 1 || position > std::ssize(by_position))
      throw Refusal{offset_of(field), fmt::format("there is no output number {}", position)};
    std::ranges::copy(by_position[position - 1], std::back_inserter(keys));
  }

  // SQLite would take a constant for a position.
  static Expression key_list(const char* clause, std::vector<Expression> keys) {
    for (Expression& key : keys) key.sql = key.constant ? "NULL" : key.sql;
    return Expression::of_parts(keys.empty() ? "" : clause + comma_list(keys), {}, keys);
  }

  Expression read_order(const Node& node, const Scope& scope, const Positions& by_position) {
    std::vector<Expression> all;
    for (const Node& item : node["sortClause"].children) {
      std::vector<Expression> keys;
      add_keys(item.only()["node"], scope, by_position, true, keys);
      const bool down = item.only()["sortby_dir"].text == "SORTBY_DESC";
      const std::string& nulls = item.only()["sortby_nulls"].text;
      const bool nulls_first = nulls.ends_with("DEFAULT") ? down : nulls.ends_with("FIRST");
      for (Expression& key : keys) {
        key.sql += fmt::format("{} NULLS {}", down ? " DESC" : "", nulls_first ? "FIRST" : "LAST");
        all.push_back(std::move(key));
      }
    }
    return key_list(" ORDER BY ", std::move(all));
  }

  Expression read_limit(const Node& node) {
    if (!node["limitCount"] && !node["limitOffset"]) return {""};
    std::array<Expression, 2> parts;
    for (std::size_t i = 0; i < parts.size(); ++i) {
      if (const Node& field = node[i == 0 ? "limitCount" : "limitOffset"])
        parts[i] = cast(expression(field, {}), "int8");
    }
    Expression limit = Expression::of_parts(
        fmt::format(" LIMIT coalesce({}, -1) OFFSET coalesce({}, 0)", parts[0].sql, parts[1].sql),
        {}, parts);
    if (node["limitOption"].text.ends_with("TIES")) {
      limit.not_for_sqlite = {parts[0].offset, "WITH TIES cannot be counted"};
    } else {
      limit.constant = parts[0].constant;
    }
    return limit;
  }

  Select read_select(const Node& node, const Scope* outer) {
    FromItem from = from_.read(node, outer);
    Scope& scope = from.scope;
    Positions by_position;
    Select select{from.sql, read_outputs(node, scope, by_position)};
    scope.outputs = select.outputs;
    for (const Node& key : node["groupClause"].children)
      add_keys(key, scope, by_position, false, select.group_by);
    if (node["groupClause"] && select.group_by.empty())
      refuse_construct(node["groupClause"], "grouping by nothing");
    for (const Node& key : node["distinctClause"].children) {
      select.distinct = key.children.empty();
      if (!select.distinct) add_keys(key, scope, by_position, true, select.distinct_on);
    }
    if (!select.distinct_on.empty() && (outer != nullptr || node["groupClause"])) {
      refuse_construct(node["distinctClause"], "DISTINCT ON with GROUP BY");
    }
    if (node["havingClause"]) select.having = expression(node["havingClause"], scope);
    select.having.sql = node["havingClause"] ? " HAVING " + select.having.sql : "";
    select.order_by = read_order(node, scope, by_position);
    select.limit = read_limit(node);
    select.aggregates = node["havingClause"] || select.order_by.aggregate ||
                        std::ranges::any_of(select.outputs.values, &Expression::aggregate);
    return select;
  }

  // Without its outputs, the query has as many rows, and SQLite has less to understand.
  [[nodiscard]] Expression whole_sql(const Select& select, bool with_outputs) const {
    const std::vector<Expression>& values = select.outputs.values;
    const Expression outputs = with_outputs && !values.empty()
                                   ? Expression::of_parts(comma_list(values), {}, values)
                                   : Expression{"1"};
    const Expression groups =
        key_list(" GROUP BY ", select.group_by.empty() ? select.distinct_on : select.group_by);
    const Expression order = from_.depth > 0 ? select.order_by : Expression{""};
    return Expression::of_parts(
        (select.distinct ? "SELECT DISTINCT " : "SELECT ") + outputs.sql + select.from_where.sql +
            groups.sql + select.having.sql + order.sql + select.limit.sql,
        Expression::kUnknown,
        {outputs, select.from_where, groups, select.having, order, select.limit});
  }

  void set_groups_and_limit(const Node& node, const Select& select) {
    const auto group_by = [&](const std::vector<Expression>& keys) {
      const Expression all = Expression::of_parts("", {}, keys);
      if (all.function_of_columns) out_.query.groups = all.columns;
      out_.only_joins = false;
    };
    if (!select.group_by.empty()) group_by(select.group_by);
    if (!select.distinct_on.empty()) group_by(select.distinct_on);
    if (select.distinct) group_by(select.outputs.values);
    if (node["havingClause"])
      out_.conjuncts.push_back(
          {"", 0, false, "HAVING " + condition_text(text_, node["havingClause"])});
    if (!select.limit.sql.empty()) out_.only_joins = false;
    if (select.limit.constant && std::get<Number>(*select.limit.constant) >= 0) {
      out_.query.limit = static_cast<std::uint64_t>(std::get<Number>(*select.limit.constant));
    }
  }

  const std::string& text_;
  const Schema& schema_;
  Statement out_;
  FromReader from_;
};

}  // namespace

bool Statement::plain_join() const {
  return only_joins && query.outer_joins.empty() &&
         std::ranges::all_of(conjuncts,
                             [](const Conjunct& conjunct) { return conjunct.ignored.empty(); });
}

Statement Statement::sub_join(Sources sources) const {
  Statement part{.query = sql::sub_join(query, sources), .tables = tables, .compared = compared};
  std::vector<std::size_t> numbers;
  std::vector<std::string> from;
  for (std::size_t source = 0; source < query.sources.size(); ++source) {
    if ((sources & only_source(source)) == 0) continue;
    numbers.push_back(source);
    from.push_back(fmt::format("t{} AS s{}", query.sources[source].table, source));
  }
  std::vector<std::string> where = {"1"};
  for (const auto [left, right] : part.query.where.equalities) {
    where.push_back(column_sql({numbers[left.source], left.column}) + " = " +
                    column_sql({numbers[right.source], right.column}));
  }
  for (const Conjunct& conjunct : conjuncts) {
    if (!conjunct.for_all_rows || (conjunct.sources & ~sources) != 0) continue;
    where.push_back(part.conjuncts.emplace_back(conjunct).sql);
    if (!part.not_for_sqlite) part.not_for_sqlite = conjunct.not_for_sqlite;
  }
  part.count_sql = fmt::format("SELECT count(*) FROM {} WHERE {}", fmt::join(from, ", "),
                               fmt::join(where, " AND "));
  return part;
}

Statement resolve(const std::string& text, const Schema& schema,
                  const std::vector<std::string>& other_tables) {
  return Resolver(text, schema, other_tables).run(parse_select(text));
}

}  // namespace hombound::sql
