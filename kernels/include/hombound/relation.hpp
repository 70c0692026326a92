// Binary relations and undirected graphs in memory. Both are immutable, cheap to copy and safe to
// share between threads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

namespace hombound {

using Vertex = std::uint32_t;

struct Pair {
  Vertex first;
  Vertex second;
};

// Constructors throw std::length_error past this many pairs.
inline constexpr std::size_t kMaxPairs = 2'000'000'000;

enum class Column : std::uint8_t { kFirst, kSecond };

struct Csr;  // The storage, which is not part of the public interface.

// Renumbers the ids of all the tables together, keeping their order, if they are sparse.
void compact_ids(std::span<const std::span<Pair>> tables);

// A set of pairs R(A,B). Memory follows the largest id, so call compact_ids() on sparse ids first.
class Relation {
 public:
  explicit Relation(std::span<const Pair> pairs);

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] std::size_t max_degree(Column column) const;
  // True for the relation of a Graph, whose statistics are the same in both directions.
  [[nodiscard]] bool undirected() const { return forward_ == backward_; }
  [[nodiscard]] Relation transposed() const { return {backward_, forward_}; }
  [[nodiscard]] const Csr& csr(Column column) const {
    return column == Column::kFirst ? *forward_ : *backward_;
  }

 private:
  friend class Graph;
  Relation(std::shared_ptr<const Csr> forward, std::shared_ptr<const Csr> backward);

  std::shared_ptr<const Csr> forward_;
  std::shared_ptr<const Csr> backward_;
};

// A simple undirected graph. Self-loops, repeated edges and vertices without an edge are dropped,
// and the vertices are renumbered by ascending degree. Ids may be sparse.
class Graph {
 public:
  explicit Graph(std::span<const Pair> edges);

  [[nodiscard]] std::size_t vertex_count() const;
  [[nodiscard]] std::size_t edge_count() const;
  [[nodiscard]] std::size_t dropped_loops() const { return dropped_loops_; }
  [[nodiscard]] std::size_t dropped_repeats() const { return dropped_repeats_; }
  // Every edge in both directions.
  [[nodiscard]] Relation relation() const { return {csr_, csr_}; }
  [[nodiscard]] const Csr& csr() const { return *csr_; }

 private:
  std::shared_ptr<const Csr> csr_;
  std::size_t dropped_loops_ = 0;
  std::size_t dropped_repeats_ = 0;
};

}  // namespace hombound
