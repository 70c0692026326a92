// Computes a table's statistics once, and then bounds queries on several threads without it.
#include <future>
#include <hombound/bound.hpp>
#include <hombound/moments.hpp>
#include <iostream>

using namespace hombound;

std::vector<Statistic> statistics_of(const Relation& table) {
  const std::vector<Exponents> grid = {{0}, {1}, {2}, {3}, {1, 1}, {2, 0, 2}};
  const auto forward = path_moments(table, grid);
  const auto backward = path_moments(table.transposed(), grid);
  std::vector<Statistic> statistics;
  for (std::size_t i = 0; i < grid.size(); ++i) {
    statistics.push_back(Statistic::path(grid[i], forward[i].upper()));
    statistics.push_back(Statistic::path(grid[i], backward[i].upper()).reversed());
  }
  return statistics;
}

int main() {
  const std::vector<Pair> follows = {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {2, 0}, {3, 2}};
  const std::vector<std::vector<Statistic>> tables = {statistics_of(Relation(follows))};
  const auto bound = [&](const char* text) {
    return PreparedQuery(Query::parse(text)).bound(tables).value();
  };
  auto triangles = std::async(std::launch::async, bound, "F(a,b), F(b,c), F(c,a)");
  auto forks = std::async(std::launch::async, bound, "F(a,b), F(a,c)");
  std::cout << triangles.get() << ' ' << forks.get() << '\n';
}
