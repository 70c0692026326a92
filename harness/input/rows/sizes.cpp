#include "harness/input/rows/sizes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "harness/base/text.hpp"

namespace hombound {
namespace {

std::vector<std::uint64_t> numbers_of(const SampleRow& row) {
  std::vector<std::string_view> words;
  split_words(stripped(row.text), words, " \t,;");
  std::vector<std::uint64_t> numbers;
  for (const std::string_view word : words) {
    const std::optional<std::uint64_t> number = natural_number(word);
    if (!number || *number > kMaxPairs) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

// The largest plain id, or one above `limit` as soon as there is one.
std::uint64_t largest_id(std::span<const Pair> pairs, std::uint64_t limit) {
  std::uint64_t largest = 0;
  for (const auto [first, second] : pairs) {
    if (first < kFirstNamedId) largest = std::max<std::uint64_t>(largest, first);
    if (second < kFirstNamedId) largest = std::max<std::uint64_t>(largest, second);
    if (largest > limit) break;
  }
  return largest;
}

std::string miscounted(const std::string& where, std::uint64_t stated, std::size_t rows) {
  return fmt::format("{} states {} edges, but {} follow{}", where, stated, rows,
                     rows < stated ? ", so the file may be cut" : "");
}

}  // namespace

SizeLines::SizeLines(const Sample& sample, const ReadOptions& options) {
  if (sample.rows.size() < 2 || options.header == false) return;
  numbers_ = numbers_of(sample.rows[0]);
  if (numbers_.empty() || numbers_.size() > 3) {
    numbers_.clear();
    return;
  }
  line_ = sample.rows[0].line;
  text_ = in_quotes(stripped(sample.rows[0].text));
  like_a_row_ = numbers_.size() > 1 && !options.header && sample.rows[0].fields.size() > 1 &&
                (sample.rules.fits(sample.rows[0].fields) ||
                 std::ranges::count_if(sample.rows, [&](const SampleRow& row) {
                   return row.fields.size() == numbers_.size();
                 }) > 1);
  // Sizes are at least as large as the ids that follow them.
  const std::uint64_t room = std::ranges::max(numbers_);
  const auto exceeds = [&](const SampleRow& row) {
    return natural_number(row.fields[0]) > room || natural_number(row.fields[1]) > room;
  };

  if (numbers_.size() > 1 && !options.header &&
      (numbers_[0] == 0 || std::ranges::any_of(sample.rows, exceeds) ||
       (options.columns && like_a_row_))) {
    numbers_.clear();
    return;
  }
  if (sample.rules.width < 2) numbers_.clear();
  count_ = like_a_row_ || numbers_.empty() ? 0 : 1;
  if (const auto second = numbers_of(sample.rows[1]); numbers_.size() == 1 && second.size() == 1) {
    numbers_.push_back(second[0]);
    count_ = 2;
  }
}

void SizeLines::settle_alone(std::size_t rows, std::uint64_t largest, Reading& reading) const {
  const std::uint64_t number = numbers_[0];
  if (number == rows) return reading.findings.note(line_, text_ + " is the number of edges");
  if (largest <= number && largest + 1 >= number) {
    return reading.findings.note(line_, text_ + " is the number of vertices");
  }
  const std::string cause = fmt::format(
      "the first row has only one id, {}, which is not the number of edges ({}) or of "
      "vertices{}",
      text_, rows, number > rows ? ", so the file may be cut" : "");
  if (largest < number || reading.options.header) return reading.findings.warn(line_, cause);
  reading.contradicted(line_, cause);
}

void SizeLines::settle(std::size_t rows, Reading& reading) const {
  constexpr std::size_t kEnoughRows = 3;  // with fewer, an edge fits as sizes by chance
  if (numbers_.empty() || (like_a_row_ && reading.edges.size <= kEnoughRows)) return;
  const std::span<Pair> all = reading.edges.pairs();
  const std::span<const Pair> pairs = all.subspan(like_a_row_ ? 1 : 0);
  if (like_a_row_) --rows;
  const std::uint64_t largest = largest_id(pairs, std::ranges::max(numbers_));
  if (numbers_.size() == 1) return settle_alone(rows, largest, reading);

  const bool matrix = numbers_.size() == 3 && (numbers_[2] == rows || numbers_[0] == numbers_[1]);
  std::uint64_t vertices = matrix ? std::max(numbers_[0], numbers_[1]) : numbers_[0];
  std::uint64_t edges = numbers_[matrix ? 2 : 1];
  if (!matrix && vertices == rows && edges != rows && (edges == largest || edges == largest + 1)) {
    std::swap(vertices, edges);
  }
  const bool holds_ids = largest <= vertices;
  const bool both_ways = 2 * edges == rows && (!like_a_row_ || edges > vertices);
  if (like_a_row_ && !holds_ids) return;
  if (edges != rows && !both_ways) {
    if (!like_a_row_ && holds_ids && !reading.options.header) {
      return reading.contradicted(line_, miscounted("the first line", edges, rows));
    }
    if (!like_a_row_) {
      if (holds_ids && edges > rows) reading.findings.warn(line_, miscounted(text_, edges, rows));
      if (!reading.options.header) reading.findings.warn(line_, "skipped " + text_ + " as sizes");
    } else if ((edges > largest || (vertices > largest && edges > rows)) &&
               (matrix || numbers_.size() == 2)) {
      reading.findings.warn(line_, "read " + text_ + " as an edge; if it gives the sizes, " +
                                       miscounted("it", edges, rows) +
                                       "; --header skips it, and --no-header confirms it");
    }
    return;
  }
  if (matrix && numbers_[0] != numbers_[1] && !reading.options.directed) {
    throw LineError{line_, text_ +
                               " gives the sizes of a matrix that is not square, so this is a "
                               "table (see --table), not a graph"};
  }
  const std::string said = "took " + text_ + " for the sizes, not an edge";
  if (!like_a_row_) return reading.findings.note(line_, said);
  // A list that starts from its highest ids has such a first edge.
  const bool chained = !matrix && (pairs[0].first == vertices || pairs[0].first == edges);
  if (chained) {
    reading.findings.warn(line_, said + "; --no-header reads it as one, and --header confirms it");
  } else {
    reading.findings.note(line_, said);
  }
  all.front() = all.back();
  --reading.edges.size;
}

CommentedSize::CommentedSize(const Sample& sample) {
  std::vector<std::string_view> words;
  bool counts_vertices = false;
  for (const std::string_view comment : sample.comments) {
    const std::string line = lower_case(comment);
    split_words(line, words, " \t#%:=,;");
    if (words.size() > 6) continue;  // prose may speak of another graph
    for (std::size_t i = 0; i + 1 < words.size(); ++i) {
      if (words[i] == "nodes" || words[i] == "vertices") counts_vertices = true;
      // In "12 nodes, 30 edges" the numbers come first.
      if (words[i] == "edges" && !natural_number(words[0])) edges_ = natural_number(words[i + 1]);
      if (words[i + 1] == "edges" && natural_number(words[0])) edges_ = natural_number(words[i]);
    }
  }
  if (!counts_vertices) edges_.reset();
}

void CommentedSize::check(std::size_t rows, Reading& reading) const {
  if (!edges_ || *edges_ == rows) return;
  // SNAP counts an edge that it lists both ways once or twice, and a loop as one, a half or none.
  const auto loops = static_cast<std::size_t>(std::ranges::count_if(
      reading.edges.pairs(), [](Pair pair) { return pair.first == pair.second; }));
  const auto within = [&](std::size_t low, std::size_t high) {
    return *edges_ >= low && *edges_ <= high;
  };
  // Some of its files have a few rows more than they state.
  constexpr std::size_t kRowsPerSurplusRow = 5000;
  if (within(rows - std::max(loops, rows / kRowsPerSurplusRow), rows) ||
      within((rows - loops) / 2, (rows + loops) / 2))
    return;
  const std::string cause = miscounted("the comment at the top", *edges_, rows);
  const std::size_t line = reading.stream.lines();
  if (*edges_ < rows || within(2 * (rows - loops), 2 * rows)) {
    return reading.findings.warn(line, cause);
  }
  reading.contradicted(line, cause);
}

}  // namespace hombound
