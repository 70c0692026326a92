// The dual simplex method for an LP with few columns and many rows.
//
// CLP's basis has a place for each row, and each call factorises it anew. Here a basis is as many
// tight constraints as there are columns, and its inverse is a dense square that stays between
// calls, so a slack row costs only its test. One row of the inverse is the dual solution.
//
// Most weights are 0, so most ratio tests tie. A slight second objective, to make every entropy
// large, breaks the ties. It also keeps the point far from the trees that are not yet rows.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "lp/program/engine.hpp"

namespace hombound {
namespace {

// Small enough that the last basis is optimal without it too, and well above rounding.
constexpr double kSecondObjective = 1e-9;
constexpr double kSmallestPivot = 1e-7;
// Leftovers of cancellation, which would fill the inverse.
constexpr double kDropped = 1e-13;
// Far more than one call takes on an LP that is going well.
constexpr std::size_t kMostPivotsPerColumn = 100;

class DenseEngine final : public Engine {
 public:
  // Starts with every column at its upper limit.
  DenseEngine(std::size_t columns, int objective)
      : size_(columns),
        objective_(objective),
        inverse_(columns * columns),
        point_(columns, kColumnLimit),
        weights_(columns),
        combination_(columns) {
    for (std::size_t column = 0; column < size_; ++column) {
      inverse_row(column)[column] = 1;
      basis_.push_back(2 * column);
      boxes_.append(std::array{Entry{static_cast<int>(column), 1}}, kColumnLimit);
      boxes_.append(std::array{Entry{static_cast<int>(column), -1}}, 0);
      // Unequal, so that they make no ties of their own.
      weights_[column] = kSecondObjective * (1 + static_cast<double>(column * 37 % 101) / 101);
    }
    weights_[objective] = 1;
    used_.resize(columns);
  }

  bool optimise(const RowList& rows, std::vector<double>& point) override {
    rows_ = &rows;
    std::size_t pivots_left = kMostPivotsPerColumn * size_;
    // Only the new rows can be violated at first.
    find_violated(boxes_.size() + tested_);
    do {
      for (std::size_t row = 0; (row = take_worst()) != kNone;) {
        if (pivots_left-- == 0) return false;
        if (pivot(row)) continue;
        // The origin is feasible, so only a point that has drifted can violate such a row.
        refine_point();
        if (excess(row) > kRowTolerance) return false;
      }
      if (!find_violated(0) && drift_ > size_) {
        refine_point();
        find_violated(0);
      }
    } while (!violated_.empty());
    tested_ = rows.size();
    point = point_;
    return true;
  }

  std::vector<double> weights(const RowList& rows) override {
    rows_ = &rows;
    std::vector<double> by_place(inverse_row(objective_), inverse_row(objective_) + size_);
    // One step of iterative refinement undoes what the updates of the inverse have rounded.
    std::vector<double> residual(size_);
    residual[objective_] = 1;
    for (std::size_t place = 0; place < size_; ++place) {
      for (const auto [column, value] : form(basis_[place])) {
        residual[column] -= by_place[place] * value;
      }
    }
    for (std::size_t column = 0; column < size_; ++column) {
      add_multiple(by_place.data(), inverse_row(column), residual[column]);
    }
    std::vector<double> weights(rows.size());
    for (std::size_t place = 0; place < size_; ++place) {
      if (basis_[place] >= boxes_.size()) weights[basis_[place] - boxes_.size()] = by_place[place];
    }
    return weights;
  }

 private:
  static constexpr std::size_t kNone = SIZE_MAX;

  // Here the limits of the columns are rows too, and are numbered first.
  [[nodiscard]] std::span<const Entry> form(std::size_t row) const {
    return row < boxes_.size() ? boxes_[row] : (*rows_)[row - boxes_.size()];
  }

  [[nodiscard]] double excess(std::size_t row) const {
    double slack = row < boxes_.size() ? boxes_.limits[row] : rows_->limits[row - boxes_.size()];
    for (const auto [column, value] : form(row)) slack -= value * point_[column];
    return -slack;
  }

  double* inverse_row(std::size_t column) { return inverse_.data() + column * size_; }

  void add_multiple(double* __restrict to, const double* __restrict from, double factor) const {
    for (std::size_t i = 0; i < size_; ++i) to[i] += factor * from[i];
  }

  bool find_violated(std::size_t first) {
    for (std::size_t row = first; row < boxes_.size() + rows_->size(); ++row) {
      if (excess(row) > kRowTolerance) violated_.push_back(row);
    }
    return !violated_.empty();
  }

  // Forgets the rows that now hold. kNone if that is all of them.
  std::size_t take_worst() {
    std::size_t worst = kNone;
    double worst_score = 0;
    std::erase_if(violated_, [&](std::size_t row) {
      const double amount = excess(row);
      if (amount <= kRowTolerance) return true;
      // A long row moves the point less for the same excess.
      const double score = amount / static_cast<double>(form(row).size());
      if (score > worst_score) {
        worst_score = score;
        worst = row;
      }
      return false;
    });
    return worst;
  }

  // Moves the point back onto the constraints of the basis.
  void refine_point() {
    for (std::size_t place = 0; place < size_; ++place) combination_[place] = excess(basis_[place]);
    for (std::size_t column = 0; column < size_; ++column) {
      point_[column] -=
          std::transform_reduce(combination_.begin(), combination_.end(), inverse_row(column), 0.0);
    }
    drift_ = 0;
  }

  // The place whose weight falls to 0 first as the row's rises, or kNone.
  std::size_t leaving_place(std::size_t row) {
    std::ranges::fill(combination_, 0);
    for (const auto [column, value] : form(row)) {
      add_multiple(combination_.data(), inverse_row(column), value);
    }
    used_count_ = 0;
    for (std::size_t place = 0; place < size_; ++place) {
      const bool used = std::abs(combination_[place]) >= kDropped;
      combination_[place] = used ? combination_[place] : 0;
      used_[used_count_] = place;
      used_count_ += used ? 1 : 0;
    }
    std::size_t leaving = kNone;
    double least = HUGE_VAL;
    for (const std::size_t place : std::span(used_).first(used_count_)) {
      const double share = combination_[place];
      const double ratio =
          share < kSmallestPivot ? HUGE_VAL : std::max(weights_[place], 0.0) / share;
      leaving = ratio < least ? place : leaving;
      least = std::min(least, ratio);
    }
    return leaving;
  }

  bool pivot(std::size_t row) {
    const std::size_t leaving = leaving_place(row);
    if (leaving == kNone) return false;
    const double amount = excess(row);
    const double scale = 1 / combination_[leaving];
    const bool sparse = 3 * used_count_ < size_;
    const auto eliminate = [&](double* values) {
      const double factor = values[leaving] * scale;
      if (sparse) {
        for (const std::size_t place : std::span(used_).first(used_count_)) {
          values[place] -= factor * combination_[place];
        }
      } else {
        add_multiple(values, combination_.data(), -factor);
      }
      return values[leaving] = factor;
    };
    for (std::size_t column = 0; column < size_; ++column) {
      double* values = inverse_row(column);
      if (std::abs(values[leaving]) < kDropped) {
        values[leaving] = 0;
      } else {
        point_[column] -= amount * eliminate(values);
      }
    }
    weights_[leaving] = std::max(weights_[leaving], 0.0);
    eliminate(weights_.data());
    basis_[leaving] = row;
    ++drift_;
    return true;
  }

  std::size_t size_;
  int objective_;
  RowList boxes_;
  const RowList* rows_ = nullptr;
  std::vector<double> inverse_;  // by column, then by place in the basis
  std::vector<double> point_;
  std::vector<double> weights_;     // by place, with the second objective
  std::vector<std::size_t> basis_;  // by place
  std::size_t tested_ = 0;          // the caller's rows that are known to hold
  std::size_t drift_ = 0;           // pivots since the point was refined
  std::vector<std::size_t> violated_;
  std::vector<double> combination_;  // the entering row, in terms of the basis
  std::vector<std::size_t> used_;    // starts with the places where that is not 0
  std::size_t used_count_ = 0;
};

}  // namespace

std::unique_ptr<Engine> make_dense_engine(std::size_t columns, int objective) {
  return std::make_unique<DenseEngine>(columns, objective);
}

}  // namespace hombound
