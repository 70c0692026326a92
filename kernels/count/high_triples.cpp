// The part of K23, P2uP3c and wheel4 that comes from a pair and three common neighbours that are
// all above it. near_pairs.hpp has the rest.
//
// Walking to such pairs is quadratic in the hubs' degrees, so the sum goes by the triple instead:
// one that has k common neighbours below it lies above k(k-1)/2 pairs. The triples whose lowest
// vertex is z come from a table with a row for each lower neighbour of z, which lists that
// neighbour's neighbours above z. Then k is the number of rows that two columns share. A row has at
// most sqrt(2m) entries, so the work is linear in a hub's leaves. A swept top gets no row, since
// swept_tops.hpp has all of its pairs.
#include <algorithm>
#include <cstdint>

#include "kernels/base/dispatch.hpp"
#include "kernels/count/passes.hpp"
#include "kernels/count/swept_tops.hpp"
#include "kernels/graph/short_lists.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/count/high_triples.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Ordered pairs below a triple, by the number of edges in the triple.
template <class T>
using ByEdges = std::array<T, 4>;

class TripleCounter {
 public:
  TripleCounter(const Triangles& triangles, const Thresholds& thresholds, Vertex first_swept)
      : triangles_(triangles),
        graph_(triangles.graph),
        steps_per_column_word_(thresholds.steps_per_column_word),
        first_swept_(first_swept),
        column_of_(graph_.csr.vertex_count()) {}

  void visit(Vertex lowest, Sums& sums) {
    if (graph_.lower_count(lowest) < 2) return;
    rows_end_ = graph_.split[lowest];
    while (rows_end_ > graph_.csr.offsets[lowest] &&
           graph_.csr.targets[rows_end_ - 1] >= first_swept_)
      --rows_end_;
    const std::size_t seen = find_columns(lowest);
    if (columns_.size() >= 2) {
      pairs_ = {};
      const std::size_t steps = fill_rows(lowest);
      const auto columns = static_cast<double>(columns_.size());
      const auto words = static_cast<double>(column_words_for(rows_.size()));
      if (columns * columns / 2 * words * steps_per_column_word_ < static_cast<double>(steps)) {
        sum_by_columns();
      } else if (rows_.size() >= 2) {
        sum_by_rows();
      }
      sums[kCommonTriples] += 3 * (pairs_[0] + pairs_[1] + pairs_[2] + pairs_[3]);
      sums[kCommonTriplesWithEdge] += pairs_[1] + 2 * pairs_[2] + 3 * pairs_[3];
      sums[kWheels] += pairs_[2] + 3 * pairs_[3];
    }
    for (std::size_t i = 0; i < seen; ++i) column_of_[scalar(seen_[i])] = 0;
  }

 private:
  struct Column {
    Vertex vertex;
    std::uint32_t adjacent = 0;  // to the lowest vertex
  };
  struct Entry {
    std::uint32_t column;
    std::uint32_t place;  // in the link of the row's vertex
  };
  struct Row {
    Link link;
    std::uint32_t begin;  // in entries_
    std::uint32_t end;
  };
  struct Occurrence {
    std::uint32_t row;
    std::uint32_t entry;
  };

  // In column_of_: 0 for a vertex in no row, 1 for one in a single row, and else kFirstColumn plus
  // its column.
  static constexpr std::uint32_t kFirstColumn = 2;

  // Only a vertex in two rows gets a column. Returns how many vertices are listed in seen_.
  std::size_t find_columns(Vertex lowest) {
    const Arc first = graph_.csr.offsets[lowest];
    total_ = 0;
    for (Arc arc = first; arc < rows_end_; ++arc) total_ += scalar(graph_.after(arc).size());
    Vertex* const seen =
        seen_.at_least(std::min<std::size_t>(total_, graph_.csr.vertex_count() - lowest) + 1);
    std::uint32_t* const column_of = column_of_.data();
    std::size_t count = 0;
    for (Arc arc = first; arc < rows_end_; ++arc) {
      const std::span<const Vertex> row = graph_.after(arc);
      if (row.size() < 2) continue;
      for (const Vertex v : row) {
        seen[count] = v;
        count += static_cast<std::size_t>(column_of[v]++ == 0);
      }
    }
    columns_.clear();
    for (std::size_t i = 0; i < count; ++i) {
      if (column_of[seen[i]] < 2) continue;
      column_of[seen[i]] = kFirstColumn + static_cast<std::uint32_t>(columns_.size());
      columns_.push_back({seen[i]});
    }
    return count;
  }

  // Keeps the rows with two entries or more. Returns their pairs of entries.
  std::size_t fill_rows(Vertex lowest) {
    const std::uint32_t* column_of = column_of_.data();
    for (const Vertex v : graph_.higher(lowest)) {
      if (column_of[v] >= kFirstColumn) columns_[column_of[v] - kFirstColumn].adjacent = 1;
    }
    rows_.clear();
    Entry* const entries = entries_.at_least(total_ + 1);
    std::size_t steps = 0;
    std::uint32_t begin = 0;
    for (Arc arc = graph_.csr.offsets[lowest]; arc < rows_end_; ++arc) {
      const Vertex lower = graph_.csr.targets[arc];
      std::uint32_t place = graph_.mirror[arc] - graph_.split[lower];
      std::uint32_t end = begin;
      for (const Vertex v : graph_.after(arc)) {
        entries[end] = {column_of[v] - kFirstColumn, ++place};
        end += static_cast<std::uint32_t>(column_of[v] >= kFirstColumn);
      }
      if (end - begin < 2) continue;
      rows_.push_back({triangles_.link(lower), begin, end});
      steps += std::size_t{end - begin} * (end - begin - 1) / 2;
      begin = end;
    }
    return steps;
  }

  // For each column, tallies what follows it in its rows, and then reads and clears the tallies.
  void sum_by_rows() {
    const Entry* entries = entries_.data();
    starts_.assign(columns_.size() + 2, 0);
    for (const Row& row : rows_) {
      for (std::uint32_t e = row.begin; e + 1 < row.end; ++e) ++starts_[entries[e].column + 2];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    Occurrence* const occurrences = occurrences_.at_least(starts_.back());
    for (std::uint32_t r = 0; r < rows_.size(); ++r) {
      for (std::uint32_t e = rows_[r].begin; e + 1 < rows_[r].end; ++e) {
        occurrences[starts_[entries[e].column + 1]++] = {r, e};
      }
    }
    std::uint32_t* const tallies = tallies_.at_least(columns_.size());
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      const std::span own(occurrences + starts_[column], occurrences + starts_[column + 1]);
      if (own.size() < 2) continue;
      for (const auto [r, entry] : own) {
        for (std::size_t e = entry + 1, end = rows_[r].end; e < end; ++e) {
          ++tallies[entries[e].column];
        }
      }
      std::uint64_t pairs = 0;
      std::uint64_t with_either = 0;  // of the third vertex's two edges, counting each
      std::uint64_t with_both = 0;
      for (const auto [r, entry] : own) {
        const Word* adjacent = rows_[r].link.row(entries[entry].place);
        for (std::size_t e = entry + 1, end = rows_[r].end; e < end; ++e) {
          const auto [third, place] = entries[e];
          const std::uint64_t shared = std::exchange(tallies[third], 0);
          const std::uint64_t here = shared * (shared - 1);
          const std::uint64_t edges =
              columns_[third].adjacent + (adjacent[place / 64] >> place % 64 & 1);
          pairs += here;
          with_either += here * edges;
          with_both += here * (edges / 2);
        }
      }
      Count* by_edges = &pairs_[columns_[column].adjacent];
      by_edges[0] += pairs + with_both - with_either;
      by_edges[1] += with_either - 2 * with_both;
      by_edges[2] += with_both;
    }
  }

  // For a table that is mostly full: each column is a row of bits.
  void sum_by_columns() {
    const std::size_t words = column_words_for(rows_.size());
    Word* const bits = column_bits_.at_least(columns_.size() * words);
    std::fill_n(bits, columns_.size() * words, 0);
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      for (std::size_t e = rows_[r].begin, end = rows_[r].end; e < end; ++e) {
        bits[entries_[e].column * words + r / 64] |= bit_at(r);
      }
    }
    const hn::ScalableTag<Word> d;
    std::vector<std::uint8_t> adjacent(columns_.size());
    for (std::size_t second = 0; second < columns_.size(); ++second) {
      std::ranges::fill(adjacent, 0);
      for (const Vertex v : graph_.higher(columns_[second].vertex)) {
        if (column_of_[v] >= kFirstColumn) adjacent[column_of_[v] - kFirstColumn] = 1;
      }
      for (std::size_t third = 0; third < columns_.size(); ++third) {
        if (columns_[third].vertex <= columns_[second].vertex) continue;
        auto counts = hn::Zero(d);
        for (std::size_t w = 0; w < words; w += hn::Lanes(d)) {
          counts += hn::PopulationCount(hn::Load(d, bits + second * words + w) &
                                        hn::Load(d, bits + third * words + w));
        }
        const std::uint64_t shared = hn::GetLane(hn::SumOfLanes(d, counts));
        const std::uint64_t pairs = shared * (shared - 1);
        pairs_[columns_[second].adjacent + columns_[third].adjacent + adjacent[third]] += pairs;
      }
    }
  }

  const Triangles& triangles_;
  const Oriented& graph_;
  double steps_per_column_word_;
  Vertex first_swept_;
  Arc rows_end_ = 0;                 // among the lowest vertex's arcs
  Buffer<std::uint32_t> column_of_;  // all zero between vertices, as are the tallies
  Buffer<std::uint32_t> tallies_;
  Buffer<Vertex> seen_;
  std::size_t total_ = 0;  // entries before any is dropped
  std::vector<Column> columns_;
  std::vector<Row> rows_;
  Buffer<Entry> entries_;
  std::vector<std::uint32_t> starts_;
  Buffer<Occurrence> occurrences_;
  Buffer<Word> column_bits_;
  ByEdges<Count> pairs_{};
};

}  // namespace

Sums high_triple_pass(const Triangles& triangles, const Execution& execution,
                      const Thresholds& thresholds) {
  PerWorker<TripleCounter> counters;
  const Oriented& graph = triangles.graph;
  const Vertex first_swept = plan_sweeps(graph, true, thresholds).first;
  return sum_blocks(graph.csr, execution, [&](Vertex begin, Vertex end, std::size_t worker) {
    TripleCounter& counter = counters.get(worker, triangles, thresholds, first_swept);
    fetch_ahead(graph.csr, begin, end, Toward::kLower,
                [&](Arc arc) { touch(graph.after(arc).data()); });
    Sums sums;
    for (const Vertex v : graph.visits(begin, end)) counter.visit(v, sums);
    return sums;
  });
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {

Sums sum_high_triples(const Triangles& triangles, const Execution& execution,
                      const Thresholds& thresholds) {
  return HOMBOUND_DISPATCH(execution.vector_target, high_triple_pass)(triangles, execution,
                                                                      thresholds);
}

}  // namespace hombound
#endif
