#include "kernels/base/parallel.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_sort.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <atomic>
#include <cstdint>

namespace hombound {

namespace {

// One thread needs no scheduler, and starting oneTBB's takes milliseconds.
thread_local bool serial = false;

template <class T>
void sort_values(std::span<T> values) {
  if (serial) return std::sort(values.begin(), values.end());
  tbb::this_task_arena::isolate([&] { tbb::parallel_sort(values.begin(), values.end()); });
}

}  // namespace

std::size_t worker_count() {
  if (serial) return 1;
  return static_cast<std::size_t>(tbb::this_task_arena::max_concurrency());
}

std::size_t hardware_threads() {
  return static_cast<std::size_t>(tbb::info::default_concurrency());
}

void with_threads(std::size_t threads, const std::function<void()>& body) {
  const auto restore = [before = serial](bool* flag) { *flag = before; };
  const std::unique_ptr<bool, decltype(restore)> restorer(&serial, restore);
  serial = threads == 1;
  if (serial) return body();
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(static_cast<int>(threads)).execute(body);
}

void parallel_tasks(std::size_t count, const std::function<void(std::size_t, std::size_t)>& body) {
  const std::size_t workers = std::min(count, worker_count());
  if (workers <= 1) {
    for (std::size_t task = 0; task < count; ++task) body(task, 0);
    return;
  }
  std::atomic<std::size_t> next = 0;
  const auto work = [&](std::size_t worker) {
    try {
      for (std::size_t task = next++; task < count; task = next++) body(task, worker);
    } catch (...) {
      next = count;
      throw;
    }
  };
  // A failure elsewhere must not cancel this loop: its caller would go on with half a result.
  tbb::task_group_context context(tbb::task_group_context::isolated);
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_for(std::size_t{0}, workers, work, tbb::simple_partitioner(), context);
  });
}

void parallel_ranges(std::size_t count, std::size_t grain,
                     const std::function<void(std::size_t, std::size_t)>& body) {
  parallel_tasks((count + grain - 1) / grain, [&](std::size_t task, std::size_t /*worker*/) {
    body(task * grain, std::min(count, (task + 1) * grain));
  });
}

void parallel_sort(std::span<std::uint32_t> values) { sort_values(values); }

void parallel_sort(std::span<std::uint64_t> values) { sort_values(values); }

}  // namespace hombound
