// Reads queries and patterns from text.
#include <algorithm>
#include <charconv>

#include "hombound/query.hpp"

namespace hombound {

class QueryBuilder {
 public:
  QueryBuilder(std::string_view text, bool undirected) : text_(text) {
    query_.undirected_ = undirected;
  }

  Query atoms() {
    do {
      const std::string_view table = name("a table's name, as in R(a,b)");
      expect('(', "'('");
      const std::string_view first = variable();
      expect(',', "',' (a table has two columns)");
      const std::string_view second = variable();
      expect(')', "')' (a table has two columns)");
      add(table, first, second);
    } while (take(",") || take("∧") || take("&"));
    if (!at_end()) fail("expected ',' before the next atom");
    return std::move(query_);
  }

  Query edges() {
    do {
      const std::string_view first = vertex("a vertex, as in 0-1,1-2");
      expect('-', "'-' between an edge's two vertices");
      const std::string_view second = vertex("a vertex");
      if (first == second) fail_at(second, "a pattern cannot have a self-loop");
      add("E", first, second);
    } while (take(",") || !at_end());
    return std::move(query_);
  }

  Query family() {
    const std::size_t digits = std::min(text_.find_first_of("0123456789"), text_.size());
    const std::string_view kind = text_.substr(0, digits);
    position_ = digits;
    const unsigned size = number();
    if (kind == "K" && take("_")) {
      const unsigned right = number();
      for (unsigned i = 0; i < size * right; ++i) add_edge(i / right, size + i % right);
    } else if (kind == "K" && size >= 14) {
      // The paper's K14 and K23 are bipartite, so two digits are ambiguous from there on.
      fail_at(text_, "write K3_3 for a bipartite pattern and clique14 for a large clique");
    } else {
      add_family(kind, size);
    }
    if (!at_end()) fail("unexpected text after the pattern's size");
    if (query_.atoms_.empty()) fail_at(text_, "a pattern needs an edge");
    return std::move(query_);
  }

 private:
  void add_family(std::string_view kind, unsigned size) {
    const bool closed = kind == "cycle" || kind == "wheel";
    if (closed && size < 3) fail_at(text_, "a cycle needs three vertices");
    if (kind == "K" || kind == "clique") {
      for (unsigned b = 1; b < size; ++b) {
        for (unsigned a = 0; a < b; ++a) add_edge(a, b);
      }
    } else if (kind == "star") {
      for (unsigned leaf = 1; leaf <= size; ++leaf) add_edge(0, leaf);
    } else if (closed || kind == "path" || kind == "fan") {
      const unsigned rim = kind == "fan" ? size + 1 : size;
      for (unsigned v = 1; v < rim; ++v) add_edge(v - 1, v);
      if (closed) add_edge(rim - 1, 0);
      for (unsigned v = 0; (kind == "wheel" || kind == "fan") && v < rim; ++v) add_edge(v, rim);
    } else {
      fail_at(text_, "unknown family; there are path, cycle, K, clique, star, wheel and fan");
    }
  }

  [[noreturn]] void fail(const std::string& cause) const {
    const auto starts_character = [](char byte) { return (byte & 0xC0) != 0x80; };
    const auto before = std::ranges::count_if(text_.substr(0, position_), starts_character);
    throw SyntaxError(cause, static_cast<std::size_t>(before) + 1);
  }
  [[noreturn]] void fail_at(std::string_view part, const std::string& cause) {
    position_ = static_cast<std::size_t>(part.data() - text_.data());
    fail(cause);
  }

  bool at_end() {
    position_ = std::min(text_.find_first_not_of(" \t\r\n", position_), text_.size());
    return position_ == text_.size();
  }
  bool take(std::string_view token) {
    if (at_end() || !text_.substr(position_).starts_with(token)) return false;
    position_ += token.size();
    return true;
  }
  void expect(char token, const std::string& description) {
    if (!take({&token, 1})) fail("expected " + description);
  }

  static bool is_digit(char c) { return c >= '0' && c <= '9'; }

  std::string_view name(const std::string& description) {
    at_end();
    const std::size_t start = position_;
    for (; position_ < text_.size(); ++position_) {
      const char c = text_[position_];
      if (!is_digit(c) && c != '_' && ((c | 0x20) < 'a' || (c | 0x20) > 'z')) break;
    }
    if (position_ == start) fail("expected " + description);
    return text_.substr(start, position_ - start);
  }

  std::string_view variable() {
    const std::string_view text = name("a variable");
    if (is_digit(text[0])) fail_at(text, "a variable starts with a letter; there are no constants");
    if (text == "_") fail_at(text, "give each variable a name of its own, not '_'");
    return text;
  }

  // Bare up to a blank, a comma or a hyphen, or else in quotes, with "" for a quote.
  std::string label() {
    at_end();
    const std::string_view start = text_.substr(position_);
    std::string text;
    if (!take("\"")) {
      text = start.substr(0, start.find_first_of(" \t\r\n,-\""));
      position_ += text.size();
    } else {
      for (bool doubled = true; doubled;) {
        const std::size_t quote = text_.find('"', position_);
        if (quote == std::string_view::npos) fail_at(start, "this quote is not closed");
        doubled = text_.substr(quote + 1).starts_with('"');
        text += text_.substr(position_, quote - position_ + (doubled ? 1 : 0));
        position_ = quote + (doubled ? 2 : 1);
      }
    }
    if (text.empty()) fail_at(start, "expected a label; one with a blank, ',' or '-' needs quotes");
    return text;
  }

  std::string_view vertex(const std::string& description) {
    const std::string_view text = name(description);
    const unsigned index = number_of_variable(text);
    if (!take(":")) return text;
    const std::string given = label();
    std::string& known = query_.labels_[index];
    if (!known.empty() && known != given) {
      fail_at(text,
              "the vertex " + std::string(text) + " has two labels, " + known + " and " + given);
    }
    known = given;
    return text;
  }

  unsigned number() {
    unsigned value = 0;
    const auto [end, error] =
        std::from_chars(text_.data() + position_, text_.data() + text_.size(), value);
    if (error == std::errc::invalid_argument) fail("expected a size, as in cycle6");
    if (error != std::errc() || value > kMaxQueryVariables) fail("the limit is 64 variables");
    position_ = static_cast<std::size_t>(end - text_.data());
    return value;
  }

  static unsigned index_of(std::vector<std::string>& names, std::string_view name) {
    const auto index = static_cast<unsigned>(std::ranges::find(names, name) - names.begin());
    if (index == names.size()) names.emplace_back(name);
    return index;
  }

  unsigned number_of_variable(std::string_view name) {
    const unsigned index = index_of(query_.variables_, name);
    if (index >= kMaxQueryVariables) fail("the limit is 64 variables");
    query_.labels_.resize(query_.variables_.size());
    return index;
  }

  void add(std::string_view table, std::string_view first, std::string_view second) {
    Atom atom{index_of(query_.tables_, table), number_of_variable(first),
              number_of_variable(second)};
    if (query_.undirected_ && atom.first > atom.second) std::swap(atom.first, atom.second);
    if (std::ranges::count(query_.atoms_, atom) == 0) query_.atoms_.push_back(atom);
    if (query_.atoms_.size() > kMaxQueryAtoms) fail("the limit is 256 atoms");
  }
  void add_edge(unsigned a, unsigned b) { add("E", std::to_string(a), std::to_string(b)); }

  std::string_view text_;
  std::size_t position_ = 0;
  Query query_;
};

Query Query::parse(std::string_view text) { return QueryBuilder(text, false).atoms(); }

Query Query::pattern(std::string_view text) {
  QueryBuilder builder(text, true);
  const bool named =
      !text.empty() && text[0] >= 'A' && text.find_first_of("-:") == std::string_view::npos;
  return named ? builder.family() : builder.edges();
}

Query Query::join(std::vector<std::string> variables, std::vector<std::string> tables,
                  std::vector<Atom> atoms) {
  if (variables.empty()) throw std::invalid_argument("a query needs a variable");
  if (variables.size() > kMaxQueryVariables) throw std::length_error("the limit is 64 variables");
  if (atoms.size() > kMaxQueryAtoms) throw std::length_error("the limit is 256 atoms");
  for (const auto [table, first, second] : atoms) {
    if (table < tables.size() && std::max(first, second) < variables.size()) continue;
    throw std::invalid_argument("an atom names a table or a variable that the query lacks");
  }
  Query query;
  query.labels_.resize(variables.size());
  query.variables_ = std::move(variables);
  query.tables_ = std::move(tables);
  query.atoms_ = std::move(atoms);
  return query;
}

bool Query::labelled() const {
  return std::ranges::any_of(labels_, [](const std::string& label) { return !label.empty(); });
}

}  // namespace hombound
