#include "harness/sql/explain.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "harness/compute/proof.hpp"
#include "harness/run/table.hpp"

namespace hombound::sql {
namespace {

// Hands a part to a writer of the proofs of patterns.
template <class Write>
auto write_part(const Part& part, Write write) {
  std::vector<std::string> variables = {};
  for (const std::string& name : part.variables) variables.push_back(on_one_line(name));
  if (variables.empty()) variables.emplace_back("group");
  Term term{{}, 1, part.log_value, part.views, part.certificate};
  for (Certificate::Use& use : term.certificate.uses)
    use.statistic.name = on_one_line(use.statistic.name);
  return write(hombound::Query::join(std::move(variables), {}, {}),
               {{part.log_value}, {std::move(term)}});
}

bool is_one_term(const Estimate& estimate) {
  return estimate.parts.size() == 1 && estimate.parts[0].condition.empty();
}

std::string condition_of(const Part& part) {
  return part.condition.empty() ? "with every table" : on_one_line(part.condition);
}

std::string text_proof(const Estimate& estimate) {
  if (is_one_term(estimate)) return write_part(estimate.parts[0], proof_text);
  std::string text =
      "  The outer joins split the result into parts, and the size is at most their sum.\n";
  for (const Part& part : estimate.parts) {
    text += fmt::format("\n  The part {}: at most {}", condition_of(part),
                        format_upward(bound_value(part.log_value)));
    if (part.log_factor > 0) {
      text += fmt::format(", times {} for the most that one of these can become",
                          format_upward(bound_value(part.log_factor)));
    }
    text += "\n" + write_part(part, proof_text);
  }
  return text;
}

Json json_proof(const Estimate& estimate) {
  if (is_one_term(estimate)) return write_part(estimate.parts[0], proof_json);
  Json terms = Json::array();
  for (const Part& part : estimate.parts) {
    terms.push_back({{"condition", condition_of(part)},
                     {"multiplicity", static_cast<double>(bound_value(part.log_factor))},
                     {"ln_value", part.log_value},
                     {"certificate", write_part(part, proof_json)}});
  }
  return {{"formulation", "sum"}, {"terms", terms}};
}

}  // namespace

std::string proof_of(const Statement& statement, const Estimate& estimate, Proof form) {
  if (form == Proof::kNone) return {};
  if (form == Proof::kLinearProgram) {
    return estimate.parts.size() == 1 && estimate.parts[0].log_factor == 0 ? estimate.parts[0].lp
                                                                           : "";
  }
  std::vector<std::string> ignored;
  for (const Conjunct& conjunct : statement.conjuncts) {
    if (!conjunct.ignored.empty()) ignored.push_back(conjunct.ignored);
  }
  if (form == Proof::kJson) {
    Json json = json_proof(estimate);
    json["ignored"] = ignored;
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
  }
  std::string text = text_proof(estimate);
  if (text.find(" f(") != std::string::npos) {
    text +=
        "  f(a.x=t.y) is the number of rows of t that match a row of a. A sum is over the rows "
        "where\n"
        "  every f is positive.\n";
  }
  for (const std::string& condition : ignored)
    text += "  The bound holds without this ignored condition: " + condition + "\n";
  return text;
}

}  // namespace hombound::sql
