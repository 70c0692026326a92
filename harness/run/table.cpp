#include "harness/run/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "hombound/bound.hpp"

namespace hombound {
namespace {

constexpr int kDigits = 10;

// A leading apostrophe keeps a spreadsheet from running the text as a formula.
std::string for_spreadsheet(std::string text) {
  if (text.find_first_of("=+-@") == 0) text.insert(0, "'");
  if (text.find_first_of(",\";") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

// pgfplots splits at blanks and TeX expands what it reads, so other bytes become their codes.
std::string for_tex(const std::string& text) {
  std::string safe;
  for (const unsigned char c : text) {
    const bool plain = c < 0x80 && (std::isalnum(c) != 0 ||
                                    std::string_view("_./+-,()").find(static_cast<char>(c)) !=
                                        std::string_view::npos);
    safe += plain ? std::string(1, static_cast<char>(c)) : fmt::format("(x{:02X})", c);
  }
  return safe;
}

std::size_t width_of(const std::string& text) {
  return static_cast<std::size_t>(
      std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; }));
}

std::string aligned(const Table& table) {
  std::vector<std::size_t> widths(table[0].size());
  for (const auto& row : table) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], width_of(row[i]));
  }
  std::string text;
  for (const auto& row : table) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - width_of(row[i]), ' ');
      line += i == 0 ? row[i] + padding : "  " + padding + row[i];
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

std::string format_digits(long double value, bool upward) {
  if (value == 0) return "0";
  std::array<char, 48> text{};
  std::snprintf(text.data(), text.size(), "%.*Le", kDigits - 1, value);
  std::string digits = text[0] + std::string(&text[2], kDigits - 1);
  long exponent = std::strtol(&text[kDigits + 2], nullptr, 10);
  if (upward && std::strtold(text.data(), nullptr) < value) {
    digits = std::to_string(std::stoll(digits) + 1);
    exponent += std::ssize(digits) - kDigits;
    digits.resize(kDigits);
  }
  if (exponent < 0 || exponent >= kDigits) {
    return fmt::format("{}.{}e{:+03}", digits[0], digits.substr(1), exponent);
  }
  digits.insert(static_cast<std::size_t>(exponent) + 1, ".");
  digits.erase(digits.find_last_not_of('0') + 1);
  if (digits.ends_with('.')) digits.pop_back();
  return digits;
}

}  // namespace

std::string render(const Table& table, Style style) {
  if (style == Style::kAligned) return aligned(table);
  const bool spaces = style == Style::kSpace;
  std::string text;
  for (const auto& row : table) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (i > 0) text += spaces ? ' ' : ',';
      if (i == 0 || &row == table.data()) {
        text += spaces ? for_tex(row[i]) : for_spreadsheet(row[i]);
      } else {
        text += spaces && row[i].empty() ? "nan" : row[i];
      }
    }
    text += '\n';
  }
  return text;
}

long double bound_value(double log_bound) {
  const long double value = Bound{log_bound}.value();
  const long double whole = std::floor(value);
  return value - whole <= 1e-9L * value ? whole : value;
}

std::string format_upward(long double value) { return format_digits(value, true); }

std::string format_nearest(long double value) { return format_digits(value, false); }

}  // namespace hombound
