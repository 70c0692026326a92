// Sorts the points of a grid into batches for the power iteration.
#include "kernels/moments/norm.hpp"

#include <cfloat>
#include <optional>

#include "kernels/moments/powers.hpp"

namespace hombound {
namespace {

// Past these, single precision has too few digits or too little range.
constexpr double kFinestSingleTolerance = 5e-6;
constexpr double kLargestSingleExponentSum = 24;
constexpr std::uint32_t kLargestSingleDegree = 1 << 24;

struct Job {
  [[nodiscard]] auto batch() const { return std::pair(single_precision, transposed); }
  [[nodiscard]] auto key() const { return std::tuple(batch(), speed, point.alpha, point.beta); }

  bool single_precision;
  bool transposed;
  double speed;  // the share of the error that a plain step removes, at least
  NormPoint point;
  std::size_t result;
};

// With one degree on each side, the uniform distribution is the best.
LogValue norm_of_biregular(const EdgeView& view, const std::array<double, 3>& logs,
                           const Exponents& point) {
  if (view.forward.arc_count() == 0) return {};
  const double nearest = logs[0] + point[0] * logs[1] + point[1] * logs[2];
  return {nearest, 4 * DBL_EPSILON * nearest};
}

}  // namespace

NormSolver::NormSolver(std::span<const Exponents> grid, const NormOptions& options,
                       VectorTarget target)
    : grid_(grid), options_(options), target_(target) {
  if (options.max_iterations < 1) throw std::invalid_argument("norm needs at least one iteration");
  for (const Exponents& point : grid) {
    if (point.size() != 2) throw std::invalid_argument("a norm statistic has two exponents");
    require_exponents(point, kMaxNormExponent);
  }
}

std::vector<LogValue> NormSolver::solve(const EdgeView& view) {
  std::vector<LogValue> results(grid_.size());
  if (view.forward.regular() && view.backward.regular()) {
    const std::array logs = {std::log(view.forward.arc_count()), std::log(view.forward.longest()),
                             std::log(view.backward.longest())};
    for (std::size_t i = 0; i < grid_.size(); ++i) {
      results[i] = norm_of_biregular(view, logs, grid_[i]);
    }
    return results;
  }
  const bool single_fits =
      options_.tolerance >= kFinestSingleTolerance &&
      std::max(view.forward.longest(), view.backward.longest()) <= kLargestSingleDegree;
  std::vector<Job> jobs;
  jobs.reserve(grid_.size());
  for (const Exponents& point : grid_) {
    const double alpha = point[0];
    const double beta = point[1];
    // It converges sooner with the larger exponent first, but a second batch costs more than that.
    const bool swapped = beta > (view.symmetric() ? alpha : kMostBetaRatio * (1 + alpha));
    jobs.push_back({single_fits && alpha + beta <= kLargestSingleExponentSum,
                    swapped && !view.symmetric(), 1 - alpha * beta / ((1 + alpha) * (1 + beta)),
                    swapped ? NormPoint{beta, alpha} : NormPoint{alpha, beta}, jobs.size()});
  }
  std::ranges::sort(jobs, {}, &Job::key);

  std::vector<NormPoint> points;
  points.reserve(jobs.size());
  std::vector<LogValue> values(jobs.size());
  for (auto first = jobs.begin(), last = first; first != jobs.end(); first = last) {
    const auto repeats = [&](auto job) { return job != first && job->key() == (job - 1)->key(); };
    points.clear();
    for (; last != jobs.end() && last->batch() == first->batch(); ++last) {
      if (!repeats(last)) points.push_back(last->point);
    }
    iterate_norms({first->transposed ? EdgeView{view.backward, view.forward} : view, points,
                   options_, first->single_precision, scratch_},
                  target_, values.data());
    std::size_t distinct = 0;
    for (auto job = first; job != last; ++job) {
      if (!repeats(job)) ++distinct;
      results[job->result] = values[distinct - 1];
    }
  }
  return results;
}

std::vector<LogValue> norm_moments(const Relation& relation, std::span<const Exponents> grid,
                                   const NormOptions& options, const Execution& execution) {
  NormSolver solver(grid, options, execution.vector_target);
  const Lists forward(relation.csr(Column::kFirst));
  if (relation.undirected()) return solver.solve({forward, forward});
  return solver.solve({forward, Lists(relation.csr(Column::kSecond))});
}

}  // namespace hombound
