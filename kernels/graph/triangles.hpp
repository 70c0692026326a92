// Every triangle of a graph, stored at its lowest vertex.
//
// The *link* of a vertex is the graph among its higher neighbours, as a symmetric bit matrix. Row
// and bit i stand for the i-th higher neighbour.
#pragma once

#include <bit>
#include <cstdint>

#include "kernels/graph/oriented.hpp"

namespace hombound {

using Word = std::uint64_t;

constexpr std::size_t words_for(std::size_t bits) { return (bits + 63) / 64; }
constexpr Word bit_at(std::size_t index) { return Word{1} << (index % 64); }

HOMBOUND_INLINE std::size_t lowest_bit(Word bits) {
  return static_cast<std::size_t>(__builtin_ctzll(bits));
}

HOMBOUND_INLINE std::uint32_t bit_count(Word bits) {
  return static_cast<std::uint32_t>(__builtin_popcountll(bits));
}

struct Link {
  const Word* bits;
  std::size_t words;  // in a row

  [[nodiscard]] const Word* row(std::size_t index) const { return bits + index * words; }
  // With a width that the compiler knows, so that it unrolls the loops over a row. 0 means any.
  template <std::size_t kWords>
  [[nodiscard]] Link of_width() const {
    return {bits, kWords == 0 ? words : kWords};
  }
};

// Calls visit(link), compiled apart for the usual widths.
template <class Visit>
HOMBOUND_INLINE void with_width(Link link, Visit visit) {
  if (link.words == 1) return visit(link.of_width<1>());
  if (link.words == 2) return visit(link.of_width<2>());
  if (link.words == 3) return visit(link.of_width<3>());
  if (link.words == 4) return visit(link.of_width<4>());
  visit(link);
}

struct Triangles {
  Triangles(const Oriented& oriented, const Execution& execution);

  const Oriented& graph;
  Buffer<std::size_t> link_start;
  Buffer<Word> link_bits;
  Buffer<std::uint8_t> link_has_edge;  // 0 or 1; small enough to stay in the cache
  Buffer<std::uint32_t> on_arc;        // the triangles on each arc's edge

  [[nodiscard]] Link link(Vertex v) const {
    return {link_bits.data() + link_start[v], words_for(graph.higher_count(v))};
  }
};

// Maps a vertex to its place among the higher neighbours of one chosen vertex, counted from 1.
// There are fewer than 65,536 places, since a vertex has at most sqrt(2m) higher neighbours.
class Places {
 public:
  explicit Places(std::size_t vertices) : places_(vertices) {}

  void assign(std::span<const Vertex> higher) {
    for (const Vertex v : assigned_) places_[v] = 0;
    assigned_ = higher;
    for (std::size_t i = 0; i < higher.size(); ++i) {
      places_[higher[i]] = static_cast<std::uint16_t>(i + 1);
    }
  }
  [[nodiscard]] const std::uint16_t* data() const { return places_.data(); }

 private:
  Buffer<std::uint16_t> places_;
  std::span<const Vertex> assigned_;
};

HOMBOUND_INLINE std::uint32_t common_bits(const Word* a, const Word* b, std::size_t words) {
  int count = __builtin_popcountll(a[0] & b[0]);
  for (std::size_t w = 1; w < words; ++w) count += __builtin_popcountll(scalar(a[w] & b[w]));
  return static_cast<std::uint32_t>(count);
}

// The set bits of a row after a given one: while (bits.next(index)) { ... }
class BitsAbove {
 public:
  HOMBOUND_INLINE BitsAbove(const Word* row, std::size_t words, std::size_t index)
      : row_(row),
        words_(words),
        word_(index / 64),
        rest_(row[word_] & (~Word{1} << (index % 64))) {}

  HOMBOUND_INLINE bool next(std::size_t& index) {
    while (rest_ == 0) {
      if (++word_ >= words_) return false;
      rest_ = row_[word_];
    }
    index = word_ * 64 + lowest_bit(rest_);
    rest_ &= rest_ - 1;
    return true;
  }

 private:
  const Word* row_;
  std::size_t words_;
  std::size_t word_;
  Word rest_;
};

}  // namespace hombound
