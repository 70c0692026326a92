// Resolves FROM, the conditions and the grouping. Whatever could add rows must be understood here,
// or is refused. Whatever can only remove rows may be left out of the resolved query.
#include "harness/sql/statement.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <bit>
#include <map>

#include "harness/base/text.hpp"
#include "harness/sql/scope.hpp"
#include "harness/sql/values.hpp"

namespace hombound::sql {
namespace {

// Of the query and its sub-queries together. Those of sub-queries are numbered from kMaxVariables.
constexpr std::size_t kMaxSourcesInAll = 256;

Expression::Kind kind_of(Type type) {
  constexpr std::array kKinds = {Expression::kNull,      Expression::kInteger, Expression::kReal,
                                 Expression::kTimestamp, Expression::kText,    Expression::kMixed};
  return kKinds.at(static_cast<std::size_t>(type));
}

std::string column_sql(ColumnRef column) {
  return fmt::format("s{}.c{}", column.source, column.column);
}

[[noreturn]] void refuse_construct(const Node& node, const std::string& what) {
  throw Refusal{offset_of(node), what + " cannot be bounded", true};
}

bool counts_distinct(const Node& target) {
  return !!target.only()["val"]["FuncCall"]["agg_distinct"];
}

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
      : text_(text), schema_(schema), other_tables_(other_tables) {}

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
    const std::size_t depth = depth_++;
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
    depth_ = depth;
    result.aggregate = false;
    result.unknown_call.reset();
    return result;
  }

  FromItem read_table(const Node& node, const Scope* outer) {
    std::vector<std::string> names;
    for (const TableSchema& table : schema_) names.push_back(table.name);
    const std::string& name = node["relname"].text;
    const std::vector<std::size_t> found = find_name(name, names);
    names.insert(names.end(), other_tables_.begin(), other_tables_.end());
    if (found.empty()) throw Refusal{offset_of(node), unknown_name("table", name, names)};
    if (found.size() > 1)
      throw Refusal{offset_of(node), "several tables are named " + in_quotes(name)};
    if (out_.query.sources.size() == kMaxVariables || table_of_source_.size() == kMaxSourcesInAll) {
      throw Refusal{offset_of(node),
                    fmt::format("a query may have at most {} tables, and {} with its sub-queries",
                                kMaxVariables, kMaxSourcesInAll)};
    }
    const TableSchema& table = schema_[found[0]];
    const std::string alias = node["alias"] ? node["alias"]["aliasname"].text : table.name;
    const std::size_t source =
        depth_ == 0 ? out_.query.sources.size() : kMaxVariables + table_of_source_.size();
    if (depth_ == 0) out_.query.sources.push_back({found[0], alias});
    table_of_source_[source] = found[0];
    out_.tables.insert(found[0]);
    NamedColumns columns;
    const std::vector<Node>& renamed = node["alias"]["colnames"].children;
    for (std::size_t c = 0; c < table.types.size(); ++c) {
      const ColumnRef column{source, c};
      columns.add(c < renamed.size() ? renamed[c]["String"]["sval"].text : table.column_names[c],
                  {.sql = column_sql(column),
                   .kind = kind_of(table.types[c]),
                   .columns = {column},
                   .column = column});
    }
    return {{{alias}, {columns}, columns, {}, outer},
            {fmt::format("t{} AS s{}", found[0], source)},
            depth_ == 0 ? only_source(source) : 0};
  }

  // Returns it as SQLite is to see it.
  Expression add_conjunct(Expression condition, const Node* node, FromItem& item,
                          Pending& pending) {
    require_condition(condition);
    if (condition.aggregate)
      throw Refusal{condition.offset, "a condition on an aggregate belongs in HAVING"};
    if (const auto& equality = condition.equality) {
      for (const auto [source, column] : {equality->left, equality->right})
        out_.compared.insert({table_of_source_[source], {column}});
    }
    if (depth_ > 0) return condition;
    Conjunct conjunct{condition.sql, 0, false, {}, condition.not_for_sqlite};
    for (const ColumnRef column : condition.columns)
      conjunct.sources |= column.source < kMaxVariables ? only_source(column.source) : 0;
    if (condition.equality) {
      pending.conditions.equalities.push_back(*condition.equality);
    } else if (condition.test) {
      pending.conditions.filters.push_back({condition.test->column, condition.test->passing});
    } else if (condition.null_constant() || condition.constant == Value(Number(0))) {
      pending.conditions.filters.push_back(
          {{static_cast<std::size_t>(std::countr_zero(item.sources)), 0}, {}});
      conjunct.sources = only_source(std::countr_zero(item.sources));
    } else if (!condition.constant) {
      conjunct.ignored = text_of(node);
    }
    pending.conjuncts.emplace_back(out_.conjuncts.size(), node);
    out_.conjuncts.push_back(std::move(conjunct));
    return condition;
  }

  [[nodiscard]] std::string text_of(const Node* condition) const {
    return condition != nullptr ? condition_text(text_, *condition)
                                : "a column of USING, at a FULL JOIN";
  }

  void add_conjuncts(const Node& field, FromItem& item, Pending& pending,
                     std::vector<Expression>& all) {
    if (field["BoolExpr"]["boolop"].text == "AND_EXPR") {
      for (const Node& part : field["BoolExpr"]["args"].children)
        add_conjuncts(part, item, pending, all);
    } else if (field) {
      all.push_back(add_conjunct(expression(field, item.scope), &field, item, pending));
    }
  }

  // The columns that both sides have come first, and once.
  std::vector<Expression> merge_columns(const Node& node, std::array<FromItem, 2>& sides,
                                        FromItem& item, Pending& on) {
    const std::size_t offset = offset_of(node["rarg"]);
    std::vector<std::string> shared;
    for (const Node& name : node["usingClause"].children)
      shared.push_back(name["String"]["sval"].text);
    for (const std::string& name : sides[0].scope.unqualified.names) {
      if (node["isNatural"] && sides[1].scope.unqualified.find(name, offset) != nullptr)
        shared.push_back(name);
    }
    std::vector<Expression> conditions;
    for (const std::string& name : shared) {
      std::array<Expression, 2> both;
      for (std::size_t side = 0; side < 2; ++side) {
        const NamedColumns& columns = sides[side].scope.unqualified;
        const Expression* found = columns.find(name, offset);
        if (found == nullptr)
          throw Refusal{offset, "USING names an " + unknown_name("column", name, columns.names)};
        both[side] = *found;
        both[side].offset = offset;
      }
      conditions.push_back(add_conjunct(compare(both[0], "=", both[1]), nullptr, item, on));
      const std::string& type = node["jointype"].text;
      const Expression::Kind kind = both[both[0].kind == Expression::kNull ? 1 : 0].kind;
      item.scope.unqualified.add(
          name, type == "JOIN_FULL"
                    ? Expression::of_parts("coalesce(" + comma_list(both) + ")", kind, both)
                    : both[type == "JOIN_RIGHT" ? 1 : 0]);
    }
    for (const FromItem& side : sides) {
      const NamedColumns& columns = side.scope.unqualified;
      for (std::size_t i = 0; i < columns.names.size(); ++i) {
        const auto is_it = [&](const std::string& name) {
          return same_name(name, columns.names[i]);
        };
        if (std::ranges::none_of(shared, is_it))
          item.scope.unqualified.add(columns.names[i], columns.values[i]);
      }
    }
    return conditions;
  }

  FromItem join(const Node& node, std::array<FromItem, 2> sides, std::size_t offset) {
    FromItem item{{sides[0].scope.aliases, sides[0].scope.tables, {}, {}, sides[0].scope.outer},
                  {},
                  sides[0].sources | sides[1].sources,
                  true};
    item.scope.add_tables(sides[1].scope, offset);
    Pending on;
    std::vector<Expression> conditions = merge_columns(node, sides, item, on);
    add_conjuncts(node["quals"], item, on, conditions);
    const std::string type =
        node ? node["jointype"].text.substr(std::string_view("JOIN_").size()) : "INNER";
    const Expression condition = conditions.empty() ? Expression{"1"} : conjunction(conditions);
    item.sql = Expression::of_parts(
        fmt::format(fmt::runtime(sides[1].join ? "{} {} JOIN ({}) ON {}" : "{} {} JOIN {} ON {}"),
                    sides[0].sql.sql, type, sides[1].sql.sql, condition.sql),
        {}, {sides[0].sql, sides[1].sql, condition});
    if (type == "RIGHT") std::swap(sides[0], sides[1]);
    if (type == "FULL") {
      for (const FromItem& side : sides) {
        for (const auto& [place, source] : side.pending.conjuncts)
          out_.conjuncts[place].ignored = text_of(source);
      }
    } else {
      item.pending = std::move(sides[0].pending);
      on.take(std::move(sides[1].pending));
    }
    if (type == "INNER") {
      item.pending.take(std::move(on));
    } else if (depth_ == 0) {
      out_.query.outer_joins.push_back(
          {sides[0].sources, sides[1].sources, type == "FULL", std::move(on.conditions)});
    }
    return item;
  }

  FromItem read_from_item(const Node& field, const Scope* outer) {
    const Node& node = field.only();
    if (node.name == "RangeVar") return read_table(node, outer);
    if (node.name == "RangeSubselect")
      refuse_construct(node, "a sub-query in FROM, unless it is all that COUNT(*) counts,");
    if (node.name != "JoinExpr")
      refuse_construct(node, "anything in FROM but tables and their joins");
    if (node["alias"] || node["join_using_alias"]) refuse_construct(node, "a join with an alias");
    return join(node, {read_from_item(node["larg"], outer), read_from_item(node["rarg"], outer)},
                offset_of(node["rarg"]));
  }

  FromItem read_from_where(const Node& node, const Scope* outer) {
    if (node["larg"]) refuse_construct(node["rarg"], "UNION, INTERSECT and EXCEPT");
    if (node["withClause"]) refuse_construct(node["withClause"], "WITH");
    if (node["intoClause"]) refuse_construct(node["intoClause"], "SELECT INTO");
    const std::vector<Node>& items = node["fromClause"].children;
    if (items.empty()) refuse_construct(node, "a query without FROM");
    FromItem from = read_from_item(items[0], outer);
    for (std::size_t i = 1; i < items.size(); ++i) {
      from = join({}, {std::move(from), read_from_item(items[i], outer)}, offset_of(items[i]));
    }
    std::vector<Expression> conditions;
    add_conjuncts(node["whereClause"], from, from.pending, conditions);
    const Expression where = conditions.empty() ? Expression{"1"} : conjunction(conditions);
    from.sql = Expression::of_parts(" FROM " + from.sql.sql + " WHERE " + where.sql, {},
                                    {from.sql, where});
    if (depth_ > 0) return from;
    out_.query.where = std::move(from.pending.conditions);
    for (const auto& entry : from.pending.conjuncts)
      out_.conjuncts[entry.first].for_all_rows = true;
    return from;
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
    FromItem from = read_from_where(node, outer);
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
    const Expression order = depth_ > 0 ? select.order_by : Expression{""};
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
      out_.conjuncts.push_back({"", 0, false, "HAVING " + text_of(&node["havingClause"])});
    if (!select.limit.sql.empty()) out_.only_joins = false;
    if (select.limit.constant && std::get<Number>(*select.limit.constant) >= 0) {
      out_.query.limit = static_cast<std::uint64_t>(std::get<Number>(*select.limit.constant));
    }
  }

  const std::string& text_;
  const Schema& schema_;
  const std::vector<std::string>& other_tables_;
  Statement out_;
  std::size_t depth_ = 0;  // of sub-queries
  std::map<std::size_t, std::size_t> table_of_source_;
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
