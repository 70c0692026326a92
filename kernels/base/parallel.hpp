// The few parallel loops that the project needs, on oneTBB. Scratch space is indexed by worker,
// not by thread, so a nested loop can never hand one task's scratch to another.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

namespace hombound {

std::size_t worker_count();

// Runs `body` with `threads` threads available to the loops below.
void with_threads(std::size_t threads, const std::function<void()>& body);
std::size_t hardware_threads();

// Starts tasks in ascending order. No two running tasks have the same worker number.
void parallel_tasks(std::size_t count,
                    const std::function<void(std::size_t task, std::size_t worker)>& body);

// Range i is [i * grain, (i + 1) * grain), cut at `count`.
void parallel_ranges(std::size_t count, std::size_t grain,
                     const std::function<void(std::size_t begin, std::size_t end)>& body);

void parallel_sort(std::span<std::uint32_t> values);
void parallel_sort(std::span<std::uint64_t> values);

// A grain for loops that do a few nanoseconds of work for each item.
inline constexpr std::size_t kLightGrain = 16384;

// One T for each worker, made when that worker first asks for it.
template <class T>
class PerWorker {
 public:
  template <class... Arguments>
  T& get(std::size_t worker, const Arguments&... arguments) {
    if (!slots_[worker]) slots_[worker] = std::make_unique<T>(arguments...);
    return *slots_[worker];
  }

  template <class Visit>
  void for_each(Visit visit) const {
    for (const auto& slot : slots_) {
      if (slot) visit(*slot);
    }
  }

 private:
  std::vector<std::unique_ptr<T>> slots_{worker_count()};
};

// Sets starts[i] to the sum of size_of(j) for j < i, for i from 0 to `count`.
template <class T, class SizeOf>
void prefix_sums(std::size_t count, SizeOf size_of, T* starts) {
  std::vector<T> carried(count / kLightGrain + 2);
  parallel_ranges(count, kLightGrain, [&](std::size_t begin, std::size_t end) {
    T sum = 0;
    for (std::size_t i = begin; i < end; ++i) starts[i + 1] = sum += size_of(i);
    carried[begin / kLightGrain + 1] = sum;
  });
  for (std::size_t i = 1; i < carried.size(); ++i) carried[i] += carried[i - 1];
  starts[0] = 0;
  parallel_ranges(count, kLightGrain, [&](std::size_t begin, std::size_t end) {
    const T carry = carried[begin / kLightGrain];
    for (std::size_t i = begin; i < end; ++i) starts[i + 1] += carry;
  });
}

// A stable counting sort. visit(i, emit) calls emit(bucket, item) for each item that source i
// yields. Returns where each bucket starts in `out`, and the total last.
template <class Item, class Visit>
std::vector<std::size_t> distribute(std::size_t sources, std::size_t buckets, Visit visit,
                                    Item* out, std::size_t least_grain = kLightGrain) {
  const std::size_t grain = std::max(least_grain, sources / (4 * worker_count()) + 1);
  std::vector<std::vector<std::size_t>> cursors((sources + grain - 1) / grain);
  parallel_ranges(sources, grain, [&](std::size_t begin, std::size_t end) {
    cursors[begin / grain].resize(buckets);
    std::size_t* sizes = cursors[begin / grain].data();
    for (std::size_t i = begin; i < end; ++i) {
      visit(i, [&](std::size_t bucket, Item /*item*/) { ++sizes[bucket]; });
    }
  });
  std::vector<std::size_t> starts(buckets + 1);
  for (std::size_t bucket = 0; bucket < buckets; ++bucket) {
    std::size_t position = starts[bucket];
    for (auto& cursor : cursors) {
      const std::size_t size = cursor[bucket];
      cursor[bucket] = position;
      position += size;
    }
    starts[bucket + 1] = position;
  }
  parallel_ranges(sources, grain, [&](std::size_t begin, std::size_t end) {
    std::size_t* cursor = cursors[begin / grain].data();
    for (std::size_t i = begin; i < end; ++i) {
      visit(i, [&](std::size_t bucket, Item item) { out[cursor[bucket]++] = item; });
    }
  });
  return starts;
}

}  // namespace hombound
