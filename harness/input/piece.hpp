// Parses a run of whole lines. Rows of two plain numbers take a fast path.
#pragma once

#include <cstdint>

#include "harness/input/ids.hpp"
#include "harness/input/layout.hpp"

namespace hombound {

// What a reader should tell the user about.
enum Oddity : std::uint8_t {
  kTextAmongNumbers,
  kRespelledNumber,
  kLeadingZero,
  kLegacyText,
  kRepeatedHeader,
  kCommentAmongText,
  kMoreWords,
  kOddityCount
};

struct Sighting {
  std::size_t count = 0;
  std::size_t first_line = 0;
  std::string example;
};

// Bytes that must be readable past the text.
inline constexpr std::size_t kReadAhead = 16;

struct Piece {
  // `text` ends with a line end. `plain` turns the fast path off, for tests to compare with.
  void parse(std::string_view text, const Layout& layout, bool plain);

  std::unique_ptr<Pair[]> pairs;  // NOLINT(*-c-arrays): not zeroed, so unused room is free
  std::size_t size = 0;
  std::size_t lines = 0;
  PendingIds pending;
  std::array<Sighting, kOddityCount> oddities;
  std::optional<LineError> error;

 private:
  const char* parse_plain_rows(const char* next, const char* end, const Layout& layout);
  void parse_row(std::string_view line, const Layout& layout);
  void split_row(std::string_view line, const Layout& layout);
  void store_id(std::string_view id, const Layout& layout, std::size_t side);
  void saw(Oddity oddity, std::string_view example);

  std::size_t capacity_ = 0;
  Fields fields_;
};

}  // namespace hombound
