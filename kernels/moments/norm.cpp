// The norm statistics, by power iteration on eight grid points at once. docs/methods.md has the
// proof. With G = M'f, g = (G / max G)^(beta / (1 + alpha)) and F = Mg, every step certifies
//   beta ln max G + ln sum of F^(1 + alpha) f^-beta,
// and then goes on from f = (F / max F)^(alpha / (1 + beta)).
#include <algorithm>
#include <cfloat>
#include <map>

#include "kernels/base/dispatch.hpp"
#include "kernels/moments/powers.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/moments/norm.cpp"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>

#include "kernels/moments/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {
namespace {

// Raising an entry of f or g keeps the certificate valid, so entries stop here and never vanish.
constexpr double kLogRange = 600;

class PowerIteration {
 public:
  explicit PowerIteration(const Relation& relation)
      : forward_(relation.csr(Column::kFirst)),
        backward_(relation.csr(Column::kSecond)),
        forward_blocks_(forward_),
        backward_blocks_(backward_),
        f_(std::size_t{forward_.vertex_count()} * kRowLanes),
        log_f_(f_.size()),
        g_(f_.size()) {}

  void solve(std::span<const Exponents> points, const NormOptions& options, LogValue* results) {
    for (std::size_t lane = 0; lane < kRowLanes; ++lane) {
      const Exponents& point = points[std::min(lane, points.size() - 1)];
      alpha_[lane] = point[0];
      beta_[lane] = point[1];
    }
    parallel_ranges(f_.size(), kLightGrain, [&](std::size_t begin, std::size_t end) {
      std::fill(f_.data() + begin, f_.data() + end, 1.0);
      std::fill(log_f_.data() + begin, log_f_.data() + end, 0.0);
    });
    Row best;
    best.fill(HUGE_VAL);
    Row previous = best;
    std::array<bool, kRowLanes> finished{};
    for (int iteration = 0; iteration < options.max_iterations; ++iteration) {
      const Row certified = step();
      for (std::size_t lane = 0; lane < kRowLanes; ++lane) {
        // A finished lane stays as it is, so that it does not depend on its neighbours.
        if (finished[lane]) continue;
        best[lane] = std::min(best[lane], certified[lane]);
        finished[lane] = std::abs(previous[lane] - certified[lane]) <
                         options.tolerance * (1 + alpha_[lane] + beta_[lane]);
      }
      previous = certified;
      if (std::find(finished.begin(), finished.end(), false) == finished.end()) break;
    }
    // A sum over a list, a logarithm and an exponential, each magnified by the exponents.
    const double per_power = std::max(forward_.max_degree, backward_.max_degree) + 16 * kLogRange;
    for (std::size_t lane = 0; lane < points.size(); ++lane) {
      const double powers = 2 * (1 + alpha_[lane] + beta_[lane]);
      results[lane] = {best[lane], (powers * per_power + forward_blocks_.roundings) * DBL_EPSILON};
    }
  }

 private:
  // Returns the largest entry of each lane of the product.
  static Row multiply(const Csr& csr, const SumBlocks& blocks, const double* in, double* out) {
    std::vector<Row> tops(blocks.size());
    blocks.run([&](std::size_t block, Vertex begin, Vertex end) {
      Lanes top = Lanes::zero();
      for (Vertex v = begin; v < end; ++v) {
        const Lanes sum = sum_neighbours<false>(csr, v, {in});
        top.raise_to(sum);
        sum.store(out, v);
      }
      top.store(tops[block].data());
    });
    Lanes top = Lanes::zero();
    for (const Row& row : tops) top.raise_to(Lanes::load(row.data()));
    top.store(tops[0].data());
    return tops[0];
  }

  // Turns G into g, or F into f and a part of the certificate's sum. The logarithms and the
  // exponentials are separate loops over a few vertices, as short chains overlap better.
  template <bool kCertify>
  Row rescale(const Csr& csr, Vertex begin, Vertex end, const Row& top, double* values) {
    constexpr Vertex kTile = 64;
    const Doubles d;
    const auto one = hn::Set(d, 1);
    const auto floor = hn::Set(d, -kLogRange);
    Row sums{};
    for (Vertex first = begin; first < end; first += std::min(kTile, end - first)) {
      const Vertex last = first + std::min(kTile, end - first);
      for (std::size_t lane = 0; lane < kRowLanes; lane += kVectorLanes) {
        const auto alpha = hn::LoadU(d, &alpha_[lane]);
        const auto beta = hn::LoadU(d, &beta_[lane]);
        const auto power = kCertify ? alpha / (one + beta) : beta / (one + alpha);
        const auto scale = one / hn::LoadU(d, &top[lane]);
        auto sum = hn::LoadU(d, &sums[lane]);
        for (std::size_t v = first; v < last; ++v) {
          double* value = values + v * kRowLanes + lane;
          hn::Store(hn::Log(d, hn::Max(hn::Load(d, value) * scale, hn::Set(d, 1e-300))), d, value);
        }
        for (Vertex v = first; v < last; ++v) {
          if (csr.degree(v) == 0) continue;
          const std::size_t at = std::size_t{v} * kRowLanes + lane;
          const auto log_ratio = hn::Load(d, values + at);
          const auto log_value = hn::Max(power * log_ratio, floor);
          hn::Store(hn::Exp(d, log_value), d, values + at);
          if constexpr (kCertify) {
            const auto term = (one + alpha) * log_ratio - beta * hn::Load(d, &log_f_[at]);
            sum += hn::Exp(d, hn::Clamp(term, floor, hn::Set(d, kLogRange + 1)));
            hn::Store(log_value, d, &log_f_[at]);
          }
        }
        hn::StoreU(sum, d, &sums[lane]);
      }
    }
    return sums;
  }

  Row step() {
    const Row top_g = multiply(backward_, backward_blocks_, f_.data(), g_.data());
    backward_blocks_.run([&](std::size_t /*block*/, Vertex begin, Vertex end) {
      rescale<false>(backward_, begin, end, top_g, g_.data());
    });
    const Row top_f = multiply(forward_, forward_blocks_, g_.data(), f_.data());
    std::vector<Row> sums(forward_blocks_.size());
    forward_blocks_.run([&](std::size_t block, Vertex begin, Vertex end) {
      sums[block] = rescale<true>(forward_, begin, end, top_f, f_.data());
    });
    Row certified;
    for (std::size_t lane = 0; lane < kRowLanes; ++lane) {
      double sum = 0;
      for (const Row& part : sums) sum += part[lane];
      // A term that was cut off certifies nothing. The first step never has one.
      certified[lane] = std::log(sum) > kLogRange
                            ? HUGE_VAL
                            : beta_[lane] * std::log(top_g[lane]) +
                                  (1 + alpha_[lane]) * std::log(top_f[lane]) + std::log(sum);
    }
    return certified;
  }

  const Csr& forward_;
  const Csr& backward_;
  SumBlocks forward_blocks_;
  SumBlocks backward_blocks_;
  Buffer<double> f_;
  Buffer<double> log_f_;
  Buffer<double> g_;
  Row alpha_{};
  Row beta_{};
};

}  // namespace

std::vector<LogValue> iterate_norms(const Relation& relation, std::span<const Exponents> points,
                                    const NormOptions& options) {
  std::vector<LogValue> results(points.size());
  PowerIteration iteration(relation);
  for (std::size_t i = 0; i < points.size(); i += kRowLanes) {
    iteration.solve(points.subspan(i, std::min(kRowLanes, points.size() - i)), options,
                    &results[i]);
  }
  return results;
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {

std::vector<LogValue> norm_moments(const Relation& relation, std::span<const Exponents> grid,
                                   const NormOptions& options, const Execution& execution) {
  if (options.max_iterations < 1) throw std::invalid_argument("norm needs at least one iteration");
  // Points that converge at a similar rate share a row.
  const auto key_of = [&](Exponents point) {
    if (relation.undirected() && point[0] < point[1]) std::swap(point[0], point[1]);
    return std::pair(point[0] / (1 + point[0]) * (point[1] / (1 + point[1])), point);
  };
  std::map<std::pair<double, Exponents>, std::size_t> places;
  for (const Exponents& point : grid) {
    if (point.size() != 2) throw std::invalid_argument("a norm statistic has two exponents");
    require_exponents(point, kMaxNormExponent);
    places[key_of(point)] = 0;
  }
  std::vector<LogValue> results(grid.size());
  if (relation.size() == 0 || grid.empty()) return results;
  std::vector<Exponents> points;
  for (auto place = places.rbegin(); place != places.rend(); ++place) {
    place->second = points.size();
    points.push_back(place->first.second);
  }
  const std::vector<LogValue> values =
      HOMBOUND_DISPATCH(execution.vector_target, iterate_norms)(relation, points, options);
  for (std::size_t i = 0; i < grid.size(); ++i) results[i] = values[places[key_of(grid[i])]];
  return results;
}

}  // namespace hombound
#endif
