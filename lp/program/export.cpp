#include "lp/program/export.hpp"

#include <charconv>
#include <cmath>
#include <ostream>

namespace hombound {
namespace {

std::string decimal(double value) {
  std::array<char, 32> digits{};
  // Some readers refuse subnormal numbers.
  const double plain = std::abs(value) < 1e-300 ? 0 : value;
  return {digits.data(), std::to_chars(digits.begin(), digits.end(), plain).ptr};
}

void write_form(std::ostream& out, const LinearForm& form, char prefix) {
  constexpr std::size_t kTermsPerLine = 6;
  for (std::size_t i = 0; i < form.size(); ++i) {
    if (i > 0 && i % kTermsPerLine == 0) out << "\n  ";
    out << (form[i].value < 0 ? " - " : " + ") << decimal(std::abs(form[i].value)) << ' ' << prefix
        << std::to_string(form[i].column);
  }
}

}  // namespace

Certificate spell_out(const Proof& proof, const StatisticRows& statistics) {
  const Model& model = *proof.model;
  Certificate certificate{std::string(model.name)};
  long double total = 0;
  for (const auto& [row, weight] : proof.rows) {
    if (row.site == RowId::kShannon) {
      std::set<Information> seen;
      const auto orbit = new_orbit(model.rows[row.index].information, model.generators, seen,
                                   permuted_information);
      for (const auto [a, b, given] : orbit) {
        certificate.steps.push_back({a, b, given, weight / static_cast<double>(orbit.size())});
      }
      continue;
    }
    const Site& site = model.sites[row.site];
    const Statistic& statistic = statistics[site.table][row.index].statistic;
    total += static_cast<long double>(weight) * statistic.log_value;
    for (const std::vector<unsigned>& member : site.members) {
      certificate.uses.push_back(
          {site.table, statistic, member, weight / static_cast<double>(site.members.size())});
    }
  }
  if (std::isfinite(total)) certificate.slack = static_cast<double>(proof.log_bound - total);
  return certificate;
}

void write_cplex(std::ostream& out, const Query& query, const Model& model,
                 const StatisticRows& statistics) {
  const bool steps = model.name == "step-functions";
  const char prefix = steps ? 's' : 'h';
  out << "\\ The optimum is the natural logarithm of the bound. Formulation: " << model.name
      << '\n';
  for (std::size_t column = 0; column < model.columns.size(); ++column) {
    out << "\\ " << prefix << std::to_string(column)
        << (steps ? ": entropy shared by exactly" : ": entropy of");
    for (unsigned x = 0; x < query.variables().size(); ++x) {
      if ((model.columns[column] & only_variable(x)) != 0) out << ' ' << query.variables()[x];
    }
    out << '\n';
  }
  out << "Maximize\n ln_bound:";
  write_form(out, model.objective, prefix);
  out << "\nSubject To\n";
  std::size_t rows = 0;
  const auto write_row = [&](const char* kind, const LinearForm& form, double limit) {
    if (form.empty()) return;
    out << ' ' << kind << std::to_string(++rows) << ':';
    write_form(out, form, prefix);
    out << " <= " << decimal(limit) << '\n';
  };
  for (const ShannonRow& row : model.rows) write_row("shannon", row.form, 0);
  for (const Site& site : model.sites) {
    for (const StatisticRow& row : statistics[site.table]) {
      if (!row.applies_to(site)) continue;
      if (std::isinf(row.statistic.log_value)) {
        throw BoundError("a statistic is 0, so the join is empty and there is no LP to write");
      }
      write_row("statistic", row.form_at(site, model.columns.size()), row.statistic.log_value);
    }
  }
  out << "End\n";
}

}  // namespace hombound
