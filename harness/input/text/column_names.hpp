// The names that people give to the two ends of an edge, by which a header is told from text ids.
#pragma once

#include <array>
#include <cstdint>

#include "harness/input/fields.hpp"

namespace hombound {

struct NamedColumns {
  std::array<std::size_t, 2> columns;
  // Short names such as "u,v" may be ids, which shows if they occur again in the file.
  bool may_be_ids;
};

// The two columns that have such names, side by side or not, in the file's order.
std::optional<NamedColumns> usual_columns(const Fields& names);

// By its exact name if there is one, or else whatever its case.
std::optional<std::size_t> find_column(const Fields& names, const std::string& wanted);

// Whether a name, in lower case and without its punctuation, is in a list such as " id node ".
bool is_named(std::string_view name, std::string_view list);

}  // namespace hombound
