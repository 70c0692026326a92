// From the text of an id to what identifies it, alike in every format.
#pragma once

#include "harness/input/ids.hpp"
#include "harness/input/text/findings.hpp"

namespace hombound {

// What the other ids of its column are like.
enum class Company : std::uint8_t { kNumbers, kMixed, kText };

// Returns a plain number, or else kFirstNamedId and the dictionary's key in `name`. Throws
// LineError for an id that a spreadsheet has rounded.
Vertex read_id(std::string_view id, Company company, std::size_t line, Findings& findings,
               std::string& name);

}  // namespace hombound
