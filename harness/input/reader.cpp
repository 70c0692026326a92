// Streams a file in blocks, and parses the pieces of each block in parallel.
#include "harness/input/reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "harness/base/errors.hpp"
#include "harness/base/text.hpp"
#include "harness/input/piece.hpp"
#include "harness/input/source.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound {
namespace {

constexpr std::size_t kPieceBytes = std::size_t{96} << 10;
constexpr std::size_t kMostColumns = 4096;

constexpr std::array<std::string_view, kOddityCount> kOddityNotes = {
    "{} is no whole number, unlike most ids; it was read as a name",
    "the id {} was read as a whole number",
    "the id {} has leading zeros, which were kept: 07 and 7 are different ids",
    "the id {} is not UTF-8; it was read as Windows-1252",
    "skipped the repeated header {}",
    "skipped {} as a comment; put an id that starts with # or % in quotes",
    "took the first two words of {} as its ids; put an id with spaces in quotes",
};

class Reader {
 public:
  Reader(const ReadOptions& options, Dictionary& dictionary)
      : options_(options),
        dictionary_(dictionary),
        capacity_(std::max(2 * kMaxLineBytes - 64,
                           4 * kPieceBytes * std::min<std::size_t>(worker_count(), 256))),
        block_(capacity_ + 1 + kReadAhead) {}

  EdgeList read(Source& source) {
    std::size_t filled = 0;
    for (bool more = true; more;) {
      filled += source.read(block_.data() + filled, capacity_ - filled);
      more = filled == capacity_;
      if (!more && filled > 0 && block_[filled - 1] != '\n') block_[filled++] = '\n';
      const std::string_view text(block_.data(), filled);
      if (lines_ == 0) refuse_other_formats(text);
      // A CR in the last byte may be half of a CRLF.
      const std::size_t whole = more ? text.substr(0, filled - 1).find_last_of("\r\n") + 1 : filled;
      const std::size_t cut =
          whole > 0 && text.substr(whole - 1).starts_with("\r\n") ? whole + 1 : whole;
      consume(text.substr(0, cut));
      if (filled - cut > kMaxLineBytes + 1) {
        throw LineError{1, has_control_bytes(text.substr(cut))
                               ? "this is binary data, not an edge list"
                               : "the line is longer than the limit of 1 MiB"};
      }
      std::memmove(block_.data(), block_.data() + cut, filled -= cut);
    }
    finish();
    return std::move(edges_);
  }

  [[nodiscard]] std::size_t lines() const { return lines_; }

 private:
  void consume(std::string_view text) {
    if (!layout_) {
      if (lines_ == 0) layout_ = matrix_market_layout(text);
      if (layout_ && layout_->matrix) check_matrix(*layout_->matrix, layout_->skipped_lines);
      if (!layout_) layout_ = detect_layout(text, options_, lines_);
      if (!layout_) {
        for (; !text.empty(); ++lines_) take_line(text);
        return;
      }
      text.remove_prefix(layout_->skipped_bytes);
      lines_ += layout_->skipped_lines;
      edges_.notes = layout_->notes;
    }
    std::vector<std::string_view> parts;
    while (!text.empty()) {
      std::string_view rest = text.substr(std::min(kPieceBytes, text.size() - 1));
      take_line(rest);
      parts.push_back(text.substr(0, text.size() - rest.size()));
      text = rest;
    }
    if (pieces_.size() < parts.size()) pieces_.resize(parts.size());
    parallel_tasks(parts.size(), [&, &layout = *layout_](std::size_t i, std::size_t /*worker*/) {
      pieces_[i].parse(parts[i], layout, options_.plain);
    });
    collect(std::span(pieces_).first(parts.size()));
  }

  void check_matrix(const MatrixSize& matrix, std::size_t line) const {
    if (matrix.entries > kMaxPairs)
      throw LineError{line, "more than the limit of 2,000,000,000 edges"};
    if (matrix.rows != matrix.columns && !options_.directed) {
      throw LineError{line,
                      "the matrix is not square, so it is a table (see --table), not a graph"};
    }
  }

  void collect(std::span<const Piece> pieces) {
    std::vector<const PendingIds*> pending;
    std::vector<std::size_t> starts = {edges_.size};
    for (const Piece& piece : pieces) {
      if (piece.error) throw LineError(*piece.error);
      for (std::size_t kind = 0; kind < kOddityCount; ++kind) {
        const auto& [count, line, example] = piece.oddities[kind];
        if (oddities_[kind].count == 0) oddities_[kind] = {0, lines_ + line, example};
        oddities_[kind].count += count;
      }
      lines_ += piece.lines;
      pending.push_back(&piece.pending);
      starts.push_back(starts.back() + piece.size);
    }
    dictionary_.resolve(pending);
    reserve(starts.back());
    parallel_tasks(pieces.size(), [&](std::size_t i, std::size_t /*worker*/) {
      std::copy_n(pieces[i].pairs.get(), pieces[i].size, edges_.storage.data() + starts[i]);
    });
    edges_.size = starts.back();
  }

  // Room that is never written costs no memory.
  void reserve(std::size_t size) {
    if (size > kMaxPairs) throw LineError{0, "more than the limit of 2,000,000,000 edges"};
    if (size <= edges_.storage.size()) return;
    Buffer<Pair> larger(size < (std::size_t{1} << 20) && size > 100000 ? 8 * size : 2 * size);
    parallel_ranges(edges_.size, 4 * kLightGrain, [&](std::size_t begin, std::size_t end) {
      std::copy_n(edges_.storage.data() + begin, end - begin, larger.data() + begin);
    });
    edges_.storage = std::move(larger);
  }

  void finish() {
    for (std::size_t kind = 0; kind < kOddityCount; ++kind) {
      const auto& [count, line, example] = oddities_[kind];
      if (count == 0) continue;
      edges_.notes.push_back(fmt::format("line {}: ", line) +
                             fmt::format(fmt::runtime(kOddityNotes[kind]), example) +
                             (count > 1 ? fmt::format(" ({} such cases)", count) : ""));
    }
    if (layout_ && layout_->matrix) {
      finish_matrix(*layout_->matrix);
    } else if (starts_with_sizes()) {
      edges_.notes.emplace_back(
          "the first row was read as an edge, but may give the numbers of vertices and edges; "
          "--header skips it");
    }
  }

  bool starts_with_sizes() {
    const std::span<Pair> pairs = edges_.pairs();
    if (options_.header || pairs.size() < 8 || pairs[0].second != pairs.size() - 1) return false;
    return std::ranges::all_of(pairs.subspan(1), [&](Pair pair) {
      return std::max(pair.first, pair.second) <= pairs[0].first;
    });
  }

  void finish_matrix(const MatrixSize& matrix) {
    const std::size_t entries = edges_.size;
    if (entries != matrix.entries) {
      throw LineError{
          0, fmt::format("the Matrix Market file declares {} entries but has {}{}", matrix.entries,
                         entries, entries < matrix.entries ? "; it may be truncated" : "")};
    }
    if (!matrix.symmetric || !options_.directed) return;
    reserve(2 * entries);
    for (std::size_t i = 0; i < entries; ++i) {
      const auto [row, column] = edges_.storage[i];
      if (row != column) edges_.storage[edges_.size++] = {column, row};
    }
  }

  const ReadOptions& options_;
  Dictionary& dictionary_;
  std::size_t capacity_;
  Buffer<char> block_;
  std::optional<Layout> layout_;
  std::vector<Piece> pieces_;
  std::size_t lines_ = 0;  // before the text at hand
  std::array<Sighting, kOddityCount> oddities_;
  EdgeList edges_;
};

}  // namespace

std::optional<std::size_t> column_position(const std::string& text) {
  if (text.empty() || text.size() > 6 ||
      text.find_first_not_of("0123456789") != std::string::npos) {
    return std::nullopt;
  }
  return std::stoul(text) - 1;
}

std::array<std::string, 2> parse_columns(const std::vector<std::string>& parts) {
  if (parts.size() != 2 || parts[0].empty() || parts[1].empty() || parts[0] == parts[1]) {
    throw std::invalid_argument("give two different columns, such as 1,3 or source,target");
  }
  for (const std::string& part : parts) {
    if (column_position(part).value_or(0) >= kMostColumns) {
      throw std::invalid_argument("column positions run from 1 to 4096");
    }
  }
  return {parts[0], parts[1]};
}

char parse_delimiter(const std::string& text) {
  const std::vector<std::string> names = {"space", "tab", "comma", "semicolon"};
  const auto named = static_cast<std::size_t>(std::ranges::find(names, text) - names.begin());
  if (named < names.size()) return " \t,;"[named];
  if (text.size() == 1 && std::string_view(" \t,;|:").find(text[0]) != std::string::npos)
    return text[0];
  throw std::invalid_argument(unknown_name("delimiter", text, names));
}

std::vector<std::string> input_format_names() { return {"auto", "edges"}; }

std::string parse_input_format(const std::string& text) {
  const std::vector<std::string> names = input_format_names();
  if (std::ranges::find(names, text) == names.end()) {
    throw std::invalid_argument(unknown_name("input format", text, names));
  }
  return text == "auto" ? "" : text;
}

EdgeList read_edges(std::unique_ptr<Source> source, const std::string& name,
                    const ReadOptions& options, Dictionary& dictionary) {
  Reader reader(options, dictionary);
  try {
    source = open_text(std::move(source), options.member);
    try {
      return reader.read(*source);
    } catch (const LineError& error) {
      source->diagnose();
      throw InputError(name, reader.lines() + error.line, error.cause);
    }
  } catch (const SourceError& error) {
    throw InputError(name, reader.lines() + 1, error.cause);
  }
}

}  // namespace hombound
