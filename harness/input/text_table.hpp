// Reads a delimited file of any width, in the spellings that edge lists may have.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "harness/input/fields.hpp"
#include "harness/input/reader.hpp"

namespace hombound {

// Consecutive rows, each as wide as the table.
class RowBatch {
 public:
  [[nodiscard]] std::size_t size() const { return lines_.size(); }
  [[nodiscard]] std::span<const Cell> operator[](std::size_t row) const {
    return std::span(cells_).subspan(row * width_, width_);
  }
  // Where the row starts in the file, counted from 1.
  [[nodiscard]] std::size_t line(std::size_t row) const { return lines_before_ + lines_[row]; }

 private:
  friend class TableReader;
  friend class CellPiece;
  std::size_t width_ = 0;
  std::size_t lines_before_ = 0;
  std::vector<Cell> cells_;
  std::vector<std::uint32_t> lines_;
};

class TableReader;

// Everything here throws InputError, with `name` and the line.
class TextTable {
 public:
  // The first row names the columns, unless it is all numbers or options.header says otherwise.
  TextTable(std::unique_ptr<Source> source, const std::string& name, const ReadOptions& options);
  ~TextTable();

  [[nodiscard]] std::size_t width() const;
  // Empty if the file has no header.
  [[nodiscard]] const std::vector<std::string>& header() const;
  // The next few megabytes, split in parallel into batches in the file's order, which the caller
  // may convert in parallel too. They last until the next call. Empty at the end.
  std::span<const RowBatch> next();

  // Complete once next() has reached the end. They start with "line N: " and lack the file's name.
  [[nodiscard]] const std::vector<std::string>& notes() const;
  [[nodiscard]] const std::vector<std::string>& warnings() const;

 private:
  std::unique_ptr<TableReader> reader_;
};

}  // namespace hombound
