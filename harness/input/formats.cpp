// Files that announce their format: Matrix Market, and those that are no edge list at all.
#include <algorithm>
#include <charconv>
#include <cstdint>

#include "harness/base/text.hpp"
#include "harness/input/layout.hpp"

namespace hombound {
namespace {

std::string opening(std::string_view text) { return lower_case(stripped(text.substr(0, 4096))); }

}  // namespace

void refuse_other_formats(std::string_view text) {
  const std::string head = opening(text);
  const auto starts = [&](std::initializer_list<std::string_view> prefixes) {
    return std::ranges::any_of(prefixes, [&](auto prefix) { return head.starts_with(prefix); });
  };
  const auto has = [&](std::string_view part) { return head.find(part) != std::string::npos; };
  const auto refuse = [](const std::string& what) {
    throw LineError{1, "this is " + what + ", not an edge list"};
  };
  if (starts({"version https://git-lfs"})) refuse("a Git LFS pointer (run 'git lfs pull')");
  if (starts({"<!doctype html", "<html", "<head>", "<body", "<title>", "<h1>", "<meta "}) ||
      (starts({"<"}) && has("<html"))) {
    refuse("an HTML page, perhaps from a failed download");
  }
  if (starts({"<?xml", "<graphml", "<gexf", "<!"})) refuse("XML");
  if (starts({"{\"", "{ \"", "{\n", "{\r", "[[", "[{", "[\n", "[\r"})) refuse("JSON");
  if (starts({"%pdf-"})) refuse("a PDF document");
  if (starts({"*vertices", "*network"})) refuse("a Pajek file");
  if (starts({"graph [", "graph\n[", "creator \""})) refuse("a GML file");
  if (starts({"graph ", "digraph ", "strict "}) && has("{") && (has("--") || has("->"))) {
    refuse("a Graphviz file");
  }
  if (starts({"p edge ", "p sp "}) || (starts({"c"}) && (has("\np edge ") || has("\np sp ")))) {
    refuse("a DIMACS file");
  }
}

std::optional<Layout> matrix_market_layout(std::string_view text) {
  const std::string head = opening(text);
  if (!head.starts_with("%%matrixmarket") && !head.starts_with("%matrixmarket"))
    return std::nullopt;
  std::string_view banner = head;
  banner = take_line(banner);
  if (banner.find("coordinate") == std::string::npos) {
    throw LineError{1, "only Matrix Market's coordinate format lists edges"};
  }
  const bool symmetric = banner.find("symmetric") != std::string::npos ||
                         banner.find("hermitian") != std::string::npos;
  Layout layout;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view line = stripped(take_line(rest));
    ++layout.skipped_lines;
    if (line.empty() || is_comment(line)) continue;
    Fields fields;
    fields.split(line, {});
    std::array<std::uint64_t, 3> sizes{};
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      const char* end = fields[i].data() + fields[i].size();
      const auto parsed = std::from_chars(fields[i].data(), end, sizes[i]);
      if (fields.size() != 3 || parsed.ec != std::errc() || parsed.ptr != end) {
        throw LineError{layout.skipped_lines,
                        "expected the rows, columns and entries of the matrix"};
      }
    }
    layout.matrix = {sizes[0], sizes[1], sizes[2], symmetric};
    layout.skipped_bytes = text.size() - rest.size();
    return layout;
  }
  throw LineError{layout.skipped_lines, "the Matrix Market file has no line of sizes"};
}

}  // namespace hombound
