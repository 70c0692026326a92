// Rows of text, and the ways to write numbers and names into them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace hombound {

enum class Style : std::uint8_t { kAligned, kComma, kSpace };

// The first row is the header. Names in it, and in the first column, may be users' text.
using Table = std::vector<std::vector<std::string>>;
std::string render(const Table& table, Style style);

// A bound from its logarithm. One that is only rounding above a whole number is that number.
long double bound_value(double log_bound);
// Ten significant digits, never below the value.
std::string format_upward(long double value);
std::string format_nearest(long double value);

}  // namespace hombound
