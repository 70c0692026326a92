// Parses delimited rows in parallel, while the next block is read and decompressed.
#pragma once

#include <span>

#include "harness/input/fields.hpp"
#include "harness/input/text/findings.hpp"
#include "harness/input/text/stream.hpp"

namespace hombound {

// What most rows of a file are like.
struct RowRules {
  Dialect dialect;
  std::size_t width = 0;        // without the empty fields at the end
  std::size_t full_width = 0;   // with them
  bool numeric_first = false;   // the first column holds numbers
  bool marks_are_data = false;  // a row may start with # or %
  std::string heading;          // the last comment above the rows

  [[nodiscard]] bool fits(const Fields& fields) const {
    return fields.size() == width || fields.cells().size() == full_width;
  }
};

enum class Marked : std::uint8_t { kComment, kCommentedRow, kDoubtful, kData };
// What a line that starts with # or % is.
Marked judge_marked(std::string_view line, const RowRules& rules);

// The rows that start within one stretch of a block. Its lines count from the stretch's start.
class Piece {
 public:
  explicit Piece(const RowRules& rules) : rules_(rules) {}
  Piece(const Piece&) = delete;
  Piece& operator=(const Piece&) = delete;
  virtual ~Piece() = default;

  [[nodiscard]] std::size_t lines_before() const { return lines_before_; }

 protected:
  // Forgets its last rows, and calls next_row() until that is false. May throw LineError.
  virtual void parse() = 0;
  // Skips comments. An empty row is a row.
  bool next_row();
  void saw(Oddity oddity, std::string_view example) { findings_.saw(oddity, line_, example); }
  [[noreturn]] void fail(const std::string& cause) const { throw LineError{line_, cause}; }

  const RowRules& rules_;
  const char* next_ = nullptr;
  const char* stop_ = nullptr;  // no row starts from here on, though the last may reach past it
  std::size_t lines_ = 0;
  std::size_t idle_ = 0;  // bytes that held no row
  Findings findings_;

  Fields fields_;
  std::string_view row_;  // with its line end
  std::size_t line_ = 0;  // where it starts

 private:
  friend class PieceReader;
  void run(const char* start, const char* stop, const char* end);
  bool skips_comment();

  const char* end_ = nullptr;  // of the block
  bool open_ = false;          // the row at `next_` does not end in this block
  std::optional<LineError> error_;
  std::size_t lines_before_ = 0;
};

class PieceReader {
 public:
  PieceReader(TextStream& stream, Findings& findings, std::function<std::unique_ptr<Piece>()> make)
      : stream_(stream), findings_(findings), make_(std::move(make)) {}

  // The parsed pieces of the next block, in order. Empty at the end.
  std::span<const std::unique_ptr<Piece>> next();

 private:
  TextStream& stream_;
  Findings& findings_;
  std::function<std::unique_ptr<Piece>()> make_;
  std::vector<std::unique_ptr<Piece>> pieces_;
};

}  // namespace hombound
