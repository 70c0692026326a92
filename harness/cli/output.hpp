// What the commands on data print.
#pragma once

#include "harness/base/machine.hpp"
#include "harness/base/text.hpp"
#include "harness/cli/arguments.hpp"
#include "harness/run/table.hpp"

namespace hombound {

// On stderr: what was read, and how it will be computed.
void report(const Remarks& remarks, const Arguments& arguments);
// On stdout: the one that --format asks for.
void output(const Arguments& arguments, const Table& table, const Json& json);

}  // namespace hombound
