// The left side of each family's inequality. docs/methods.md has the proofs.
#include "hombound/statistic.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <stdexcept>

namespace hombound {
namespace {

constexpr unsigned kX = EntropyTerm::kX;
constexpr unsigned kY = EntropyTerm::kY;
constexpr unsigned kZ = EntropyTerm::kZ;

}  // namespace

Statistic Statistic::named(std::string name, std::span<const double> exponents,
                           std::vector<EntropyTerm> terms, double log_value) {
  char separator = '(';
  for (const double exponent : exponents) {
    std::array<char, 32> digits{};
    name += separator;
    name.append(digits.data(), std::to_chars(digits.begin(), digits.end(), exponent).ptr);
    separator = ',';
  }
  if (!exponents.empty()) name += ')';
  std::erase_if(terms, [](const EntropyTerm& term) { return term.coefficient == 0; });
  return {std::move(name), std::move(terms), log_value};
}

Statistic Statistic::path(std::span<const double> exponents, double log_value) {
  if (exponents.empty()) throw std::invalid_argument("a path moment needs an exponent");
  if (exponents.size() == 1) {
    return named("path", exponents, {{1, kX}, {exponents[0], kY, kX}}, log_value);
  }
  // Beyond its first edge, each step of the walk and each power of a degree adds one conditional.
  std::array<long double, 2> leaving = {0, 0};
  for (std::size_t i = 0; i < exponents.size(); ++i) {
    leaving[i % 2] += exponents[i];
    if (i >= 2) leaving[1 - i % 2] += 1;
  }
  return named("path", exponents,
               {{1, kX | kY},
                {static_cast<double>(leaving[0]), kY, kX},
                {static_cast<double>(leaving[1]), kX, kY}},
               log_value);
}

Statistic Statistic::max_degree(double log_value) {
  return named("max_degree", {}, {{1, kY, kX}}, log_value);
}

Statistic Statistic::norm(double alpha, double beta, double log_value) {
  return named("norm", std::array{alpha, beta}, {{1, kX | kY}, {alpha, kY, kX}, {beta, kX, kY}},
               log_value);
}

Statistic Statistic::triangle(std::span<const double> exponents, double log_value) {
  const auto& e = exponents;
  std::vector<EntropyTerm> terms;
  if (e.size() == 1) {
    terms = {{1, kX}, {e[0], kY | kZ, kX}};
  } else if (e.size() == 3) {
    terms = {{1, kX | kY}, {e[0], kZ, kX | kY}, {e[1], kY, kX}, {e[2], kX, kY}};
  } else if (e.size() == 6) {
    terms = {{1, kX | kY | kZ}, {e[0], kZ, kX | kY}, {e[1], kX, kY | kZ}, {e[2], kY, kX | kZ},
             {e[3], kY, kX},    {e[4], kZ, kY},      {e[5], kX, kZ}};
  } else {
    throw std::invalid_argument("a triangle moment has 1, 3 or 6 exponents");
  }
  Statistic statistic = named("triangle", exponents, std::move(terms), log_value);
  // With p = 0 nothing else would say that X and Y must lie in a triangle.
  if (!statistic.on_triangles()) statistic.terms.push_back({0, kZ});
  return statistic;
}

Statistic Statistic::reversed() const {
  const auto swapped = [](unsigned set) { return (set & kZ) | (set & kX) << 1 | (set & kY) >> 1; };
  Statistic result = *this;
  result.name = "reversed " + name;
  for (EntropyTerm& term : result.terms) {
    term = {term.coefficient, swapped(term.of), swapped(term.given)};
  }
  return result;
}

bool Statistic::on_triangles() const {
  return std::any_of(terms.begin(), terms.end(),
                     [](const EntropyTerm& term) { return ((term.of | term.given) & kZ) != 0; });
}

}  // namespace hombound
