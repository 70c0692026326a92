// What the moment kernels share: powers taken once for each distinct degree, and error bounds.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <functional>

#include "hombound/moments.hpp"
#include "kernels/graph/csr.hpp"

namespace hombound {

// Grid points that go through a graph together. A row of them fills a cache line.
inline constexpr std::size_t kRowLanes = 8;
using Row = std::array<double, kRowLanes>;

// A longer list is summed by halves.
inline constexpr std::uint32_t kShortList = 64;
// The most roundings that a term goes through in the sum over a list.
inline double list_roundings(std::uint32_t size) {
  return std::min(size, kShortList) / 2.0 + 1 + std::bit_width(size / kShortList);
}

// Items grouped by a whole number, such as vertices by their degree.
struct Classes {
  Classes(std::size_t items, std::uint32_t largest,
          const std::function<std::uint32_t(std::size_t)>& value_of);
  static Classes of_degrees(const Csr& csr);

  // Entry [c * exponents.size() + i] is values[c]^exponents[i], and 0 where the value is 0.
  [[nodiscard]] Buffer<double> powers(std::span<const double> exponents) const;

  Buffer<std::uint32_t> of_item;
  std::vector<std::uint32_t> values;  // ascending
};

// The sum of value^p over the items with a positive value, for each p.
std::vector<LogValue> power_sums(const Classes& classes, std::span<const double> exponents);

// The logarithm of a sum of positive terms, each of which went through at most `roundings`
// floating-point operations.
LogValue log_of_sum(double sum, double roundings);

// Ranges of vertices that depend on the graph alone, so that sums repeat at any thread count.
struct SumBlocks {
  explicit SumBlocks(const Csr& csr);

  [[nodiscard]] std::size_t size() const { return cuts.size() - 1; }
  void run(const std::function<void(std::size_t block, Vertex begin, Vertex end)>& body) const;

  std::vector<Vertex> cuts;
  double roundings = 0;  // in a sum within each block, and then over the blocks
};

// Throws std::invalid_argument unless every exponent is between 0 and `largest`.
void require_exponents(const Exponents& exponents, double largest);

}  // namespace hombound
