// The library without any SQL text. The program's tests compare it with SQLite.
#include "hombound/sql.hpp"

#include <gtest/gtest.h>

#include <random>

#include "estimator/synopsis/bytes.hpp"

namespace hombound::sql {
namespace {

// Table 0 has a key in its first column. Every column depends on the one before it.
Database lopsided_database(std::mt19937& random, std::size_t rows) {
  Database database;
  for (std::size_t table = 0; table < 3; ++table) {
    std::vector<std::vector<std::optional<std::int64_t>>> columns(4);
    for (std::size_t row = 0; row < rows; ++row) {
      std::size_t value = table == 0 ? row : random() % (1 + random() % rows);
      for (auto& column : columns) {
        column.push_back(random() % 12 == 0 ? std::nullopt : std::optional<std::int64_t>(value));
        value = random() % (1 + value);
      }
    }
    Table& made = database.emplace_back(Table{"t" + std::to_string(table), {"a", "b", "c", "d"}});
    for (const auto& column : columns) made.columns.push_back(Column::integers(column));
  }
  return database;
}

Query filtered_join(std::mt19937& random, std::size_t rows) {
  Query query = {{{random() % 3, "s0"}}};
  for (std::size_t source = 1, size = 1 + random() % 5; source < size; ++source) {
    query.sources.push_back({random() % 3, "s" + std::to_string(source)});
    query.where.equalities.push_back({{source, 0}, {random() % source, random() % 2}});
  }
  for (auto left = random() % 5; left > 0; --left) {
    const auto limit = 1 + random() % rows;
    const auto whole = random() % limit / 4;
    const Number low = whole;
    const std::array sets = {ValueSet::equal_to(low), ValueSet::above(low, true),
                             ValueSet::below(low, false) | ValueSet::null(),
                             ValueSet::above(low, false) & ValueSet::below(low + 3.5L, true)};
    query.where.filters.push_back(
        {{random() % query.sources.size(), random() % 4}, sets[random() % sets.size()]});
  }
  return query;
}

TEST(Sql, BoundsAreSoundAtEverySize) {
  constexpr std::size_t kRows = 1500;
  std::mt19937 random(1);
  const Database database = lopsided_database(random, kRows);
  const JoinCounter counter(database);
  std::vector<std::pair<Query, long double>> queries;
  Usage usage;
  for (int i = 0; i < 100; ++i) {
    const Query query = filtered_join(random, kRows);
    queries.emplace_back(query, std::stold(counter.count(query)));
    if (i < 25) usage.add(query);
  }
  const Synopsis whole = Synopsis::analyse(database, usage);
  const std::size_t size = whole.to_bytes().size();
  long double last_looseness = 0;
  for (const std::size_t most : {size, size / 8, size / 100, std::size_t{400}}) {
    const std::string bytes = whole.to_bytes(most);
    ASSERT_LE(bytes.size(), most);
    const Synopsis synopsis = Synopsis::from_bytes(bytes);
    long double looseness = 0;
    for (const auto& [query, count] : queries) {
      const Bound bound = synopsis.bound(query).bound;
      ASSERT_GE(bound.value(), count);
      ASSERT_TRUE(most != size || bound.log_value == whole.bound(query).bound.log_value);
      looseness += std::log((bound.value() + 1) / (count + 1));
    }
    EXPECT_GT(looseness, std::exchange(last_looseness, looseness));
  }
  EXPECT_THROW(static_cast<void>(whole.to_bytes(50)), std::length_error);
}

TEST(Sql, AnUnfilteredStarJoinIsBoundedExactly) {
  std::mt19937 random(2);
  const Database database = lopsided_database(random, 200);
  const Query query = {{{0, "x"}, {1, "y"}, {2, "z"}, {2, "w"}},
                       {{{{1, 0}, {0, 0}}, {{1, 1}, {2, 0}}, {{1, 2}, {3, 1}}}}};
  Usage usage;
  usage.add(query);
  const long double bound = Synopsis::analyse(database, usage).bound(query).bound.value();
  EXPECT_EQ(std::floor(bound), std::stold(JoinCounter(database).count(query)));
}

TEST(Sql, SubJoinsHaveTheBoundsOfTheirOwnQueries) {
  std::mt19937 random(3);
  const Database database = lopsided_database(random, 300);
  std::vector<Query> queries;
  Usage usage;
  while (queries.size() < 8) usage.add(queries.emplace_back(filtered_join(random, 300)));
  const Synopsis synopsis = Synopsis::analyse(database, usage);
  for (const Query& query : queries) {
    const std::vector<Sources> parts = connected_sub_joins(query, 100);
    const std::vector<Estimate> shared = synopsis.bound_sub_joins(query, parts);
    ASSERT_GE(parts.size(), 2 * query.sources.size() - 1);
    for (std::size_t i = 0; i < parts.size(); ++i) {
      EXPECT_EQ(shared[i].bound.log_value,
                synopsis.bound(sub_join(query, parts[i])).bound.log_value);
    }
  }
}

TEST(Sql, AChangedPayloadIsRefusedOrUsable) {
  std::mt19937 random(4);
  const Database database = lopsided_database(random, 24);
  Query query = {{{0, "x"}, {1, "y"}},
                 {{{{0, 0}, {1, 0}}},
                  {{{1, 2}, ValueSet::above(1.0L, true)}, {{0, 3}, ValueSet::below(2.0L, true)}}}};
  query.groups = {{1, 2}};
  Usage usage;
  usage.add(query);
  const std::string bytes = Synopsis::analyse(database, usage).to_bytes();
  int refused = 0;
  for (int i = 0; i < 1500; ++i) {
    std::string payload(unseal(bytes));
    const std::size_t place = random() % payload.size();
    payload[place] = static_cast<char>(random() % (i % 2 == 0 ? 256 : 8));
    try {
      EXPECT_FALSE(std::isnan(
          Synopsis::from_bytes(seal(DataKind::kDatabase, payload)).bound(query).bound.log_value));
    } catch (const SynopsisError&) {
      ++refused;
    } catch (const BoundError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 200);
}

TEST(Sql, RefusesWhatTheDatabaseLacks) {
  std::mt19937 random(5);
  const Database database = lopsided_database(random, 5);
  const Query stray = {{{0, "x"}, {1, "y"}}, {{{{0, 0}, {1, 9}}}}};
  Usage usage;
  const Synopsis synopsis = Synopsis::analyse(database, usage, {&Method::named("star"), 1});
  EXPECT_THROW(static_cast<void>(synopsis.bound(stray)), std::invalid_argument);
  EXPECT_THROW(static_cast<void>(synopsis.bound({{{0, "x"}}}, "mixed")), SynopsisError);
  usage.add(stray);
  EXPECT_THROW(Synopsis::analyse(database, usage), std::invalid_argument);
}

}  // namespace
}  // namespace hombound::sql
