// One row of a table: a pattern or a query.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "hombound/query.hpp"

namespace hombound {

struct Shape {
  // A name of the 29, a family's name or an edge list. Both throw std::invalid_argument, with a
  // pointer to the column where there is one.
  static Shape pattern(const std::string& text);
  static Shape join(const std::string& text);
  static std::vector<Shape> all_patterns();

  // The atoms and labels, which identify the count whatever the name.
  [[nodiscard]] std::string key() const;

  std::string name;
  Query query;
  std::optional<std::string_view> kernel;  // the one of the 29 that it is isomorphic to
};

}  // namespace hombound
