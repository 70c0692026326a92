// Any text is refused, or is a query that reads back the same from its own key.
#include "harness/config/shape.hpp"
#include "hombound/bound.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace hombound;
  for (const auto read : {Shape::pattern, Shape::join}) {
    try {
      const Shape shape = read({data, size});
      if (shape.query.undirected() && !isomorphic(shape.query, Query::pattern(shape.key()))) {
        __builtin_trap();
      }
      if (shape.query.variables().size() <= 8) static_cast<void>(PreparedQuery(shape.query));
    } catch (const std::invalid_argument&) {
      continue;
    }
  }
  return 0;
}
