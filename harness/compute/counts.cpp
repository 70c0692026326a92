#include "harness/compute/counts.hpp"

#include <boost/multiprecision/cpp_int.hpp>

#include <cstdint>

#include "harness/base/progress.hpp"
#include "harness/base/text.hpp"
#include "harness/run/cluster.hpp"
#include "hombound/count.hpp"
#include "hombound/join.hpp"

namespace hombound {
namespace {

// Past this many shapes, progress is shown for all of them and not for each.
constexpr std::size_t kFewShapes = 16;

// One rank's share of the counts. Each function fills in those at `places`.
class ShareCounter {
 public:
  ShareCounter(const Dataset& data, std::span<const Shape> shapes, const CountOptions& options,
               Share share)
      : data_(data), shapes_(shapes), options_(options), share_(share), counts_(shapes.size()) {}

  Counts count() && {
    std::vector<std::size_t> named;
    std::vector<std::size_t> labelled;
    std::vector<std::size_t> others;
    for (std::size_t i = 0; i < shapes_.size(); ++i) {
      // A batch has one deadline, so with a limit each labelled pattern takes its own turn.
      const bool in_batch = shapes_[i].query.labelled() && !options_.time_limit;
      (shapes_[i].kernel ? named : in_batch ? labelled : others).push_back(i);
    }
    if (!others.empty()) count_in_turn(others);
    if (!labelled.empty()) count_side_by_side(labelled);
    if (!named.empty()) count_by_kernels(named);
    return std::move(counts_);
  }

 private:
  template <class Count>
  void in_time(Progress* progress, const Count& count) const {
    Execution execution = {options_.target, share_, std::nullopt, progress};
    if (const auto limit = options_.time_limit) {
      execution.deadline = std::chrono::steady_clock::now() +
                           std::chrono::microseconds(static_cast<std::int64_t>(*limit * 1e6));
    }
    try {
      count(execution);
    } catch (const DeadlineExceeded&) {
      return;  // the counts stay empty
    }
  }

  void count_by_kernels(std::span<const std::size_t> places) {
    std::vector<std::string_view> names;
    for (const std::size_t i : places) names.push_back(shapes_[i].kernel.value());
    ProgressLine line("counting patterns", ProgressLine::Unit::kWork);
    in_time(line.progress(), [&](const Execution& execution) {
      const std::vector<Count> values = count_patterns(data_.graph.value(), names, execution);
      for (std::size_t i = 0; i < values.size(); ++i) counts_[places[i]] = to_decimal(values[i]);
    });
  }

  void count_side_by_side(std::span<const std::size_t> places) {
    std::vector<LabelledPattern> patterns;
    for (const std::size_t i : places) patterns.push_back(with_label_numbers(shapes_[i].query));
    ProgressLine line("counting labelled patterns", ProgressLine::Unit::kWork);
    in_time(line.progress(), [&](const Execution& execution) {
      Counts values = count_labelled(data_.labelled.value(), patterns, execution);
      for (std::size_t i = 0; i < values.size(); ++i) counts_[places[i]] = std::move(values[i]);
    });
  }

  void count_in_turn(std::span<const std::size_t> places) {
    if (places.size() <= kFewShapes) {
      for (const std::size_t i : places) {
        ProgressLine line("counting " + shapes_[i].name, ProgressLine::Unit::kWork);
        count_one(i, line.progress());
      }
      return;
    }
    ProgressLine line("counting queries", ProgressLine::Unit::kWork);
    Progress* progress = line.progress();
    if (progress != nullptr) progress->total = places.size();
    for (const std::size_t i : places) {
      count_one(i, nullptr);
      if (progress != nullptr) ++progress->done;
    }
  }

  void count_one(std::size_t place, Progress* progress) {
    const Query& query = shapes_[place].query;
    in_time(progress, [&](const Execution& execution) {
      if (query.labelled()) {
        const auto [edges, labels] = with_label_numbers(query);
        counts_[place] = count_labelled(data_.labelled.value(), edges, labels, execution);
        return;
      }
      std::vector<JoinAtom> atoms;
      for (const auto [table, first, second] : query.atoms())
        atoms.push_back({data_.relation(query.tables()[table]), first, second});
      counts_[place] = count_join(atoms, execution);
    });
  }

  // A label that the graph lacks gets a number past its own.
  LabelledPattern with_label_numbers(const Query& query) {
    const std::vector<std::string>& names = data_.labelled.value().label_names();
    for (auto label = static_cast<Label>(labels_.size()); label < names.size(); ++label)
      labels_.emplace(names[label], label);
    LabelledPattern pattern;
    for (const Atom& atom : query.atoms()) pattern.edges.push_back({atom.first, atom.second});
    for (const std::string& name : query.labels()) {
      const auto known = labels_.find(name);
      pattern.labels.push_back(name.empty()             ? kAnyLabel
                               : known != labels_.end() ? known->second
                                                        : static_cast<Label>(names.size()));
    }
    return pattern;
  }

  const Dataset& data_;
  std::span<const Shape> shapes_;
  const CountOptions& options_;
  Share share_;
  Counts counts_;
  std::map<std::string_view, Label> labels_;
};

}  // namespace

Counts count_shapes(const Dataset& data, std::span<const Shape> shapes,
                    const CountOptions& options) {
  using boost::multiprecision::cpp_int;
  Cluster* cluster = options.cluster;
  if (cluster == nullptr || cluster->size() == 1)
    return ShareCounter(data, shapes, options, {}).count();
  std::string mine;
  for (const std::string& count :
       ShareCounter(data, shapes, options, {cluster->rank(), cluster->size()}).count()) {
    mine += count + ",";
  }
  Counts totals(shapes.size(), "0");
  for (const std::string& theirs : cluster->all_gather(mine)) {
    const Counts parts = split(theirs, ',');
    for (std::size_t i = 0; i < totals.size(); ++i) {
      if (parts.at(i).empty()) totals[i].clear();
      if (totals[i].empty()) continue;
      cpp_int sum = cpp_int(totals[i]) + cpp_int(parts[i]);
      // The fast kernels' shares add up modulo 2^128.
      if (shapes[i].kernel) sum %= cpp_int(1) << 128;
      totals[i] = sum.str();
    }
  }
  return totals;
}

}  // namespace hombound
