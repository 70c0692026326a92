// SQL text as PostgreSQL's parser sees it.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace hombound::sql {

inline constexpr std::size_t kMaxQueryBytes = std::size_t{1} << 20;
inline constexpr std::size_t kMaxNesting = 200;  // of expressions, joins and sub-queries

// Why a query gets no answer.
struct Refusal {
  std::size_t offset;  // in bytes of its text
  std::string cause;
  bool valid_sql = false;  // there is no mistake in it, but a construct that is not handled
};

// A part of the parse tree: a field, an item of a list or a node. A node's name is its kind, such
// as "ColumnRef", and a field or an item that can hold several kinds has one as its only child.
struct Node {
  // Absent, and with no children, if there is no such child.
  const Node& operator[](std::string_view child) const {
    static const Node absent;
    for (const Node& node : children) {
      if (node.name == child) return node;
    }
    return absent;
  }
  [[nodiscard]] const Node& only() const { return children.empty() ? (*this)["-"] : children[0]; }
  explicit operator bool() const { return present; }

  bool present = false;
  std::string name = {};
  std::string text = {};  // of a string, a number or a truth value
  std::vector<Node> children = {};
};

// In the sql_parser module. Sets `statements` to their list, or returns false and sets `refusal`.
extern "C" bool hombound_parse_sql(const std::string& text, Node& statements, Refusal& refusal);

// The one SelectStmt of the text. Throws Refusal.
Node parse_select(const std::string& text);

// Where a node's text starts; 0 if the parser does not say.
std::size_t offset_of(const Node& node);
// The text of a condition, on one line.
std::string condition_text(std::string_view text, const Node& condition);
// The value of an integer constant.
long long integer_of(std::string_view text, const Node& constant);
[[noreturn]] void refuse_construct(const Node& node, const std::string& what);
// For a word such as USER, which PostgreSQL takes for a function where a name was meant.
[[noreturn]] void refuse_reserved_word(std::string_view text, const Node& word);
// The place and the cause, and then the line with a mark under the place.
std::string refusal_text(const Refusal& refusal, std::string_view text, const std::string& file,
                         std::size_t first_line);

}  // namespace hombound::sql
