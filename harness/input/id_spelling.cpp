#include "harness/input/id_spelling.hpp"

#include <algorithm>

#include "harness/base/text.hpp"
#include "harness/input/fields.hpp"
#include "harness/input/text/stream.hpp"

namespace hombound {
namespace {

// Spreadsheets turn the genes SEPT2 and MARCH1 into 2-Sep and 1-Mar.
bool is_mangled_name(std::string_view id) {
  return (id.size() == 5 || id.size() == 6) && natural_number(id.substr(0, id.size() - 4)) &&
         (id.ends_with("-Mar") || id.ends_with("-Sep") || id.ends_with("-Oct") ||
          id.ends_with("-Dec"));
}

// The "[0" of "[0, 1]", or the "'New" of "'New York'".
bool is_fragment(std::string_view id) {
  if (id.size() < 2) return false;
  const std::size_t kind = std::string_view("([{").find(id[0]);
  if (kind != std::string_view::npos)
    return id.find(")]}"[kind]) == std::string_view::npos &&
           std::isalnum(static_cast<unsigned char>(id.back())) != 0;
  return id[0] == '\'' && id[1] >= 'A' && id[1] <= 'Z' &&
         id.find('\'', 1) == std::string_view::npos;
}

void remark_on_name(std::string_view id, Company company, std::size_t line, Findings& findings) {
  // Among words, "none" and "null" are words too.
  const bool capitals = id.find_first_of("NA") != id.npos && id != "None" && id != "Nil" &&
                        id != "Null" && id != "Na" && id != "Nan";
  if ((company != Company::kText || capitals) && looks_missing(id)) {
    findings.saw(Oddity::kMissingValue, line, id);
  } else if (is_fragment(id)) {
    findings.saw(Oddity::kFragment, line, id);
  } else if (is_mangled_name(id)) {
    findings.saw(Oddity::kDate, line, id);
  } else if (company != Company::kText && id.find('.') != id.npos && parse_number(id)) {
    findings.saw(Oddity::kFraction, line, id);
  } else if (company == Company::kNumbers) {
    findings.saw(Oddity::kTextAmongNumbers, line, id);
  }
}

}  // namespace

Vertex read_id(std::string_view id, Company company, std::size_t line, Findings& findings,
               std::string& name) {
  const std::optional<std::uint64_t> natural = natural_number(id);
  if (natural && (id[0] != '0' || id.size() == 1)) {
    if (*natural < kFirstNamedId) return static_cast<Vertex>(*natural);
    name = id;
    return kFirstNamedId;
  }
  const Rounding rounding = rounding_of(id);
  if (rounding == Rounding::kBySpreadsheet) {
    throw LineError{line, "the id " + in_quotes(id) +
                              " was rounded by a spreadsheet, so different ids have merged; export "
                              "the original again, with the column as text"};
  }
  if (rounding == Rounding::kLikely) findings.saw(Oddity::kRounded, line, id);
  std::optional<std::string> number = whole_number(id);
  if (!number) {
    if (rounding == Rounding::kNone) remark_on_name(id, company, line, findings);
    if (std::ranges::all_of(id, [](char c) { return (c & 0x80) == 0; })) {
      name = id;
    } else {
      if (!is_utf8(id)) findings.saw(Oddity::kLegacyText, line, id);
      name = plain_text(id);
    }
    return kFirstNamedId;
  }
  if (*number != id) findings.saw(Oddity::kRespelledNumber, line, id);
  const bool padded = number->size() > 1 && number->starts_with('0');
  if (padded) findings.saw(Oddity::kLeadingZero, line, id);
  const std::uint64_t value = natural_number(*number).value_or(kFirstNamedId);
  if (!padded && value < kFirstNamedId) return static_cast<Vertex>(value);
  name = std::move(*number);
  return kFirstNamedId;
}

}  // namespace hombound
