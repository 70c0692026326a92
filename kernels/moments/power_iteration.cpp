// The norm statistics, on a cache line of grid points at once. docs/methods.md has the proof. For
// any positive f, with G = M'f, any g >= G^(beta / (1 + alpha)) and F = Mg, a step certifies
//   ln sum of F^(1 + alpha) f^-beta.
// So f needs no accuracy at all, and g and the terms need only be rounded upward. The next f lies
// beyond the plain iteration's F^(alpha / (1 + beta)), by the heavy-ball method on its logarithm.
// The distribution f(x) g(y) attains a value that no step can go below, which tells when to stop.
#include <cfloat>

#include "kernels/base/dispatch.hpp"
#include "kernels/moments/norm.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/moments/power_iteration.cpp"
#include <hwy/foreach_target.h>

#include "kernels/moments/lanes-inl.hpp"
#include "kernels/moments/log_exp-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {
namespace {

// A plain step leaves at most the share alpha beta / ((1 + alpha)(1 + beta)) of the error in ln f.
// The momentum is tuned for this part of that share, which took the fewest steps on real graphs.
constexpr double kExpectedContraction = 0.85;
// At large exponents the attained value lags, so once the certified one has settled, the gap
// between them may be so many tolerances.
constexpr double kLaggingGap = 32;
// The sums of so many lists are taken before their logarithms, as short loops overlap better.
constexpr std::size_t kTile = 32;
// More rows than these, 4 MB of them, are worth prefetching.
constexpr std::size_t kMostCachedRows = 1 << 16;

template <class T>
class PowerIteration {
  static constexpr std::size_t kWidth = sizeof(Row) / sizeof(T);
  using L = LanesOf<T, kWidth>;
  using Array = typename L::Array;
  using Vector = hn::Vec<typename L::Tag>;
  static constexpr typename L::Tag d = {};
  static constexpr T kEpsilon = std::numeric_limits<T>::epsilon();
  // Raising an entry of f or g keeps the certificate valid, so none is below 2 to this power.
  static constexpr T kFloor = sizeof(T) == sizeof(float) ? -100 : -900;

 public:
  explicit PowerIteration(const NormTask& task)
      : forward_(task.view.forward),
        backward_(task.view.backward),
        large_(std::max(forward_.all().size(), backward_.all().size()) > kMostCachedRows),
        totals_(forward_.block_count()) {
    const std::size_t rows =
        std::size_t{forward_.vertex_bound()} + backward_.vertex_bound() + forward_.all().size();
    f_ = reinterpret_cast<T*>(task.scratch.at_least(rows * sizeof(Row)));
    g_ = f_ + forward_.vertex_bound() * kWidth;
    velocity_ = g_ + backward_.vertex_bound() * kWidth;
  }

  void solve_all(const NormTask& task, LogValue* results) {
    for (std::size_t i = 0; i < task.points.size(); i += kWidth) {
      solve(task.points.subspan(i, std::min(kWidth, task.points.size() - i)), task.options,
            results + i);
    }
  }

 private:
  // Sums over some x. A term is F^(1 + alpha) f^-beta, and its mass is f F.
  struct Totals {
    Array top_log_f;                     // of the next f
    Array scale;                         // a whole number, and no term is above 2 to that power
    std::array<double, kWidth> terms{};  // relative to the scale
    std::array<double, kWidth> mass{};
    std::array<double, kWidth> mass_times_log{};  // of the term over the mass

    void raise_scale(std::size_t lane, T least) {
      if (least <= scale[lane]) return;
      if (terms[lane] > 0) terms[lane] *= std::exp2(double{scale[lane]} - least);
      scale[lane] = least;
    }
  };

  void solve(std::span<const NormPoint> points, const NormOptions& options, LogValue* results) {
    std::array<double, kWidth> contraction;
    for (std::size_t lane = 0; lane < kWidth; ++lane) {
      const auto [alpha, beta] = points[std::min(lane, points.size() - 1)];
      one_plus_alpha_[lane] = static_cast<T>(1 + alpha);
      beta_[lane] = static_cast<T>(beta);
      f_power_[lane] = static_cast<T>(alpha / (1 + beta));
      g_power_[lane] = static_cast<T>(beta / (1 + alpha));
      contraction[lane] = kExpectedContraction * f_power_[lane] * g_power_[lane];
      stride_[lane] = static_cast<T>(2 / (2 - contraction[lane]));
      momentum_[lane] = 0;
    }
    std::fill_n(results, points.size(), LogValue{HUGE_VAL});
    std::array<bool, kWidth> finished{};
    start_from_degrees();
    for (int iteration = 1;; ++iteration) {
      const Totals& sums = step();
      bool all_finished = true;
      for (std::size_t lane = 0; lane < points.size(); ++lane) {
        // A finished lane stays as it is, so that it does not depend on its neighbours.
        if (finished[lane]) continue;
        const double certified = std::log(sums.terms[lane]) + sums.scale[lane] * std::numbers::ln2;
        const double attained = std::log(sums.mass[lane]) +
                                sums.mass_times_log[lane] / sums.mass[lane] * std::numbers::ln2;
        const double gain = results[lane].nearest - certified;
        if (gain < 0) contraction[lane] /= 2;  // it overshot
        results[lane].nearest = std::min(results[lane].nearest, certified);
        const double slack = options.tolerance * (one_plus_alpha_[lane] + beta_[lane]);
        finished[lane] = results[lane].nearest - attained <
                         (std::abs(gain) < slack / 2 ? kLaggingGap : 1) * slack;
        all_finished &= finished[lane];
        const double root = std::sqrt(1 - contraction[lane]);
        stride_[lane] = static_cast<T>(4 / ((1 + root) * (1 + root)));
        momentum_[lane] = static_cast<T>((1 - root) * (1 - root) / ((1 + root) * (1 + root)));
      }
      if (all_finished || iteration >= options.max_iterations) break;
      forward_.for_each_block([&](std::size_t /*block*/, std::size_t first, std::size_t last) {
        exponentiate_f(forward_.all().subspan(first, last - first), sums.top_log_f);
      });
    }
    // A sum over a list, a logarithm and an exponential, each magnified by the exponents; then the
    // scaling and adding of the terms. Errors that grow with a logarithm were added to it in place.
    const double per_power =
        list_roundings(std::max(forward_.longest(), backward_.longest())) / 2 + 8;
    const double in_doubles = static_cast<double>(forward_.all().size()) + 8;
    for (std::size_t lane = 0; lane < points.size(); ++lane) {
      results[lane].error =
          ((one_plus_alpha_[lane] + beta_[lane]) * per_power + kTile / 2.0 + 24) * kEpsilon +
          (in_doubles + 4 * std::abs(results[lane].nearest)) * DBL_EPSILON;
    }
  }

  static HWY_INLINE Vector load(const Array& row, std::size_t lane) {
    return hn::LoadU(d, row.data() + lane);
  }
  static HWY_INLINE Vector floored_exp(Vector x) {
    return binary_exp(d, hn::Max(x, hn::Set(d, kFloor)));
  }
  // Covers five roundings of a number of that magnitude.
  static HWY_INLINE Vector raised(Vector x, Vector magnitude) {
    return x + magnitude * hn::Set(d, 3 * kEpsilon);
  }

  HWY_INLINE void sum_tile(const Lists& lists, std::span<const List> tile, const T* rows,
                           T* sums) const {
    const Vertex* targets = lists.targets();
    const bool prefetch = large_ && lists.all().data() + lists.all().size() - tile.data() >=
                                        std::ptrdiff_t{2 * kTile};
    for (std::size_t i = 0; i < tile.size(); ++i) {
      if (prefetch) {
        const List& later = tile.data()[i + kTile];
        for (Arc arc = later.begin; later.size() <= kShortList && arc < later.end; ++arc) {
          __builtin_prefetch(rows + targets[arc] * kWidth, 0, 2);
        }
      }
      sum_list<L>(RowsByVertex<L>{rows}, targets + tile[i].begin, targets + tile[i].end)
          .store(sums, i);
    }
  }

  void start_from_degrees() {
    forward_.for_each_block([&](std::size_t /*block*/, std::size_t first, std::size_t last) {
      start_block(first, last);
    });
  }

  void start_block(std::size_t first, std::size_t last) {
    L row = L::zero();
    std::uint32_t size = 0;
    for (std::size_t i = first; i < last; ++i) {
      const List& list = forward_.all()[i];
      if (std::exchange(size, list.size()) != size) {
        const Vector log =
            binary_log(d, hn::Set(d, static_cast<T>(1.0 * size / forward_.longest())));
        for (std::size_t part = 0; part < L::kVectors; ++part) {
          row.parts[part] = floored_exp(log * load(f_power_, part * L::kStep));
        }
      }
      row.store(f_, list.owner);
      L::zero().store(velocity_, i);
    }
  }

  void exponentiate_f(std::span<const List> lists, const Array& top_log_f) {
    T* const f = f_;
    for (const List& list : lists) {
      for (std::size_t lane = 0; lane < kWidth; lane += L::kStep) {
        T* const entry = f + list.owner * kWidth + lane;
        hn::Store(floored_exp(hn::Load(d, entry) - load(top_log_f, lane)), d, entry);
      }
    }
  }

  // No entry of f is above 1, so kMostBetaRatio keeps g and F within range.
  void update_g(std::span<const List> tile) {
    HWY_ALIGN std::array<T, kTile * kWidth> sums;
    sum_tile(backward_, tile, f_, sums.data());
    T* const g = g_;
    for (std::size_t lane = 0; lane < kWidth; lane += L::kStep) {
      const Vector power = load(g_power_, lane);
      for (std::size_t i = 0; i < tile.size(); ++i) {
        const Vector log = power * binary_log(d, hn::LoadU(d, &sums[i * kWidth + lane]));
        hn::StoreU(raised(log, hn::Abs(log)), d, &sums[i * kWidth + lane]);
      }
      for (std::size_t i = 0; i < tile.size(); ++i) {
        hn::Store(floored_exp(hn::LoadU(d, &sums[i * kWidth + lane])), d,
                  g + tile[i].owner * kWidth + lane);
      }
    }
  }

  // Adds the tile's terms to the totals, and leaves the logarithm of the next f in place of f.
  void update_f(std::span<const List> tile, T* velocities, Totals& totals) {
    HWY_ALIGN std::array<T, kTile * kWidth> values;  // F, and then the logarithms of the terms
    sum_tile(forward_, tile, g_, values.data());
    T* const f = f_;
    Array tops;
    Array masses;
    Array moments;
    for (std::size_t lane = 0; lane < kWidth; lane += L::kStep) {
      Vector top = load(totals.scale, lane);
      Vector top_log_f = load(totals.top_log_f, lane);
      Vector mass = hn::Zero(d);
      Vector moment = hn::Zero(d);
      for (std::size_t i = 0; i < tile.size(); ++i) {
        T* const entry = f + tile[i].owner * kWidth + lane;
        const std::size_t at = i * kWidth + lane;
        const Vector own = hn::Load(d, entry);
        const Vector sum = hn::LoadU(d, &values[at]);
        const Vector log_own = binary_log(d, own);
        const Vector log_sum = binary_log(d, sum);
        const Vector above = load(one_plus_alpha_, lane) * log_sum;
        const Vector below = load(beta_, lane) * log_own;
        const Vector log_term = raised(above - below, hn::Abs(above) - below);
        hn::StoreU(log_term, d, &values[at]);
        top = hn::Max(top, log_term);
        // Zero where it would be subnormal, since such products are slow.
        const Vector log_mass = log_own + log_sum;
        const Vector weight = hn::IfThenElseZero(log_mass > hn::Set(d, kFloor), own) * sum;
        mass += weight;
        moment += weight * (log_term - log_mass);
        const Vector velocity = load(momentum_, lane) * hn::Load(d, velocities + at) +
                                load(stride_, lane) * (load(f_power_, lane) * log_sum - log_own);
        hn::Store(velocity, d, velocities + at);
        hn::Store(log_own + velocity, d, entry);
        top_log_f = hn::Max(top_log_f, log_own + velocity);
      }
      hn::StoreU(top_log_f, d, &totals.top_log_f[lane]);
      hn::StoreU(hn::Ceil(top), d, &tops[lane]);
      hn::StoreU(mass, d, &masses[lane]);
      hn::StoreU(moment, d, &moments[lane]);
    }
    if (tops != totals.scale) {
      for (std::size_t lane = 0; lane < kWidth; ++lane) totals.raise_scale(lane, tops[lane]);
    }
    Array terms;
    for (std::size_t lane = 0; lane < kWidth; lane += L::kStep) {
      Vector sum = hn::Zero(d);
      for (std::size_t i = 0; i < tile.size(); ++i) {
        sum += floored_exp(hn::LoadU(d, &values[i * kWidth + lane]) - load(tops, lane));
      }
      hn::StoreU(sum, d, &terms[lane]);
    }
    for (std::size_t lane = 0; lane < kWidth; ++lane) {
      totals.terms[lane] += terms[lane];
      totals.mass[lane] += masses[lane];
      totals.mass_times_log[lane] += moments[lane];
    }
  }

  const Totals& step() {
    backward_.for_each_block([&](std::size_t /*block*/, std::size_t first, std::size_t last) {
      for (; first < last; first += kTile) {
        update_g(backward_.all().subspan(first, std::min(kTile, last - first)));
      }
    });
    forward_.for_each_block([&](std::size_t block, std::size_t first, std::size_t last) {
      Totals totals;
      totals.top_log_f.fill(std::numeric_limits<T>::lowest());
      totals.scale.fill(std::numeric_limits<T>::lowest());
      for (; first < last; first += kTile) {
        update_f(forward_.all().subspan(first, std::min(kTile, last - first)),
                 velocity_ + first * kWidth, totals);
      }
      totals_[block] = totals;
    });
    Totals& all = totals_[0];
    for (Totals& part : std::span(totals_).subspan(1)) {
      for (std::size_t lane = 0; lane < kWidth; ++lane) {
        all.top_log_f[lane] = std::max(all.top_log_f[lane], part.top_log_f[lane]);
        all.raise_scale(lane, part.scale[lane]);
        part.raise_scale(lane, all.scale[lane]);
        all.terms[lane] += part.terms[lane];
        all.mass[lane] += part.mass[lane];
        all.mass_times_log[lane] += part.mass_times_log[lane];
      }
    }
    return all;
  }

  const Lists& forward_;
  const Lists& backward_;
  bool large_;
  std::vector<Totals> totals_;  // by block
  T* f_;                        // rows by vertex
  T* g_;
  T* velocity_;  // of log f, by position among the lists
  Array one_plus_alpha_;
  Array beta_;
  Array f_power_;
  Array g_power_;
  Array stride_;
  Array momentum_;
};

}  // namespace

void iterate(const NormTask& task, LogValue* results) {
  if (task.single_precision) return PowerIteration<float>(task).solve_all(task, results);
  PowerIteration<double>(task).solve_all(task, results);
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {

void iterate_norms(const NormTask& task, VectorTarget target, LogValue* results) {
  HOMBOUND_DISPATCH(target, iterate)(task, results);
}

}  // namespace hombound
#endif
