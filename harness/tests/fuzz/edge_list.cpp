// Any bytes give an InputError or a graph, and the fast path agrees with the plain one.
#include "harness/base/errors.hpp"
#include "harness/input/ids.hpp"
#include "harness/input/reader.hpp"
#include "harness/input/source.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound {
namespace {

std::string outcome(const std::string& bytes, const ReadOptions& options) {
  try {
    Dictionary dictionary;
    EdgeList edges = read_edges(open_bytes(bytes), "input", options, dictionary);
    dictionary.compact(std::array{edges.pairs()});
    std::string text = std::to_string(Graph(edges.pairs()).edge_count());
    for (const auto [a, b] : edges.pairs())
      text += " " + std::to_string(a) + "-" + std::to_string(b);
    return text;
  } catch (const InputError& error) {
    return error.what();
  }
}

}  // namespace
}  // namespace hombound

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace hombound;
  if (size == 0) return 0;
  ReadOptions options;
  if ((data[0] & 1) != 0) options.header = (data[0] & 2) != 0;
  if ((data[0] & 4) != 0) options.columns = {(data[0] & 8) != 0 ? "to" : "3", "1"};
  options.directed = (data[0] & 16) != 0;
  const std::string bytes(data + 1, size - 1);
  with_threads(1, [&] {
    const std::string fast = outcome(bytes, options);
    options.plain = true;
    if (fast != outcome(bytes, options)) __builtin_trap();
  });
  return 0;
}
