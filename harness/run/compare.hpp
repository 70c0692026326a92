// Compares run folders: first their work and their numbers, and only then their speed.
#pragma once

#include <span>

#include "harness/base/machine.hpp"
#include "harness/run/table.hpp"

namespace hombound {

// With "mismatches", and "speeds" only if there are none. Throws InputError.
Json compare_runs(std::span<const std::string> folders);

// kComma gives the table of speeds alone.
std::string comparison_text(const Json& comparison, Style style);

}  // namespace hombound
