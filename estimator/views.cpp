#include "estimator/views.hpp"

#include <algorithm>

namespace hombound {
namespace {

std::vector<std::string> names_in(const Data& data) {
  if (data.labelled) return data.labelled->label_names();
  std::vector<std::string> names;
  for (const auto& [name, table] : data.tables) names.push_back(name);
  return names;
}

}  // namespace

Schema::Schema(DataKind kind, std::vector<std::string> names)
    : kind_(kind), names_(std::move(names)) {
  for (std::uint32_t i = 0; i < names_.size(); ++i) {
    // A pattern that names it would be bounded for one of the two only.
    if (!numbers_.emplace(names_[i], i).second) {
      throw std::invalid_argument("two labels have the name '" + names_[i] + "'");
    }
  }
}

Schema::Schema(const Data& data) : Schema(data.kind, names_in(data)) {}

std::size_t Schema::table(const std::string& name) const {
  const auto found = numbers_.find(name);
  if (kind_ == DataKind::kTables && found != numbers_.end()) return found->second;
  throw std::invalid_argument("there is no table '" + name + "'");
}

ResolvedQuery Schema::resolve(const PreparedQuery& prepared) const {
  const Query& query = prepared.query();
  ResolvedQuery resolved = {*this, prepared, query.labelled()};
  if (query.undirected() == (kind_ == DataKind::kTables)) {
    throw std::invalid_argument(query.undirected() ? "a pattern needs a graph, not tables"
                                                   : "a join needs tables, not a graph");
  }
  if (kind_ == DataKind::kTables) {
    for (const Atom& atom : query.atoms()) {
      const Side first = first_side_of_table(table(query.tables()[atom.table]));
      resolved.arcs.push_back({atom.first, atom.second, first, first + 1});
    }
    return resolved;
  }
  if (resolved.labelled && kind_ == DataKind::kGraph) {
    throw std::invalid_argument("the pattern has labels, and the graph has none");
  }
  resolved.sides.resize(query.variables().size(), kAnyVertex);
  for (unsigned x = 0; resolved.labelled && x < resolved.sides.size(); ++x) {
    if (query.labels()[x].empty()) continue;
    const auto found = numbers_.find(query.labels()[x]);
    if (found == numbers_.end()) {
      resolved.unmatched.push_back(x);
    } else {
      resolved.sides[x] = side_of_label(found->second);
    }
  }
  for (const Atom& atom : query.atoms()) {
    resolved.arcs.push_back(
        {atom.first, atom.second, resolved.sides[atom.first], resolved.sides[atom.second]});
  }
  return resolved;
}

std::string Schema::name_of(std::span<const Side> sides) const {
  if (kind_ == DataKind::kTables) return names_.at((sides[0] - 1) / 2);
  std::string name = "E";
  if (std::ranges::count(sides, kAnyVertex) == std::ssize(sides)) return name;
  for (const Side side : sides) {
    name += name.size() == 1 ? '[' : ',';
    name += side == kAnyVertex ? "*" : names_.at(label_of_side(side));
  }
  return name + ']';
}

Source::Source(const Data& data, const Execution& execution)
    : data_(data), schema_(data), execution_{execution.vector_target} {}

std::vector<View> Source::edge_views() const {
  std::vector<View> views;
  for (std::size_t table = 0; table < data_.tables.size(); ++table) {
    views.push_back({first_side_of_table(table), first_side_of_table(table) + 1});
  }
  if (data_.graph) views.push_back({kAnyVertex, kAnyVertex});
  if (!data_.labelled) return views;
  for (const auto& [from, to] : data_.labelled->label_pairs()) {
    views.push_back({kAnyVertex, side_of_label(from)});
    if (from <= to) views.push_back({side_of_label(from), side_of_label(to)});
  }
  std::ranges::sort(views);
  views.erase(std::unique(views.begin(), views.end()), views.end());
  return views;
}

Relation Source::relation(Side from, Side to) const {
  if (from > to) return relation(to, from).transposed();
  if (!data_.graph) return data_.tables.at(schema_.name_of({&from, 1}));
  if (to == kAnyVertex) return data_.graph->relation();
  std::unique_lock lock(mutex_);
  if (const auto found = relations_.find({from, to}); found != relations_.end()) {
    return found->second;
  }
  lock.unlock();
  Relation view = data_.labelled->view(label_of_side(from), label_of_side(to));
  lock.lock();
  return relations_.try_emplace({from, to}, std::move(view)).first->second;
}

}  // namespace hombound
