// Splits a row into fields: quotes of both escaping styles, tuples, and NetworkX's attributes.
#include <algorithm>

#include "harness/input/fields.hpp"

namespace hombound {
namespace {

bool ends_line(char c) { return c == '\n' || c == '\r'; }

// Just past the bracket that closes the one at `at`, or `at` if its line has none.
const char* past_tuple(const char* at, const char* end) {
  constexpr std::size_t kLongestTuple = 1024;
  std::size_t depth = 0;
  for (const char* next = at; next < end && !ends_line(*next); ++next) {
    if (static_cast<std::size_t>(next - at) > kLongestTuple) break;
    if (*next == '(') ++depth;
    if (*next == ')' && --depth == 0) return next + 1;
  }
  return at;
}

bool opens_attributes(std::string_view text) {
  return text.starts_with("{'") || text.starts_with("{\"");
}

// NetworkX's attributes take the rest of the row. They hold separators and quotes of their own,
// and line breaks that nothing escapes. Moves `at` past them, if they are that.
Fields::End skip_attributes(const char*& at, const char* end, bool spaces, std::size_t& breaks) {
  std::string_view rest(at, end);
  std::string_view line = take_line(rest);
  if (!stripped(line).ends_with('}')) {
    if (!spaces || line.find('}') != std::string_view::npos) return Fields::End::kClosed;
    while (!stripped(line).ends_with('}')) {
      if (rest.empty()) return Fields::End::kOpen;
      line = take_line(rest);
      ++breaks;
      if (line.find(" {'") != std::string_view::npos || line.ends_with(" {}")) {
        return Fields::End::kBroken;
      }
    }
  }
  at = line.data() + line.size();
  return Fields::End::kClosed;
}

}  // namespace

// Returns the end of a field without quotes.
const char* Fields::scan_bare(const char* at, const char* end, const Dialect& dialect) {
  const char separator = dialect.separator;
  for (; at < end; ++at) {
    const char c = *at;
    if (static_cast<signed char>(c) > '"' && c != separator) continue;
    if (c == separator && (!dialect.doubled || (at + 1 < end && at[1] == separator))) break;
    if (ends_line(c) || (c == '\t' && separator == ' ')) break;
    if (c == '"') signs_.inner_quote = true;
    if ((c & 0x80) != 0) signs_.ascii = false;
    if (c != '\x1A' && has_control_bytes({at, 1})) signs_.binary = true;
  }
  return at;
}

// `at` is on the opening quote. Adds the cell and returns its end, or null if it stays open.
const char* Fields::scan_quoted(const char* at, const char* end, const Dialect& dialect,
                                bool backslashes) {
  const char* run = ++at;  // the start of the text that is not yet in `copy`
  const std::size_t breaks_before = signs_.breaks;
  std::string* copy = nullptr;
  const auto keep = [&](const char* stop) {
    if (copy == nullptr) copy = &rewritten_.emplace_front();
    copy->append(run, stop);
  };
  for (;; ++at) {
    if (at == end) return nullptr;
    const char c = *at;
    if (static_cast<signed char>(c) > '"' && c != '\\') continue;
    const char next = at + 1 < end ? at[1] : '\n';
    if (c == '"' && next != '"') break;
    if (c == '\\' && next == '"') signs_.escaped_quote = true;
    const bool escape = c == '\\' && backslashes && (next == '"' || next == '\\');
    if (escape && next == '\\' && !dialect.backslashes) {
      ++at;  // left as it is, as in the rows that have no escaped quote
    } else if (escape || c == '"') {
      keep(at);
      run = ++at;
    }
    if (c == '\n' || (c == '\r' && (next != '\n' || at + 1 == end))) ++signs_.breaks;
    if ((c & 0x80) != 0) signs_.ascii = false;
    if (c == '\0') signs_.binary = true;
  }
  if (signs_.breaks > breaks_before && at[-1] == dialect.separator && at[-1] != ' ') {
    signs_.ditto = true;
  }
  const char* stop = scan_bare(at + 1, end, dialect);
  const std::string_view after = stripped({at + 1, stop});
  if (copy != nullptr || !after.empty()) keep(at);
  if (!after.empty()) {
    copy->append(after);
    signs_.stray_quote = true;
  }
  cells_.push_back({copy != nullptr ? std::string_view(*copy) : std::string_view(run, at), true});
  return stop;
}

Fields::End Fields::scan(std::string_view& text, const Dialect& dialect, bool backslashes) {
  cells_.clear();
  rewritten_.clear();
  size_ = 0;
  signs_ = {.backslashes = backslashes};
  const bool spaces = dialect.separator == ' ';
  const auto leads = [&](char c) {
    return c == dialect.separator ? spaces || dialect.merge_runs : c == ' ' || c == '\t';
  };
  const char* at = text.data() + (text.starts_with("\xEF\xBB\xBF") ? 3 : 0);
  const char* end = text.data() + text.size();
  for (;; at += dialect.doubled ? 2 : 1) {
    while (at < end && leads(*at)) ++at;
    const char first = at < end ? *at : '\n';
    if (spaces && ends_line(first)) break;
    if (first == '"' && dialect.quotes) {
      at = scan_quoted(at, end, dialect, backslashes);
      if (at == nullptr) return End::kOpen;
    } else {
      const char* start = at;
      if (first == '(' && dialect.tuples) at = past_tuple(at, end);
      if (first == '{' && cells_.size() >= 2 && opens_attributes({at, end})) {
        const End found = skip_attributes(at, end, spaces, signs_.breaks);
        if (found != End::kClosed) return found;
      }
      if (at != start) signs_.ascii = false;  // nothing has looked at these bytes
      at = scan_bare(at, end, dialect);
      cells_.push_back({stripped({start, at})});
    }
    if (!cells_.back().text.empty()) size_ = cells_.size();
    if (at == end || ends_line(*at)) break;
  }
  text = {at, end};
  take_line(text);
  return signs_.breaks > 0 && signs_.stray_quote ? End::kBroken : End::kClosed;
}

// \" may be an escaped quote or the end of "C:\dir\". The dialect's reading stands unless it
// leaves quotes astray and the other does not.
Fields::End Fields::take_row(std::string_view& text, const Dialect& dialect) {
  const std::string_view whole = text;
  const End usual = scan(text, dialect, dialect.backslashes);
  if (!signs_.escaped_quote) return usual;
  const auto astray = [&] { return signs_.stray_quote || signs_.inner_quote; };
  const bool was_astray = astray();
  // Where backslashes are known to escape, a field of several lines is no sign of a mistake.
  if (usual == End::kClosed && !was_astray && (signs_.breaks == 0 || dialect.backslashes))
    return usual;
  text = whole;
  const End other = scan(text, dialect, !dialect.backslashes);
  if (!astray() && (was_astray || (other == End::kClosed && signs_.breaks == 0))) return other;
  text = whole;
  return scan(text, dialect, dialect.backslashes);
}

}  // namespace hombound
