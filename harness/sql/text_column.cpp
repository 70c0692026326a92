#include "harness/sql/text_column.hpp"

#include <algorithm>

#include "harness/base/text.hpp"
#include "harness/input/fields.hpp"
#include "harness/sql/values.hpp"

namespace hombound::sql {
namespace {

// What R, pandas and spreadsheets write for no value. Among text they are text.
bool is_missing_word(std::string_view text) {
  return text == "NA" || text == "NaN" || text == "nan" || text == "null" || text == "#N/A";
}

std::string_view unsigned_part(std::string_view text) {
  text = trimmed(text);
  return text.substr(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
}

bool all_digits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
}

// As in a postal code. As numbers, 007 and 7 would become one value.
bool has_leading_zero(std::string_view text) {
  const std::string_view digits = unsigned_part(text);
  return digits.size() > 1 && digits[0] == '0' && all_digits(digits);
}

std::optional<std::int64_t> integer_field(std::string_view text) {
  return has_leading_zero(text) ? std::nullopt : parse_integer(text);
}

std::optional<Number> number_field(std::string_view text) {
  if (!all_digits(unsigned_part(text))) return parse_real(text);
  return integer_field(text);
}

// 31/01/2024, 1.2.24, 31-Jan-2024 or January 31, 2024, with whatever follows.
bool looks_like_date(std::string_view text) {
  constexpr std::string_view kMonths = " jan feb mar apr may jun jul aug sep oct nov dec";
  std::vector<std::string_view> words;
  split_words(text, words, " ,./-T");
  if (words.size() < 3) return false;
  const auto is_month = [&](std::string_view word) {
    return word.size() >= 3 && kMonths.find(" " + lower_case(word.substr(0, 3))) != kMonths.npos;
  };
  const auto is_small = [](std::string_view word) { return all_digits(word) && word.size() <= 2; };
  const auto is_year = [](std::string_view word) { return all_digits(word) && word.size() == 4; };
  const bool slashes = std::ranges::count(text, '/') == 2;
  if (is_year(words[0])) return (is_small(words[1]) || is_month(words[1])) && is_small(words[2]);
  if (is_month(words[0])) return is_small(words[1]) && is_year(words[2]);
  if (!is_small(words[0]) || !all_digits(words[2])) return false;
  return is_month(words[1]) || (is_small(words[1]) && (is_year(words[2]) || slashes));
}

// Of the first values, which are enough to tell.
template <class Test>
bool mostly(std::span<const std::optional<std::string_view>> texts, Test test) {
  constexpr std::size_t kEnoughValues = 1000;
  std::size_t values = 0;
  std::size_t passing = 0;
  for (std::size_t row = 0; row < texts.size() && values < kEnoughValues; ++row) {
    if (!texts[row] || texts[row]->empty()) continue;
    ++values;
    passing += test(*texts[row]) ? 1 : 0;
  }
  return 2 * passing > values;
}

Column column_of_numbers(std::span<const std::optional<Number>> numbers) {
  const auto fits_double = [](const std::optional<Number>& number) {
    return !number || static_cast<double>(*number) == *number;
  };
  if (std::ranges::all_of(numbers, fits_double)) {
    return Column::reals(std::vector<std::optional<double>>(numbers.begin(), numbers.end()));
  }
  return Column::mixed(std::vector<std::optional<Value>>(numbers.begin(), numbers.end()));
}

}  // namespace

void TextColumn::add(const Cell& cell) {
  null_.push_back(cell.null());
  if (!cell.null()) bytes_ += cell.text;
  starts_.push_back(bytes_.size());
}

// Returns the first row that has no such value, or else the number of rows.
template <class T, class Parse>
std::size_t TextColumn::parse_all(Parse parse, std::vector<std::optional<T>>& values) const {
  values.clear();
  for (std::size_t row = 0; row < null_.size(); ++row) {
    const std::string_view field = text(row);
    if (!values.emplace_back(field.empty() ? std::nullopt : parse(field)) &&
        !trimmed(field).empty() && !is_missing_word(field)) {
      return row;
    }
  }
  const bool has_value =
      std::ranges::any_of(values, [](const auto& value) { return value.has_value(); });
  return has_value ? null_.size() : 0;
}

TextColumn::Typed TextColumn::with_missing_words(Column column) const {
  for (std::size_t row = 0; row < null_.size(); ++row) {
    if (column.codes()[row] != kNullCode || !is_missing_word(text(row))) continue;
    return {std::move(column), "has " + in_quotes(text(row)) + ", which is read as NULL", row,
            true};
  }
  return {std::move(column)};
}

TextColumn::Typed TextColumn::as_text(std::size_t first_other) const {
  std::vector<std::optional<std::string_view>> texts(null_.size());
  for (std::size_t row = 0; row < null_.size(); ++row) {
    if (!null_[row]) texts[row] = text(row);
  }
  Typed typed{Column::texts(texts), {}, first_other};
  if (first_other >= null_.size()) return typed;
  const std::string_view odd = text(first_other);
  const auto is_value = [](const std::optional<std::string_view>& field) {
    return field && !field->empty();
  };
  if (all_digits(unsigned_part(odd))) {
    typed.remark = "is text, because " + in_quotes(odd) +
                   (has_leading_zero(odd) ? " has a leading zero" : " passes 64 bits");
  } else if (mostly(texts, looks_like_date)) {
    typed.remark = "looks like dates, but compares as text, because " + in_quotes(odd) +
                   " is not a time such as 2014-09-11 08:55:52";
    typed.warning = true;
  } else {
    typed.warning =
        mostly(texts, [](std::string_view field) { return number_field(field).has_value(); });
    if (typed.warning || std::ranges::any_of(std::span(texts).first(first_other), is_value)) {
      typed.remark = "is text, because of " + in_quotes(odd);
    }
  }
  return typed;
}

TextColumn::Typed TextColumn::typed() const {
  const std::size_t rows = null_.size();
  std::vector<std::optional<std::int64_t>> whole;
  if (parse_all(integer_field, whole) == rows) return with_missing_words(Column::integers(whole));
  const std::size_t not_timestamp = parse_all(parse_timestamp, whole);
  if (not_timestamp == rows) return with_missing_words(Column::timestamps(whole));
  std::vector<std::optional<Number>> numbers;
  const std::size_t not_number = parse_all(number_field, numbers);
  if (not_number == rows) return with_missing_words(column_of_numbers(numbers));
  return as_text(std::max(not_timestamp, not_number));
}

}  // namespace hombound::sql
