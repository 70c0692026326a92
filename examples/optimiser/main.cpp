// Saves a table's statistics once, and then bounds queries on several threads without the table.
#include <future>
#include <hombound/estimator.hpp>
#include <iostream>

using namespace hombound;

int main() {
  const std::vector<Pair> follows = {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {2, 0}, {3, 2}};
  const std::map<std::string, Relation> tables = {{"F", Relation(follows)}};
  const std::string bytes = Synopsis::analyse(tables, "norm").to_bytes();

  const Synopsis synopsis = Synopsis::from_bytes(bytes);
  const auto bound = [&](const char* text) { return synopsis.bound(Query::parse(text)).value(); };
  auto triangles = std::async(std::launch::async, bound, "F(a,b), F(b,c), F(c,a)");
  auto forks = std::async(std::launch::async, bound, "F(a,b), F(a,c)");
  std::cout << triangles.get() << ' ' << forks.get() << '\n';
}
