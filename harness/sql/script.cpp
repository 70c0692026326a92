#include "harness/sql/script.hpp"

#include <algorithm>
#include <cctype>
#include <utility>

#include "harness/base/text.hpp"

namespace hombound::sql {
namespace {

constexpr std::string_view kSqlBlanks = " \t\n\r\f\v";

bool in_word(char c) {
  const auto byte = static_cast<unsigned char>(c);
  return byte >= 0x80 || std::isalnum(byte) != 0 || c == '_';
}

std::size_t word_end(std::string_view text, std::size_t at) {
  while (at < text.size() && in_word(text[at])) ++at;
  return at;
}

std::size_t line_end(std::string_view text, std::size_t at) {
  return std::min(text.find_first_of("\n\r", at), text.size());
}

// Past `79851||`, or else `at`.
std::size_t past_stated_count(std::string_view text, std::size_t at) {
  const std::size_t end = std::min(text.find_first_not_of("0123456789", at), text.size());
  return end > at && text.substr(end).starts_with("||") ? end + 2 : at;
}

bool select_starts(std::string_view text, std::size_t at) {
  at = std::min(text.find_first_not_of(kSqlBlanks, at), text.size());
  return lower_case(text.substr(past_stated_count(text, at), 6)) == "select";
}

// A quote that is left open would swallow the statements after it.
bool holds_next_statement(std::string_view quoted) {
  for (std::size_t at = quoted.find(';'); at < quoted.size(); at = quoted.find(';', at)) {
    const bool last =
        trimmed(quoted.substr(at + 1, 1)).empty() || quoted.substr(at + 1).starts_with("||");
    at = last ? line_end(quoted, at) : at + 1;
    if (last && select_starts(quoted, at)) return true;
  }
  return false;
}

// npos if there is none.
std::size_t closing_quote(std::string_view text, std::size_t start, bool escapes) {
  for (std::size_t at = start + 1; at < text.size(); ++at) {
    if (text[at] == text[start] && (at + 1 == text.size() || text[at + 1] != text[start]))
      return at;
    if (text[at] == text[start] || (escapes && text[at] == '\\')) ++at;
  }
  return std::string_view::npos;
}

std::size_t count_lines(std::string_view text, std::size_t from, std::size_t to) {
  std::size_t lines = 0;
  for (std::size_t at = from; at < to; ++at) {
    lines += text[at] == '\n' || (text[at] == '\r' && !text.substr(at).starts_with("\r\n")) ? 1 : 0;
  }
  return lines;
}

}  // namespace

std::size_t next_token(std::string_view text, std::size_t from) {
  for (std::size_t at = from;;) {
    at = std::min(text.find_first_not_of(kSqlBlanks, at), text.size());
    if (text.substr(at).starts_with("--")) {
      at = line_end(text, at);
      continue;
    }
    if (!text.substr(at).starts_with("/*")) return at;
    const std::size_t start = at;
    for (std::size_t depth = 0; at == start || depth > 0;) {
      if (at >= text.size()) return start;  // left open, for the parser to report
      const std::string_view two = text.substr(at, 2);
      depth = two == "/*" ? depth + 1 : two == "*/" ? depth - 1 : depth;
      at += two == "/*" || two == "*/" ? 2 : 1;
    }
  }
}

std::size_t token_end(std::string_view text, std::size_t start) {
  const std::string_view rest = text.substr(start);
  if (rest.starts_with("/*")) return text.size();
  const bool escapes = rest.starts_with("E'") || rest.starts_with("e'");
  if (escapes || rest.starts_with('\'') || rest.starts_with('"')) {
    const std::size_t close = closing_quote(rest, escapes ? 1 : 0, escapes);
    if (close == std::string_view::npos || holds_next_statement(rest.substr(0, close)))
      return start + 1;
    return start + close + 1;
  }
  if (rest.starts_with('$') && rest.substr(word_end(rest, 1)).starts_with('$')) {
    const std::string_view tag = rest.substr(0, word_end(rest, 1) + 1);
    const std::size_t close = rest.find(tag, tag.size());
    return close == std::string_view::npos ? text.size() : start + close + tag.size();
  }
  return std::max(word_end(text, start), start + 1);
}

std::string name_in_token(std::string_view token) {
  if (!token.starts_with('"')) return std::string(token);
  std::string name;
  for (std::size_t at = 1; at + 1 < token.size(); at += token[at] == '"' ? 2 : 1) name += token[at];
  return name;
}

std::vector<ScriptPart> split_script(std::string_view text) {
  std::vector<ScriptPart> parts;
  std::size_t lines = 0;
  std::size_t counted = 0;
  for (std::size_t at = next_token(text, 0); at < text.size(); at = next_token(text, at)) {
    const std::size_t after_count = past_stated_count(text, at);
    const std::string_view stated = text.substr(at, after_count == at ? 0 : after_count - at - 2);
    const std::size_t start = at = next_token(text, after_count);
    std::size_t end = start;
    for (; at < text.size() && text[at] != ';'; at = next_token(text, end)) {
      // Lines with counts may do without semicolons.
      if (!stated.empty() && past_stated_count(text, at) != at && select_starts(text, at)) break;
      end = token_end(text, at);
    }
    if (text.substr(at).starts_with(';'))
      at = text.substr(at).starts_with(";||") ? line_end(text, at) : at + 1;
    lines += count_lines(text, std::exchange(counted, start), start);
    if (end > start) parts.push_back({text.substr(start, end - start), lines, stated});
  }
  return parts;
}

}  // namespace hombound::sql
