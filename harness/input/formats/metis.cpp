// METIS and Chaco: "VERTICES EDGES [FLAGS [WEIGHTS]]", and then a line for each vertex from 1 on,
// with its neighbours. The flags' digits say whether a line starts with the vertex's size, goes on
// with its weights, and has a weight after each neighbour. A blank line is a vertex too.
#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "harness/base/text.hpp"
#include "harness/input/format.hpp"

namespace hombound {
namespace {

using Words = std::vector<std::string_view>;

struct MetisHeader {
  std::uint64_t vertices;
  std::uint64_t edges;
  std::size_t leading;  // the numbers before a line's first neighbour
  std::size_t step;     // from one neighbour to the next
};

std::optional<MetisHeader> parse_metis_header(std::string_view line) {
  Words words;
  split_words(line.substr(0, line.find('%')), words);
  const auto is_natural = [](std::string_view word) { return natural_number(word).has_value(); };
  if (words.size() < 2 || words.size() > 4 || !std::ranges::all_of(words, is_natural)) {
    return std::nullopt;
  }
  const std::uint64_t flags = words.size() > 2 ? *natural_number(words[2]) : 0;
  const std::uint64_t weights = words.size() > 3 ? *natural_number(words[3]) : 1;
  const MetisHeader header = {*natural_number(words[0]), *natural_number(words[1]),
                              flags / 100 + flags / 10 % 10 * std::max<std::uint64_t>(weights, 1),
                              1 + flags % 10};
  const bool valid = flags <= 111 && flags / 10 % 10 <= 1 && flags % 10 <= 1 &&
                     weights < kMaxLineBytes && header.vertices > 0 &&
                     header.vertices < kFirstNamedId && header.edges <= kMaxPairs;
  return valid ? std::optional(header) : std::nullopt;
}

// False if the words do not fit the header.
template <class Visit>
bool visit_neighbours(const Words& words, const MetisHeader& header, Visit visit) {
  if (words.empty()) return true;
  if (words.size() < header.leading || (words.size() - header.leading) % header.step != 0) {
    return false;
  }
  for (std::size_t i = header.leading; i < words.size(); i += header.step) {
    const std::uint64_t neighbour = natural_number(words[i]).value_or(0);
    if (neighbour == 0 || neighbour > header.vertices) return false;
    visit(static_cast<Vertex>(neighbour));
  }
  return true;
}

// Sums to 0 over a list that has each arc as often as its reverse.
std::uint64_t imbalance(Vertex from, Vertex to) {
  const auto mix = [](std::uint64_t a, std::uint64_t b) {
    const std::uint64_t value = (a << 32 | b) * 0x9E3779B97F4A7C15;
    return (value ^ value >> 29) * 0xBF58476D1CE4E5B9;
  };
  return mix(from, to) - mix(to, from);
}

// The proof is that the lines name each other: an edge list does so only by a miracle.
Likeness resembles_metis(const Sample& sample) {
  if (sample.rows.size() < 2) return Likeness::kNo;
  const std::string_view first = sample.rows[0].text;
  const std::optional<MetisHeader> header = parse_metis_header(stripped(first));
  if (!header) return Likeness::kNo;
  std::string_view rest(first.data() + first.size(), sample.text.data() + sample.text.size());
  std::vector<Pair> arcs;
  std::unordered_set<std::string_view> heads;
  std::size_t filled = 0;
  std::size_t misfits = 0;
  Vertex lines = 0;
  Vertex last_filled = 0;
  const bool ragged = std::ranges::any_of(std::span(sample.rows).subspan(1), [&](auto& row) {
    return row.fields.size() != sample.rows[1].fields.size();
  });
  for (Words words; !rest.empty() && (misfits == 0 || ragged);) {
    const std::string_view line = stripped(take_line(rest));
    if (is_comment(line)) continue;
    split_words(line, words);
    ++lines;
    if (words.empty()) continue;
    if (!is_number(words[0]) || lines > header->vertices + 1) return Likeness::kNo;
    ++filled;
    last_filled = lines;
    if (heads.size() < sample.rows.size()) heads.insert(words[0]);
    if (!visit_neighbours(words, *header, [&](Vertex to) { arcs.push_back({lines, to}); }))
      ++misfits;
  }
  std::uint64_t balance = 0;
  std::size_t among_seen = 0;
  for (const auto [from, to] : arcs) {
    if (to > lines || from == to) continue;
    balance += imbalance(from, to);
    ++among_seen;
  }
  const bool all_arcs = sample.whole_file && arcs.size() == 2 * header->edges;
  if (misfits == 0 && balance == 0 && (among_seen >= 8 || (among_seen > 0 && all_arcs))) {
    return Likeness::kYes;
  }
  // A faulty one still has lines of many lengths, which do not start with their own vertex.
  const bool heads_repeat = heads.size() < std::min(filled, sample.rows.size());
  const bool all_lines = last_filled <= header->vertices && lines >= header->vertices;
  if (!ragged || !(heads_repeat || all_arcs)) return Likeness::kNo;
  if (!sample.whole_file) return misfits == 0 && balance == 0 ? Likeness::kYes : Likeness::kNo;
  return all_lines && (all_arcs || filled != header->edges) ? Likeness::kYes : Likeness::kNo;
}

void check_metis_totals(const MetisHeader& header, bool symmetric, std::size_t line,
                        Reading& reading) {
  const std::size_t arcs = reading.edges.size;
  if (symmetric && arcs == 2 * header.edges) return;
  if (symmetric || arcs == header.edges) {
    return reading.findings.warn(line,
                                 fmt::format("the METIS header states {} edges, but the lines "
                                             "name {} neighbours, not twice as many",
                                             header.edges, arcs));
  }
  throw LineError{line, fmt::format("this METIS file states {} edges and names {} neighbours, but "
                                    "not every edge from both its ends; a blank line may have been "
                                    "added or lost, or the file cut",
                                    header.edges, arcs)};
}

void read_metis(const Sample& /*sample*/, Reading& reading) {
  reading.stream.allow_long_lines();
  const auto header = parse_metis_header(reading.stream.next_filled_line().value_or(""));
  if (!header) reading.fail("expected METIS's header: VERTICES EDGES [FLAGS [WEIGHTS]]");
  const std::size_t header_line = reading.stream.lines();
  std::uint64_t balance = 0;
  Vertex vertex = 0;
  Words words;
  while (const std::optional<std::string_view> line = reading.stream.next_line()) {
    if (is_comment(*line) || (line->empty() && vertex == header->vertices)) continue;
    if (vertex++ == header->vertices) {
      reading.fail(
          fmt::format("this METIS file states {} vertices, but has more lines", header->vertices));
    }
    split_words(*line, words);
    const bool fits = visit_neighbours(words, *header, [&](Vertex to) {
      reading.add({vertex, to});
      balance += imbalance(vertex, to);
    });
    if (!fits) {
      reading.fail(
          fmt::format("in this METIS file a line has {} numbers and then neighbours from 1 "
                      "to {}{}, unlike {}",
                      header->leading, header->vertices,
                      header->step == 2 ? ", each with a weight" : "", in_quotes(*line)));
    }
  }
  // Editors drop the blank lines of last vertices that have no neighbours.
  if (vertex < header->vertices && (balance != 0 || reading.edges.size != 2 * header->edges)) {
    reading.fail(
        fmt::format("this METIS file states {} vertices, but has lines for {}; it may be "
                    "cut",
                    header->vertices, vertex));
  }
  check_metis_totals(*header, balance == 0, header_line, reading);
  if (reading.options.directed || balance != 0) return;
  const std::span<Pair> arcs = reading.edges.pairs();
  const auto end =
      std::remove_if(arcs.begin(), arcs.end(), [](Pair arc) { return arc.first > arc.second; });
  reading.edges.size = static_cast<std::size_t>(end - arcs.begin());
}

}  // namespace

const Format kMetis = {"metis", "a METIS graph", resembles_metis, read_metis, true};

}  // namespace hombound
