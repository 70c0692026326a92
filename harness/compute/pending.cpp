// Stands in for the readers of labels and of query files, and goes when they come.
#include "harness/base/errors.hpp"
#include "harness/input/labels.hpp"
#include "harness/input/query_file.hpp"
#include "harness/input/source.hpp"

namespace hombound {

QueryFile read_queries(const std::string&) { throw InputError("this build reads no query file"); }

LabelFile read_labels(std::unique_ptr<Source>, const std::string&, const ReadOptions&,
                      Dictionary&) {
  throw InputError("this build reads no labels");
}

std::vector<std::uint32_t> compact_with_labels(std::span<Pair>, const VertexLabels&,
                                               const std::string&, const Dictionary&) {
  throw InputError("this build reads no labels");
}

}  // namespace hombound
