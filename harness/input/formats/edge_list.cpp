// An edge on each row, with any further columns, and perhaps titles, a header or sizes above.
#include "harness/input/format.hpp"
#include "harness/input/rows/doubts.hpp"
#include "harness/input/rows/sizes.hpp"

namespace hombound {
namespace {

void read_edge_list(const Sample& sample, Reading& reading) {
  const SizeLines size_lines(sample, reading.options);
  const CommentedSize commented_size(sample);
  ReadOptions options = reading.options;
  if (size_lines.count() > 0) options.header.reset();  // they are the header
  const Layout layout = detect_layout(sample, size_lines.count(), options, reading.findings);
  const Doubts doubts(sample, layout, options.directed);
  sample.skip_to(layout.first_row, reading.stream);
  const std::size_t rows = read_rows(layout, reading);
  size_lines.settle(rows, reading);
  commented_size.check(rows, reading);
  doubts.report(reading.edges.pairs(), reading.findings);
}

}  // namespace

const Format kEdgeList = {"edges", "an edge list", [](const Sample&) { return Likeness::kYes; },
                          read_edge_list};

}  // namespace hombound
