// Matrix Market's coordinate format: a banner, a line of sizes, and "row column [value]" rows.
#include <fmt/format.h>

#include "harness/base/text.hpp"
#include "harness/input/format.hpp"
#include "harness/input/rows/layout.hpp"

namespace hombound {
namespace {

std::string banner_of(const Sample& sample) {
  for (const std::string_view comment : sample.comments) {
    std::string line = lower_case(comment);
    if (line.starts_with("%%matrixmarket") || line.starts_with("%matrixmarket")) return line;
  }
  return "";
}

Likeness resembles_matrix_market(const Sample& sample) {
  return banner_of(sample).empty() ? Likeness::kNo : Likeness::kYes;
}

void add_mirror_images(Reading& reading) {
  for (std::size_t i = 0, entries = reading.edges.size; i < entries; ++i) {
    const auto [row, column] = reading.edges.storage[i];
    if (row != column) reading.add({column, row});
  }
}

void read_matrix_market(const Sample& sample, Reading& reading) {
  const std::string banner = banner_of(sample);
  const auto says = [&](const char* word) { return banner.find(word) != std::string::npos; };
  if (!banner.empty() && !says("coordinate")) {
    throw LineError{1,
                    "this is a dense matrix; only Matrix Market's coordinate format lists edges"};
  }
  const std::optional<std::string_view> line = reading.stream.next_filled_line();
  if (!line) reading.fail("the Matrix Market file has no line of sizes");
  std::vector<std::string_view> words;
  split_words(*line, words);
  std::array<std::uint64_t, 3> sizes{};
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    if (words.size() != 3 || !natural_number(words[i])) {
      reading.fail("expected the rows, columns and entries of the matrix");
    }
    sizes[i] = *natural_number(words[i]);
  }
  const auto [rows, columns, entries] = sizes;
  if (entries > kMaxPairs) reading.fail("more than the limit of 2,000,000,000 edges");
  if (rows != columns && !reading.options.directed) {
    reading.fail("the matrix is not square, so it is a table (see --table), not a graph");
  }
  Layout layout{.columns_known = true, .range = {{rows, columns}}};
  layout.rules.numeric_first = true;
  layout.rules.width = layout.rules.full_width = sample.rules.width;
  const std::size_t found = read_rows(layout, reading);
  if (found != entries) {
    reading.fail(fmt::format("the Matrix Market file declares {} entries but has {}{}", entries,
                             found, found < entries ? "; it may be truncated" : ""));
  }
  if (reading.options.directed && (says("symmetric") || says("hermitian"))) {
    add_mirror_images(reading);
  }
}

}  // namespace

const Format kMatrixMarket = {"mtx", "a Matrix Market file", resembles_matrix_market,
                              read_matrix_market};

}  // namespace hombound
