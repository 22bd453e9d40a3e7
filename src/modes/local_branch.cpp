#include "modes/local_branch.h"

#include <algorithm>

#include "modes/quick_roots.h"

namespace qnmasym::inline modes {
namespace {

std::vector<Complex> storey_roots(const LocalFamily::Storey& storey, const Evaluator& evaluate, Complex omega,
                                  const std::vector<Complex>& below) {
  std::vector<Complex> coefficients = evaluate(storey.lower, omega, below);
  coefficients.emplace_back(1);
  return quick_roots(std::move(coefficients));
}

void set_rates(const Side& side, const Evaluator& evaluate, Complex omega, Branch& branch) {
  size_t highest = 0;
  for (const LocalFamily& family : side.families) {
    highest = std::max(highest, family.exponential.size() * (side.ramification / family.ramification));
  }
  const LocalFamily& family = side.families[branch.family];
  const std::vector<Complex> exponents = evaluate(family.exponents, omega, branch.roots);
  branch.rates.assign(highest + 1, 0);
  branch.rates[0] = exponents[0] / static_cast<double>(family.ramification);
  Complex gamma_power = 1;
  for (size_t k = 1; k < exponents.size(); ++k) {
    gamma_power *= branch.roots.back();
    branch.rates[k * (side.ramification / family.ramification)] = exponents[k] / gamma_power;
  }
}

}  // namespace

std::vector<Branch> branches_at(const Side& side, const Evaluator& evaluate, Complex omega) {
  std::vector<Branch> all;
  for (int index = 0; index < std::ssize(side.families); ++index) {
    const auto& tower = side.families[index].tower;
    std::vector<Branch> partial{{index, std::vector<Complex>(tower.size()), {}}};
    for (size_t k = 0; k < tower.size(); ++k) {
      std::vector<Branch> longer;
      for (const Branch& branch : partial) {
        for (const Complex root : storey_roots(tower[k], evaluate, omega, branch.roots)) {
          longer.emplace_back(branch).roots[k] = root;
        }
      }
      partial = std::move(longer);
    }
    for (Branch& branch : partial) {
      set_rates(side, evaluate, omega, branch);
      all.push_back(std::move(branch));
    }
  }
  return all;
}

std::optional<Branch> continued(const Side& side, const Evaluator& evaluate, Branch branch, Complex omega) {
  const auto& tower = side.families[branch.family].tower;
  for (size_t k = 0; k < tower.size(); ++k) {
    if (!tower[k].moves) continue;
    std::vector<Complex> roots = storey_roots(tower[k], evaluate, omega, branch.roots);
    const auto distance = [old = branch.roots[k]](Complex root) { return std::abs(root - old); };
    std::ranges::sort(roots, {}, distance);
    if (roots.size() > 1 && !(distance(roots[0]) < 0.4 * distance(roots[1]))) return std::nullopt;
    branch.roots[k] = roots[0];
  }
  set_rates(side, evaluate, omega, branch);
  return branch;
}

int level_of_difference(const Branch& a, const Branch& b) {
  int k = static_cast<int>(a.rates.size()) - 1;
  while (k > 0 && std::abs(a.rates[k] - b.rates[k]) <= 1e-13 * std::abs(a.rates[k])) --k;
  return k;
}

}  // namespace qnmasym::inline modes
