#include "harness/input/piece.hpp"

#include <bit>
#include <charconv>
#include <cstdint>
#include <cstring>

#include "harness/base/text.hpp"

namespace hombound {
namespace {

static_assert(std::endian::native == std::endian::little);

// Reads a number below kFirstNamedId without leading zeros, eight digits at a time.
[[gnu::always_inline]] inline bool take_plain_number(const char*& text, Vertex& value) {
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  std::uint64_t word = 0;
  std::memcpy(&word, text, sizeof word);
  word ^= '0' * kOnes;
  const std::uint64_t others = (word | (word + 0x76 * kOnes)) & (0x80 * kOnes);
  const auto digits = static_cast<unsigned>(std::countr_zero(others)) / 8;
  if (digits == 0 || (*text == '0' && digits > 1)) return false;
  word <<= 64 - 8 * digits;
  word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
  word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
  word = (word * 10000 + (word >> 32)) & 0xFFFFFFFF;
  text += digits;
  if (digits == 8) {
    while (*text >= '0' && *text <= '9' && word < kFirstNamedId) {
      word = word * 10 + static_cast<unsigned>(*text++ - '0');
    }
  }
  value = static_cast<Vertex>(word);
  return word < kFirstNamedId;
}

}  // namespace

void Piece::parse(std::string_view text, const Layout& layout, bool plain) {
  if (text.size() / 4 >= capacity_) {  // the shortest row has four bytes
    capacity_ = text.size() / 4 + 64;
    pairs = std::make_unique_for_overwrite<Pair[]>(capacity_);  // NOLINT(*-c-arrays)
  }
  size = lines = 0;
  pending.clear();
  oddities = {};
  error.reset();
  const bool fast = !plain && layout.numeric && layout.columns == std::array<std::size_t, 2>{0, 1};
  const char* end = text.data() + text.size();
  try {
    while (!text.empty()) {
      if (fast) text = {parse_plain_rows(text.data(), end, layout), end};
      if (text.empty()) break;
      ++lines;
      parse_row(take_line(text), layout);
    }
  } catch (LineError& found) {
    error = std::move(found);
  }
}

// Returns the first line that needs the general parser.
const char* Piece::parse_plain_rows(const char* next, const char* end, const Layout& layout) {
  const char separator = layout.delimiter.character;
  const char other_separator = separator == ' ' ? '\t' : separator;
  // Matrix Market counts from 1; the subtractions below wrap around for a 0.
  const std::uint64_t lowest = layout.matrix ? 1 : 0;
  const std::uint64_t first_range = layout.matrix ? layout.matrix->rows : kFirstNamedId;
  const std::uint64_t second_range = layout.matrix ? layout.matrix->columns : kFirstNamedId;
  Pair* const start = pairs.get() + size;
  Pair* out = start;
  while (next < end) {
    const char* at = next;
    Pair pair{};
    if (!take_plain_number(at, pair.first) || (*at != separator && *at != other_separator)) break;
    at += at[1] == ' ' ? 2 : 1;
    if (!take_plain_number(at, pair.second)) break;
    if (*at == separator || *at == other_separator) {
      while ((static_cast<unsigned char>(*at) >= ' ' && *at != '"') || *at == '\t') ++at;
      if (static_cast<std::size_t>(at - next) > kMaxLineBytes) break;
    }
    if (*at != '\n' && *at != '\r') break;
    if (pair.first - lowest >= first_range || pair.second - lowest >= second_range) break;
    next = at + (*at == '\r' && at + 1 < end && at[1] == '\n' ? 2 : 1);
    *out++ = pair;
  }
  size += static_cast<std::size_t>(out - start);
  lines += static_cast<std::size_t>(out - start);
  return next;
}

void Piece::saw(Oddity oddity, std::string_view example) {
  if (oddities[oddity].count++ == 0) oddities[oddity] = {1, lines, in_quotes(example)};
}

void Piece::split_row(std::string_view line, const Layout& layout) {
  const auto [first, second] = layout.columns;
  const std::size_t wanted = std::max(first, second) + 1;
  if (!fields_.split(line, layout.delimiter, wanted)) {
    throw LineError{lines, "a quote is not closed; a field cannot span lines"};
  }
  const auto is_edge = [&, a = first, b = second](const Fields& fields) {
    return whole_number(fields[a]) && whole_number(fields[b]);
  };
  if (!layout.numeric || is_edge(fields_)) return;
  // Files of numbers that were joined together may change their separator.

  if (fields_.size() > 1 && layout.delimiter.character != ' ') return;
  for (const char other : {',', ';', ' '}) {
    Fields retried;
    if (retried.split(line, {other}, wanted) && is_edge(retried)) {
      fields_ = std::move(retried);
      return;
    }
  }
}

void Piece::parse_row(std::string_view line, const Layout& layout) {
  if (line.size() > kMaxLineBytes)
    throw LineError{lines, "the line is longer than the limit of 1 MiB"};
  const std::string_view bare = stripped(line);
  if (has_control_bytes(bare)) throw LineError{lines, "this is binary data, not an edge list"};
  if (is_comment(bare)) {
    if (!layout.numeric && bare.size() > 1 && bare[1] != ' ') saw(kCommentAmongText, bare);
    return;
  }
  if (bare.find_first_not_of(",;|\t \"") == std::string_view::npos) return;
  split_row(line, layout);
  if (fields_.blank()) return;
  const std::array ids = {fields_[layout.columns[0]], fields_[layout.columns[1]]};
  // What follows one id in "7 # note" is no second id.
  if (ids[0].empty() || ids[1].empty() || (layout.numeric && is_comment(ids[1]))) {
    const bool one = !ids[0].empty() || !ids[1].empty();
    throw LineError{lines, std::string("the row has ") + (one ? "only one id" : "no id") +
                               " where an edge needs two: " + in_quotes(bare)};
  }
  if (ids[0] == layout.header[0] && ids[1] == layout.header[1] && !whole_number(ids[0])) {
    saw(kRepeatedHeader, bare);
    return;
  }
  if (!layout.numeric && layout.delimiter.character == ' ' && layout.header[0].empty() &&
      fields_.size() > 2 && layout.columns[1] == 1 && !fields_[2].starts_with('{') &&
      !parse_number(fields_[2])) {
    saw(kMoreWords, bare);
  }
  store_id(ids[0], layout, 0);
  store_id(ids[1], layout, 1);
  ++size;
}

void Piece::store_id(std::string_view id, const Layout& layout, std::size_t side) {
  Vertex* destination = side == 0 ? &pairs[size].first : &pairs[size].second;
  const std::optional<std::string> number = whole_number(id);
  std::uint64_t value = 0;
  const bool fits =
      number &&
      std::from_chars(number->data(), number->data() + number->size(), value).ec == std::errc();
  if (layout.matrix &&
      (!fits || value == 0 || value > (side == 0 ? layout.matrix->rows : layout.matrix->columns))) {
    throw LineError{lines, "the index " + in_quotes(id) + " is outside the declared matrix"};
  }
  if (!number) {
    if (layout.numeric) saw(kTextAmongNumbers, id);
    if (!is_utf8(id)) saw(kLegacyText, id);
    pending.add(plain_text(id), destination);
    return;
  }
  if (*number != id) saw(kRespelledNumber, id);
  const bool padded = !layout.matrix && number->size() > 1 && number->starts_with('0');
  if (padded) saw(kLeadingZero, id);
  if (fits && !padded && value < kFirstNamedId) {
    *destination = static_cast<Vertex>(value);
  } else {
    pending.add(fits && !padded ? std::to_string(value) : *number, destination);
  }
}

}  // namespace hombound
