// One direction of a view of some edges: a stretch of each vertex's list in a Csr, which nested
// views share.
#pragma once

#include <algorithm>
#include <array>

#include "kernels/base/parallel.hpp"
#include "kernels/graph/csr.hpp"

namespace hombound {

struct List {
  [[nodiscard]] std::uint32_t size() const { return end - begin; }

  Vertex owner;
  Arc begin;
  Arc end;
};

class Lists {
 public:
  Lists() = default;
  explicit Lists(const Csr& csr) {
    assign(csr, 0, csr.vertex_count(), [&](Vertex v) {
      return List{v, csr.offsets[v], csr.offsets[v + 1]};
    });
  }

  // Takes list_of(v) for each v from `first` to before `last`, and reuses its memory.
  template <class ListOf>
  void assign(const Csr& csr, Vertex first, Vertex last, ListOf list_of) {
    targets_ = csr.targets.data();
    vertex_bound_ = last;
    List* next = lists_.at_least(last - first + 1);
    for (Vertex v = first; v < last; ++v) {
      *next = list_of(v);
      next += next->size() > 0 ? 1 : 0;
    }
    cut_and_order(static_cast<std::size_t>(next - lists_.data()));
  }

  // Those that are not empty. Their order and their blocks depend on the view alone, so that sums
  // repeat at any thread count.
  [[nodiscard]] std::span<const List> all() const { return {lists_.data(), cuts_.back()}; }
  [[nodiscard]] std::size_t block_count() const { return cuts_.size() - 1; }
  // Calls body(block, first, last) in parallel, with positions in all().
  template <class Body>
  void for_each_block(const Body& body) const {
    if (block_count() == 1) return body(0, 0, cuts_[1]);
    parallel_tasks(block_count(), [&](std::size_t block, std::size_t /*worker*/) {
      body(block, cuts_[block], cuts_[block + 1]);
    });
  }

  [[nodiscard]] const Vertex* targets() const { return targets_; }
  [[nodiscard]] Vertex vertex_bound() const { return vertex_bound_; }
  [[nodiscard]] std::size_t arc_count() const { return arc_count_; }
  [[nodiscard]] std::uint32_t longest() const { return longest_; }
  [[nodiscard]] bool regular() const { return arc_count_ == all().size() * longest_; }

 private:
  void cut_and_order(std::size_t count);

  const Vertex* targets_ = nullptr;
  Vertex vertex_bound_ = 0;
  Buffer<List> lists_;
  std::vector<std::size_t> cuts_;
  std::size_t arc_count_ = 0;
  std::uint32_t longest_ = 0;
};

// The edges R(A,B), by A and by B. The two are one object if the view is symmetric.
struct EdgeView {
  [[nodiscard]] bool symmetric() const { return &forward == &backward; }

  const Lists& forward;
  const Lists& backward;
};

}  // namespace hombound
