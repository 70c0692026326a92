// CLP solves the LPs with many columns, and any that the dense engine gets wrong.
#include <ClpSimplex.hpp>

#include "lp/program/engine.hpp"

namespace hombound {
namespace {

class ClpEngine final : public Engine {
 public:
  ClpEngine(std::size_t columns, int objective) {
    std::vector<double> costs(columns);
    costs[objective] = -1;
    const std::vector<double> limits(columns, kColumnLimit);
    const std::vector<CoinBigIndex> starts(columns + 1);
    clp_.setLogLevel(0);
    clp_.scaling(0);
    clp_.setPrimalTolerance(kRowTolerance);
    clp_.setDualTolerance(kRowTolerance);
    clp_.loadProblem(static_cast<int>(columns), 0, starts.data(), nullptr, nullptr, nullptr,
                     limits.data(), costs.data(), nullptr, nullptr);
  }

  bool optimise(const RowList& rows, std::vector<double>& point) override {
    const auto first = static_cast<std::size_t>(clp_.numberRows());
    std::vector<CoinBigIndex> starts = {0};
    std::vector<int> columns;
    std::vector<double> values;
    for (std::size_t row = first; row < rows.size(); ++row) {
      for (const auto [column, value] : rows[row]) {
        columns.push_back(column);
        values.push_back(value);
      }
      starts.push_back(static_cast<CoinBigIndex>(columns.size()));
    }
    clp_.addRows(static_cast<int>(rows.size() - first), nullptr, rows.limits.data() + first,
                 starts.data(), columns.data(), values.data());
    // initialSolve() is not safe on threads; dual() and primal() are.
    clp_.dual();
    if (!clp_.isProvenOptimal()) clp_.primal();
    point.assign(clp_.primalColumnSolution(), clp_.primalColumnSolution() + clp_.numberColumns());
    return clp_.isProvenOptimal();
  }

  std::vector<double> weights(const RowList& rows) override {
    std::vector<double> weights(rows.size());
    for (std::size_t row = 0; row < rows.size(); ++row) weights[row] = -clp_.dualRowSolution()[row];
    return weights;
  }

 private:
  ClpSimplex clp_;
};

}  // namespace

std::unique_ptr<Engine> make_clp_engine(std::size_t columns, int objective) {
  return std::make_unique<ClpEngine>(columns, objective);
}

}  // namespace hombound
