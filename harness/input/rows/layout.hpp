// How to read a file with an edge on each row. docs/input.md states the rules.
#pragma once

#include "harness/input/reading.hpp"
#include "harness/input/text/sample.hpp"

namespace hombound {

struct Layout {
  RowRules rules;
  std::array<std::size_t, 2> columns = {0, 1};
  std::array<Company, 2> company = {Company::kNumbers, Company::kNumbers};
  std::array<std::string, 2> header;  // of those columns, if there is one
  std::size_t first_row = 0;          // of the sample
  bool columns_known = false;         // from the user, the format or their names
  bool third_like_id = false;         // so that a row without one is odd
  bool dash_is_missing = false;
  // Of a matrix, whose indexes run from 1.
  std::optional<std::array<std::uint64_t, 2>> range;
  // The first row as text, if it could be a header as well as an edge.
  std::string doubtful_header;

  [[nodiscard]] bool numeric() const {
    return company[0] != Company::kText && company[1] != Company::kText;
  }
};

// Finds the titles, the header and the two columns among the rows from `first_row` on.
Layout detect_layout(const Sample& sample, std::size_t first_row, const ReadOptions& options,
                     Findings& findings);

// Reads the rest of the stream. Returns the number of rows, with those that gave no pair.
std::size_t read_rows(const Layout& layout, Reading& reading);

}  // namespace hombound
