// Fits a synopsis into a size: first by rounding further upward, then by leaving out the columns
// that save the least for their bytes, and last by leaving out the smallest views, whose queries
// fall back on wider ones. Each step only loosens bounds.
#include <algorithm>

#include "estimator/family.hpp"
#include "estimator/synopsis/format.hpp"

namespace hombound {
namespace {

// Up to this many values are kept exactly, so that the file gives the very bounds that the data
// does.
constexpr std::size_t kMostExactValues = 16384;
// Five bytes for a value below e^32. A bound rises by less than 1e-9 for each unit of weight.
constexpr Precision kUsualPrecision = 30;
// Three bytes, and 0.002% for each unit of weight.
constexpr Precision kRoughPrecision = 16;
// Two bytes, and 0.2%: still less than leaving out a column costs.
constexpr Precision kRoughestPrecision = 9;

// A column or a view that may be left out.
struct Candidate {
  bool is_view;
  double worth;
  std::size_t section;
  std::uint32_t index;
};

// The least useful first.
std::vector<Candidate> candidates_of(const SynopsisContents& contents) {
  std::vector<Candidate> candidates;
  for (std::size_t s = 0; s < contents.sections.size(); ++s) {
    const Section& section = contents.sections[s];
    std::optional<std::uint32_t> essential;
    for (std::uint32_t column = 0; column < section.points.size(); ++column) {
      const double usefulness = section.family->usefulness(section.points[column]);
      if (usefulness == HUGE_VAL) {
        essential = column;
        continue;
      }
      const auto views = static_cast<double>(section.views.size());
      candidates.push_back({false, usefulness / (views + 1), s, column});
    }
    // Tables have nothing to fall back on, and labels have the whole graph, which comes first.
    if (!essential || contents.schema.kind() != DataKind::kLabelledGraph) continue;
    for (std::uint32_t view = 1; view < section.views.size(); ++view) {
      candidates.push_back({true, section.row(view)[*essential], s, view});
    }
  }
  std::ranges::stable_sort(candidates, {}, [](const Candidate& candidate) {
    return std::pair(candidate.is_view, candidate.worth);
  });
  return candidates;
}

std::vector<Selection> select_without(const SynopsisContents& contents,
                                      std::span<const Candidate> left_out) {
  constexpr std::uint32_t kGone = UINT32_MAX;
  std::vector<Selection> selections = select_all(contents);
  for (const Candidate& candidate : left_out) {
    Selection& selection = selections[candidate.section];
    (candidate.is_view ? selection.views : selection.columns)[candidate.index] = kGone;
  }
  for (Selection& selection : selections) {
    std::erase(selection.columns, kGone);
    std::erase(selection.views, kGone);
  }
  return selections;
}

}  // namespace

std::string encode_within(const SynopsisContents& contents, std::size_t max_size) {
  const std::vector<Selection> all = select_all(contents);
  for (const Precision precision : {kExact, kUsualPrecision, kRoughPrecision, kRoughestPrecision}) {
    if (precision == kExact && contents.statistic_count() > kMostExactValues) continue;
    std::string bytes = encode_synopsis(contents, all, precision);
    if (bytes.size() <= max_size) return bytes;
  }
  const std::vector<Candidate> candidates = candidates_of(contents);
  const auto without_first = [&](std::size_t count) {
    return encode_synopsis(contents, select_without(contents, std::span(candidates).first(count)),
                           kRoughestPrecision);
  };
  // A method without the size of a view has no essential column, and keeps its most useful one.
  const bool has_essential = std::ranges::any_of(select_without(contents, candidates),
                                                 [](auto& kept) { return !kept.columns.empty(); });
  std::size_t enough = candidates.size() - (has_essential || candidates.empty() ? 0 : 1);
  std::string best = without_first(enough);
  if (best.size() > max_size) {
    throw std::length_error("the smallest synopsis of this data takes " +
                            std::to_string(best.size()) + " bytes");
  }
  for (std::size_t too_few = 0; too_few + 1 < enough;) {
    const std::size_t middle = (too_few + enough) / 2;
    std::string bytes = without_first(middle);
    if (bytes.size() > max_size) {
      too_few = middle;
    } else {
      enough = middle;
      best = std::move(bytes);
    }
  }
  return best;
}

}  // namespace hombound
