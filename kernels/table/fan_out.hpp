// Fan-outs of rows, and sums of their products over cells of rows. All of it is linear in the rows.
#pragma once

#include "kernels/table/match.hpp"

namespace hombound::sql {

using Row = std::uint32_t;
inline constexpr Row kNoRow = UINT32_MAX;

// By id: the rows of `to` that have it. None has kNullCode.
std::vector<std::uint32_t> degrees(const Match& match);
// By row of `from`: how many rows of `to` match it.
std::vector<std::uint32_t> fan_outs(const Match& match);
// By row of `from`: a row of `to` that matches it, or kNoRow.
std::vector<Row> matching_rows(const Match& match);

// values[row] for each of the rows, and `missing` for kNoRow.
template <class T>
std::vector<T> gather(std::span<const T> values, std::span<const Row> rows, T missing) {
  std::vector<T> gathered(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    gathered[i] = rows[i] == kNoRow ? missing : values[rows[i]];
  }
  return gathered;
}

struct Power {
  std::span<const std::uint32_t> fan_outs;
  unsigned exponent;
};

// The rows whose fan-outs are all positive, each with the product of the powers. The products and
// their sums are whole numbers, and so are exact below 2^53.
struct WeightedRows {
  WeightedRows(std::size_t count, std::span<const Power> powers);

  [[nodiscard]] double total() const;
  template <class Cell>
  [[nodiscard]] std::vector<double> by_cell(std::span<const Cell> cell_of_row,
                                            std::size_t cells) const {
    std::vector<double> sums(cells);
    for (std::size_t i = 0; i < rows.size(); ++i) sums[cell_of_row[rows[i]]] += weights[i];
    return sums;
  }

  std::vector<Row> rows;
  std::vector<double> weights;
};

}  // namespace hombound::sql
