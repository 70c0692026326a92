// The commands. Each throws InputError or std::invalid_argument for bad usage or input.
#pragma once

#include "harness/cli/arguments.hpp"
#include "harness/run/cluster.hpp"

namespace hombound {

ExitStatus count_command(const Arguments& arguments, Cluster& cluster);
ExitStatus bound_command(const Arguments& arguments);
ExitStatus analyze_command(const Arguments& arguments);
ExitStatus moments_command(const Arguments& arguments);
ExitStatus generate_command(const Arguments& arguments);

ExitStatus run_command(const Arguments& arguments, Cluster& cluster);
ExitStatus fetch_command(const Arguments& arguments);
ExitStatus plot_command(const Arguments& arguments);
ExitStatus compare_command(const Arguments& arguments);

}  // namespace hombound
