#include "harness/cli/output.hpp"

#include <fmt/format.h>

#include "harness/run/folder.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound {

void report(const Remarks& remarks, const Arguments& arguments) {
  remarks.print();
  note(fmt::format("vector target {}, threads {}", vector_target_name(arguments.target),
                   worker_count()));
}

void output(const Arguments& arguments, const Table& table, const Json& json) {
  print(arguments.format == "json"
            ? dump(json, 2) + "\n"
            : render(table, arguments.format == "csv" ? Style::kComma : Style::kAligned));
}

}  // namespace hombound
