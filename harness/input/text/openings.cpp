// Text that announces a format which is not read.
#include <algorithm>

#include "harness/base/text.hpp"
#include "harness/input/text/sample.hpp"

namespace hombound {
namespace {

class Opening {
 public:
  explicit Opening(std::string_view text) : all_(lower_case(stripped(text))), body_(all_) {
    for (std::string_view rest = body_; !rest.empty(); body_ = rest) {
      const std::string_view line = stripped(take_line(rest));
      if (!line.empty() && !is_comment(line) && !line.starts_with("//")) break;
    }
    body_ = stripped(body_);
  }

  // Before or after the comments at the top.
  [[nodiscard]] bool starts(std::initializer_list<std::string_view> prefixes) const {
    return std::ranges::any_of(prefixes, [&](std::string_view prefix) {
      return all_.starts_with(prefix) || body_.starts_with(prefix);
    });
  }
  [[nodiscard]] bool has(std::initializer_list<std::string_view> parts) const {
    return std::ranges::any_of(parts, [&](auto part) { return all_.find(part) != all_.npos; });
  }
  [[nodiscard]] bool first_line_is(std::initializer_list<std::string_view> lines) const {
    std::string_view rest = body_;
    return std::ranges::find(lines, stripped(take_line(rest))) != lines.end();
  }

 private:
  std::string all_;
  std::string_view body_;
};

[[noreturn]] void refuse_as(const std::string& what, const std::string& way_out) {
  throw LineError{1, "this is " + what + "; " + way_out};
}

void refuse_graph_formats(const Opening& head) {
  const auto refuse = [](const std::string& what) {
    refuse_as(what + ", which is not read", "convert it to an edge list, two ids a row");
  };
  if (head.starts({"*vertices", "*network"})) refuse("a Pajek file");
  if (head.starts({"*node data", "*tie data"})) refuse("a VNA file");
  if (head.starts({"*nodes"})) refuse("a Network Workbench file");
  if (head.starts({"graph [", "graph\n[", "graph\r\n[", "creator \""})) refuse("a GML file");
  if (head.starts({"graph ", "graph{", "digraph", "strict ", "/*"}) &&
      head.has({"{\n", "{\r", "{ "}) &&
      head.has({"--", "->", "graph {", "graph g {", "digraph ", "["})) {
    refuse("a Graphviz file");
  }
  if (head.starts({"p edge ", "p sp ", "p col ", "p max ", "p min ", "p tw ", "p td ", "p cnf "}) ||
      (head.starts({"c"}) && head.has({"\np edge ", "\np sp ", "\np col ", "\np max ", "\np min ",
                                       "\np tw ", "\np td ", "\np cnf "}))) {
    refuse("a DIMACS file");
  }
  if (head.starts({"nodedef>", "edgedef>"})) refuse("a GDF file");
  if (head.first_line_is({"dl"}) || head.starts({"dl n=", "dl n =", "dl nr", "dl, n", "dl,n"})) {
    refuse("a UCINET DL file");
  }
  if (head.first_line_is({"adjacencygraph", "weightedadjacencygraph"})) {
    refuse("a Ligra AdjacencyGraph file");
  }
  if (head.first_line_is({"leda.graph"})) refuse("a LEDA file");
  if (head.first_line_is({"@nodes", "@arcs", "@edges"})) refuse("a LEMON file");
  if (head.first_line_is({"off"}) || (head.first_line_is({"ply"}) && head.has({"format "}))) {
    refuse("a mesh in the OFF or PLY format");
  }
  if (head.starts({"(tlp "})) refuse("a Tulip file");
  if (head.starts({"33d32945"})) refuse("a SteinLib STP file");
  if (head.has({"edge_weight_type", "edge_data_format"}) && head.has({"dimension"})) {
    refuse("a TSPLIB file");
  }
  if (head.starts({"@prefix ", "@base ", "prefix "}) && head.has({"<"})) refuse("RDF in Turtle");
  if (head.starts({">>graph6<<", ">>sparse6<<", ">>digraph6<<"})) {
    refuse_as("nauty's graph6 or a relative of it", "'showg' turns it into an adjacency list");
  }
}

}  // namespace

void refuse_by_opening(std::string_view opening) {
  const Opening head(opening);
  if (head.starts({"version https://git-lfs"}))
    refuse_as("a Git LFS pointer", "run 'git lfs pull'");
  if (head.starts({"<!doctype html", "<html", "<head>", "<body", "<title>", "<h1>", "<meta "}) ||
      (head.starts({"<"}) && head.has({"<html"}))) {
    refuse_as("an HTML page", "perhaps a download failed");
  }
  const std::string as_rows = "export the data as CSV, with a row for each edge";
  if (head.starts({"<?xml", "<graphml", "<gexf", "<gxl", "<graph ", "<graph>", "<!"})) {
    refuse_as(head.has({"<graphml"}) ? "GraphML, a kind of XML"
              : head.has({"<gexf"})  ? "GEXF, a kind of XML"
                                     : "XML",
              as_rows);
  }
  if (head.starts(
          {"{\"", "{ \"", "{\n", "{\r", "[[", "[{", "[\n", "[\r", "[(", "{'", "{0:", "{1:"})) {
    refuse_as("JSON, or a Python literal", as_rows);
  }
  if (head.starts({"{\\rtf"})) refuse_as("a document in RTF", "save it as plain text");
  if (head.starts({"@relation "})) refuse_as("a Weka ARFF file", as_rows);
  if (head.starts({"create table ", "insert into ", "begin transaction;", "pragma foreign_keys",
                   "-- mysql dump", "--\n-- postgresql"})) {
    refuse_as("an SQL dump", "load it into SQLite, and pass that file to --database");
  }
  refuse_graph_formats(head);
}

}  // namespace hombound
