#include "harness/config/shape.hpp"

#include <algorithm>

#include "harness/base/text.hpp"
#include "hombound/count.hpp"

namespace hombound {
namespace {

[[noreturn]] void point_at(const SyntaxError& error, const std::string& kind,
                           const std::string& text) {
  std::string message = "in the " + kind + ", " + error.what();
  if (text.size() <= 400) {
    message += "\n  " + on_one_line(text) + "\n" + std::string(error.column() + 1, ' ') + "^";
  }
  throw std::invalid_argument(message);
}

// Such as clique99: only its size can be at fault.
bool names_a_family(const std::string& text) {
  const std::size_t digits = text.find_first_of("0123456789");
  if (digits == std::string::npos ||
      text.find_first_not_of("0123456789_", digits) != std::string::npos)
    return false;
  try {
    return !Query::pattern(text.substr(0, digits) + "3").atoms().empty();
  } catch (const SyntaxError&) {
    return false;
  }
}

}  // namespace

Shape Shape::pattern(const std::string& text) {
  std::vector<std::string> names = {"cycle6", "path6", "K6", "star5", "wheel5"};
  for (const NamedPattern& named : named_patterns()) {
    if (named.name == text) return {text, Query::pattern(named.edges), named.name};
    names.emplace_back(named.name);
  }
  try {
    Shape shape{std::string(trimmed(on_one_line(text))), Query::pattern(text), std::nullopt};
    for (const NamedPattern& named : named_patterns()) {
      if (shape.query.labelled() || shape.query.variables().size() > 5) break;
      if (isomorphic(shape.query, Query::pattern(named.edges))) shape.kernel = named.name;
    }
    return shape;
  } catch (const SyntaxError& error) {
    if (text.find('-') != std::string::npos) point_at(error, "pattern", text);
    if (names_a_family(text))
      throw std::invalid_argument("in the pattern " + in_quotes(text) + ", " + error.what());
    throw std::invalid_argument(unknown_name("pattern", text, names) + " (" + error.what() + ")");
  }
}

Shape Shape::join(const std::string& text) {
  try {
    return {std::string(trimmed(on_one_line(text))), Query::parse(text), std::nullopt};
  } catch (const SyntaxError& error) {
    point_at(error, "query", text);
  }
}

std::vector<Shape> Shape::all_patterns() {
  std::vector<Shape> shapes;
  for (const NamedPattern& named : named_patterns()) {
    shapes.push_back({std::string(named.name), Query::pattern(named.edges), named.name});
  }
  return shapes;
}

std::string Shape::key() const {
  const auto variable = [&](unsigned number) {
    std::string label;
    for (const char c : query.labels()[number]) label.append(c == '"' ? 2 : 1, c);
    return std::to_string(number) + (label.empty() ? "" : ":\"" + label + '"');
  };
  std::string text;
  for (const auto [table, first, second] : query.atoms()) {
    const std::string ends = variable(first) + (query.undirected() ? "-" : ",") + variable(second);
    text += (text.empty() ? "" : ",") +
            (query.undirected() ? ends : query.tables()[table] + "(" + ends + ")");
  }
  return text;
}

}  // namespace hombound
