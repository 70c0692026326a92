#include "harness/sql/from_clause.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "harness/base/text.hpp"

namespace hombound::sql {
namespace {

// Of the query and its sub-queries together. Those of sub-queries are numbered from kMaxVariables.
constexpr std::size_t kMaxSourcesInAll = 256;

Expression::Kind kind_of(Type type) {
  constexpr std::array kKinds = {Expression::kNull,      Expression::kInteger, Expression::kReal,
                                 Expression::kTimestamp, Expression::kText,    Expression::kMixed};
  return kKinds.at(static_cast<std::size_t>(type));
}

}  // namespace

std::string column_sql(ColumnRef column) {
  return fmt::format("s{}.c{}", column.source, column.column);
}

FromItem FromReader::read_table(const Node& node, const Scope* outer) {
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
      depth == 0 ? out_.query.sources.size() : kMaxVariables + table_of_source_.size();
  if (depth == 0) out_.query.sources.push_back({found[0], alias});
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
          depth == 0 ? only_source(source) : 0};
}

Expression FromReader::add_conjunct(Expression condition, const Node* node, FromItem& item,
                                    Pending& pending) {
  require_condition(condition);
  if (condition.aggregate)
    throw Refusal{condition.offset, "a condition on an aggregate belongs in HAVING"};
  if (const auto& equality = condition.equality) {
    for (const auto [source, column] : {equality->left, equality->right})
      out_.compared.insert({table_of_source_[source], {column}});
  }
  if (depth > 0) return condition;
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

std::string FromReader::text_of(const Node* condition) const {
  return condition != nullptr ? condition_text(text_, *condition)
                              : "a column of USING, at a FULL JOIN";
}

void FromReader::add_conjuncts(const Node& field, FromItem& item, Pending& pending,
                               std::vector<Expression>& all) {
  if (field["BoolExpr"]["boolop"].text == "AND_EXPR") {
    for (const Node& part : field["BoolExpr"]["args"].children)
      add_conjuncts(part, item, pending, all);
  } else if (field) {
    all.push_back(add_conjunct(translate_(field, item.scope), &field, item, pending));
  }
}

std::vector<Expression> FromReader::merge_columns(const Node& node, std::array<FromItem, 2>& sides,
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
      const auto is_it = [&](const std::string& name) { return same_name(name, columns.names[i]); };
      if (std::ranges::none_of(shared, is_it))
        item.scope.unqualified.add(columns.names[i], columns.values[i]);
    }
  }
  return conditions;
}

FromItem FromReader::join(const Node& node, std::array<FromItem, 2> sides, std::size_t offset) {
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
  } else if (depth == 0) {
    out_.query.outer_joins.push_back(
        {sides[0].sources, sides[1].sources, type == "FULL", std::move(on.conditions)});
  }
  return item;
}

FromItem FromReader::read_item(const Node& field, const Scope* outer) {
  const Node& node = field.only();
  if (node.name == "RangeVar") return read_table(node, outer);
  if (node.name == "RangeSubselect")
    refuse_construct(node, "a sub-query in FROM, unless it is all that COUNT(*) counts,");
  if (const Node& word = node["functions"].only().only()["items"].only()["SQLValueFunction"])
    refuse_reserved_word(text_, word);
  if (node.name != "JoinExpr")
    refuse_construct(node, "anything in FROM but tables and their joins");
  if (node["alias"] || node["join_using_alias"]) refuse_construct(node, "a join with an alias");
  return join(node, {read_item(node["larg"], outer), read_item(node["rarg"], outer)},
              offset_of(node["rarg"]));
}

FromItem FromReader::read(const Node& node, const Scope* outer) {
  if (node["larg"]) refuse_construct(node["rarg"], "UNION, INTERSECT and EXCEPT");
  if (node["withClause"]) refuse_construct(node["withClause"], "WITH");
  if (node["intoClause"]) refuse_construct(node["intoClause"], "SELECT INTO");
  const std::vector<Node>& items = node["fromClause"].children;
  if (items.empty()) refuse_construct(node, "a query without FROM");
  FromItem from = read_item(items[0], outer);
  for (std::size_t i = 1; i < items.size(); ++i) {
    from = join({}, {std::move(from), read_item(items[i], outer)}, offset_of(items[i]));
  }
  std::vector<Expression> conditions;
  add_conjuncts(node["whereClause"], from, from.pending, conditions);
  const Expression where = conditions.empty() ? Expression{"1"} : conjunction(conditions);
  from.sql =
      Expression::of_parts(" FROM " + from.sql.sql + " WHERE " + where.sql, {}, {from.sql, where});
  if (depth > 0) return from;
  out_.query.where = std::move(from.pending.conditions);
  for (const auto& entry : from.pending.conjuncts) out_.conjuncts[entry.first].for_all_rows = true;
  return from;
}

}  // namespace hombound::sql
