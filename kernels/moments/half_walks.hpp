// The weight of the walks that arrive at each vertex, for a row of exponent lists at once.
#pragma once

#include <optional>

#include "kernels/moments/powers.hpp"

namespace hombound {

// One column of a relation.
struct Side {
  explicit Side(const Csr& lists)
      : csr(lists), classes(Classes::of_degrees(lists)), blocks(lists) {}

  const Csr& csr;
  Classes classes;
  SumBlocks blocks;
};

// Column A is side 0, and any number stands for the side that a walk is on after that many steps.
class Sides {
 public:
  explicit Sides(const Relation& relation) : first_(relation.csr(Column::kFirst)) {
    if (!relation.undirected()) second_.emplace(relation.csr(Column::kSecond));
  }
  [[nodiscard]] const Side& operator[](std::size_t side) const {
    return side % 2 == 1 && second_ ? *second_ : first_;
  }

 private:
  Side first_;
  std::optional<Side> second_;
};

// Up to kRowLanes exponent lists of one length, whose walks take one more step and end on `side`.
struct HalfWalks {
  std::size_t side;
  std::vector<Exponents> lanes;
};

// Writes a row for each vertex to `arrivals`. Lists longer than one also overwrite `spare`.
void sum_half_walks(const Sides& sides, const HalfWalks& walks, double* arrivals, double* spare,
                    VectorTarget target);

}  // namespace hombound
