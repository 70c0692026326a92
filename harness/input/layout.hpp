// Works out from a file's first rows how to read the rest. docs/input.md states the rules.
#pragma once

#include <array>
#include <cstdint>

#include "harness/input/fields.hpp"
#include "harness/input/reader.hpp"

namespace hombound {

struct MatrixSize {
  std::uint64_t rows;
  std::uint64_t columns;
  std::uint64_t entries;
  bool symmetric;
};

struct Layout {
  Delimiter delimiter;
  std::array<std::size_t, 2> columns = {0, 1};
  std::array<std::string, 2> header;  // of those columns, if there is one
  bool numeric = true;                // most ids are whole numbers
  std::optional<MatrixSize> matrix;
  std::size_t skipped_bytes = 0;  // before the first edge
  std::size_t skipped_lines = 0;
  std::vector<std::string> notes;
};

struct LineError {
  std::size_t line;  // counted from 1, within the text at hand
  std::string cause;
};

// `text` holds whole lines. Returns nothing if they are all blank or comments. Throws LineError.
std::optional<Layout> detect_layout(std::string_view text, const ReadOptions& options,
                                    std::size_t lines_before);

// Throws LineError for the files that users mistake for edge lists.
void refuse_other_formats(std::string_view text);

// Returns nothing if the text has no Matrix Market banner.
std::optional<Layout> matrix_market_layout(std::string_view text);

}  // namespace hombound
