// KONECT: "% sym|asym|bip WEIGHTS", perhaps "% EDGES LEFT RIGHT", and then an edge list. In a
// two-sided network (bip) each column counts its own vertices from 1.
#include <fmt/format.h>

#include <algorithm>

#include "harness/input/format.hpp"
#include "harness/input/rows/layout.hpp"

namespace hombound {
namespace {

std::vector<std::string_view> konect_words(const Sample& sample, std::size_t comment) {
  std::vector<std::string_view> words;
  if (comment < sample.comments.size() && sample.comments[comment].starts_with('%')) {
    split_words(sample.comments[comment], words, "% \t,");
  }
  return words;
}

// The comment that names the kind of network.
std::optional<std::size_t> kind_comment(const Sample& sample) {
  for (std::size_t i = 0; i < std::min(sample.comments.size(), kMostTitleRows); ++i) {
    const std::vector<std::string_view> words = konect_words(sample, i);
    if (words.empty() || words.size() > 3) continue;
    if (words[0] == "sym" || words[0] == "asym" || words[0] == "bip") return i;
  }
  return std::nullopt;
}

// The right side's numbers go on where the left side's end.
void separate_sides(Reading& reading) {
  std::uint64_t past_left = 0;
  for (const Pair pair : reading.edges.pairs()) {
    past_left = std::max<std::uint64_t>(past_left, pair.first);
  }
  const bool from_zero =
      std::ranges::any_of(reading.edges.pairs(), [](Pair pair) { return pair.second == 0; });
  for (Pair& pair : reading.edges.pairs()) {
    const std::uint64_t moved = past_left + pair.second + (from_zero ? 1 : 0);
    if (moved >= kFirstNamedId) {
      reading.fail("the ids of a two-sided KONECT network must be numbers below 1,000,000,000");
    }
    pair.second = static_cast<Vertex>(moved);
  }
  reading.findings.note(1,
                        fmt::format("the network is two-sided, so {} was added to the ids of the "
                                    "second column",
                                    past_left + (from_zero ? 1 : 0)));
}

void read_konect(const Sample& sample, Reading& reading) {
  const std::optional<std::size_t> kind = kind_comment(sample);
  const bool two_sided = kind && konect_words(sample, *kind)[0] == "bip";
  const std::vector<std::string_view> sizes = konect_words(sample, kind ? *kind + 1 : 0);
  const std::string first_size(sizes.size() == 2 || sizes.size() == 3 ? sizes[0] : "");
  Layout layout = detect_layout(sample, 0, reading.options, reading.findings);
  layout.columns_known = true;
  sample.skip_to(layout.first_row, reading.stream);
  const std::size_t rows = read_rows(layout, reading);
  const std::uint64_t stated = natural_number(first_size).value_or(rows);
  if (stated != rows) {
    const std::string cause =
        fmt::format("the KONECT file states {} edges, but {} follow", stated, rows);
    if (stated > rows) reading.fail(cause + ", so it may be cut; remove that line if it is not");
    reading.findings.warn(2, cause);
  }
  // A table's columns are apart anyway, and must keep the values that other tables have.
  if (two_sided && !reading.options.directed) separate_sides(reading);
}

Likeness resembles_konect(const Sample& sample) {
  return kind_comment(sample) ? Likeness::kYes : Likeness::kNo;
}

}  // namespace

const Format kKonect = {"konect", "a KONECT file", resembles_konect, read_konect};

}  // namespace hombound
