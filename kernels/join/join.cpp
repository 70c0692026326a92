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
      : plan_(plan), execution_(execution), weights_(plan.steps.size()) {}

  Number run() {
    // A product is linear in one factor, so the shares split the first cyclic part alone.
    if (plan_.roots.empty() && execution_.share.index != 0) return 0;
    for (const Lookup& loop : plan_.loops) {
      multiply_weights(loop.from, [&](Vertex value) {
        const auto list = loop.of(value);
        return Number(std::binary_search(list.begin(), list.end(), value) ? 1 : 0);
      });
    }
    for (const Leaf& leaf : plan_.leaves) remove(leaf);
    Number total = 1;
    for (const unsigned factor : plan_.factors) total *= Number(factor);
    for (const unsigned single : plan_.singles) {
      total *= sum_values(kLightGrain, {}, [&](Vertex value, std::size_t /*worker*/) {
        return weights_[single][value];
      });
    }
    for (const unsigned root : plan_.roots) {
      if (total == Number(0)) break;
      PerWorker<Search<Number>> searches;
      total *=
          sum_values(plan_.domain / 65536 + 1, root == plan_.roots[0] ? execution_.share : Share{},
                     [&](Vertex value, std::size_t worker) {
                       auto& search = searches.get(worker, plan_, weights_, execution_);
                       return search.with_value(root, value);
                     });
    }
    return total;
  }

 private:
  template <class Factor>
  void multiply_weights(unsigned variable, Factor factor) {
    std::vector<Number>& weights = weights_[variable];
    weights.resize(plan_.domain, Number(1));
    parallel_ranges(plan_.domain, 1024, [&](std::size_t begin, std::size_t end) {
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
  }

  // From the highest value down, since a graph's hubs are there.
  template <class Term>
  Number sum_values(std::size_t grain, Share share, Term term) {
    std::mutex mutex;
    Number total = 0;
    parallel_tasks((plan_.domain + grain - 1) / grain, [&](std::size_t task, std::size_t worker) {
      if (!owns(share, task)) return;
      check_deadline(execution_);
      const std::size_t end = plan_.domain - task * grain;
      Number sum = 0;
      for (std::size_t v = end - std::min(end, grain); v < end; ++v) {
        sum += term(static_cast<Vertex>(v), worker);
      }
      const std::lock_guard lock(mutex);
      total += sum;
    });
    return total;
  }

  const JoinPlan& plan_;
  const Execution& execution_;
  Weights<Number> weights_;
};

}  // namespace

std::string count_join(std::span<const JoinAtom> atoms, const Execution& execution) {
  if (execution.share.index >= execution.share.count) {
    throw std::invalid_argument("a share's index must be below the number of shares");
  }
  const JoinPlan plan(atoms);
  const Count count = Evaluation<Saturating>(plan, execution).run().value;
  if (count != Saturating::kOverflow) return to_decimal(count);
  return Evaluation<boost::multiprecision::cpp_int>(plan, execution).run().str();
}

}  // namespace hombound
