#include "harness/sql/values.hpp"

#include <fmt/format.h>

#include <charconv>
#include <chrono>
#include <cmath>

#include "harness/base/text.hpp"

namespace hombound::sql {
namespace {

constexpr std::int64_t kMicrosecondsInSecond = 1'000'000;
// The starts of the years 1 and 10000.
constexpr std::int64_t kFirstTimestamp = -719'162 * kMicrosecondsInDay;
constexpr std::int64_t kPastLastTimestamp = 2'932'897 * kMicrosecondsInDay;

template <class T>
std::optional<T> parse_whole_text(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  T value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value)
                                                                  : std::nullopt;
}

struct TimeScanner {
  bool take(char c) {
    if (!rest.starts_with(c)) return false;
    rest.remove_prefix(1);
    return true;
  }
  [[nodiscard]] bool at_digit() const { return !rest.empty() && rest[0] >= '0' && rest[0] <= '9'; }

  int digits(std::size_t least, std::size_t most, int largest) {
    int value = 0;
    std::size_t count = 0;
    for (; count < most && at_digit(); ++count, rest.remove_prefix(1))
      value = 10 * value + (rest[0] - '0');
    valid = valid && count >= least && value <= largest;
    return value;
  }

  std::int64_t time_of_day() {
    std::int64_t seconds = 3600 * digits(1, 2, 23);
    valid = valid && take(':');
    seconds += 60 * digits(2, 2, 59);
    if (!take(':')) return seconds * kMicrosecondsInSecond;
    std::int64_t microseconds = (seconds + digits(2, 2, 59)) * kMicrosecondsInSecond;
    if (!take('.')) return microseconds;
    // Finer digits must be 0: to drop them would make different times equal.
    for (std::int64_t unit = kMicrosecondsInSecond / 10; at_digit(); unit /= 10) {
      microseconds += unit * digits(1, 1, unit > 0 ? 9 : 0);
    }
    return microseconds;
  }

  std::int64_t zone() {
    take(' ');
    if (rest == "Z" || rest == "UTC") rest = {};
    const int sign = take('+') ? 1 : take('-') ? -1 : 0;
    if (sign == 0) return 0;
    std::int64_t minutes = 60 * digits(2, 2, 15);
    if (take(':') || at_digit()) minutes += digits(2, 2, 59);
    return sign * minutes * 60 * kMicrosecondsInSecond;
  }

  std::string_view rest;
  bool valid = true;
};

}  // namespace

std::optional<std::int64_t> parse_integer(std::string_view text) {
  return parse_whole_text<std::int64_t>(text);
}

std::optional<double> parse_real(std::string_view text) {
  const std::optional<double> value = parse_whole_text<double>(text);
  return value && std::isnan(*value) ? std::nullopt : value;
}

std::optional<Number> parse_exact_number(std::string_view text) {
  if (const auto integer = parse_integer(text)) return *integer;
  return parse_real(text);
}

std::optional<std::int64_t> parse_timestamp(std::string_view text) {
  TimeScanner in{trimmed(text)};
  const std::chrono::year year(in.digits(4, 4, 9999));
  const char separator = in.rest.starts_with('/') ? '/' : '-';
  if (!in.take(separator)) return std::nullopt;
  const std::chrono::month month(in.digits(1, 2, 12));
  if (!in.take(separator)) return std::nullopt;
  const std::chrono::year_month_day date(year, month, std::chrono::day(in.digits(1, 2, 31)));
  if (!in.valid || !date.ok()) return std::nullopt;
  std::int64_t microseconds =
      std::chrono::sys_days(date).time_since_epoch().count() * kMicrosecondsInDay;
  if (in.take(' ') || in.take('T')) {
    microseconds += in.time_of_day();
    microseconds -= in.zone();
  }
  const bool valid = in.valid && in.rest.empty() && microseconds >= kFirstTimestamp &&
                     microseconds < kPastLastTimestamp;
  return valid ? std::optional(microseconds) : std::nullopt;
}

std::string timestamp_text(std::int64_t microseconds) {
  const std::chrono::sys_time<std::chrono::microseconds> time{
      std::chrono::microseconds(microseconds)};
  const auto day = std::chrono::floor<std::chrono::days>(time);
  const std::chrono::year_month_day date(day);
  const std::chrono::hh_mm_ss clock(time - day);
  std::string text =
      fmt::format("{:04}-{:02}-{:02} {:02}:{:02}:{:02}", static_cast<int>(date.year()),
                  static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                  clock.hours().count(), clock.minutes().count(), clock.seconds().count());
  if (clock.subseconds().count() != 0) text += fmt::format(".{:06}", clock.subseconds().count());
  return text;
}

std::optional<std::int64_t> as_integer(Number number) {
  if (number != std::floor(number) || number < -0x1p63L || number >= 0x1p63L) return std::nullopt;
  return static_cast<std::int64_t>(number);
}

}  // namespace hombound::sql
