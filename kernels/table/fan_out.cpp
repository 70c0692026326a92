#include "kernels/table/fan_out.hpp"

#include <numeric>

namespace hombound::sql {

std::vector<std::uint32_t> degrees(const Match& match) {
  std::vector<std::uint32_t> counts(match.ids);
  for (const Code id : match.to) ++counts[id];
  counts[kNullCode] = 0;
  return counts;
}

std::vector<std::uint32_t> fan_outs(const Match& match) {
  return gather<std::uint32_t>(degrees(match), match.from, 0);
}

std::vector<Row> matching_rows(const Match& match) {
  std::vector<Row> by_id(match.ids, kNoRow);
  for (Row row = 0; row < match.to.size(); ++row) by_id[match.to[row]] = row;
  by_id[kNullCode] = kNoRow;
  return gather<Row>(by_id, match.from, kNoRow);
}

WeightedRows::WeightedRows(std::size_t count, std::span<const Power> powers) : rows(count) {
  std::iota(rows.begin(), rows.end(), 0);
  for (const Power& power : powers) {
    std::size_t kept = 0;
    for (const Row row : rows) {
      rows[kept] = row;
      kept += static_cast<std::size_t>(power.fan_outs[row] != 0);
    }
    rows.resize(kept);
  }
  weights.assign(rows.size(), 1);
  for (const Power& power : powers) {
    for (unsigned times = 0; times < power.exponent; ++times) {
      for (std::size_t i = 0; i < rows.size(); ++i) weights[i] *= power.fan_outs[rows[i]];
    }
  }
}

double WeightedRows::total() const { return std::reduce(weights.begin(), weights.end()); }

}  // namespace hombound::sql
