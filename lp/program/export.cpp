#include "lp/program/export.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <ostream>

namespace hombound {
namespace {

std::string decimal(double value) {
  std::array<char, 32> digits{};
  // Some readers refuse subnormal numbers.
  const double plain = std::abs(value) < 1e-300 ? 0 : value;
  return {digits.data(), std::to_chars(digits.begin(), digits.end(), plain).ptr};
}

void write_form(std::ostream& out, const LinearForm& form) {
  constexpr std::size_t kTermsPerLine = 6;
  for (std::size_t i = 0; i < form.size(); ++i) {
    if (i > 0 && i % kTermsPerLine == 0) out << "\n  ";
    out << (form[i].value < 0 ? " - " : " + ") << decimal(std::abs(form[i].value)) << " h"
        << std::to_string(form[i].column);
  }
}

Branches permuted_branches(Branches branches, const Permutation& permutation) {
  for (auto& [variable, given] : branches) {
    variable = permutation[variable];
    given = permuted(given, permutation);
  }
  return branches;
}

// The branches add up to H(all), plus what each variable shares with the rest of those before it.
void add_steps(const Certificate::Tree& tree, std::map<Information, double>& steps) {
  VariableSet before = 0;
  for (const auto [variable, given] : tree.branches) {
    const VariableSet here = only_variable(variable);
    const VariableSet rest = before & ~given;
    if (rest != 0) steps[{std::min(here, rest), std::max(here, rest), given}] += tree.weight;
    before |= here;
  }
}

// What all the orders and roots of one tree have in common: the sets that its row adds, and those
// that it subtracts.
using TreeKey = std::map<VariableSet, int>;

TreeKey key_of(const Branches& branches) {
  TreeKey key;
  for (const auto [variable, given] : branches) {
    ++key[given | only_variable(variable)];
    --key[given];
  }
  std::erase_if(key, [](const auto& entry) { return entry.second == 0; });
  return key;
}

}  // namespace

Certificate spell_out(const Program& program, const Proof& proof) {
  const Model& model = program.model;
  Certificate certificate{"shannon"};
  std::map<Information, double> steps;
  std::map<TreeKey, Certificate::Tree> trees;
  long double total = 0;
  for (const auto& [row, weight] : proof.rows) {
    const auto share = [weight = weight](const auto& orbit) {
      return weight / static_cast<double>(orbit.size());
    };
    if (row.site == RowId::kShannon) {
      std::set<Information> seen;
      new_orbit(model.rows[row.index].information, model.generators, seen, permuted_information);
      for (const Information& information : seen) steps[information] += share(seen);
    } else if (row.site == RowId::kTree) {
      std::set<Branches> seen;
      new_orbit(program.trees[row.index].branches, model.generators, seen, permuted_branches);
      for (const Branches& branches : seen) {
        trees.try_emplace(key_of(branches), Certificate::Tree{branches, 0}).first->second.weight +=
            share(seen);
      }
    } else {
      const Site& site = program.sites[row.site];
      const Statistic statistic = site.group->statistic(row.index);
      total += static_cast<long double>(weight) * statistic.log_value;
      for (const Tuple& member : site.members) {
        certificate.uses.push_back({site.group->source, statistic, member, share(site.members)});
      }
    }
  }
  for (const auto& [key, tree] : trees) add_steps(certificate.trees.emplace_back(tree), steps);
  for (const auto& [step, weight] : steps) {
    certificate.steps.push_back({step.a, step.b, step.given, weight});
  }
  certificate.slack = static_cast<double>(proof.log_bound - total);
  return certificate;
}

void write_cplex(std::ostream& out, const Query& query, const Program& program) {
  const Model& model = program.model;
  out << "\\ The optimum is the natural logarithm of the bound.\n";
  for (std::size_t column = 0; column < model.columns.size(); ++column) {
    out << "\\ h" << std::to_string(column) << ": entropy of";
    for_each_variable(model.columns[column], [&](unsigned x) {
      // A line break in a name would end the comment.
      std::string name = query.variables()[x];
      std::ranges::replace_if(
          name, [](unsigned char c) { return c < ' '; }, ' ');
      out << ' ' << name;
    });
    out << '\n';
  }
  out << "Maximize\n ln_bound:";
  write_form(out, {{model.objective, 1}});
  out << "\nSubject To\n";
  std::size_t rows = 0;
  const auto write_row = [&](const char* kind, const LinearForm& form, double limit) {
    if (form.empty()) return;
    out << ' ' << kind << std::to_string(++rows) << ':';
    write_form(out, form);
    out << " <= " << decimal(limit) << '\n';
  };
  for (const ShannonRow& row : model.rows) write_row("shannon", row.form, 0);
  for (const TreeRow& row : program.trees) write_row("tree", row.form, 0);
  LinearForm form;
  for (const Site& site : program.sites) {
    for (std::size_t i = 0; i < site.group->log_values.size(); ++i) {
      site.write_form(i, form);
      const double limit = site.group->log_values[i];
      if (std::isfinite(limit)) write_row("statistic", form, limit);
    }
  }
  out << "End\n";
}

}  // namespace hombound
