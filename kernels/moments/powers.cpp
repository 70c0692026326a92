#include "kernels/moments/powers.hpp"

#include <algorithm>
#include <atomic>
#include <cfloat>
#include <cstdint>
#include <string>

#include "kernels/base/parallel.hpp"

namespace hombound {

Classes::Classes(std::size_t items, std::uint32_t largest,
                 const std::function<std::uint32_t(std::size_t)>& value_of)
    : of_item(items) {
  Buffer<std::uint32_t> class_of_value(std::size_t{largest} + 1);
  parallel_ranges(items, kLightGrain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      of_item[i] = value_of(i);
      const std::atomic_ref seen(class_of_value[of_item[i]]);
      if (seen.load(std::memory_order_relaxed) == 0) seen.store(1, std::memory_order_relaxed);
    }
  });
  for (std::size_t value = 0; value <= largest; ++value) {
    if (class_of_value[value] == 0) continue;
    class_of_value[value] = static_cast<std::uint32_t>(values.size());
    values.push_back(static_cast<std::uint32_t>(value));
  }
  parallel_ranges(items, kLightGrain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) of_item[i] = class_of_value[of_item[i]];
  });
}

Classes Classes::of_degrees(const Csr& csr) {
  return {csr.vertex_count(), csr.max_degree,
          [&](std::size_t v) { return csr.degree(static_cast<Vertex>(v)); }};
}

Buffer<double> Classes::powers(std::span<const double> exponents) const {
  const std::size_t width = exponents.size();
  std::vector<std::size_t> first_use(width);
  for (std::size_t i = 0; i < width; ++i) {
    while (exponents[first_use[i]] != exponents[i]) ++first_use[i];
  }
  Buffer<double> table(values.size() * width);
  parallel_ranges(values.size(), 4096 / width + 1, [&](std::size_t begin, std::size_t end) {
    for (std::size_t c = begin; c < end; ++c) {
      if (values[c] == 0) continue;
      double* row = table.data() + c * width;
      for (std::size_t i = 0; i < width; ++i) {
        row[i] = first_use[i] == i ? std::pow(values[c], exponents[i]) : row[first_use[i]];
      }
    }
  });
  return table;
}

std::vector<LogValue> power_sums(const Classes& classes, std::span<const double> exponents) {
  std::vector<LogValue> sums(exponents.size());
  if (exponents.empty() || classes.values.empty() || classes.values.back() == 0) return sums;
  std::vector<std::uint32_t> sizes(classes.values.size());
  for (const std::uint32_t c : classes.of_item.span()) ++sizes[c];
  const double largest = classes.values.back();
  parallel_ranges(exponents.size(), 16, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      // Relative to the largest term, so that no exponent overflows.
      double sum = 0;
      for (std::size_t c = classes.values[0] == 0 ? 1 : 0; c < sizes.size(); ++c) {
        sum += sizes[c] * std::pow(classes.values[c] / largest, exponents[i]);
      }
      const double scale = exponents[i] * std::log(largest);
      sums[i] = log_of_sum(sum, static_cast<double>(sizes.size()) + exponents[i] + 4);
      sums[i].nearest += scale;
      sums[i].error += 4 * DBL_EPSILON * sums[i].nearest;
    }
  });
  return sums;
}

LogValue log_of_sum(double sum, double roundings) {
  if (sum == 0) return {};
  const double nearest = std::log(sum);
  // DBL_EPSILON is twice one rounding, which pays for the higher-order terms.
  return {nearest, (roundings + 2 * std::abs(nearest)) * DBL_EPSILON};
}

SumBlocks::SumBlocks(const Csr& csr) : cuts(cut_into_blocks(csr, 512, kLightGrain, 1)) {
  Vertex longest = 0;
  for (std::size_t block = 0; block < size(); ++block) {
    longest = std::max(longest, cuts[block] - cuts[block + 1]);
  }
  roundings = static_cast<double>(longest + size());
}

void SumBlocks::run(const std::function<void(std::size_t, Vertex, Vertex)>& body) const {
  parallel_tasks(size(), [&](std::size_t block, std::size_t /*worker*/) {
    body(block, cuts[block + 1], cuts[block]);
  });
}

void require_exponents(const Exponents& exponents, double largest) {
  for (const double exponent : exponents) {
    if (std::isnan(exponent) || exponent < 0 || exponent > largest) {
      throw std::invalid_argument("an exponent must be between 0 and " +
                                  std::to_string(std::lround(largest)));
    }
  }
}

}  // namespace hombound
