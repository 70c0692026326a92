// The built-in methods. The first five are the paper's, and the others are this project's.
#include "hombound/method.hpp"

namespace hombound {
namespace {

using Axis = std::vector<double>;

// Walks of `length` vertices, with the same power of the degree at both ends.
Method with_ends(const Method& parent, std::string name, std::size_t length) {
  Method method = parent.extended(std::move(name));
  for (const double power : {1, 2, 3}) {
    Exponents point(length);
    point.front() = point.back() = power;
    method.statistics.push_back({"path", std::move(point)});
  }
  return method;
}

// The points that certificates on real graphs use, filling whole rows of sixteen lanes.
Method with_levels(const Method& parent) {
  Method core = parent.extended("core");
  core.add_grid("core", {{0.5, 1, 2, 4}, {0.5, 1, 2, 4}})
      .add_grid("core", {{0}, {0, 1, 2, 3, 4, 6}, {0}})
      .add_grid("core", {{0, 1, 2}, {0}, {0, 1, 2}})
      .add_grid("core", {{0}, {0}, {3}})
      .add_grid("core", {{3}, {0}, {0}})
      .add_grid("core", {{0, 1, 2, 3, 4, 5}, {0}, {0, 1, 2}, {0}, {0}})
      .add_grid("core", {{0, 1}, {1, 2}, {0, 1, 2}, {0}, {0}})
      .add_grid("core", {{1, 2}, {0}, {0}, {0, 1}, {0, 1, 2}})
      .add_grid("core", {{0}, {1}, {1}, {0, 1}, {0, 1}})
      .add_grid("core", {{1}, {0}, {1}, {0, 1}, {0, 1}});
  return core;
}

std::vector<Method> define_methods() {
  Method star = {"star"};
  star.add_grid("path", {{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10}}).add_grid("max_degree", {});
  Method bistar = star.extended("bistar");
  bistar.add_grid("path", {{1, 2, 3, 4}, {1, 2, 3, 4}});
  const Method vvv = with_ends(bistar, "vvv", 3);
  const Method nnn = with_ends(vvv, "nnn", 4);
  const Method www = with_ends(nnn, "www", 5);

  const Axis powers = {0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 10};
  Method norm = www.extended("norm");
  norm.add_grid("norm", {powers, powers});
  Method adaptive = www.extended("adaptive");
  adaptive.adaptive.push_back({"norm", 2, 0.001});
  Method mixed = norm.extended("mixed");
  mixed.add_grid("mixed", {{0, 1, 2, 4}, {0, 1, 2, 4}});
  // With p = 1 it would be a statistic of `mixed`, and with p = 0 the second exponent has no
  // effect.
  Method hop = mixed.extended("hop");
  hop.add_grid("hop", {{0}, {0}}).add_grid("hop", {{0.5, 2, 3, 4}, {0, 1, 2}});
  Method triangle = hop.extended("triangle");
  triangle.add_grid("triangle", {{0, 1, 2, 3}})
      .add_grid("triangle", {{0, 1, 2, 3, 4}, {0, 1, 2}, {0, 1, 2}})
      .add_grid("triangle", {{0, 0.5, 1, 2}, {0, 0.5, 1}, {0, 0.5, 1}, {0}, {0}, {0}});
  return {star, bistar, vvv, nnn, www, norm, adaptive, mixed, hop, with_levels(hop), triangle};
}

}  // namespace

std::span<const Method> Method::built_in() {
  static const std::vector<Method> methods = define_methods();
  return methods;
}

}  // namespace hombound
