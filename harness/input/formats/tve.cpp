// Labelled graphs as lines of "t ...", "v ID [LABEL ...]" and "e FROM TO [LABEL]". The variants
// differ in the t line:
//   t VERTICES EDGES   the subgraph-matching study; a v line ends with the vertex's degree
//   t NUMBER VERTICES  DAF and VEQ
//   t # NUMBER         gSpan, with many graphs in a file and "t # -1" after the last
//   none               GraMi, which has the comment "# t 1", and SUBDUE, with u and d for e
#include <fmt/format.h>

#include <algorithm>

#include "harness/base/text.hpp"
#include "harness/input/format.hpp"

namespace hombound {
namespace {

bool tags_edge(std::string_view word) { return word == "e" || word == "u" || word == "d"; }

Likeness resembles_tve(const Sample& sample) {
  constexpr std::size_t kRowsLookedAt = 50;
  std::size_t tagged = 0;
  std::size_t numbered = 0;
  std::size_t full = 0;
  const auto rows = std::span(sample.rows).first(std::min(sample.rows.size(), kRowsLookedAt));
  std::vector<std::string_view> words;
  for (const SampleRow& row : rows) {
    split_words(stripped(row.text), words, " \t,");
    if (words.size() < 2 || !(words[0] == "t" || words[0] == "v" || tags_edge(words[0]))) continue;
    ++tagged;
    numbered += natural_number(words[1]) || words[1] == "#" ? 1 : 0;
    full += words.size() > 2 ? 1 : 0;
    if (&row == rows.data() && words[0] == "t" && words.size() > 2 && numbered == 1) {
      return Likeness::kYes;
    }
  }
  if (5 * tagged <= 4 * rows.size()) return Likeness::kNo;
  const auto starts_with = [&](std::size_t row, const char* tag) {
    return row < rows.size() && stripped(rows[row].text).starts_with(tag);
  };
  const bool vertices_first = starts_with(1, "v") && starts_with(2, "v") && !starts_with(0, "e");
  const bool cut_short = full == 0 && !sample.all_rows;
  return (numbered == tagged || vertices_first) && (full > 0 || cut_short) &&
                 (numbered == tagged || full == tagged || starts_with(0, "t") || rows.size() > 8)
             ? Likeness::kYes
             : Likeness::kNo;
}

class TveReader {
 public:
  explicit TveReader(Reading& reading) : reading_(reading) {}

  void read() {
    while (const std::optional<std::string_view> line = reading_.stream.next_line()) {
      split_words(*line, words_, line->size() > 1 && (*line)[1] == ',' ? "," : " \t");
      if (words_.size() > 2 && words_[0] == "#" && words_[1] == "t") start_graph();
      if (words_.empty() || is_comment(*line)) continue;
      if (words_[0] == "t") {
        start_graph();
      } else if (words_[0] == "v" && words_.size() >= 2) {
        read_vertex(*line);
      } else if (tags_edge(words_[0]) && words_.size() >= 3) {
        read_edge();
      } else if (words_[0] != "x") {  // gSpan's list of the graphs that hold a pattern
        reading_.fail("expected 't', 'v ID LABEL' or 'e FROM TO' in a t/v/e file, not " +
                      in_quotes(*line));
      }
    }
    finish_graph();
    if (graphs_ > 1) {
      reading_.findings.warn(second_graph_line_, fmt::format("the file holds {} graphs, which were "
                                                             "read as the separate parts of one",
                                                             graphs_));
    }
  }

 private:
  struct ExtraValue {
    Vertex vertex;
    std::string text;
    std::size_t line;
  };

  // The ids of each later graph start again, so they are kept apart.
  Vertex vertex(std::string_view id) {
    if (graphs_ == 0) return reading_.vertex(id);
    return reading_.dictionary.number_of(fmt::format("{} of graph {}", id, graphs_ + 1));
  }

  void start_graph() {
    finish_graph();
    if (graphs_ == 1 && second_graph_line_ == 0) second_graph_line_ = reading_.stream.lines();
    header_line_ = reading_.stream.lines();
    for (const std::string_view word : std::span(words_).subspan(1)) {
      if (!natural_number(word)) break;
      stated_.push_back(*natural_number(word));
    }
  }

  void read_vertex(std::string_view line) {
    ++vertices_;
    const Vertex id = vertex(words_[1]);
    if (words_.size() == 2) return;
    const std::size_t number = reading_.stream.lines();
    if (words_[2].starts_with('"')) {
      Fields fields;
      fields.split(line, {line[1] == ',' ? ',' : ' '});
      return reading_.add_label(id, fields[2], number);
    }
    reading_.add_label(id, words_[2], number);
    // With sizes above, the next word is the degree. G-CARE's queries write -1 for "not bound".
    if (words_.size() > 3 && !(stated_.size() > 1 && words_.size() == 4) && words_[3] != "-1") {
      extras_.push_back({id, std::string(words_[3]), number});
    }
  }

  void read_edge() {
    const Vertex from = vertex(words_[1]);
    reading_.add({from, vertex(words_[2])});
    if (words_.size() < 4 || edge_labels_differ_) return;
    if (edge_label_.empty()) edge_label_ = words_[3];
    edge_labels_differ_ = edge_label_ != words_[3];
    if (edge_labels_differ_) {
      reading_.findings.note(reading_.stream.lines(), "the labels of the edges were ignored");
    }
  }

  void check_sizes(std::size_t edges) {
    if (stated_.size() < 2) return;
    const auto agree = [&](std::size_t at) {
      if (stated_[at] != vertices_) return false;
      if (at + 1 == stated_.size()) return true;
      return stated_[at + 1] == edges || stated_[at + 1] == 2 * edges ||
             2 * stated_[at + 1] == edges;
    };
    // "t 0 12" numbers its graph; "t 30 12" after 30 vertices does not.
    if (agree(0) || (agree(1) && (stated_[0] != vertices_ || vertices_ < 2))) return;
    const std::size_t at = stated_.size() > 2 ? 1 : 0;
    const std::string cause =
        stated_.size() == 2 && stated_[0] < 2
            ? fmt::format("the t line states {} vertices, but {} follow", stated_[1], vertices_)
            : fmt::format("the t line states {} vertices and {} edges, but {} and {} follow",
                          stated_[at], stated_[at + 1], vertices_, edges);
    throw LineError{header_line_, cause + "; the file may be cut, or else correct that line"};
  }

  // Further words on a v line are further labels, unless all of them are degrees.
  void settle_extras(std::span<const Pair> edges) {
    if (extras_.empty()) return;
    std::unordered_map<Vertex, std::uint64_t> degrees;
    for (const auto [from, to] : edges) {
      ++degrees[from];
      ++degrees[to];
    }
    const auto is_degree = [&](const ExtraValue& extra) {
      return natural_number(extra.text) == degrees[extra.vertex];
    };
    if (std::ranges::all_of(extras_, is_degree)) return;
    for (const auto& [id, text, line] : extras_) reading_.add_label(id, text, line);
  }

  void finish_graph() {
    const std::span<const Pair> edges = reading_.edges.pairs().subspan(edges_before_);
    check_sizes(edges.size());
    settle_extras(edges);
    if (vertices_ > 0 || !edges.empty()) ++graphs_;
    edges_before_ = reading_.edges.size;
    vertices_ = 0;
    stated_.clear();
    extras_.clear();
  }

  Reading& reading_;
  std::vector<std::string_view> words_;
  std::size_t graphs_ = 0;  // that are finished
  std::size_t second_graph_line_ = 0;
  std::string edge_label_;
  bool edge_labels_differ_ = false;

  // Of the graph at hand.
  std::size_t header_line_ = 0;
  std::vector<std::uint64_t> stated_;
  std::size_t vertices_ = 0;
  std::size_t edges_before_ = 0;
  std::vector<ExtraValue> extras_;
};

}  // namespace

const Format kTve = {"tve", "a t/v/e graph", resembles_tve,
                     [](const Sample&, Reading& reading) { TveReader(reading).read(); }};

}  // namespace hombound
