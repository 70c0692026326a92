#include "harness/input/fields.hpp"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <utility>

#include "harness/base/text.hpp"
#include "harness/input/source.hpp"

namespace hombound {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

std::string_view take_digits(std::string_view& text) {
  const auto size =
      static_cast<std::size_t>(std::ranges::find_if_not(text, is_digit) - text.begin());
  const std::string_view digits = text.substr(0, size);
  text.remove_prefix(size);
  return digits;
}

}  // namespace

std::string_view take_line(std::string_view& text) {
  std::size_t end = 0;
  while (end < text.size() && text[end] != '\n' && text[end] != '\r') ++end;
  const std::string_view line = text.substr(0, end);
  text.remove_prefix(std::min(text.size(), end + (text.substr(end).starts_with("\r\n") ? 2 : 1)));
  return line;
}

std::string_view stripped(std::string_view text) {
  const auto visible = [](char c) { return c > ' ' && (c & 0x80) == 0; };
  if (text.empty() || (visible(text.front()) && visible(text.back()))) return text;
  for (std::size_t before = SIZE_MAX; text.size() < before;) {
    text = trimmed(text);
    before = text.size();
    for (const std::string_view mark : {"\xEF\xBB\xBF", "\xC2\xA0", "\xE2\x80\x8B", "\x1A"}) {
      if (text.starts_with(mark)) text.remove_prefix(mark.size());
      if (text.ends_with(mark)) text.remove_suffix(mark.size());
    }
  }
  return text;
}

bool is_comment(std::string_view stripped_line) {
  return stripped_line.starts_with('#') || stripped_line.starts_with('%');
}

bool has_control_bytes(std::string_view line) {
  return std::ranges::any_of(line,
                             [](unsigned char c) { return c < '\t' || (c > '\r' && c < ' '); });
}

void split_words(std::string_view line, std::vector<std::string_view>& words,
                 std::string_view separators) {
  const auto separates = [&](char c) {
    return !is_digit(c) && std::ranges::find(separators, c) != separators.end();
  };
  words.clear();
  for (auto at = line.begin(); (at = std::find_if_not(at, line.end(), separates)) != line.end();) {
    const auto start = std::exchange(at, std::find_if(at, line.end(), separates));
    words.emplace_back(start, at);
  }
}

std::string plain_text(std::string_view field) {
  std::string text;
  while (!field.empty()) {
    const bool ascii = (field[0] & 0x80) == 0;
    const auto ends_run = [&](char c) { return ((c & 0x80) == 0) != ascii; };
    const std::string_view run(field.begin(), std::ranges::find_if(field, ends_run));
    text += ascii || is_utf8(run) ? std::string(run) : legacy_to_utf8(run);
    field.remove_prefix(run.size());
  }
  for (std::size_t at = 0; (at = text.find("\xC2\xA0", at)) != std::string::npos;) {
    text.replace(at, 2, " ");
  }
  return text;
}

std::optional<std::uint64_t> natural_number(std::string_view field) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(field.data(), field.data() + field.size(), value);
  if (error != std::errc() || end != field.data() + field.size()) return std::nullopt;
  return value;
}

std::optional<std::string> whole_number(std::string_view field) {
  constexpr std::size_t kLargestShift = 40;
  const bool negative = field.starts_with('-');
  if (negative || field.starts_with('+')) field.remove_prefix(1);
  std::string digits(take_digits(field));
  if (digits.empty()) return std::nullopt;
  std::string_view fraction;
  if (field.starts_with('.')) {
    field.remove_prefix(1);
    fraction = take_digits(field);
  }
  // Only with its plus sign: "1e5" is as likely to be a hexadecimal name.
  if (field.starts_with("e+") || field.starts_with("E+")) {
    std::size_t shift = 0;
    const auto [end, error] = std::from_chars(field.data() + 2, field.data() + field.size(), shift);
    if (error != std::errc() || shift > kLargestShift) return std::nullopt;
    field.remove_prefix(static_cast<std::size_t>(end - field.data()));
    const std::size_t moved = std::min(shift, fraction.size());
    digits.append(fraction.substr(0, moved)).append(shift - moved, '0');
    fraction.remove_prefix(moved);
    digits.erase(0, std::min(digits.find_first_not_of('0'), digits.size() - 1));
  }
  if (!field.empty() || fraction.find_first_not_of('0') != std::string_view::npos) {
    return std::nullopt;
  }
  return negative && digits != "0" ? "-" + digits : digits;
}

bool is_number(std::string_view field) {
  return natural_number(field) || whole_number(field) || parse_number(field);
}

bool looks_missing(std::string_view field) {
  if (field.size() > 6) return false;
  const std::string word = lower_case(field);
  for (const char* missing : {"na", "n/a", "#n/a", "<na>", "nan", "null", "(null)", "none", "nil",
                              "\\n", "-", "?", "#ref!"}) {
    if (word == missing) return true;
  }
  return false;
}

Rounding rounding_of(std::string_view field) {
  constexpr std::size_t kSpreadsheetDigits = 12;  // from here on they switch to an exponent
  constexpr std::size_t kDoubleDigits = 16;
  constexpr std::size_t kPrintfDecimals = 4;  // %g keeps five, less any zeros at the end
  if (field.starts_with('-') || field.starts_with('+')) field.remove_prefix(1);
  const std::size_t whole = take_digits(field).size();
  if (whole == 0 || !(field.starts_with('.') || field.starts_with(','))) return Rounding::kNone;
  field.remove_prefix(1);
  const std::size_t decimals = take_digits(field).size();
  if (field.empty()) return whole > kDoubleDigits ? Rounding::kLikely : Rounding::kNone;
  if (field[0] != 'e' && field[0] != 'E') return Rounding::kNone;
  const auto shift = natural_number(field.substr(field.substr(1).starts_with('+') ? 2 : 1));
  if (!shift) return Rounding::kNone;
  if (*shift <= decimals) return *shift >= kDoubleDigits ? Rounding::kLikely : Rounding::kNone;
  if (*shift + 1 >= kSpreadsheetDigits) {
    return field.starts_with("E+") ? Rounding::kBySpreadsheet : Rounding::kLikely;
  }
  return decimals >= kPrintfDecimals ? Rounding::kLikely : Rounding::kNone;
}

}  // namespace hombound
