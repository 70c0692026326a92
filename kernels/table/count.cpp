// The size of a filtered inner equi-join. An acyclic join is summed away table by table: each row
// carries the number of ways to extend it into the tables already removed, so no row of the join is
// ever listed. A cyclic join, or one past 64 bits, becomes a join of binary relations.
#include <algorithm>
#include <bit>
#include <numeric>
#include <stdexcept>

#include "hombound/join.hpp"
#include "hombound/table_query.hpp"
#include "kernels/graph/blocks.hpp"
#include "kernels/table/match.hpp"

namespace hombound::sql {
namespace {

using Classes = std::uint64_t;  // a set of them, as bits

// A source's rows that pass its own conditions.
struct Selection {
  std::size_t table;
  std::vector<std::uint32_t> rows;
  Classes classes = 0;
  std::vector<std::size_t> column_of_class;

  template <class Accept>
  void keep(Accept accept) {
    std::size_t kept = 0;
    for (const std::uint32_t row : rows) {
      rows[kept] = row;
      kept += static_cast<std::size_t>(accept(row));
    }
    rows.resize(kept);
  }

  [[nodiscard]] Key key(Classes wanted) const {
    Key key{table};
    for (; wanted != 0; wanted &= wanted - 1) {
      key.columns.push_back(column_of_class[std::countr_zero(wanted)]);
    }
    return key;
  }
};

std::vector<std::uint8_t> accepted_codes(const Column& column, const ValueSet& set) {
  std::vector<std::uint8_t> accepted = {set.has_null()};
  bool member = set.has_lowest();
  for (const Cut& cut : set.cuts()) {
    accepted.resize(1 + std::size_t{column.rank(cut.value, cut.after)}, member);
    member = !member;
  }
  accepted.resize(1 + column.distinct(), member);
  return accepted;
}

std::vector<Selection> select_rows(const Query& query, Matches& matches) {
  const auto classes = equated_columns(query.where.equalities);
  std::vector<Selection> selections;
  for (const Source& source : query.sources) {
    Selection& selection = selections.emplace_back(Selection{source.table});
    selection.rows.resize(matches.database()[source.table].rows());
    std::iota(selection.rows.begin(), selection.rows.end(), 0);
    selection.column_of_class.resize(classes.size());
  }
  const auto apply = [&](ColumnRef place, const ValueSet& set) {
    Selection& selection = selections[place.source];
    const Column& column = matches.database()[selection.table].columns[place.column];
    const std::vector<std::uint8_t> accepted = accepted_codes(column, set);
    const std::span<const Code> codes = column.codes();
    selection.keep([&](std::uint32_t row) { return accepted[codes[row]] != 0; });
  };
  for (const Filter& filter : query.where.filters) apply(filter.column, filter.accepted);
  for (std::size_t c = 0; c < classes.size(); ++c) {
    const Classes bit = Classes{1} << c;
    if (classes[c].size() == 1) apply(classes[c][0], ValueSet::not_null());
    for (const auto [source, column] : classes[c]) {
      Selection& selection = selections[source];
      if ((selection.classes & bit) == 0) {
        selection.classes |= bit;
        selection.column_of_class[c] = column;
        continue;
      }
      const Match& match = matches.between({selection.table, {column}}, selection.key(bit));
      selection.keep([&](std::uint32_t row) {
        return match.from[row] == match.to[row] && match.to[row] != kNullCode;
      });
    }
  }
  return selections;
}

// A source whose classes in common with the rest are all in one other, its parent.
struct Ear {
  std::size_t source;
  std::size_t parent;
  Classes shared;  // if none, the source is a factor of the size, and has no parent
};

// Nothing if the join is cyclic.
std::optional<std::vector<Ear>> removal_order(std::span<const Selection> selections) {
  std::vector<std::size_t> left(selections.size());
  std::iota(left.begin(), left.end(), 0);
  const auto as_ear = [&](std::size_t source) -> std::optional<Ear> {
    Classes shared = 0;
    for (const std::size_t other : left) shared |= other == source ? 0 : selections[other].classes;
    shared &= selections[source].classes;
    if (shared == 0) return Ear{source, source, 0};
    for (const std::size_t parent : left) {
      if (parent != source && (shared & ~selections[parent].classes) == 0) {
        return Ear{source, parent, shared};
      }
    }
    return std::nullopt;
  };
  std::vector<Ear> ears;
  while (!left.empty()) {
    std::optional<Ear> ear;
    for (std::size_t i = 0; i < left.size() && !ear; ++i) ear = as_ear(left[i]);
    if (!ear) return std::nullopt;
    ears.push_back(*ear);
    std::erase(left, ear->source);
  }
  return ears;
}

// Nothing after an overflow.
std::optional<std::uint64_t> sum_away(std::span<const Selection> selections,
                                      std::span<const Ear> ears, Matches& matches,
                                      const Execution& execution) {
  std::vector<std::vector<std::uint64_t>> ways;
  ways.reserve(selections.size());
  for (const Selection& selection : selections) ways.emplace_back(selection.rows.size(), 1);
  std::uint64_t size = 1;
  bool overflow = false;
  for (const auto [source, parent, shared] : ears) {
    check_deadline(execution);
    const std::vector<std::uint64_t> below = std::move(ways[source]);
    if (shared == 0) {
      std::uint64_t sum = 0;
      for (const std::uint64_t count : below) overflow |= __builtin_add_overflow(sum, count, &sum);
      overflow |= __builtin_mul_overflow(size, sum, &size);
      continue;
    }
    const Match& match =
        matches.between(selections[parent].key(shared), selections[source].key(shared));
    std::vector<std::uint64_t> by_id(match.ids);
    for (std::size_t i = 0; i < below.size(); ++i) {
      std::uint64_t& sum = by_id[match.to[selections[source].rows[i]]];
      overflow |= __builtin_add_overflow(sum, below[i], &sum);
    }
    by_id[kNullCode] = 0;
    std::vector<std::uint64_t>& above = ways[parent];
    for (std::size_t i = 0; i < above.size(); ++i) {
      const std::uint64_t factor = by_id[match.from[selections[parent].rows[i]]];
      overflow |= __builtin_mul_overflow(above[i], factor, &above[i]);
    }
  }
  return overflow ? std::nullopt : std::optional(size);
}

// A variable for each class and for each source's row, and an atom from a row to each of its
// classes. A source that is a set of pairs needs no variable of its own.
std::string count_as_binary_join(std::vector<Selection> selections, Matches& matches,
                                 const Execution& execution) {
  std::vector<std::optional<Key>> numbering(selections[0].column_of_class.size());
  auto variables = static_cast<unsigned>(numbering.size());
  std::vector<JoinAtom> atoms;
  for (Selection& selection : selections) {
    check_deadline(execution);
    std::vector<std::pair<unsigned, const Code*>> columns;
    for (unsigned c = 0; c < numbering.size(); ++c) {
      if ((selection.classes >> c & 1) == 0) continue;
      const Key key = selection.key(Classes{1} << c);
      if (!numbering[c]) numbering[c] = key;
      const Code* ids = matches.between(key, *numbering[c]).from.data();
      selection.keep([&](std::uint32_t row) { return ids[row] != kNullCode; });
      columns.emplace_back(c, ids);
    }
    if (selection.rows.empty()) return "0";
    // A null pointer stands for the row's own number.
    const auto relation = [&](const Code* first, const Code* second) {
      std::vector<Pair> pairs;
      for (const std::uint32_t row : selection.rows) {
        const auto own = static_cast<Vertex>(pairs.size());
        pairs.push_back(
            {first != nullptr ? first[row] : own, second != nullptr ? second[row] : own});
      }
      return Relation(pairs);
    };
    if (columns.size() == 2) {
      const Relation pairs = relation(columns[0].second, columns[1].second);
      if (pairs.size() == selection.rows.size()) {
        atoms.push_back({pairs, columns[0].first, columns[1].first});
        continue;
      }
    }
    if (columns.empty()) columns.emplace_back(variables, nullptr);
    for (const auto& [c, ids] : columns) atoms.push_back({relation(nullptr, ids), variables, c});
    ++variables;
  }
  return count_join(atoms, execution);
}

}  // namespace

struct JoinCounter::State {
  explicit State(Database database) : schema(schema_of(database)), matches(std::move(database)) {}

  Schema schema;
  Matches matches;
};

JoinCounter::JoinCounter(Database database)
    : state_(std::make_shared<State>(std::move(database))) {}

std::string JoinCounter::count(const Query& query, const Execution& execution) const {
  require_valid(query, state_->schema);
  if (!query.outer_joins.empty() || query.groups || query.limit || execution.share.count != 1) {
    throw std::invalid_argument("only whole inner joins can be counted, with no groups or limit");
  }
  std::vector<Selection> selections = select_rows(query, state_->matches);
  if (const auto ears = removal_order(selections)) {
    const auto size = sum_away(selections, *ears, state_->matches, execution);
    if (size) return std::to_string(*size);
  }
  return count_as_binary_join(std::move(selections), state_->matches, execution);
}

}  // namespace hombound::sql
