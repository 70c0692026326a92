// The evidence that a file gives against the way its columns and its first row were read.
#pragma once

#include "harness/input/rows/layout.hpp"

namespace hombound {

// Looks at the sample before the rows are read, and at the pairs afterwards.
class Doubts {
 public:
  Doubts(const Sample& sample, const Layout& layout, bool directed);
  void report(std::span<const Pair> pairs, Findings& findings) const;

 private:
  [[nodiscard]] std::string against_columns(std::span<const Pair> pairs) const;

  const Layout& layout_;
  std::size_t line_ = 0;
  std::string better_columns_;  // such as "2,3"; empty if no other column could hold ids
  std::string certain_;         // a reason that needs no look at the pairs
  bool others_share_ids_ = false;
  bool two_sided_ = false;
  std::size_t second_header_ = 0;  // its line
  std::string cut_id_;             // one of many long ids that all end in zeros
};

}  // namespace hombound
