// A join of binary tables, or an undirected graph pattern.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace hombound {

inline constexpr std::size_t kMaxQueryVariables = 64;
inline constexpr std::size_t kMaxQueryAtoms = 256;

// Indexes into Query::tables() and Query::variables().
struct Atom {
  std::size_t table;
  unsigned first;
  unsigned second;

  bool operator==(const Atom&) const = default;
};

class SyntaxError : public std::invalid_argument {
 public:
  SyntaxError(const std::string& cause, std::size_t column)
      : std::invalid_argument("column " + std::to_string(column) + ": " + cause), column_(column) {}
  // Counted from 1.
  [[nodiscard]] std::size_t column() const { return column_; }

 private:
  std::size_t column_;
};

// Tables and variables are numbered in the order of their first use. Repeated atoms are dropped.
class Query {
 public:
  // Such as "R(a,b), S(b,c), T(c,a)". Throws SyntaxError.
  static Query parse(std::string_view text);
  // An edge list such as "0-1,1-2", or a family: path6, cycle6, K6, clique6, star6, wheel6, fan6
  // or K3_4. Its one table, "E", must be symmetric. A label may follow a vertex, as in
  // 0:author-1:"short paper". Throws SyntaxError.
  static Query pattern(std::string_view text);
  // From its parts, which keep their numbers. A variable may be in no atom. Throws
  // std::length_error past the limits, and std::invalid_argument for an index out of range.
  static Query join(std::vector<std::string> variables, std::vector<std::string> tables,
                    std::vector<Atom> atoms);

  [[nodiscard]] const std::vector<std::string>& variables() const { return variables_; }
  [[nodiscard]] const std::vector<std::string>& tables() const { return tables_; }
  [[nodiscard]] const std::vector<Atom>& atoms() const { return atoms_; }
  [[nodiscard]] bool undirected() const { return undirected_; }
  // By variable. An empty label matches any vertex.
  [[nodiscard]] const std::vector<std::string>& labels() const { return labels_; }
  [[nodiscard]] bool labelled() const;

 private:
  friend class QueryBuilder;
  Query() = default;

  std::vector<std::string> variables_;
  std::vector<std::string> tables_;
  std::vector<Atom> atoms_;
  std::vector<std::string> labels_;
  bool undirected_ = false;
};

// Whether the two differ only in the names of their variables.
bool isomorphic(const Query& a, const Query& b);

}  // namespace hombound
