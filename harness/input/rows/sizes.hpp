// The sizes that an edge list may state, in its first lines or in a comment.
#pragma once

#include "harness/input/rows/layout.hpp"

namespace hombound {

// First lines of nothing but numbers: m, n, n and m on one line or two, or a matrix's rows,
// columns and entries. Such a line may be an edge too, so it is judged once the rest is read.
class SizeLines {
 public:
  SizeLines(const Sample& sample, const ReadOptions& options);

  // The rows of the sample that it has set aside.
  [[nodiscard]] std::size_t count() const { return count_; }
  // Checks the sizes against the `rows` that followed them.
  void settle(std::size_t rows, Reading& reading) const;

 private:
  void settle_alone(std::size_t rows, std::uint64_t largest, Reading& reading) const;

  std::vector<std::uint64_t> numbers_;
  std::size_t count_ = 0;
  std::size_t line_ = 0;
  std::string text_;
  bool like_a_row_ = false;  // as wide as the others, and so read with them
};

// SNAP's "# Nodes: 12 Edges: 30".
class CommentedSize {
 public:
  explicit CommentedSize(const Sample& sample);
  void check(std::size_t rows, Reading& reading) const;

 private:
  std::optional<std::uint64_t> edges_;
};

}  // namespace hombound
