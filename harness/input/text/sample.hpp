// A file's first rows, and what they say about how its rows are spelled.
#pragma once

#include "harness/input/reader.hpp"
#include "harness/input/text/pieces.hpp"

namespace hombound {

inline constexpr std::size_t kMostTitleRows = 10;

struct SampleRow {
  std::size_t line;
  std::string_view text;  // with its line end
  Fields fields;
};

// It points into the stream's first block, so it must not be used once that has been read.
struct Sample {
  std::string_view text;
  bool whole_file = false;                 // `text` is all of it
  bool all_rows = false;                   // and so are `rows`
  std::vector<std::string_view> comments;  // those above the rows
  std::vector<SampleRow> rows;             // none is blank
  std::size_t heading_line = 0;            // of rules.heading
  RowRules rules;

  // Moves the stream to the start of a row, or past the last.
  void skip_to(std::size_t row, TextStream& stream) const;
  // Whether a field of this row occurs in a later one, in any of these columns.
  [[nodiscard]] bool reused(std::size_t row, std::span<const std::size_t> columns) const;
  // The fields of the comment above the rows, if it has one for each column.
  [[nodiscard]] std::optional<Fields> commented_names() const;
  // Whether R's write.table put row names before the columns that this row names.
  [[nodiscard]] bool has_row_names(std::size_t header) const;
};

enum class Content : std::uint8_t { kPairs, kWideTable };

Sample take_sample(TextStream& stream, const ReadOptions& options, Content content,
                   Findings& findings);

// Throws LineError for the start of a file that is neither a graph nor a table that we read.
void refuse_by_opening(std::string_view opening);

}  // namespace hombound
