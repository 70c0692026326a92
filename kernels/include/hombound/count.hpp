// Exact homomorphism counts of the 29 connected patterns on three to five vertices.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "hombound/execution.hpp"
#include "hombound/relation.hpp"

namespace hombound {

// No count of five vertices passes 128 bits within kMaxPairs edges.
using Count = __uint128_t;

std::string to_decimal(Count count);

struct NamedPattern {
  std::string_view name;
  std::string_view edges;  // such as "0-1,1-2"
};

// In the paper's order.
std::span<const NamedPattern> named_patterns();

// Runs only the passes that the names need. The results of all the shares of an Execution add up
// to the counts. Throws std::invalid_argument for an unknown name, and DeadlineExceeded.
std::vector<Count> count_patterns(const Graph& graph, std::span<const std::string_view> names,
                                  const Execution& execution = {});

}  // namespace hombound
