// Numbers and timestamps as text. Tables and queries read them alike, so equal text is equal.
#pragma once

#include "hombound/table.hpp"

namespace hombound::sql {

inline constexpr std::int64_t kMicrosecondsInDay = 86'400'000'000;

// Each allows blanks around the value.
std::optional<std::int64_t> parse_integer(std::string_view text);
// With Inf and Infinity, but not NaN.
std::optional<double> parse_real(std::string_view text);
// An integer exactly, and anything else as the nearest double.
std::optional<Number> parse_exact_number(std::string_view text);
// 2014-09-11, perhaps with a time such as 08:55, 08:55:52 or T08:55:52.25+02:00. In microseconds
// since 1970; a time with a zone becomes UTC.
std::optional<std::int64_t> parse_timestamp(std::string_view text);

// 2014-09-11 08:55:52, with six more digits if need be. Its bytes sort as the times do.
std::string timestamp_text(std::int64_t microseconds);

// Nothing if it is not whole, or passes 64 bits.
std::optional<std::int64_t> as_integer(Number number);

}  // namespace hombound::sql
