// Runs a join plan in 128 bits, and again in unbounded integers if that overflows.
#include <boost/multiprecision/cpp_int.hpp>
#include <mutex>

#include "hombound/count.hpp"
#include "kernels/join/search.hpp"

namespace hombound {
namespace {

// Stays at its largest value after an overflow, unless it is multiplied by zero.
struct Saturating {
  static constexpr Count kOverflow = ~Count{0};

  Saturating(std::size_t start = 0) : value(start) {}  // NOLINT(*-explicit-*): a number type
  void operator+=(Saturating other) {
    if (__builtin_add_overflow(value, other.value, &value)) value = kOverflow;
  }
  void operator*=(Saturating other) {
    if (__builtin_mul_overflow(value, other.value, &value)) value = kOverflow;
  }
  bool operator==(const Saturating&) const = default;

  Count value;
};

template <class Number>
class Evaluation {
 public:
  Evaluation(const JoinPlan& plan, const Execution& execution)
      : plan_(plan), sizes_(plan.problem.sizes), execution_(execution), weights_(sizes_.size()) {}

  Number run() {
    // A product is linear in one factor, so the shares split the costliest cyclic part alone.
    if (plan_.roots.empty() && execution_.share.index != 0) return 0;
    expect(plan_.leaves.size());
    for (const Lookup& loop : plan_.problem.loops) {
      multiply_weights(loop.from, [&](Vertex value) {
        const auto list = loop.of(value);
        return Number(std::binary_search(list.begin(), list.end(), value) ? 1 : 0);
      });
    }
    for (const Leaf& leaf : plan_.leaves) remove(leaf);
    Number total = 1;
    for (const unsigned factor : plan_.problem.factors) total *= Number(factor);
    for (const unsigned single : plan_.singles) {
      Number sum = weights_[single].empty() ? sizes_[single] : 0;
      for (const Number& weight : weights_[single]) sum += weight;
      total *= sum;
    }
    for (const Root& root : plan_.roots) {
      if (total == Number(0)) break;
      total *= search(root, &root == &plan_.roots.back() ? execution_.share : Share{});
    }
    return total;
  }

 private:
  static constexpr std::size_t kWeightGrain = 8192;
  static constexpr double kTaskCost = 100'000;  // nanoseconds
  static constexpr double kMostTasks = 65536;

  void expect(std::size_t units) const {
    if (execution_.progress != nullptr) execution_.progress->total += units;
  }
  void advance() const {
    if (execution_.progress != nullptr) ++execution_.progress->done;
  }

  template <class Factor>
  void multiply_weights(unsigned variable, Factor factor) {
    std::vector<Number>& weights = weights_[variable];
    weights.resize(sizes_[variable], Number(1));
    parallel_ranges(weights.size(), kWeightGrain, [&](std::size_t begin, std::size_t end) {
      check_deadline(execution_);
      for (std::size_t v = begin; v < end; ++v) weights[v] *= factor(static_cast<Vertex>(v));
    });
  }

  void remove(const Leaf& leaf) {
    const std::vector<Number> below = std::move(weights_[leaf.variable]);
    multiply_weights(leaf.parent.from, [&](Vertex value) {
      if (below.empty()) return Number(leaf.parent.of(value).size());
      Number sum = 0;
      for (const Vertex next : leaf.parent.of(value)) sum += below[next];
      return sum;
    });
    advance();
  }

  // Values are dealt out from the highest down, since a graph's hubs are there.
  Number search(Root root, Share share) {
    const std::size_t size = sizes_[root.variable];
    const auto wanted = static_cast<std::size_t>(std::min(root.cost / kTaskCost, kMostTasks));
    const std::size_t tasks = std::min(size, wanted + share.count);
    expect(tasks);
    PerWorker<Search<Number>> searches;
    std::mutex mutex;
    Number total = 0;
    parallel_tasks(tasks, [&](std::size_t task, std::size_t worker) {
      if (owns(share, task)) {
        check_deadline(execution_);
        Search<Number>& search = searches.get(worker, plan_, weights_, execution_);
        Number sum = 0;
        for (std::size_t i = task; i < size; i += tasks) {
          sum += search.with_value(root.variable, static_cast<Vertex>(size - 1 - i));
        }
        const std::lock_guard lock(mutex);
        total += sum;
      }
      advance();
    });
    return total;
  }

  const JoinPlan& plan_;
  const std::vector<Vertex>& sizes_;
  const Execution& execution_;
  Weights<Number> weights_;
};

}  // namespace

void require_valid_share(Share share) {
  if (share.index >= share.count) {
    throw std::invalid_argument("a share's index must be below the number of shares");
  }
}

std::string count_assignments(const JoinProblem& problem, const Execution& execution) {
  const JoinPlan plan(problem);
  const Count count = Evaluation<Saturating>(plan, execution).run().value;
  if (count != Saturating::kOverflow) return to_decimal(count);
  return Evaluation<boost::multiprecision::cpp_int>(plan, execution).run().str();
}

}  // namespace hombound
