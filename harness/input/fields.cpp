#include "harness/input/fields.hpp"

#include <algorithm>
#include <charconv>
#include <cstdint>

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

// `position` is on the opening quote, and ends up after the closing one.
bool take_quoted(std::string_view line, std::size_t& position, std::string& field) {
  for (++position; position < line.size(); ++position) {
    if (line[position] == '"' && (++position == line.size() || line[position] != '"')) return true;
    field.push_back(line[position]);
  }
  return false;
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

bool Fields::split(std::string_view line, Delimiter delimiter, std::size_t wanted) {
  const bool spaces = delimiter.character == ' ';
  const auto separates = [&](char c) { return c == delimiter.character || (spaces && c == '\t'); };
  const auto leads = [&](char c) {
    return separates(c) ? spaces || delimiter.merge_runs : c == ' ' || c == '\t';
  };
  if (line.starts_with("\xEF\xBB\xBF")) line.remove_prefix(3);
  size_ = 0;
  for (std::size_t position = 0, count = 0; position < line.size(); ++position, ++count) {
    while (position < line.size() && leads(line[position])) ++position;
    // Fields past the wanted ones share a last slot.
    const std::size_t slot = std::min(count, wanted);
    if (fields_.size() <= slot) fields_.resize(slot + 1);
    std::string& field = fields_[slot];
    field.clear();
    const std::string_view rest = line.substr(position);
    // NetworkX's attributes hold separators and quotes of their own.
    if (count >= 2 && (rest.starts_with("{'") || rest.starts_with("{\"")) &&
        stripped(rest).ends_with('}')) {
      field = "{}";
      size_ = slot + 1;
      break;
    }
    if (rest.starts_with('"') && !take_quoted(line, position, field)) return false;
    const std::size_t start = position;
    while (position < line.size() && !separates(line[position])) ++position;
    field += line.substr(start, position - start);
    if (const std::string_view bare = stripped(field); bare.size() != field.size()) {
      field = std::string(bare);
    }
    if (!field.empty()) size_ = slot + 1;
  }
  return true;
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

}  // namespace hombound
