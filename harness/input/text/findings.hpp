// What a reader has to tell the user: notes, which are harmless, and warnings.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace hombound {

// What may occur on any number of rows, and is said once.
enum class Oddity : std::uint8_t {
  kRespelledNumber,
  kLeadingZero,
  kLegacyText,
  kRepeatedHeader,
  kCommentedRow,
  kNullKey,
  kNullRow,
  // The rest are warnings.
  kTextAmongNumbers,
  kMissingValue,
  kFraction,
  kRounded,
  kDate,
  kFragment,
  kDoubtfulComment,
  kUnevenRow,
  kShortRow,
  kStrayQuote,
  kDitto,
  kNoInteractor,
  kCount
};

class Findings {
 public:
  void saw(Oddity oddity, std::size_t line, std::string_view example);
  void note(std::size_t line, const std::string& message);
  void warn(std::size_t line, const std::string& message);
  // Takes those of a later piece, whose oddities count their lines from `lines_before`.
  void add(const Findings& piece, std::size_t lines_before);

  // Each starts with "line N: ".
  void write(std::vector<std::string>& notes, std::vector<std::string>& warnings) const;

 private:
  struct Sighting {
    std::size_t count = 0;
    std::size_t first_line = 0;
    std::string example;
  };
  std::array<Sighting, static_cast<std::size_t>(Oddity::kCount)> sightings_;
  std::vector<std::string> notes_;
  std::vector<std::string> warnings_;
};

}  // namespace hombound
