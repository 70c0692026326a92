// The weight of the walks that arrive at each vertex, for a row of exponent lists at once.
#pragma once

#include <optional>

#include "kernels/moments/powers.hpp"

namespace hombound {

// One column of a relation.
struct WalkSide {
  explicit WalkSide(const Csr& lists)
      : csr(lists), classes(Classes::of_degrees(lists)), blocks(lists) {}

  const Csr& csr;
  Classes classes;
  SumBlocks blocks;
};

// Column A is side 0, and any number stands for the side that a walk is on after that many steps.
class WalkSides {
 public:
  explicit WalkSides(const Relation& relation) : first_(relation.csr(Column::kFirst)) {
    if (!relation.undirected()) second_.emplace(relation.csr(Column::kSecond));
  }
  [[nodiscard]] const WalkSide& operator[](std::size_t side) const {
    return side % 2 == 1 && second_ ? *second_ : first_;
  }

 private:
  WalkSide first_;
  std::optional<WalkSide> second_;
};

// The exponents of a point from one of its ends inward.
struct Half {
  [[nodiscard]] double operator[](std::size_t position) const {
    return outermost[direction * static_cast<std::ptrdiff_t>(position)];
  }

  const double* outermost;
  std::ptrdiff_t direction;
};

// Up to kRowLanes halves of one length, whose walks take one more step and end on one side. That
// last step is taken a few vertices at a time, so halves of length 1 keep nothing by vertex.
class HalfWalks {
 public:
  void reset(std::size_t length);
  [[nodiscard]] std::size_t length() const { return length_; }
  [[nodiscard]] std::optional<std::size_t> find(Half half) const;
  [[nodiscard]] bool full() const { return lanes_ == kRowLanes; }
  // Returns its lane.
  std::size_t add(Half half);

  // Takes all steps but the last. Halves longer than 2 overwrite `spare`.
  void approach(const WalkSides& sides, std::size_t end_side, Buffer<double>& spare,
                VectorTarget target);
  // Writes a row of width() for each vertex of the range.
  void arrive(Vertex begin, Vertex end, double* rows) const { step_(last_, begin, end, rows); }
  // A narrow row halves the memory for the few long halves of the paper's methods.
  [[nodiscard]] std::size_t width() const {
    return lanes_ <= kRowLanes / 2 ? kRowLanes / 2 : kRowLanes;
  }

  struct Step {
    const WalkSide* to;
    const double* rows;
    const std::uint32_t* classes;  // if the rows are by class
    const double* powers;          // by class of `to`, or null
  };

 private:
  std::size_t length_ = 0;
  std::size_t lanes_ = 0;
  std::array<Half, kRowLanes> halves_{};
  Buffer<double> first_powers_;
  Buffer<double> weights_;
  Step last_{};
  void (*step_)(const Step& step, Vertex begin, Vertex end, double* rows) = nullptr;
};

}  // namespace hombound
