// A view is the part of the data that an atom, or a few atoms together, range over.
#pragma once

#include <array>
#include <mutex>
#include <unordered_map>

#include "hombound/synopsis.hpp"

namespace hombound {

// What one end of an atom ranges over: any vertex, the vertices of a label, or a table's column.
using Side = std::uint32_t;
inline constexpr Side kAnyVertex = 0;
constexpr Side side_of_label(Label label) { return label == kAnyLabel ? kAnyVertex : label + 1; }
constexpr Label label_of_side(Side side) { return side == kAnyVertex ? kAnyLabel : side - 1; }
constexpr Side first_side_of_table(std::size_t table) { return static_cast<Side>(2 * table + 1); }

// A few numbers, usually sides, whose meaning is a family's own. The rest are 0.
using View = std::array<std::uint32_t, 4>;

// An atom in one of its directions.
struct Arc {
  unsigned from;
  unsigned to;
  Side from_side;
  Side to_side;

  [[nodiscard]] Arc reversed() const { return {to, from, to_side, from_side}; }
};

class Schema;

// A query with its names looked up.
struct ResolvedQuery {
  const Schema& schema;
  const PreparedQuery& prepared;
  bool labelled = false;
  std::vector<Arc> arcs = {};            // by atom
  std::vector<Side> sides = {};          // by variable of a pattern
  std::vector<unsigned> unmatched = {};  // the variables whose labels the graph lacks
};

// What a synopsis knows of the data, beside statistics.
class Schema {
 public:
  Schema(DataKind kind, std::vector<std::string> names);
  explicit Schema(const Data& data);

  [[nodiscard]] DataKind kind() const { return kind_; }
  // The labels, or the tables.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  // Throws std::invalid_argument.
  [[nodiscard]] std::size_t table(const std::string& name) const;
  // Throws std::invalid_argument if the query is not for such data.
  [[nodiscard]] ResolvedQuery resolve(const PreparedQuery& prepared) const;
  // Such as "E[author,*]", or a table's name.
  [[nodiscard]] std::string name_of(std::span<const Side> sides) const;

 private:
  DataKind kind_;
  std::vector<std::string> names_;
  std::unordered_map<std::string, std::uint32_t> numbers_;
};

// The data, with each view of its edges made once for all the families.
class Source {
 public:
  Source(const Data& data, const Execution& execution);

  [[nodiscard]] const Data& data() const { return data_; }
  [[nodiscard]] const Schema& schema() const { return schema_; }
  [[nodiscard]] const Execution& execution() const { return execution_; }
  // Every {from, to} with from <= to that may have an edge, in order.
  [[nodiscard]] std::vector<View> edge_views() const;
  // Safe on threads.
  [[nodiscard]] Relation relation(Side from, Side to) const;

 private:
  const Data& data_;
  Schema schema_;
  Execution execution_;
  mutable std::mutex mutex_;
  mutable std::map<std::pair<Side, Side>, Relation> relations_;
};

}  // namespace hombound
