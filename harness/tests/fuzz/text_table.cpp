// Any bytes give an InputError, or a table with rows of one width and labels that can be used.
#include "harness/input/text_table.hpp"

#include "harness/base/errors.hpp"
#include "harness/input/ids.hpp"
#include "harness/input/labels.hpp"
#include "harness/input/source.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound {
namespace {

void read_as_table(const std::string& bytes) {
  TextTable table(open_bytes(bytes), "input", {});
  std::string all;  // so that the sanitizer sees every cell read
  for (auto batches = table.next(); !batches.empty(); batches = table.next()) {
    for (const RowBatch& batch : batches) {
      for (std::size_t row = 0; row < batch.size(); ++row) {
        if (batch[row].size() != table.width()) __builtin_trap();
        for (const Cell& cell : batch[row]) all += cell.text;
      }
    }
  }
}

void read_as_labels(const std::string& bytes) {
  Dictionary dictionary;
  const LabelFile file = read_labels(open_bytes(bytes), "input", {}, dictionary);
  if (file.labels.of_vertex.empty()) return;
  std::array edges = {
      Pair{file.labels.of_vertex.front().first, file.labels.of_vertex.back().first}};
  const auto label_of_id = compact_with_labels(edges, file.labels, "input", dictionary);
  if (label_of_id.at(edges[0].second) != file.labels.of_vertex.back().second) __builtin_trap();
}

}  // namespace
}  // namespace hombound

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace hombound;
  for (const auto read : {read_as_table, read_as_labels}) {
    try {
      with_threads(1, [&] { read({data, size}); });
    } catch (const InputError&) {
      continue;
    }
  }
  return 0;
}
