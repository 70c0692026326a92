// Fits a synopsis into a size. Merging cells and leaving statistics out only loosen bounds.
#include <algorithm>
#include <queue>

#include "estimator/sql/statistics.hpp"

namespace hombound::sql {
namespace {

// Each cell takes in its right neighbour. NULL's bin stays apart as long as there are others.
Histogram halved(const Histogram& fine) {
  const std::size_t apart = fine.columns.size() == 1 && fine.cells > 2 ? 1 : 0;
  const std::size_t cells = (fine.cells + apart + 1) / 2;
  const auto merged = [&]<class T>(const std::vector<T>& values, auto merge) {
    std::vector<T> result;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const std::size_t cell = i % fine.cells;
      if (cell == 0 || (cell + apart) % 2 == 0) {
        result.push_back(values[i]);
      } else {
        result.back() = merge(result.back(), values[i]);
      }
    }
    return result;
  };
  const auto hull = [](BinRange a, BinRange b) {
    return BinRange{std::min(a.low, b.low), std::max(a.high, b.high)};
  };
  return {
      fine.columns,
      fine.weights,
      cells,
      merged(fine.ranges, hull),
      merged(fine.sums, [](float a, float b) { return rounded_up(static_cast<double>(a) + b); }),
      merged(fine.peaks, [](float a, float b) { return std::max(a, b); })};
}

// Halves the largest histogram until `excess` bytes are saved, or each has one cell and is gone.
void coarsen(Statistics& statistics, std::size_t excess) {
  std::vector<Histogram*> histograms;
  std::priority_queue<std::pair<std::size_t, std::size_t>> by_size;
  for (TableStatistics& table : statistics.tables) {
    for (Histogram& histogram : table.histograms) {
      if (histogram.cells == 1) continue;
      by_size.emplace(written_size(histogram), histograms.size());
      histograms.push_back(&histogram);
    }
  }
  for (std::size_t saved = 0; saved < excess && !by_size.empty();) {
    const auto [size, place] = by_size.top();
    by_size.pop();
    Histogram& histogram = *histograms[place];
    histogram = halved(histogram);
    const std::size_t smaller = histogram.cells == 1 ? 0 : written_size(histogram);
    saved += size - std::min(size, smaller);
    if (histogram.cells > 1) by_size.emplace(smaller, place);
  }
  for (TableStatistics& table : statistics.tables) {
    std::erase_if(table.histograms, [](const Histogram& histogram) {
      return histogram.cells == 1 && !histogram.columns.empty();
    });
  }
}

// Merges each column's bins in pairs. A histogram's ranges follow, so its cells may come to
// overlap.
void halve_bins(Statistics& statistics) {
  for (TableStatistics& table : statistics.tables) {
    for (ColumnStatistics& column : table.columns) {
      std::vector<Bin> bins;
      for (std::size_t i = 0; i < column.bins.size(); ++i) {
        if (i % 2 == 0) {
          bins.push_back(column.bins[i]);
        } else {
          bins.back().high = column.bins[i].high;
          bins.back().distinct += column.bins[i].distinct;
        }
      }
      column.bins = std::move(bins);
    }
    for (Histogram& histogram : table.histograms) {
      for (auto& [low, high] : histogram.ranges) low = (low + 1) / 2, high = (high + 1) / 2;
    }
  }
}

std::size_t histogram_bytes(const Statistics& statistics) {
  std::size_t bytes = 0;
  for (const TableStatistics& table : statistics.tables) {
    for (const Histogram& histogram : table.histograms) bytes += written_size(histogram);
  }
  return bytes;
}

void drop_pairs(Statistics& statistics) {
  statistics.pairs.clear();
  statistics.of_pairs.reset();
}

void drop_bins(Statistics& statistics) {
  for (TableStatistics& table : statistics.tables) {
    std::erase_if(table.histograms, [](const Histogram& other) { return !other.columns.empty(); });
    for (ColumnStatistics& column : table.columns) column.bins.clear();
  }
}

void drop_fan_outs(Statistics& statistics) {
  for (TableStatistics& table : statistics.tables) {
    table = {table.rows, std::move(table.columns), std::move(table.norms)};
  }
}

void drop_norms(Statistics& statistics) {
  for (TableStatistics& table : statistics.tables) table.norms.clear();
}

}  // namespace

std::string write_within(Statistics statistics, std::size_t max_size) {
  std::string bytes = write_statistics(statistics);
  // The ends of bins give way while they leave the sums less than half of the room.
  for (std::size_t bins = kMaxBins; bins > 2 && bytes.size() > max_size &&
                                    bytes.size() - histogram_bytes(statistics) > max_size / 2;
       bins /= 2) {
    halve_bins(statistics);
    bytes = write_statistics(statistics);
  }
  if (bytes.size() <= max_size) return bytes;
  coarsen(statistics, bytes.size() - max_size);
  bytes = write_statistics(statistics);
  for (const auto drop : {drop_pairs, drop_bins, drop_fan_outs, drop_norms}) {
    if (bytes.size() <= max_size) break;
    drop(statistics);
    bytes = write_statistics(statistics);
  }
  if (bytes.size() <= max_size) return bytes;
  throw std::length_error("the names and sizes of the tables alone take " +
                          std::to_string(bytes.size()) + " bytes");
}

}  // namespace hombound::sql
