#include "hombound/relation.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <stdexcept>

#include "kernels/base/parallel.hpp"
#include "kernels/graph/csr.hpp"

namespace hombound {

void compact_ids(std::span<const std::span<Pair>> tables) {
  std::size_t bound = 0;
  std::size_t total = 0;
  for (const std::span<Pair> table : tables) {
    bound = std::max(bound, id_bound(table));
    total += table.size();
  }
  if (!ids_are_sparse(bound, total)) return;

  Buffer<Vertex> ids(2 * total);
  Vertex* next = ids.data();
  for (const std::span<Pair> table : tables) {
    parallel_ranges(table.size(), kLightGrain, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        next[2 * i] = table[i].first;
        next[2 * i + 1] = table[i].second;
      }
    });
    next += 2 * table.size();
  }
  parallel_sort(ids.span());
  Buffer<Vertex> distinct(ids.size());
  const auto keep_first = [&](std::size_t i, auto emit) {
    if (i == 0 || ids[i] != ids[i - 1]) emit(0, ids[i]);
  };
  const Vertex* first = distinct.data();
  const Vertex* last = first + distribute(ids.size(), 1, keep_first, distinct.data()).back();
  const auto rank = [&](Vertex id) {
    return static_cast<Vertex>(std::lower_bound(first, last, id) - first);
  };
  for (const std::span<Pair> table : tables) {
    parallel_ranges(table.size(), kLightGrain, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        table[i] = {rank(table[i].first), rank(table[i].second)};
      }
    });
  }
}

Relation::Relation(std::span<const Pair> pairs) {
  const std::size_t bound = id_bound(pairs);
  if (bound > 2 * kMaxPairs + 65536) throw std::length_error("ids too large: call compact_ids");
  Buffer<Vertex> order(bound);
  std::iota(order.data(), order.data() + bound, Vertex{0});
  const auto build = [&](Arcs arcs) {
    const Buffer<std::uint32_t> degrees = count_arcs(pairs, bound, arcs);
    return std::make_shared<const Csr>(build_csr(pairs, arcs, degrees.span(), order.span()));
  };
  forward_ = build(Arcs::kForward);
  backward_ = build(Arcs::kBackward);
}

Relation::Relation(std::shared_ptr<const Csr> forward, std::shared_ptr<const Csr> backward)
    : forward_(std::move(forward)), backward_(std::move(backward)) {}

std::size_t Relation::size() const { return forward_->arc_count(); }

std::size_t Relation::max_degree(Column column) const { return csr(column).max_degree; }

}  // namespace hombound
