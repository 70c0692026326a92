#include "harness/cli/explain.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <cstdint>
#include <nlohmann/json.hpp>

#include "harness/run/table.hpp"

namespace hombound {
namespace {

using Names = std::vector<std::string>;

Names names_in(const Query& query, std::uint64_t set) {
  Names names;
  for (std::size_t x = 0; x < query.variables().size(); ++x) {
    if ((set >> x & 1) != 0) names.push_back(query.variables()[x]);
  }
  return names;
}

// The variables that stand for some of a statistic's X, Y and Z.
Names names_in(const Query& query, const Certificate::Use& use, unsigned roles) {
  Names names;
  for (std::size_t i = 0; i < use.variables.size(); ++i) {
    if ((roles >> i & 1) != 0) names.push_back(query.variables()[use.variables[i]]);
  }
  return names;
}

std::string atom_text(const Query& query, const Certificate::Use& use) {
  return fmt::format("{}({})", query.tables()[use.table], fmt::join(names_in(query, use, 7), ","));
}

std::string left_side(const Query& query, const Certificate::Use& use) {
  Names terms;
  for (const auto [coefficient, of, given] : use.statistic.terms) {
    if (coefficient == 0) continue;
    terms.push_back(fmt::format("{}H({}{}{})",
                                coefficient == 1 ? "" : fmt::format("{:.6g} ", coefficient),
                                fmt::join(names_in(query, use, of), ","), given != 0 ? "|" : "",
                                fmt::join(names_in(query, use, given), ",")));
  }
  return fmt::format("{}", fmt::join(terms, " + "));
}

}  // namespace

std::string explanation(const Query& query, const Certificate& certificate) {
  Table table = {{"  atom", "statistic", "value", "weight", "ln(value) is at least"}};
  for (const Certificate::Use& use : certificate.uses) {
    const double log_value = use.statistic.log_value;
    table.push_back({"  " + atom_text(query, use), use.statistic.name,
                     log_value < 11000 ? format_upward(bound_value(log_value))
                                       : fmt::format("exp({})", log_value),
                     fmt::format("{:.10g}", use.weight), left_side(query, use)});
  }
  const bool empty = std::isinf(certificate.uses.at(0).statistic.log_value);
  return render(table, Style::kAligned) +
         (empty ? "  A statistic is 0, so nothing matches.\n"
                : fmt::format("  With these weights the last column adds up to at least H({}),\n"
                              "  so the size is at most the product of value^weight.\n",
                              fmt::join(query.variables(), ",")));
}

Json certificate_json(const Query& query, const Certificate& certificate) {
  Json json = {{"formulation", certificate.formulation},
               {"variables", query.variables()},
               {"slack", certificate.slack},
               {"statistics", Json::array()},
               {"shannon", Json::array()}};
  for (const Certificate::Use& use : certificate.uses) {
    Json terms = Json::array();
    for (const auto [coefficient, of, given] : use.statistic.terms) {
      terms.push_back({{"coefficient", coefficient},
                       {"of", names_in(query, use, of)},
                       {"given", names_in(query, use, given)}});
    }
    json["statistics"].push_back({{"atom", atom_text(query, use)},
                                  {"statistic", use.statistic.name},
                                  {"ln_value", use.statistic.log_value},
                                  {"weight", use.weight},
                                  {"terms", terms}});
  }
  for (const auto [a, b, given, weight] : certificate.steps) {
    json["shannon"].push_back({{"a", names_in(query, a)},
                               {"b", names_in(query, b)},
                               {"given", names_in(query, given)},
                               {"weight", weight}});
  }
  return json;
}

}  // namespace hombound
