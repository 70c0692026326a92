// Statistics of the levels of a degeneracy order, which bound a pattern's results in parts.
#include "estimator/core/split.hpp"
#include "estimator/core/statistics.hpp"
#include "estimator/families/triples.hpp"
#include "hombound/levels.hpp"

namespace hombound {
namespace {

class CoreFamily final : public Family {
 public:
  CoreFamily()
      : Family({.name = "core",
                .largest_exponent = kMaxLevelExponent,
                .needs_graph = true,
                .settings = {{"levels", LevelOptions().levels, 1, kMaxLevels},
                             {"iterations", LevelOptions().iterations, 1, 30},
                             {"sketch_words", LevelOptions().sketch_words, 0, kMaxSketchWords}}}) {}

  void check(const Exponents& exponents) const override {
    if (exponents.size() != 2 && exponents.size() != 3 && exponents.size() != 5) {
      throw std::invalid_argument("core takes 2, 3 or 5 exponents");
    }
  }

  [[nodiscard]] Statistic inequality(const Exponents& exponents) const override {
    return level_inequality(exponents);
  }

  // Its statistics hold in the parts only.
  void places(const ResolvedQuery& /*query*/, const Placer& /*place*/) const override {}

  [[nodiscard]] std::string view_name(const Schema& /*schema*/, const View& view) const override {
    if (view == kAllLevels) return "E";
    const bool upward = view == view_of_level(LevelView::kUpward, view[1]);
    return (upward ? "upward[" : "within[") + std::to_string(view[1]) + ']';
  }

  void measure(const Source& source, const std::vector<View>* /*wanted*/,
               Section& section) const override {
    const Settings& settings = section.settings;
    const std::vector<LevelMoments> levels = level_moments(
        *source.data().graph, grid_of(section),
        {settings.at("levels"), settings.at("iterations"), settings.at("sketch_words")},
        source.execution());
    for (const LevelView kind : {LevelView::kUpward, LevelView::kWithin}) {
      for (std::uint32_t level = 0; level < levels.size(); ++level) {
        std::vector<double> row;
        for (const LogValue& value :
             kind == LevelView::kUpward ? levels[level].upward : levels[level].within) {
          row.push_back(value.upper());
        }
        section.append(view_of_level(kind, level), row);
      }
    }
  }

  [[nodiscard]] std::vector<Term> split(const SplitRequest& request) const override {
    return split_by_level(request);
  }

  [[nodiscard]] double usefulness(const Point& point) const override {
    return 10 * coarseness(point.exponents);
  }
};

}  // namespace

const Family& core_family() {
  static const CoreFamily family;
  return family;
}

}  // namespace hombound
