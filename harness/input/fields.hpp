// Lines, the fields of a row, and the spellings of numbers.
#pragma once

#include <cstdint>
#include <forward_list>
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

// The parts of a line between runs of `separators`, for the formats that know no quotes.
void split_words(std::string_view line, std::vector<std::string_view>& words,
                 std::string_view separators = " \t");

struct Cell {
  std::string_view text;  // without its quotes and escapes; in UTF-8 if it comes from a TextTable
  bool quoted = false;

  // An empty field, NULL or \N, unless it is in quotes.
  [[nodiscard]] bool null() const {
    return !quoted && (text.empty() || text == "NULL" || text == "\\N");
  }
};

struct Dialect {
  char separator = ' ';      // a space stands for any run of spaces and tabs
  bool merge_runs = false;   // several separators count as one
  bool doubled = false;      // "::"
  bool backslashes = false;  // \" is the usual way to write a quote within quotes, not ""
  bool tuples = false;       // "(0, 1)" is one field
  bool quotes = true;
};

// Its cells point into the text that was split, or into itself.
class Fields {
 public:
  enum class End : std::uint8_t {
    kClosed,
    kOpen,    // the text ends within a field
    kBroken,  // a field ran over several lines, and what ended it opens another
  };
  struct Signs {
    std::size_t breaks = 0;      // line ends within fields
    bool stray_quote = false;    // text follows a closing quote
    bool inner_quote = false;    // in a field without quotes
    bool ditto = false;          // a field of several lines closes where another would open
    bool escaped_quote = false;  // \" within quotes
    bool backslashes = false;    // and it was read as an escape
    bool binary = false;
    bool ascii = true;
  };

  Fields() = default;
  Fields(Fields&&) = default;
  Fields& operator=(Fields&&) = default;

  // Removes the first row, which may span lines, from `text`.
  End take_row(std::string_view& text, const Dialect& dialect);
  // False if a quote stays open.
  bool split(std::string_view line, const Dialect& dialect) {
    return take_row(line, dialect) == End::kClosed;
  }

  // Without the empty fields at the end.
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const std::vector<Cell>& cells() const { return cells_; }
  [[nodiscard]] Cell cell(std::size_t index) const {
    return index < cells_.size() ? cells_[index] : Cell{};
  }
  // Without blanks at its ends, even in quotes.
  [[nodiscard]] std::string_view operator[](std::size_t index) const {
    const Cell found = cell(index);
    return found.quoted ? stripped(found.text) : found.text;
  }
  // An empty row, or a comment that a spreadsheet has put in quotes.
  [[nodiscard]] bool blank() const {
    return size_ == 0 ||
           (size_ == 1 && (cells_[0].text.starts_with("# ") || cells_[0].text.starts_with("% ")));
  }
  [[nodiscard]] const Signs& signs() const { return signs_; }
  // Whether some cell points into this object, and so dies with the next row.
  [[nodiscard]] bool owns_text() const { return !rewritten_.empty(); }

 private:
  End scan(std::string_view& text, const Dialect& dialect, bool backslashes);
  const char* scan_bare(const char* at, const char* end, const Dialect& dialect);
  const char* scan_quoted(const char* at, const char* end, const Dialect& dialect,
                          bool backslashes);

  std::vector<Cell> cells_;
  std::forward_list<std::string> rewritten_;
  std::size_t size_ = 0;
  Signs signs_;
};

// In UTF-8, with ordinary spaces for no-break ones, so that a name matches across files.
std::string plain_text(std::string_view field);

// Digits and nothing else, below 2^64.
std::optional<std::uint64_t> natural_number(std::string_view field);
// The plain spelling of a whole number, of any size: "+7", "7.0" and "0.7e+1" all give "7".
// Leading zeros stay, since codes such as 007 differ from 7.
std::optional<std::string> whole_number(std::string_view field);
bool is_number(std::string_view field);
// NA, NaN, None and the like, which programs write for a missing value.
bool looks_missing(std::string_view field);

enum class Rounding : std::uint8_t { kNone, kLikely, kBySpreadsheet };
// Whether an id in scientific or decimal notation has lost digits, as 1.23160E+18 has.
Rounding rounding_of(std::string_view field);

}  // namespace hombound
