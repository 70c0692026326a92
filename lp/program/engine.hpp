// Maximises one column, with every column in [0, kColumnLimit], under a growing list of rows.
// Nothing that an engine says is trusted: a bound follows from its weights, checked in rows.cpp.
#pragma once

#include <memory>
#include <span>

#include "lp/program/model.hpp"

namespace hombound {

// Above the logarithm of any join. With every column boxed, the dual simplex can start anywhere.
inline constexpr double kColumnLimit = 1e4;
// How far a row, scaled to coefficients of about 1, may be violated.
inline constexpr double kRowTolerance = 1e-9;

// Each row says that its entries add up to at most its limit.
struct RowList {
  [[nodiscard]] std::size_t size() const { return limits.size(); }
  [[nodiscard]] std::span<const Entry> operator[](std::size_t row) const {
    return {entries.data() + starts[row], entries.data() + starts[row + 1]};
  }
  void append(std::span<const Entry> form, double limit, double divisor = 1) {
    for (const auto [column, value] : form) entries.push_back({column, value / divisor});
    starts.push_back(entries.size());
    limits.push_back(limit / divisor);
  }

  std::vector<Entry> entries;
  std::vector<std::size_t> starts = {0};
  std::vector<double> limits;
};

class Engine {
 public:
  Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  // `rows` starts with those of the last call. False if it failed.
  virtual bool optimise(const RowList& rows, std::vector<double>& point) = 0;
  // The dual solution, by row.
  virtual std::vector<double> weights(const RowList& rows) = 0;
};

std::unique_ptr<Engine> make_clp_engine(std::size_t columns, int objective);
std::unique_ptr<Engine> make_dense_engine(std::size_t columns, int objective);

}  // namespace hombound
