#include "kernels/moments/lists.hpp"

namespace hombound {
namespace {

// The work on a list, beside that on its arcs, is about that of so many arcs.
constexpr std::size_t kArcsForAList = 8;
constexpr std::size_t kBlockWork = 2 * kLightGrain;

// With lists of one size together, the processor predicts the loops over them. A counting sort,
// which lumps the long lists together.
void order_by_size(std::span<List> lists) {
  constexpr std::uint32_t kLong = 31;
  if (std::ranges::is_sorted(lists, {}, &List::size)) return;
  std::array<std::uint32_t, kLong + 2> starts{};
  for (const List& list : lists) ++starts[std::min(list.size(), kLong) + 1];
  for (std::size_t i = 1; i < starts.size(); ++i) starts[i] += starts[i - 1];
  for (const List& list : std::vector(lists.begin(), lists.end())) {
    lists[starts[std::min(list.size(), kLong)]++] = list;
  }
}

}  // namespace

void Lists::cut_and_order(std::size_t count) {
  cuts_.assign(1, 0);
  arc_count_ = 0;
  longest_ = 0;
  std::size_t work = 0;
  for (std::size_t i = 0; i < count; ++i) {
    arc_count_ += lists_[i].size();
    longest_ = std::max(longest_, lists_[i].size());
    work += lists_[i].size() + kArcsForAList;
    if (work < kBlockWork && i + 1 < count) continue;
    cuts_.push_back(i + 1);
    work = 0;
  }
  for_each_block([&](std::size_t /*block*/, std::size_t first, std::size_t last) {
    order_by_size(lists_.span().subspan(first, last - first));
  });
}

}  // namespace hombound
