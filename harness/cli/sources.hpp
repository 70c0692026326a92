// The data and the queries that the command line names.
#pragma once

#include "harness/cli/arguments.hpp"
#include "harness/config/dataset_spec.hpp"

namespace hombound {

// Both throw InputError or std::invalid_argument.
DatasetSpec dataset_of(const Arguments& arguments);
// Splits name=value. `form` is for the message.
std::pair<std::string, std::string> name_and_value(const std::string& text,
                                                   const std::string& form);

}  // namespace hombound
