// Lines, fields and ids.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hombound {

inline constexpr std::size_t kMaxLineBytes = std::size_t{1} << 20;

// Removes the first line from `text` and returns it without its LF, CRLF or CR.
std::string_view take_line(std::string_view& text);

// Without blanks, no-break spaces and byte-order marks at either end.
std::string_view stripped(std::string_view text);
bool is_comment(std::string_view stripped_line);
bool has_control_bytes(std::string_view line);

struct Delimiter {
  char character = ' ';  // a space stands for any run of spaces and tabs
  bool merge_runs = false;
};

class Fields {
 public:
  // Keeps the first `wanted` fields, unquoted and stripped. False if a quote stays open.
  bool split(std::string_view line, Delimiter delimiter, std::size_t wanted = 4096);

  // Without the empty fields at the end.
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::string_view operator[](std::size_t index) const {
    return index < size_ ? std::string_view(fields_[index]) : std::string_view();
  }
  // An empty row, or a comment that a spreadsheet has put in quotes.
  [[nodiscard]] bool blank() const {
    return size_ == 0 ||
           (size_ == 1 && (fields_[0].starts_with("# ") || fields_[0].starts_with("% ")));
  }

 private:
  std::vector<std::string> fields_;
  std::size_t size_ = 0;
};

// In UTF-8, with ordinary spaces for no-break ones, so that a name matches across files.
std::string plain_text(std::string_view field);

// The plain spelling of a whole number, of any size: "+7", "7.0" and "0.7e+1" all give "7".
// Leading zeros stay, since codes such as 007 differ from 7.
std::optional<std::string> whole_number(std::string_view field);

}  // namespace hombound
