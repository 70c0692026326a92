#include "harness/base/text.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <numeric>
#include <system_error>

namespace hombound {
namespace {

constexpr std::size_t kShownBytes = 80;

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c + 'a' - 'A') : c;
  return lower;
}

std::string_view trimmed(std::string_view text) {
  const auto blank = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
  while (!text.empty() && blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string on_one_line(std::string_view text) {
  std::string line(text);
  std::ranges::replace_if(
      line, [](unsigned char c) { return c < ' '; }, ' ');
  return line;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    parts.emplace_back(trimmed(text.substr(start, end - start)));
    start = end + 1;
  }
  return parts;
}

bool is_utf8(std::string_view text) {
  int owed = 0;
  for (const char c : text) {
    const int lead = std::countl_one(static_cast<unsigned char>(c));
    if ((lead == 1) != (owed > 0) || lead > 4) return false;
    owed = lead > 1 ? lead - 1 : owed - lead;
  }
  return owed == 0;
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) {
    return std::nullopt;
  }
  return value + 0.0;  // no negative zero
}

std::string in_quotes(std::string_view text) {
  const std::string_view shown = text.substr(0, kShownBytes);
  const bool readable = is_utf8(shown);
  std::string result = "'";
  for (const char c : shown) {
    const auto byte = static_cast<unsigned char>(c);
    const bool plain = byte >= 0x20 && byte != 0x7F && (readable || byte < 0x80);
    result += plain ? std::string(1, c) : fmt::format("\\x{:02x}", byte);
  }
  return result + (shown.size() < text.size() ? "...'" : "'");
}

std::string unknown_name(std::string_view kind, std::string_view name,
                         const std::vector<std::string>& valid) {
  std::string message = fmt::format("unknown {} {}", kind, in_quotes(name));
  if (valid.empty()) return message;
  const std::string wanted = lower_case(name.substr(0, kShownBytes));
  const auto distance = [&](const std::string& other) {
    return edit_distance(wanted, lower_case(other));
  };
  return message + "; did you mean " + in_quotes(*std::ranges::min_element(valid, {}, distance)) +
         "?";
}

std::string digest(std::string_view bytes) {
  return fmt::format("{:016x}", XXH3_64bits(bytes.data(), bytes.size()));
}

void note(std::string_view message) {
  const std::string line = std::string(message) + '\n';
  std::fwrite(line.data(), 1, line.size(), stderr);
}

void Remarks::add(const std::string& file, const std::vector<std::string>& its_notes,
                  const std::vector<std::string>& its_warnings) {
  const std::string prefix = file + ": ";
  for (const std::string& text : its_notes) notes.push_back(prefix + text);
  for (const std::string& text : its_warnings) warnings.push_back(prefix + text);
}

void Remarks::print() const {
  for (const std::string& text : notes) note(text);
  for (const std::string& text : warnings) note("warning: " + text);
}

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
  }
}

}  // namespace hombound
