// Each vertex's higher neighbours again, in chunks of one size. A loop over a short list ends in a
// mispredicted branch; a chunk is read whole, with no branch. Unused places hold the number of
// vertices, so a table that is read through chunks needs one more entry, which stays zero.
#pragma once

#include <array>
#include <cstdint>

#include "kernels/base/inline.hpp"
#include "kernels/graph/csr.hpp"

namespace hombound {

inline constexpr std::size_t kHeadIds = 6;
inline constexpr std::size_t kTailIds = 8;

constexpr std::uint32_t tails_for(std::size_t ids) {
  return ids > kHeadIds ? static_cast<std::uint32_t>((ids - kHeadIds) / kTailIds + 1) : 0;
}

// A list's first chunk, which the vertex's own number finds.
struct Head {
  std::array<Vertex, kHeadIds> ids;
  std::uint32_t degree;
  std::uint32_t tail;  // where the list goes on; tail 0 is empty
};

// A list's tails follow each other, and its last one is never full.
struct Tail {
  std::array<Vertex, kTailIds> ids;
};

struct HigherChunks {
  Buffer<Head> heads;
  Buffer<Tail> tails;

  // Calls visit(ids) for the chunks of v, as far as they may hold an id up to `limit`.
  template <class Visit>
  HOMBOUND_INLINE void for_each(Vertex v, Vertex limit, Visit visit) const {
    const Head& head = heads[v];
    visit(head.ids);
    const Tail* tail = &tails[head.tail];
    for (Vertex last = head.ids.back(); last < limit; last = tail++->ids.back()) visit(tail->ids);
  }
};

}  // namespace hombound
