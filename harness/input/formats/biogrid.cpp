// BioGRID's TAB 1 to 3 and PSI-MITAB: tabs, no quotes, and a header that names several kinds of id
// for "Interactor A" and "Interactor B". A dash stands for an id that an interactor lacks.
#include <algorithm>

#include "harness/base/text.hpp"
#include "harness/input/format.hpp"
#include "harness/input/rows/layout.hpp"

namespace hombound {
namespace {

constexpr std::size_t kLongestPreamble = 100;  // TAB 1 explains itself above the header

struct InteractorHeader {
  std::size_t bytes;  // up to its end
  std::size_t line;
  Dialect dialect;
  Fields names;
  std::array<std::size_t, 2> columns;
};

// BioGRID's own ids if they are there, since no interactor lacks one. Otherwise the first kind.
std::optional<std::array<std::size_t, 2>> interactor_columns(const Fields& names) {
  std::vector<std::string> plain;
  for (std::size_t i = 0; i < names.size(); ++i) {
    std::erase_if(plain.emplace_back(lower_case(names[i])),
                  [](char c) { return c == '#' || c == ' ' || c == '_' || c == '.'; });
  }
  std::optional<std::array<std::size_t, 2>> best;
  for (std::size_t a = 0; a + 1 < plain.size(); ++a) {
    if (!plain[a].ends_with("interactora")) continue;
    if (plain[a + 1] != plain[a].substr(0, plain[a].size() - 1) + "b") continue;
    if (!best || plain[a].starts_with("biogridid")) best = {a, a + 1};
  }
  return best;
}

std::optional<InteractorHeader> find_interactor_header(const Sample& sample) {
  std::string_view rest = sample.text;
  for (std::size_t line = 1; line <= kLongestPreamble && !rest.empty(); ++line) {
    const std::string_view text = take_line(rest);
    if (text.find("nteractor") == text.npos && text.find("NTERACTOR") == text.npos) continue;
    // A copy that a spreadsheet saved has its separator and its quotes.
    const bool tabs = text.find('\t') != text.npos;
    const Dialect dialect = tabs ? Dialect{.separator = '\t', .quotes = text.find('"') != text.npos}
                                 : sample.rules.dialect;
    Fields names;
    names.split(text, dialect);
    if (const auto columns = interactor_columns(names)) {
      return {{sample.text.size() - rest.size(), line, dialect, std::move(names), *columns}};
    }
  }
  return std::nullopt;
}

void read_biogrid(const Sample& sample, Reading& reading) {
  const std::optional<InteractorHeader> header = find_interactor_header(sample);
  if (!header) throw LineError{1, "no header names the columns 'Interactor A' and 'Interactor B'"};
  Layout layout{.columns = header->columns,
                .company = {Company::kText, Company::kText},
                .columns_known = true,
                .dash_is_missing = true};
  layout.rules = {header->dialect, header->names.size(), header->names.cells().size(), true};
  for (std::size_t side = 0; side < 2; ++side) {
    layout.header[side] = header->names[layout.columns[side]];
  }
  reading.findings.note(header->line, "took the columns " + in_quotes(layout.header[0]) + " and " +
                                          in_quotes(layout.header[1]) +
                                          "; --columns chooses others");
  reading.stream.skip(header->bytes, header->line);
  read_rows(layout, reading);
}

Likeness resembles_biogrid(const Sample& sample) {
  return find_interactor_header(sample) ? Likeness::kYes : Likeness::kNo;
}

}  // namespace

const Format kBiogrid = {"biogrid", "a BioGRID or MITAB file", resembles_biogrid, read_biogrid,
                         true};

}  // namespace hombound
