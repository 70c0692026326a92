// Goes through the levels from the top down. All views are stretches of one ranked graph's lists,
// and each level adds its own edges to the degrees and sketches of those above.
#include "hombound/levels.hpp"

#include "kernels/moments/norm.hpp"
#include "kernels/moments/powers.hpp"
#include "kernels/moments/ranked_graph.hpp"
#include "kernels/moments/view_moments.hpp"

namespace hombound {
namespace {

void require_valid(std::span<const Exponents> grid, const LevelOptions& options) {
  if (options.levels < 1 || options.levels > kMaxLevels || options.sketch_words > kMaxSketchWords) {
    throw std::invalid_argument("the number of levels or the size of a sketch is out of range");
  }
  for (const Exponents& point : grid) {
    if (point.size() != 2 && point.size() != 3 && point.size() != 5) {
      throw std::invalid_argument("a moment of a level has 2, 3 or 5 exponents");
    }
    require_exponents(point, kMaxLevelExponent);
  }
}

}  // namespace

std::vector<LevelMoments> level_moments(const Graph& graph, std::span<const Exponents> grid,
                                        const LevelOptions& options, const Execution& execution) {
  require_valid(grid, options);
  std::vector<Exponents> norm_grid;
  std::ranges::copy_if(grid, std::back_inserter(norm_grid),
                       [](const Exponents& point) { return point.size() == 2; });
  NormSolver norms(norm_grid, {static_cast<int>(options.iterations)}, execution.vector_target);
  const RankedGraph ranked(graph.csr());
  const Csr& csr = ranked.csr;
  const std::vector<Vertex> ends = ranked.level_ends(options.levels);
  Neighbourhoods around(csr, options.sketch_words);
  const auto measure = [&](const EdgeView& view) {
    std::vector<LogValue> row = view_moments(view.forward, around, grid, execution.vector_target);
    const std::vector<LogValue> values = norms.solve(view);
    for (std::size_t i = 0, next = 0; i < grid.size(); ++i) {
      if (grid[i].size() == 2) row[i] = values[next++];
    }
    return row;
  };

  std::vector<LevelMoments> levels(options.levels);
  Lists forward;
  Lists backward;
  for (std::size_t level = levels.size(); level-- > 0;) {
    const Vertex first = ends[level + 1];
    const Vertex end = ends[level];
    around.grow_to(end);
    const auto within = [&](Vertex v) {
      return List{v, csr.offsets[v], csr.offsets[v] + around.sizes[v].within};
    };
    forward.assign(csr, 0, end, within);
    levels[level].within = measure({forward, forward});

    forward.assign(csr, first, end, [&](Vertex v) {
      return List{v, csr.offsets[v], ranked.upward_end[v]};
    });
    backward.assign(csr, 0, end, [&](Vertex v) {
      List list = within(v);
      const Vertex* targets = csr.targets.data();
      list.begin = static_cast<Arc>(
          std::lower_bound(targets + ranked.upward_end[v], targets + list.end, first) - targets);
      return list;
    });
    levels[level].upward = measure({forward, backward});
  }
  return levels;
}

}  // namespace hombound
