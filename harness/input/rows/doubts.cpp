#include "harness/input/rows/doubts.hpp"

#include <algorithm>
#include <unordered_set>

#include "harness/base/text.hpp"
#include "harness/input/text/column_names.hpp"

namespace hombound {
namespace {

// Fewer rows show a pattern by chance.
constexpr std::size_t kEnoughRows = 8;
constexpr std::size_t kColumnsLookedAt = 12;
// The two ends of a graph's edges have at least this share of their values in common.
constexpr double kShared = 0.25;

struct ColumnValues {
  std::unordered_set<std::string_view> distinct;
  bool whole = true;
  bool fractions = false;
  bool times = true;  // seconds since 1970, or dates

  [[nodiscard]] bool like_ids() const { return !fractions && distinct.size() > 2; }
};

ColumnValues values_of(std::span<const SampleRow> rows, std::size_t column) {
  constexpr std::uint64_t kSecondsIn1990 = 630'000'000;
  ColumnValues values;
  for (const SampleRow& row : rows) {
    const std::string_view field = row.fields[column];
    if (field.empty() || field.starts_with('{') || !values.distinct.insert(field).second) continue;
    const bool whole = whole_number(field).has_value();
    const bool date = field.size() >= 10 && field[4] == '-' && field[7] == '-';
    values.whole = values.whole && whole;
    values.fractions = values.fractions || (!whole && is_number(field));
    values.times = values.times && (date || natural_number(field).value_or(0) > kSecondsIn1990);
  }
  return values;
}

double shared_share(const ColumnValues& a, const ColumnValues& b) {
  const auto common = static_cast<double>(
      std::ranges::count_if(a.distinct, [&](auto value) { return b.distinct.contains(value); }));
  return common / (static_cast<double>(a.distinct.size() + b.distinct.size()) - common);
}

// Of a sample of the first column's values, those that occur anywhere in the second.
double share_in_second(std::span<const Pair> pairs) {
  constexpr std::size_t kTried = 512;
  std::unordered_set<Vertex> wanted;
  for (std::size_t i = 0; i < pairs.size(); i += pairs.size() / kTried + 1) {
    wanted.insert(pairs[i].first);
  }
  const auto all = static_cast<double>(wanted.size());
  for (const Pair pair : pairs) wanted.erase(pair.second);
  return 1 - static_cast<double>(wanted.size()) / all;
}

// A spreadsheet keeps 15 digits, and writes zeros for the rest.
std::string id_cut_to_15_digits(std::span<const SampleRow> rows, const Layout& layout) {
  constexpr std::size_t kKeptDigits = 15;
  std::unordered_set<std::string_view> cut;
  std::string_view example;
  for (const SampleRow& row : rows) {
    for (const std::size_t column : layout.columns) {
      const std::string_view id = row.fields[column];
      if (id.size() <= kKeptDigits || !whole_number(id)) continue;
      if (id.find_first_not_of('0', kKeptDigits) != std::string_view::npos) return "";
      if (cut.insert(id).second) example = id;
    }
  }
  return cut.size() >= kEnoughRows / 2 ? std::string(example) : "";
}

bool speaks_of_two_sides(const Sample& sample, const Layout& layout) {
  constexpr std::string_view kActors =
      " user userid customer customerid author authorid actor actorid person personid ";
  constexpr std::string_view kThings =
      " item itemid movie movieid product productid paper paperid book bookid artist artistid "
      "group groupid tag tagid ";
  const auto& [first, second] = layout.header;
  return (is_named(first, kActors) && is_named(second, kThings)) ||
         (is_named(first, kThings) && is_named(second, kActors)) ||
         std::ranges::any_of(sample.comments, [](std::string_view comment) {
           const std::string line = lower_case(comment);
           return line.find("bipartite") != line.npos || line.find("two-mode") != line.npos;
         });
}

// Where a list of vertices ends and the list of edges starts. 0 if nowhere.
std::size_t line_of_second_header(std::span<const SampleRow> rows, const Layout& layout) {
  for (const SampleRow& row : rows.subspan(1)) {
    if (row.fields[0].size() <= 6 && row.fields[0] != layout.header[0] &&
        is_named(row.fields[0], " source src from ") &&
        is_named(row.fields[1], " target dst to ")) {
      return row.line;
    }
  }
  return 0;
}

}  // namespace

Doubts::Doubts(const Sample& sample, const Layout& layout, bool directed) : layout_(layout) {
  const auto rows = std::span(sample.rows).subspan(layout.first_row);
  if (rows.empty()) return;
  line_ = rows[0].line;
  cut_id_ = id_cut_to_15_digits(rows, layout);
  two_sided_ = !directed && layout.numeric() && speaks_of_two_sides(sample, layout);
  if (!layout.numeric()) second_header_ = line_of_second_header(rows, layout);
  if (layout.columns_known || layout.rules.width < 3 || rows.size() < kEnoughRows / 2) return;

  const auto [a, b] = layout.columns;
  std::vector<ColumnValues> columns;
  for (std::size_t i = 0; i < std::max(b + 1, std::min(layout.rules.width, kColumnsLookedAt));
       ++i) {
    columns.push_back(values_of(rows, i));
  }
  const bool keyed = columns[a].distinct.size() == rows.size() && rows.size() >= kEnoughRows;
  double best = -1;
  std::array<std::size_t, 2> better = {};
  for (std::size_t j = b + 1; j < columns.size(); ++j) {
    for (std::size_t i = j; i-- > a;) {
      const bool alike = columns[i].like_ids() && columns[j].like_ids() &&
                         columns[i].whole == columns[j].whole && !columns[j].times;
      // Row numbers share values with small ids by chance.
      const double share = !alike ? -1 : i == a && keyed ? 0 : shared_share(columns[i], columns[j]);
      if (share <= best) continue;
      best = share;
      better = {i, j};
    }
  }
  if (best < 0) return;
  better_columns_ = std::to_string(better[0] + 1) + "," + std::to_string(better[1] + 1);
  const std::size_t fewest =
      std::min(columns[better[0]].distinct.size(), columns[better[1]].distinct.size());
  // The columns of a table need not share values, and small numbers do so by chance.
  const bool telling = best >= kShared && fewest >= (directed ? kEnoughRows : kEnoughRows / 2);
  others_share_ids_ = telling && (better[0] != a || !columns[a].whole || !columns[b].whole);
  if (columns[a].times && !columns[b].times && (!directed || telling)) {
    certain_ = "column " + std::to_string(a + 1) + " looks like times";
  } else if (keyed && telling) {
    certain_ =
        "column " + std::to_string(a + 1) +
        " is all distinct, as in lists of neighbours (see --input-format) or with row numbers";
  } else if ((telling || !columns[better[1]].whole) && !directed && better[0] == a &&
             2 * columns[b].distinct.size() <= fewest) {
    certain_ = "column " + std::to_string(b + 1) + " has few values, as a kind of edge would";
  } else if (!directed && columns[a].whole != columns[b].whole && better[0] == b) {
    certain_ = "one of the columns holds numbers and the other names";
  }
}

std::string Doubts::against_columns(std::span<const Pair> pairs) const {
  if (better_columns_.empty() || pairs.empty()) return "";
  if (!certain_.empty()) return certain_;
  for (std::size_t side = 0; side < 2 && pairs.size() >= kEnoughRows; ++side) {
    const auto value = [&](Pair pair) { return side == 0 ? pair.first : pair.second; };
    const auto repeats_or_falls = [&](Pair one, Pair next) {
      return value(one) >= value(next) || value(next) >= kFirstNamedId;
    };
    const std::string column = "column " + std::to_string(layout_.columns[side] + 1);
    if (std::ranges::all_of(pairs, [&](Pair pair) { return value(pair) == value(pairs[0]); })) {
      return column + " has one value";
    }
    if (std::ranges::adjacent_find(pairs, repeats_or_falls) == pairs.end()) {
      return column + " is all distinct and ascending, as row numbers are";
    }
  }
  if (others_share_ids_ && share_in_second(pairs) < 2 * kShared) {
    return "they share few values, and other columns share many";
  }
  return "";
}

void Doubts::report(std::span<const Pair> pairs, Findings& findings) const {
  if (const std::string reason = against_columns(pairs); !reason.empty()) {
    const std::string taken =
        std::to_string(layout_.columns[0] + 1) + "," + std::to_string(layout_.columns[1] + 1);
    findings.warn(line_, "took the ids from the columns " + taken + ", but " + reason +
                             "; pass --columns " + better_columns_ +
                             " to take those, or --columns " + taken + " to confirm");
  }
  if (!cut_id_.empty()) findings.saw(Oddity::kRounded, line_, cut_id_);
  if (two_sided_ && !pairs.empty() && share_in_second(pairs) > 0) {
    findings.warn(line_,
                  "the columns seem to hold two kinds of vertex, but equal numbers in them were "
                  "read as one; a first line '% bip' keeps them apart");
  }
  if (second_header_ > 0) {
    findings.warn(second_header_,
                  "this looks like the header of a second table, but it and the rows above it were "
                  "read as edges");
  }
  if (layout_.doubtful_header.empty() || pairs.size() < 2) return;
  const auto touches_first = [first = pairs[0]](Pair pair) {
    return pair.first == first.first || pair.first == first.second || pair.second == first.first ||
           pair.second == first.second;
  };
  if (std::ranges::none_of(pairs.subspan(1), touches_first)) {
    findings.warn(line_, "assumed that " + in_quotes(layout_.doubtful_header) +
                             " is an edge, but its ids occur nowhere else; --header skips it, and "
                             "--no-header confirms it");
  }
}

}  // namespace hombound
