// Cuts a column's values into bins, and a table's rows into boxes of bins.
#pragma once

#include "hombound/table.hpp"

namespace hombound::sql {

using BinNumber = std::uint8_t;  // 0 holds NULL alone
inline constexpr std::size_t kMaxBins = 256;

// The last code of each of at most `most` bins, NULL's first. Half of the cuts are at quantiles of
// the rows and half at quantiles of the distinct values.
std::vector<Code> cut_into_bins(const Column& column, std::size_t most);
// By code.
std::vector<BinNumber> bins_of_codes(std::span<const Code> last_codes);

struct BinRange {
  BinNumber low;
  BinNumber high;
};

inline constexpr std::size_t kMaxBoxColumns = 16;

// The leaves of a k-d tree from left to right, so that neighbours are alike.
struct Boxes {
  std::size_t count = 0;
  std::vector<std::uint16_t> of_row;
  std::vector<BinRange> ranges;  // by column, then by box; the least that hold the box's rows
};

// At most `most` boxes, up to 65,536. Each split is the one that most lowers the mass of the rows
// that share a box with the end of a random range filter.
Boxes cut_into_boxes(std::span<const std::vector<BinNumber>> columns, std::span<const float> masses,
                     std::size_t most);

}  // namespace hombound::sql
