// Gives a column of text fields the narrowest type that holds every value exactly.
#pragma once

#include "harness/input/text_table.hpp"
#include "hombound/table.hpp"

namespace hombound::sql {

class TextColumn {
 public:
  void add(const Cell& cell);

  struct Typed {
    Column column;
    // About the value in one row, if the type may come as a surprise.
    std::string remark = {};
    std::size_t row = 0;
    bool warning = false;
  };
  [[nodiscard]] Typed typed() const;

 private:
  [[nodiscard]] std::string_view text(std::size_t row) const {
    return std::string_view(bytes_).substr(starts_[row], starts_[row + 1] - starts_[row]);
  }
  template <class T, class Parse>
  std::size_t parse_all(Parse parse, std::vector<std::optional<T>>& values) const;
  [[nodiscard]] Typed as_text(std::size_t first_other) const;
  [[nodiscard]] Typed with_missing_words(Column column) const;

  std::string bytes_;
  std::vector<std::size_t> starts_ = {0};
  std::vector<bool> null_;
};

}  // namespace hombound::sql
