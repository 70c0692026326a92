#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "hombound/table_query.hpp"
#include "kernels/table/cells.hpp"
#include "kernels/table/fan_out.hpp"

namespace hombound::sql {
namespace {

using Field = std::optional<std::int64_t>;
using Fields = std::vector<Field>;

Fields lopsided_fields(std::mt19937& random, std::size_t rows, unsigned values) {
  Fields fields(rows);
  for (Field& field : fields) {
    const auto limit = 1 + random() % values;
    if (random() % 8 != 0) field = static_cast<std::int64_t>(random() % limit) - 1;
  }
  return fields;
}

struct PlainFilter {
  ColumnRef column;
  std::int64_t below;
  bool or_null;
};

// Tries every combination of rows. `tables` are by source, column and row.
std::uint64_t count_by_nested_loops(const std::vector<std::vector<Fields>>& tables,
                                    std::span<const Equality> equalities,
                                    std::span<const PlainFilter> filters,
                                    std::vector<std::size_t>& rows) {
  if (rows.size() == tables.size()) {
    const auto at = [&](ColumnRef c) { return tables[c.source][c.column][rows[c.source]]; };
    const auto equal = [&](Equality e) { return at(e.left) && at(e.left) == at(e.right); };
    const auto passes = [&](PlainFilter f) {
      return at(f.column) ? *at(f.column) < f.below : f.or_null;
    };
    return std::ranges::all_of(equalities, equal) && std::ranges::all_of(filters, passes) ? 1 : 0;
  }
  std::uint64_t count = 0;
  const std::size_t size = tables[rows.size()][0].size();
  for (rows.push_back(0); rows.back() < size; ++rows.back())
    count += count_by_nested_loops(tables, equalities, filters, rows);
  rows.pop_back();
  return count;
}

TEST(Tables, CountsEqualNestedLoops) {
  int matched = 0;
  for (unsigned seed = 0; seed < 300; ++seed) {
    std::mt19937 random(seed);
    std::vector<std::vector<Fields>> plain(1 + random() % 4);
    Database database;
    Query query;
    for (std::vector<Fields>& columns : plain) {
      Table& table = database.emplace_back(Table{"t", {"a", "b", "c"}});
      const std::size_t rows = random() % 9;
      for (int c = 0; c < 3; ++c)
        table.columns.push_back(
            Column::integers(columns.emplace_back(lopsided_fields(random, rows, 3))));
      query.sources.push_back({database.size() - 1, "t"});
    }
    const auto any_column = [&] { return ColumnRef{random() % plain.size(), random() % 3}; };
    for (auto left = random() % 6; left > 0; --left)
      query.where.equalities.push_back({any_column(), any_column()});
    std::vector<PlainFilter> filters(random() % 3);
    for (PlainFilter& filter : filters) {
      filter = {any_column(), static_cast<std::int64_t>(random() % 3), random() % 2 == 0};
      query.where.filters.push_back(
          {filter.column, ValueSet::below(Number(filter.below), false) |
                              (filter.or_null ? ValueSet::null() : ValueSet())});
    }
    std::vector<std::size_t> rows;
    const std::uint64_t expected =
        count_by_nested_loops(plain, query.where.equalities, filters, rows);
    matched += expected > 0 ? 1 : 0;
    ASSERT_EQ(JoinCounter(database).count(query), std::to_string(expected)) << "seed " << seed;
  }
  EXPECT_GT(matched, 100);
}

TEST(Tables, CountsPass64Bits) {
  const Database database = {{"t", {"a"}, {Column::integers(Fields(1000, 7))}}};
  Query query = {{{0, "t"}}};
  for (std::size_t source = 1; source < 14; ++source) {
    query.sources.push_back({0, "t"});
    query.where.equalities.push_back({{0, 0}, {source, 0}});
  }
  EXPECT_EQ(JoinCounter(database).count(query), "1" + std::string(42, '0'));
}

TEST(Tables, FanOutsAndTheirSumsEqualPlainOnes) {
  std::mt19937 random(1);
  const std::array columns = {lopsided_fields(random, 90, 9), lopsided_fields(random, 90, 4)};
  Matches matches(
      {{"t", {"a", "b"}, {Column::integers(columns[0]), Column::integers(columns[1])}}});
  const auto single = fan_outs(matches.between({0, {0}}, {0, {1}}));
  const auto both = fan_outs(matches.between({0, {0, 1}}, {0, {1, 0}}));
  double total = 0;
  for (std::size_t row = 0; row < 90; ++row) {
    std::array<std::uint32_t, 2> plain{};
    for (std::size_t other = 0; other < 90; ++other) {
      if (!columns[0][row] || columns[0][row] != columns[1][other]) continue;
      ++plain[0];
      plain[1] += columns[1][row] && columns[1][row] == columns[0][other] ? 1 : 0;
    }
    EXPECT_EQ(single[row], plain[0]);
    EXPECT_EQ(both[row], plain[1]);
    total += plain[1] > 0 ? plain[0] * plain[0] : 0;
  }
  EXPECT_GT(total, 0);
  EXPECT_EQ(WeightedRows(90, std::array{Power{single, 2}, Power{both, 0}}).total(), total);
}

TEST(Tables, BinsCoverTheValuesAndBoxesHoldTheirRows) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    std::mt19937 random(seed);
    std::vector<std::vector<BinNumber>> bins;
    for (const unsigned values : {3, 40, 5000}) {
      Fields fields = lopsided_fields(random, 1500, values);
      std::fill_n(fields.begin(), random() % 1000, values / 3);
      const Column column = Column::integers(fields);
      const std::size_t most = seed % 2 == 0 ? kMaxBins : 9;
      const std::vector<Code> last_codes = cut_into_bins(column, most);
      ASSERT_LE(last_codes.size(), most);
      ASSERT_EQ(last_codes.back(), column.distinct());
      ASSERT_EQ(std::ranges::adjacent_find(last_codes, std::greater_equal()), last_codes.end());
      bins.push_back(gather<BinNumber>(bins_of_codes(last_codes), column.codes(), 0));
    }
    const Boxes boxes = cut_into_boxes(bins, std::vector<float>(1500, 1), 50);
    ASSERT_EQ(boxes.count, 50);
    for (std::size_t c = 0; c < bins.size(); ++c) {
      for (std::size_t row = 0; row < 1500; ++row) {
        const auto [low, high] = boxes.ranges[c * boxes.count + boxes.of_row[row]];
        ASSERT_TRUE(low <= bins[c][row] && bins[c][row] <= high);
      }
    }
  }
}

}  // namespace
}  // namespace hombound::sql
