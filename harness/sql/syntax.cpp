#include "harness/sql/syntax.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "harness/base/installation.hpp"
#include "harness/base/text.hpp"
#include "harness/sql/script.hpp"

namespace hombound::sql {
namespace {

constexpr std::size_t kShownAroundFault = 45;
constexpr std::size_t kLongestCause = 400;

struct Extent {
  std::size_t first = SIZE_MAX;
  std::size_t last = 0;
};

void extend(const Node& node, Extent& extent) {
  if (node.name == "location" && node.text != "-1") {
    extent.first = std::min<std::size_t>(extent.first, std::stoul(node.text));
    extent.last = std::max<std::size_t>(extent.last, std::stoul(node.text));
  }
  for (const Node& child : node.children) extend(child, extent);
}

bool ends_condition(const std::string& token) {
  constexpr std::array<std::string_view, 21> kEnds = {
      ",",       ")",      ";",      "and",   "cross", "fetch", "for",
      "full",    "group",  "having", "inner", "join",  "left",  "limit",
      "natural", "offset", "on",     "order", "right", "where", "window"};
  return std::ranges::count(kEnds, token) > 0;
}

bool continues_character(char c) { return (c & 0xC0) == 0x80; }

std::size_t characters(std::string_view text) {
  return text.size() - std::ranges::count_if(text, continues_character);
}

// Safe for a terminal, and as wide as before.
std::string printable(std::string_view text) {
  std::string shown(text);
  const bool readable = is_utf8(text);
  for (char& c : shown) {
    const auto byte = static_cast<unsigned char>(c);
    c = byte < 0x20 || byte == 0x7F ? ' ' : byte >= 0x80 && !readable ? '?' : c;
  }
  return shown;
}

}  // namespace

Node parse_select(const std::string& text) {
  if (text.size() > kMaxQueryBytes) {
    throw Refusal{
        0, fmt::format("a query may have at most {} bytes, not {}", kMaxQueryBytes, text.size())};
  }
  if (text.find('\0') != std::string::npos)
    throw Refusal{text.find('\0'), "the query has a zero byte"};
  if (!is_utf8(text)) throw Refusal{0, "the query is not text in UTF-8"};
  static const auto parse = HOMBOUND_FROM_MODULE("sql_parser", hombound_parse_sql);
  Node statements;
  Refusal refusal{};
  if (!parse(text, statements, refusal)) throw Refusal(refusal);
  if (statements.children.empty()) throw Refusal{0, "the query is empty"};
  if (statements.children.size() > 1)
    throw Refusal{offset_of(statements.children[1]), "expected one statement"};
  const Node& select = statements.only()["stmt"]["SelectStmt"];
  if (!select) throw Refusal{next_token(text, 0), "only a SELECT has a size"};
  return select;
}

std::size_t offset_of(const Node& node) {
  Extent extent;
  extend(node, extent);
  return extent.first == SIZE_MAX ? 0 : extent.first;
}

// The parser gives where nodes start, so the end is at the first word that starts something else.
std::string condition_text(std::string_view text, const Node& condition) {
  Extent extent;
  extend(condition, extent);
  std::string shown;
  std::size_t depth = 0;
  for (std::size_t at = extent.first; at < text.size();) {
    const std::size_t end = token_end(text, at);
    const std::string_view token = text.substr(at, end - at);
    if (depth == 0 && at > extent.last && ends_condition(lower_case(token))) break;
    if (token == ")" && depth == 0) shown.insert(0, "(");
    depth = token == "(" ? depth + 1 : token == ")" && depth > 0 ? depth - 1 : depth;
    shown += token;
    at = next_token(text, end);
    if (at > end) shown += ' ';
  }
  return printable(trimmed(shown));
}

long long integer_of(std::string_view text, const Node& constant) {
  if (const Node& value = constant["ival"]["ival"]) return std::stoll(value.text);
  // Version 15-4.0 of the library leaves out negative values as well as 0.
  if (constant["location"].text == "-1") return 0;
  std::size_t at = offset_of(constant);
  while (at < text.size() && (text[at] == '-' || text[at] == '(')) at = next_token(text, at + 1);
  long long magnitude = 0;
  std::from_chars(text.data() + at, text.data() + text.size(), magnitude);
  return -magnitude;
}

void refuse_construct(const Node& node, const std::string& what) {
  throw Refusal{offset_of(node), what + " cannot be bounded", true};
}

void refuse_reserved_word(std::string_view text, const Node& word) {
  const std::size_t at = offset_of(word);
  throw Refusal{at, in_quotes(text.substr(at, token_end(text, at) - at)) +
                        " is a reserved word; as a name it needs double quotes"};
}

std::string refusal_text(const Refusal& refusal, std::string_view text, const std::string& file,
                         std::size_t first_line) {
  const std::size_t at = std::min(refusal.offset, text.size());
  const std::size_t line_start = text.substr(0, at).find_last_of("\r\n") + 1;
  std::size_t start = std::max(line_start, at - std::min(at, kShownAroundFault));
  const std::size_t line_end = std::min(text.find_first_of("\r\n", at), text.size());
  std::size_t end = std::min(line_end, at + kShownAroundFault);
  while (start < at && continues_character(text[start])) ++start;
  while (end > at && end < text.size() && continues_character(text[end])) --end;
  const std::string before =
      (start > line_start ? "..." : "") + printable(text.substr(start, at - start));
  const char line_break = text.find('\n') == std::string_view::npos ? '\r' : '\n';
  return fmt::format("{}:{}: column {}: {}\n  {}{}{}\n  {}^", file,
                     first_line + std::ranges::count(text.substr(0, at), line_break),
                     1 + characters(text.substr(line_start, at - line_start)),
                     printable(refusal.cause.substr(0, kLongestCause)), before,
                     printable(text.substr(at, end - at)), end < line_end ? "..." : "",
                     std::string(characters(before), ' '));
}

}  // namespace hombound::sql
