#include "estimator/synopsis/format.hpp"

#include <algorithm>
#include <numeric>

#include "estimator/family.hpp"

namespace hombound {
namespace {

void write_names(ByteWriter& out, std::span<const std::string> names) {
  out.whole(names.size());
  for (const std::string& name : names) out.text(name);
}

std::vector<std::string> read_names(ByteReader& in) {
  std::vector<std::string> names(in.count());
  for (std::string& name : names) name = in.text();
  return names;
}

// The first number that differs from the view before, and by how much; then the numbers after it.
void write_view(ByteWriter& out, const View& before, const View& view, std::size_t length) {
  std::size_t differs = 0;
  while (differs + 1 < length && view[differs] == before[differs]) ++differs;
  out.whole(std::uint64_t{view[differs] - before[differs]} * length + differs);
  for (std::size_t i = differs + 1; i < length; ++i) out.whole(view[i]);
}

View read_view(ByteReader& in, View view, std::size_t length) {
  const std::uint64_t code = in.whole();
  const std::size_t differs = code % length;
  in.require(code / length <= UINT32_MAX - view[differs]);
  view[differs] += static_cast<std::uint32_t>(code / length);
  for (std::size_t i = differs + 1; i < length; ++i) {
    view[i] = static_cast<std::uint32_t>(in.whole(UINT32_MAX));
  }
  return view;
}

// Small views often have equal rows, so a row that was written before is given by its number.
void write_rows(ByteWriter& out, const Section& section, const Selection& selection,
                Precision precision) {
  std::size_t length = 1;
  for (const std::uint32_t index : selection.views) {
    for (std::size_t i = length; i < View().size(); ++i) {
      if (section.views[index][i] != 0) length = i + 1;
    }
  }
  out.whole(length);
  out.whole(selection.views.size());
  std::unordered_map<std::string, std::size_t> written;
  View before = {};
  ByteWriter row;
  for (const std::uint32_t index : selection.views) {
    write_view(out, before, section.views[index], length);
    before = section.views[index];
    row.clear();
    for (const std::uint32_t column : selection.columns) {
      row.logarithm(section.row(index)[column], precision);
    }
    const auto [entry, added] = written.try_emplace(row.bytes(), written.size());
    out.whole(added ? 0 : entry->second + 1);
    if (added) out.append(row.bytes());
  }
}

void read_rows(ByteReader& in, Section& section, Precision precision) {
  const std::size_t length = in.whole(View().size());
  in.require(length > 0);
  std::uint32_t rows = 0;
  for (std::size_t left = in.count(); left > 0; --left) {
    const View view = read_view(in, section.views.empty() ? View() : section.views.back(), length);
    in.require(section.views.empty() || section.views.back() < view);
    section.views.push_back(view);
    const auto earlier = static_cast<std::uint32_t>(in.whole(rows));
    section.rows.push_back(earlier == 0 ? rows++ : earlier - 1);
    for (std::size_t i = 0; earlier == 0 && i < section.points.size(); ++i) {
      section.values.push_back(in.logarithm(precision));
    }
  }
}

void write_section(ByteWriter& out, const Section& section, const Selection& selection,
                   Precision precision) {
  out.text(section.family->info().name);
  out.whole(section.settings.size());
  for (const auto& [name, value] : section.settings) {
    out.text(name);
    out.whole(value);
  }
  out.whole(selection.columns.size());
  for (const std::uint32_t column : selection.columns) {
    const Point& point = section.points[column];
    out.whole(2 * point.exponents.size() + (point.reversed ? 1 : 0));
    for (const double exponent : point.exponents) out.real(exponent);
  }
  out.whole(section.complete && selection.views.size() == section.views.size() ? 1 : 0);
  write_rows(out, section, selection, precision);
}

Section read_section(ByteReader& in, Precision precision) {
  StatisticSpec statistic = {std::string(in.text())};
  for (std::size_t left = in.count(); left > 0; --left) {
    const std::string name(in.text());
    statistic.settings[name] = static_cast<std::uint32_t>(in.whole(UINT32_MAX));
  }
  const Family& family = Family::named(statistic.family);
  Section section = {&family, family.completed(statistic.settings)};
  for (std::size_t left = in.count(); left > 0; --left) {
    const std::uint64_t code = in.whole();
    statistic.exponents.clear();
    for (std::uint64_t i = 0; i < code / 2; ++i) statistic.exponents.push_back(in.real());
    statistic.check();
    Point point = {statistic.exponents, code % 2 == 1};
    in.require(section.points.empty() || section.points.back() < point);
    section.points.push_back(std::move(point));
  }
  section.complete = in.whole(1) == 1;
  read_rows(in, section, precision);
  return section;
}

// A method is the columns that it uses, numbered through all the sections.
void write_method(ByteWriter& out, const Method& method, const SynopsisContents& contents,
                  std::span<const Selection> selections) {
  out.text(method.name);
  write_names(out, method.ancestors);
  const Plan plan = plan_of(contents, method.statistics);
  std::vector<std::size_t> runs = {0};  // of unused and used columns, in turn
  for (std::size_t i = 0; i < selections.size(); ++i) {
    const auto part = std::ranges::find(plan, &contents.sections[i], &Part::section);
    for (const std::uint32_t column : selections[i].columns) {
      const bool used = part != plan.end() && std::ranges::binary_search(part->columns, column);
      if (used != (runs.size() % 2 == 0)) runs.push_back(0);
      ++runs.back();
    }
  }
  out.whole(runs.size());
  for (const std::size_t run : runs) out.whole(run);
}

Method read_method(ByteReader& in, std::span<const StatisticSpec> columns) {
  Method method = {std::string(in.text())};
  method.ancestors = read_names(in);
  const std::size_t runs = in.count();
  for (std::size_t run = 0; run < runs; ++run) {
    const std::size_t length = in.whole(columns.size());
    if (run % 2 == 1) {
      std::ranges::copy(columns.first(length), std::back_inserter(method.statistics));
    }
    columns = columns.subspan(length);
  }
  return method;
}

SynopsisContents read_contents(DataKind kind, ByteReader& in) {
  // More than a config can have, and a limit on the memory that a small file can ask for.
  constexpr std::size_t kMostStatistics = 2'000'000;
  const Precision precision = in.precision();
  SynopsisContents contents = {{kind, read_names(in)}, {}, {}};
  std::vector<StatisticSpec> columns;
  for (std::size_t left = in.count(); left > 0; --left) {
    const Section& section = contents.sections.emplace_back(read_section(in, precision));
    for (const Point& point : section.points) {
      columns.push_back({section.family->info().name, point.exponents, section.settings});
    }
  }
  std::size_t statistics = 0;
  for (std::size_t left = in.whole(kMaxSynopsisMethods); left > 0; --left) {
    const Method& method = contents.methods.emplace_back(read_method(in, columns));
    method.require_applicable(kind);
    in.require((statistics += method.statistics.size()) <= kMostStatistics);
  }
  in.require(!contents.methods.empty());
  in.require_end();
  return contents;
}

}  // namespace

std::vector<Selection> select_all(const SynopsisContents& contents) {
  std::vector<Selection> selections;
  for (const Section& section : contents.sections) {
    Selection& selection = selections.emplace_back();
    selection.columns.resize(section.points.size());
    selection.views.resize(section.views.size());
    std::iota(selection.columns.begin(), selection.columns.end(), 0);
    std::iota(selection.views.begin(), selection.views.end(), 0);
  }
  return selections;
}

std::string encode_synopsis(const SynopsisContents& contents, std::span<const Selection> selections,
                            Precision precision) {
  ByteWriter out;
  out.whole(precision);
  write_names(out, contents.schema.names());
  out.whole(std::ranges::count_if(selections, [](auto& kept) { return !kept.columns.empty(); }));
  for (std::size_t i = 0; i < selections.size(); ++i) {
    if (selections[i].columns.empty()) continue;
    write_section(out, contents.sections[i], selections[i], precision);
  }
  out.whole(contents.methods.size());
  for (const Method& method : contents.methods) write_method(out, method, contents, selections);
  return seal(contents.schema.kind(), out.bytes());
}

SynopsisContents decode_synopsis(std::string_view bytes) {
  ByteReader in(unseal(bytes));
  const auto kind = static_cast<DataKind>(bytes[kKindOffset]);
  if (kind == DataKind::kDatabase) {
    throw SynopsisError("this is the synopsis of a database, which takes SQL and not patterns");
  }
  try {
    return read_contents(kind, in);
  } catch (const std::invalid_argument& error) {
    throw SynopsisError(std::string("the synopsis is damaged, or needs a newer hombound: ") +
                        error.what());
  }
}

}  // namespace hombound
