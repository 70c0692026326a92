#include "harness/compute/proof.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <cstdint>
#include <nlohmann/json.hpp>

#include "harness/base/text.hpp"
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

std::string atom_text(const Query& query, const Term& term, const Certificate::Use& use) {
  return fmt::format("{}({})", on_one_line(term.views.at(use.table)),
                     fmt::join(names_in(query, use, ~0U), ","));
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

std::string value_text(double log_value) {
  constexpr double kLargestLogarithm = 11000;  // of a long double, nearly
  return log_value < kLargestLogarithm ? format_upward(bound_value(log_value))
                                       : fmt::format("exp({})", log_value);
}

bool is_sum(const Estimate& estimate) {
  return estimate.terms.size() != 1 || !estimate.terms[0].condition.empty();
}

std::string trees_text(const Query& query, std::span<const Certificate::Tree> trees) {
  std::string text;
  for (const auto& [branches, weight] : trees) {
    Names parts;
    for (const auto [variable, given] : branches) {
      parts.push_back(fmt::format("H({}{}{})", query.variables()[variable], given != 0 ? "|" : "",
                                  fmt::join(names_in(query, given), ",")));
    }
    text += fmt::format("    {:.10g} times {}\n", weight, fmt::join(parts, " + "));
  }
  return text.empty()
             ? ""
             : "  The column covers this mixture of spanning trees, each at least that entropy:\n" +
                   text;
}

std::string term_text(const Query& query, const Term& term) {
  Table table = {{"  atom", "statistic", "value", "weight", "ln(value) is at least"}};
  for (const Certificate::Use& use : term.certificate.uses) {
    table.push_back({"  " + atom_text(query, term, use), use.statistic.name,
                     value_text(use.statistic.log_value), fmt::format("{:.10g}", use.weight),
                     left_side(query, use)});
  }
  const std::string text = table.size() > 1 ? render(table, Style::kAligned) : "";
  if (std::isinf(term.log_value)) return text + "  A statistic is 0, so nothing matches.\n";
  return text +
         fmt::format(
             "  With these weights the last column adds up to at least H({}),\n"
             "  so the size is at most the product of value^weight.\n",
             fmt::join(query.variables(), ",")) +
         trees_text(query, term.certificate.trees);
}

Json term_json(const Query& query, const Term& term) {
  const Certificate& certificate = term.certificate;
  Json json = {{"formulation", certificate.formulation},
               {"variables", query.variables()},
               {"slack", certificate.slack},
               {"statistics", Json::array()},
               {"shannon", Json::array()},
               {"trees", Json::array()}};
  for (const Certificate::Use& use : certificate.uses) {
    Json terms = Json::array();
    for (const auto [coefficient, of, given] : use.statistic.terms) {
      terms.push_back({{"coefficient", coefficient},
                       {"of", names_in(query, use, of)},
                       {"given", names_in(query, use, given)}});
    }
    json["statistics"].push_back({{"atom", atom_text(query, term, use)},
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
  for (const auto& [branches, weight] : certificate.trees) {
    Json& tree = json["trees"].emplace_back(Json{{"weight", weight}});
    for (const auto [variable, given] : branches) {
      tree["branches"].push_back(
          {{"variable", query.variables()[variable]}, {"given", names_in(query, given)}});
    }
  }
  return json;
}

}  // namespace

std::string proof_text(const Query& query, const Estimate& estimate) {
  if (!is_sum(estimate)) return term_text(query, estimate.terms[0]);
  std::string text = fmt::format(
      "  Every result lies in one of these {} parts, so the size is at most their sum.\n",
      estimate.terms.size());
  for (const Term& term : estimate.terms) {
    text += fmt::format("\n  Where {}: at most {} times {}\n", term.condition, term.multiplicity,
                        value_text(term.log_value)) +
            term_text(query, term);
  }
  return text;
}

Json proof_json(const Query& query, const Estimate& estimate) {
  if (!is_sum(estimate)) return term_json(query, estimate.terms[0]);
  Json terms = Json::array();
  for (const Term& term : estimate.terms) {
    terms.push_back({{"condition", term.condition},
                     {"multiplicity", term.multiplicity},
                     {"ln_value", term.log_value},
                     {"certificate", term_json(query, term)}});
  }
  return {{"formulation", "sum"}, {"variables", query.variables()}, {"terms", terms}};
}

}  // namespace hombound
