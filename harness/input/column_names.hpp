// The names that people give to the two ends of an edge, by which a header is told from text ids.
#pragma once

#include <cstdint>
#include <string_view>

namespace hombound {

// Short names such as "u,v" may be ids, which shows if they occur again in the file.
enum class Usual : std::uint8_t { kNo, kUnlessReused, kYes };

Usual usual_names(std::string_view first, std::string_view second);

}  // namespace hombound
