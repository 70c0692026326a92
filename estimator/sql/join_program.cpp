// Each source has a variable for its row, each class of equated columns has one for its value, and
// an atom ties a row to each of its classes. That covers bags, wide tables and cycles alike. A
// source that is a set of pairs needs no variable: its row is its two classes. Several classes that
// sources share get one more variable for their tuple, since a spanning tree can pass through only
// one.
#include "estimator/sql/join_program.hpp"

#include <algorithm>
#include <sstream>

namespace hombound::sql {
namespace {

using Variables = std::uint64_t;  // as bits
using ClassSet = std::uint64_t;

// Past this many ways to pick a neighbour for each factor of a weight, only a few are tried.
constexpr std::size_t kMaxAssignments = 32;

// coefficient * H(of | given)
struct Entropy {
  double coefficient;
  Variables of;
  Variables given = 0;
};

// What a row of the LP stands for, to be put in words if a certificate uses it.
struct Origin {
  enum Kind : std::uint8_t { kRows, kDetermined, kValues, kNorm, kWeight } kind;
  std::size_t source;
  std::span<const std::size_t> key = {};
  std::size_t index = 0;  // a column, or a place in a key's norms or in a view's sums
};

std::string number_text(double value) {
  std::ostringstream text;
  text << value;
  return text.str();
}

// A statistic was placed on the variables of its whole group.
void drop_unused_roles(Certificate::Use& use) {
  unsigned used = 0;
  for (const EntropyTerm& term : use.statistic.terms) used |= term.of | term.given;
  const std::vector<std::size_t> roles = members_of(used);
  const auto renumbered = [&](unsigned set) {
    unsigned bits = 0;
    for (std::size_t i = 0; i < roles.size(); ++i) bits |= (set >> roles[i] & 1) << i;
    return bits;
  };
  for (EntropyTerm& term : use.statistic.terms)
    term = {term.coefficient, renumbered(term.of), renumbered(term.given)};
  for (std::size_t i = 0; i < roles.size(); ++i) use.variables[i] = use.variables[roles[i]];
  use.variables.resize(roles.size());
}

class JoinProgram {
 public:
  JoinProgram(const InnerJoin& join, Sources counted)
      : join_(join), sources_(members_of(counted)), rows_(std::bit_width(join.present())) {
    find_pairs();
    add_variables(find_tuples());
    solver_.emplace(PreparedQuery(hombound::Query::join(names_, {"rows"}, atoms_)));
  }

  Part solve(const PairRowsOf& pair_rows, const EstimateOptions& options) {
    for (const std::size_t source : sources_) {
      add_structure(source);
      add_norms(source);
      add_weights(source);
      flush();
      if (!pairs_.contains(source)) continue;
      const std::vector<std::size_t>& columns = join_.statistics().pairs[pairs_[source]].columns;
      const PairRows& rows = pair_rows(pairs_[source]);
      const std::array ends = {variable_of({source, columns[0]}),
                               variable_of({source, columns[1]})};
      solver_->place(1 + source, ends, rows.inequalities, rows.log_values);
    }
    Part part{{}, solver_->solve().log_value};
    if (options.explain) explain(part);
    if (options.write_lp && std::isfinite(part.log_value)) {
      std::ostringstream text;
      solver_->write_lp(text);
      part.lp = text.str();
    }
    return part;
  }

 private:
  // Nothing if a column is not joined.
  [[nodiscard]] ClassSet classes_of(std::size_t source,
                                    std::span<const std::size_t> columns) const {
    ClassSet classes = 0;
    for (const std::size_t column : columns) {
      const std::size_t c = join_.class_of({source, column});
      if (c == kNone) return 0;
      classes |= ClassSet{1} << c;
    }
    return classes;
  }

  // The variable of one class, or of a tuple of them; nothing if there is none.
  [[nodiscard]] Variables variables_of(ClassSet classes) const {
    const auto found = variable_of_classes_.find(classes);
    return found == variable_of_classes_.end() ? 0 : Variables{1} << found->second;
  }
  [[nodiscard]] unsigned variable_of(ColumnRef column) const {
    return variable_of_classes_.at(ClassSet{1} << join_.class_of(column));
  }

  void find_pairs() {
    const std::vector<Key>& pairs = join_.statistics().pairs;
    for (const std::size_t source : sources_) {
      if (std::popcount(join_.classes_of(source)) != 2) continue;
      for (std::size_t i = 0; i < pairs.size(); ++i) {
        if (pairs[i].table == join_.table_of(source) &&
            classes_of(source, pairs[i].columns) == join_.classes_of(source)) {
          pairs_[source] = i;
        }
      }
    }
  }

  [[nodiscard]] std::vector<std::size_t> sources_with(ClassSet classes) const {
    std::vector<std::size_t> sources = sources_;
    std::erase_if(sources,
                  [&](std::size_t source) { return (classes & ~join_.classes_of(source)) != 0; });
    return sources;
  }

  // The tuples that have statistics, as far as the LP's limits leave room.
  std::map<ClassSet, std::string> find_tuples() {
    std::map<ClassSet, std::string> tuples;
    std::size_t atoms = 0;
    for (const std::size_t source : sources_) atoms += std::popcount(join_.classes_of(source));
    for (const std::size_t source : sources_) {
      for (const auto& entry : join_.view(source).table->norms) {
        const ClassSet classes = classes_of(source, entry.first);
        if (std::popcount(classes) < 2 || tuples.contains(classes)) continue;
        const std::vector<std::size_t> sharing = sources_with(classes);
        const auto is_pair = [&](std::size_t other) { return pairs_.contains(other); };
        if (sharing.size() < 2 || std::ranges::all_of(sharing, is_pair) ||
            sources_.size() + join_.classes().size() + tuples.size() >= kMaxQueryVariables ||
            (atoms += sharing.size()) > kMaxQueryAtoms) {
          continue;
        }
        tuples[classes] = join_.name_of(source, entry.first);
        for (const std::size_t other : sharing) pairs_.erase(other);
      }
    }
    return tuples;
  }

  unsigned add_variable(std::string name) {
    names_.push_back(std::move(name));
    return static_cast<unsigned>(names_.size() - 1);
  }

  void add_variables(const std::map<ClassSet, std::string>& tuples) {
    for (std::size_t c = 0; c < join_.classes().size(); ++c) {
      if (sources_with(ClassSet{1} << c).empty()) continue;
      variable_of_classes_[ClassSet{1} << c] = add_variable(join_.name_of(join_.classes()[c][0]));
    }
    for (const auto& [classes, name] : tuples) variable_of_classes_[classes] = add_variable(name);
    for (const std::size_t source : sources_) {
      std::vector<unsigned> joined;
      for (const auto& [classes, variable] : variable_of_classes_) {
        if ((classes & ~join_.classes_of(source)) != 0) continue;
        joined.push_back(variable);
      }
      if (pairs_.contains(source)) {
        atoms_.push_back({0, joined[0], joined[1]});
        rows_[source] = Variables{1} << joined[0] | Variables{1} << joined[1];
        continue;
      }
      const unsigned row = add_variable(join_.name_of(source));
      rows_[source] = Variables{1} << row;
      for (const unsigned variable : joined) atoms_.push_back({0, row, variable});
    }
  }

  // Rows are placed in groups, each on as many variables as a statistic may have.
  void add(std::span<const Entropy> terms, double log_value, Origin origin) {
    Variables used = 0;
    for (const Entropy& term : terms) used |= term.of | term.given;
    if (std::popcount(used) > static_cast<int>(EntropyTerm::kMaxRoles)) return;
    if (std::popcount(used | placed_on_) > static_cast<int>(EntropyTerm::kMaxRoles)) flush();
    for (Variables fresh = used & ~placed_on_; fresh != 0; fresh &= fresh - 1) {
      role_of_[std::countr_zero(fresh)] = static_cast<unsigned>(place_.size());
      place_.push_back(std::countr_zero(fresh));
    }
    placed_on_ |= used;
    const auto roles = [&](Variables set) {
      unsigned bits = 0;
      for (; set != 0; set &= set - 1) bits |= 1U << role_of_[std::countr_zero(set)];
      return bits;
    };
    Statistic& statistic = waiting_.emplace_back(Statistic{std::to_string(origins_.size())});
    statistic.terms.reserve(terms.size());
    for (const auto [coefficient, of, given] : terms) {
      if (coefficient > 0)
        statistic.terms.push_back({coefficient, roles(of & ~given), roles(given)});
    }
    log_values_.push_back(log_value);
    origins_.push_back(origin);
  }
  void add(std::initializer_list<Entropy> terms, double log_value, Origin origin) {
    add(std::span(terms), log_value, origin);
  }

  void flush() {
    if (waiting_.empty()) return;
    solver_->place(0, place_, Inequalities(std::exchange(waiting_, {})), log_values_);
    log_values_.clear();
    place_.clear();
    placed_on_ = 0;
  }

  void add_structure(std::size_t source) {
    const TableStatistics& table = *join_.view(source).table;
    add({{1, rows_[source]}}, log_upward(table.rows), {Origin::kRows, source});
    for (const auto& [classes, variable] : variable_of_classes_) {
      if ((classes & ~join_.classes_of(source)) != 0 || pairs_.contains(source)) continue;
      add({{1, Variables{1} << variable, rows_[source]}}, 0, {Origin::kDetermined, source});
    }
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
      const BinFilter* filter = join_.filter_on({source, column});
      if (filter == nullptr) continue;
      const Variables of =
          filter->values() == 0 ? rows_[source] : variables_of(classes_of(source, {&column, 1}));
      if (of != 0)
        add({{1, of}}, log_upward(filter->values()), {Origin::kValues, source, {}, column});
    }
  }

  void add_norms(std::size_t source) {
    for (const auto& [columns, norms] : join_.view(source).table->norms) {
      const Variables key = variables_of(classes_of(source, columns));
      if (key == 0) continue;
      const std::size_t last = kNormPowers.size();
      add({{1, rows_[source], key}}, norms[last], {Origin::kNorm, source, columns, last});
      // Where no value repeats, the others say no more than the first.
      for (std::size_t i = 0; i < (norms[last] == 0 ? 1 : last); ++i) {
        add({{1, key}, {kNormPowers[i], rows_[source], key}}, norms[i],
            {Origin::kNorm, source, columns, i});
      }
    }
  }

  // H(neighbour's row | joined columns), for each neighbour that has the variables.
  [[nodiscard]] std::vector<Entropy> spreads(const SourceView& view, std::size_t fan_out) const {
    std::vector<Entropy> terms;
    for (const std::size_t neighbour : view.neighbours[fan_out]) {
      const Variables key =
          variables_of(classes_of(neighbour, view.table->fan_outs[fan_out].to.columns));
      if (key != 0 && rows_[neighbour] != 0) terms.push_back({1, rows_[neighbour], key});
    }
    return terms;
  }

  void add_weights(std::size_t source) {
    const SourceView& view = join_.view(source);
    std::vector<std::vector<Entropy>> choices;
    for (std::size_t f = 0; f < view.neighbours.size(); ++f) choices.push_back(spreads(view, f));
    std::vector<Entropy> terms;
    for (std::size_t i = 0; i < view.sums.size(); ++i) {
      const Weight& weight = view.table->weights[view.sums[i].weight];
      const auto ways = [&](Factor factor) {
        return factor.exponent == 0 ? 0 : choices[factor.fan_out].size();
      };
      std::size_t product = 1;
      std::size_t most = 1;
      for (const Factor factor : weight) {
        product *= std::max<std::size_t>(ways(factor), 1);
        most = std::max(most, ways(factor));
      }
      const bool all = product <= kMaxAssignments;
      const double log_value = log_upward(view.sums[i].value);
      for (std::size_t assignment = 0; assignment < (all ? product : most); ++assignment) {
        terms = {{1, rows_[source]}};
        std::size_t digits = assignment;
        for (const Factor factor : weight) {
          if (ways(factor) == 0) continue;
          terms.push_back(choices[factor.fan_out][digits % ways(factor)]);
          terms.back().coefficient = factor.exponent;
          if (all) digits /= ways(factor);
        }
        add(terms, log_value, {Origin::kWeight, source, {}, i});
      }
    }
  }

  [[nodiscard]] std::string weight_text(const SourceView& view, const Weight& weight) const {
    std::string text = weight.empty() ? "rows" : "sum of";
    for (const auto [fan_out, exponent] : weight) {
      const Step& step = view.table->fan_outs[fan_out];
      const TableSchema& to = join_.statistics().schema[step.to.table];
      text += " f(" + join_.name_of(view.source_of_node[step.node], step.from.columns);
      const char* separator = "=";
      for (const std::size_t column : step.to.columns) {
        text += std::exchange(separator, "&") + to.name + "." + to.column_names[column];
      }
      text += exponent == 1 ? ")" : ")^" + std::to_string(exponent);
    }
    return text;
  }

  [[nodiscard]] std::string statistic_text(const Origin& origin) const {
    const SourceView& view = join_.view(origin.source);
    if (origin.kind == Origin::kRows) return "rows";
    if (origin.kind == Origin::kDetermined) return "values in a row";
    if (origin.kind == Origin::kValues)
      return "values of " + join_.name_of({origin.source, origin.index});
    if (origin.kind == Origin::kWeight)
      return weight_text(view, view.table->weights[view.sums[origin.index].weight]);
    const std::string degree = "degree(" + join_.name_of(origin.source, origin.key) + ")";
    if (origin.index == kNormPowers.size()) return "largest " + degree;
    return "sum of " + degree + "^" + number_text(kNormPowers[origin.index]);
  }

  void explain(Part& part) const {
    part.variables = names_;
    part.certificate = solver_->certificate();
    for (Certificate::Use& use : part.certificate.uses) {
      if (use.table > 0) {
        const std::size_t source = use.table - 1;
        const Key& pair = join_.statistics().pairs[pairs_.at(source)];
        part.views.push_back(join_.describe(source) + ", as pairs " +
                             join_.name_of(source, pair.columns));
      } else {
        const Origin& origin = origins_[std::stoul(use.statistic.name)];
        const bool read = origin.kind == Origin::kWeight;
        part.views.push_back(join_.describe(
            origin.source, read ? join_.view(origin.source).sums[origin.index].reading : nullptr));
        use.statistic.name = statistic_text(origin);
      }
      use.table = part.views.size() - 1;
      drop_unused_roles(use);
    }
  }

  const InnerJoin& join_;
  std::vector<std::size_t> sources_;
  std::map<std::size_t, std::size_t> pairs_;  // by source: its place in Statistics::pairs
  std::vector<Variables> rows_;               // by source; nothing if it is not counted
  std::map<ClassSet, unsigned> variable_of_classes_;
  std::vector<std::string> names_;
  std::vector<Atom> atoms_;
  std::optional<BoundSolver> solver_;
  std::vector<Origin> origins_;

  // The group that is yet to be placed. A statistic's name is its place in origins_.
  std::vector<Statistic> waiting_;
  std::vector<double> log_values_;
  std::vector<unsigned> place_;
  Variables placed_on_ = 0;
  std::array<unsigned, kMaxQueryVariables> role_of_{};
};

}  // namespace

Part bound_rows(const InnerJoin& join, Sources counted, const PairRowsOf& pair_rows,
                const EstimateOptions& options) {
  return JoinProgram(join, counted).solve(pair_rows, options);
}

}  // namespace hombound::sql
