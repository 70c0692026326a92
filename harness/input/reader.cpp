// Chooses a file's format, from the user's word or else from its first rows.
#include "harness/input/reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "harness/base/text.hpp"
#include "harness/input/format.hpp"

namespace hombound {
namespace {

constexpr std::size_t kMostColumns = 4096;

// Those with the strongest evidence come first.
std::vector<const Format*> all_formats() {
  std::vector<const Format*> formats = {&kMatrixMarket, &kKonect, &kTve, &kBiogrid, &kMetis};
  for (const Format& format : foreign_formats()) formats.push_back(&format);
  formats.insert(formats.end(), {&kSif, &kAdjacencyList, &kEdgeList});
  return formats;
}

const Format& choose_format(const Sample& sample, Reading& reading) {
  const ReadOptions& options = reading.options;
  const std::size_t line = sample.rows.empty() ? 1 : sample.rows[0].line;
  const Format* suspect = nullptr;
  for (const Format* format : all_formats()) {
    if (!options.format.empty()) {
      if (format->name == options.format) return *format;
      continue;
    }
    if (format == &kEdgeList || (format->by_shape && options.columns)) continue;
    const Likeness likeness = format->resembles(sample);
    if (likeness == Likeness::kPerhaps && suspect == nullptr) suspect = format;
    if (likeness != Likeness::kYes) continue;
    if (format->read == nullptr) {
      throw LineError{line, fmt::format("this looks like {}, which is not read; {}, or pass "
                                        "--input-format edges if it is an edge list after all",
                                        format->description, format->way_out)};
    }
    if (format->by_shape)
      reading.findings.note(line, fmt::format("read as {}", format->description));
    return *format;
  }
  if (suspect != nullptr) {
    const std::string way_out = suspect->read == nullptr
                                    ? fmt::format("if so, {}", suspect->way_out)
                                    : fmt::format("--input-format {} reads it so", suspect->name);
    reading.findings.warn(line, fmt::format("read as an edge list, but it may be {}; {}, and "
                                            "--input-format edges confirms the list",
                                            suspect->description, way_out));
  }
  return kEdgeList;
}

}  // namespace

std::optional<std::size_t> column_position(const std::string& text) {
  if (text.empty() || text.size() > 6 ||
      text.find_first_not_of("0123456789") != std::string::npos) {
    return std::nullopt;
  }
  return std::stoul(text) - 1;
}

std::array<std::string, 2> parse_columns(const std::vector<std::string>& parts) {
  if (parts.size() != 2 || parts[0].empty() || parts[1].empty() || parts[0] == parts[1]) {
    throw std::invalid_argument("give two different columns, such as 1,3 or source,target");
  }
  for (const std::string& part : parts) {
    if (column_position(part).value_or(0) >= kMostColumns) {
      throw std::invalid_argument("column positions run from 1 to 4096");
    }
  }
  return {parts[0], parts[1]};
}

char parse_delimiter(const std::string& text) {
  const std::vector<std::string> names = {"space", "tab", "comma", "semicolon"};
  const auto named = static_cast<std::size_t>(std::ranges::find(names, text) - names.begin());
  if (named < names.size()) return " \t,;"[named];
  if (text == "::") return ':';
  if (text.size() == 1 && std::string_view(" \t,;|:").find(text[0]) != std::string::npos)
    return text[0];
  throw std::invalid_argument(unknown_name("delimiter", text, names));
}

std::vector<std::string> input_format_names() {
  std::vector<std::string> names = {"auto"};
  for (const Format* format : all_formats()) {
    if (format->read != nullptr) names.emplace_back(format->name);
  }
  std::sort(names.begin() + 1, names.end());
  return names;
}

std::string parse_input_format(const std::string& text) {
  const std::vector<std::string> names = input_format_names();
  if (std::ranges::find(names, text) == names.end()) {
    throw std::invalid_argument(unknown_name("input format", text, names));
  }
  return text == "auto" ? "" : text;
}

EdgeList read_edges(std::unique_ptr<Source> source, const std::string& name,
                    const ReadOptions& options, Dictionary& dictionary) {
  TextStream stream(std::move(source), name, options.member, options.progress);
  Reading reading(stream, options, dictionary);
  stream.guarded([&] {
    if (options.format.empty()) refuse_by_opening(stream.opening());
    Findings on_rows;
    const Sample sample = take_sample(stream, options, Content::kPairs, on_rows);
    const Format& format = choose_format(sample, reading);
    if (&format == &kEdgeList) reading.findings.add(on_rows, 0);
    format.read(sample, reading);
  });
  reading.findings.write(reading.edges.notes, reading.edges.warnings);
  return std::move(reading.edges);
}

}  // namespace hombound
