#include "boundary/local_branch.h"

#include <algorithm>

#include "numeric/quick_roots.h"

namespace qnmasym::inline boundary {
namespace {

constexpr double clear_ratio = 0.4;    // of the distances to the nearest root and to the next, for no doubt
constexpr double equal_rates = 1e-13;  // a relative difference that is only rounding

std::vector<Complex> storey_roots(const LocalFamily::Extension& storey, const Evaluator& evaluate,
                                  const Arguments& arguments, const std::vector<Complex>& below) {
  std::vector<Complex> coefficients = evaluate(storey.lower, arguments, below);
  coefficients.emplace_back(1);
  return quick_roots(std::move(coefficients));
}

void set_rates(const BoundaryAlgebra& side, const Evaluator& evaluate, const Arguments& arguments,
               LocalBranch& branch) {
  size_t highest = 0;
  for (const LocalFamily& family : side.families) {
    highest = std::max(highest, family.exponential.size() * (side.ramification / family.ramification));
  }
  const LocalFamily& family = side.families[branch.family];
  const std::vector<Complex> exponents = evaluate(family.exponents, arguments, branch.roots);
  branch.rates.assign(highest + 1, 0);
  branch.rates[0] = exponents[0] / static_cast<double>(family.ramification);
  Complex gamma_power = 1;
  for (size_t k = 1; k < exponents.size(); ++k) {
    gamma_power *= branch.roots.back();
    branch.rates[k * (side.ramification / family.ramification)] = exponents[k] / gamma_power;
  }
}

}  // namespace

std::vector<LocalBranch> branches_at(const BoundaryAlgebra& side, const Evaluator& evaluate,
                                     const Arguments& arguments) {
  std::vector<LocalBranch> all;
  for (int index = 0; index < std::ssize(side.families); ++index) {
    const auto& tower = side.families[index].tower;
    std::vector<LocalBranch> partial{{index, std::vector<Complex>(tower.size()), {}}};
    for (size_t k = 0; k < tower.size(); ++k) {
      std::vector<LocalBranch> longer;
      for (const LocalBranch& branch : partial) {
        for (const Complex root : storey_roots(tower[k], evaluate, arguments, branch.roots)) {
          longer.emplace_back(branch).roots[k] = root;
        }
      }
      partial = std::move(longer);
    }
    for (LocalBranch& branch : partial) {
      set_rates(side, evaluate, arguments, branch);
      all.push_back(std::move(branch));
    }
  }
  return all;
}

std::optional<LocalBranch> continued(const BoundaryAlgebra& side, const Evaluator& evaluate,
                                     LocalBranch branch, const Arguments& arguments,
                                     bool from_other_parameters) {
  const auto& tower = side.families[branch.family].tower;
  for (size_t k = 0; k < tower.size(); ++k) {
    if (!tower[k].moves && !from_other_parameters) continue;
    std::vector<Complex> roots = storey_roots(tower[k], evaluate, arguments, branch.roots);
    const auto distance = [old = branch.roots[k]](Complex root) { return std::abs(root - old); };
    std::ranges::sort(roots, {}, distance);
    if (roots.size() > 1 && !(distance(roots[0]) < clear_ratio * distance(roots[1]))) return std::nullopt;
    branch.roots[k] = roots[0];
  }
  set_rates(side, evaluate, arguments, branch);
  return branch;
}

int level_of_difference(const LocalBranch& a, const LocalBranch& b) {
  int k = static_cast<int>(a.rates.size()) - 1;
  while (k > 0 && std::abs(a.rates[k] - b.rates[k]) <= equal_rates * std::abs(a.rates[k])) --k;
  return k;
}

}  // namespace qnmasym::inline boundary
