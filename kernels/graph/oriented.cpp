#include "kernels/graph/oriented.hpp"

#include "kernels/graph/blocks.hpp"
#include "kernels/graph/short_lists.hpp"

namespace hombound {
namespace {

// The first arc of a non-empty range whose target is `goal` or more, found without branching on
// the data.
Arc first_at_least(const Vertex* targets, Arc begin, Arc end, Vertex goal) {
  for (Arc size = end - begin; size > 1;) {
    const Arc half = size / 2;
    begin += targets[begin + half - 1] < goal ? half : 0;
    size -= half;
  }
  return begin + static_cast<Arc>(targets[begin] < goal);
}

}  // namespace

Oriented::Oriented(const Csr& lists, const Execution& execution)
    : csr(lists), split(lists.vertex_count()), mirror(lists.arc_count()) {
  const Vertex* targets = csr.targets.data();
  const Arc* offsets = csr.offsets.data();
  for_each_block(csr, unshared(execution), [&](Vertex begin, Vertex end, std::size_t /*worker*/) {
    fetch_ahead(csr, begin, end, Toward::kLower, [&](Arc arc) {
      touch(targets + offsets[targets[arc]]);
      touch(mirror.data() + offsets[targets[arc]]);
    });
    for (Vertex v = begin; v < end; ++v) {
      split[v] = first_at_least(targets, offsets[v], offsets[v + 1], v);
      const auto link = [&](Arc first, Arc last) {
        for (Arc arc = first; arc < last; ++arc) {
          const Vertex lower = targets[arc];
          const Arc reverse = first_at_least(targets, offsets[lower], offsets[lower + 1], v);
          mirror[arc] = reverse;
          mirror[reverse] = arc;
        }
      };
      if (lower_count(v) > kHeavyDegree) {
        for_each_part(offsets[v], split[v], link);
      } else {
        link(offsets[v], split[v]);
      }
    }
  });
}

}  // namespace hombound
