// The commands that take no query.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "harness/cli/commands.hpp"
#include "harness/cli/output.hpp"
#include "harness/cli/sources.hpp"
#include "harness/config/method.hpp"
#include "harness/data/dataset.hpp"

namespace hombound {

ExitStatus moments_command(const Arguments& arguments) {
  if (arguments.input.empty()) throw InputError("give a GRAPH");
  std::vector<Exponents> grid;
  for (std::string text : arguments.moments) {
    if (text.find(',') == std::string::npos) std::ranges::replace(text = trimmed(text), ' ', ',');
    Exponents& exponents = grid.emplace_back();
    for (const std::string& part : split(text, ',')) {
      exponents.push_back(parse_number(part).value_or(-1));
      if (exponents.back() < 0 || exponents.back() > kMaxPathExponent ||
          exponents.size() > kMaxExponents) {
        throw InputError("--moment takes up to 64 numbers from 0 to 1000000, not " +
                         in_quotes(text));
      }
    }
  }
  const Dataset data(dataset_of(arguments));
  report(data.remarks, arguments);
  const std::vector<LogValue> values = path_moments(data.relation("E"), grid, {arguments.target});
  Table table = {{"exponents", "ln_moment"}};
  Json json = Json::array();
  for (std::size_t i = 0; i < grid.size(); ++i) {
    table.push_back(
        {fmt::format("{}", fmt::join(grid[i], " ")), fmt::format("{:.12f}", values[i].nearest)});
    json.push_back(
        {{"exponents", grid[i]}, {"ln_moment", values[i].nearest}, {"error", values[i].error}});
  }
  output(arguments, table, json);
  return kDone;
}

ExitStatus generate_command(const Arguments& arguments) {
  GeneratorSpec spec{arguments.input, {}};
  for (const std::string& text : arguments.inputs) {
    const auto [name, value] = name_and_value(text, "name=number");
    spec.parameters[name] = parse_number(value).value_or(-1);
  }
  require_valid(spec);
  std::string text =
      fmt::format("# hombound generate {} {}\n", spec.kind, fmt::join(arguments.inputs, " "));
  for (const auto [first, second] : without_loops_and_repeats(generate(spec))) {
    fmt::format_to(std::back_inserter(text), "{} {}\n", first, second);
    if (text.size() > 65536) print(std::exchange(text, {}));
  }
  print(text);
  return kDone;
}

}  // namespace hombound
