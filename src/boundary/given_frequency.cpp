#include "boundary/given_frequency.h"

#include <algorithm>

#include "support/errors.h"

namespace qnmasym::inline boundary {

LeavingWaves leaving_at_given_frequency(const BoundaryAlgebra& side, const Evaluator& evaluate,
                                        const Arguments& arguments, double size) {
  constexpr double large = 0x1p16, negligible = 0x1p-20, longest_step = 0.5;
  constexpr int most_steps = 1000;
  const System& local = side.local;
  const auto given = std::ranges::find(local.parameters, local.wave_frequency, &Parameter::name);
  if (given == local.parameters.end() || !given->symbolic) {
    BranchSet set{arguments, branches_at(side, evaluate, arguments), {}};
    std::vector<JudgedSolution> solutions = with_directions(side, set.branches, set.branches);
    return {std::move(solutions), with_members(side, std::move(set), {}),
            given == local.parameters.end() ? "beside an eigenvalue, waves take their direction from a "
                                              "frequency such as 'frequency omega = 1' "
                                              "('vanishing' and 'regular' need none)"
                                            : "the frequency stands in an exponent or inside root(), so it "
                                              "cannot tell waves their direction"};
  }

  const Symbol frequency(given->name);
  const Complex omega = evaluate.value(Scalar(frequency), Effort::double_bits).to_complex();
  const auto raised = [&](double height) {
    Valuation values = evaluate.parameters();
    values.set(frequency, Scalar(Rational::from_double(omega.real())) +
                              Scalar::imaginary_unit() * Rational::from_double(omega.imag() + height));
    return values;
  };
  // In steps that change the height by a share of itself.
  const auto carried = [&](BranchSet set, double height, double target) {
    double share = longest_step;
    for (int steps = 0; height != target; ++steps) {
      if (steps == most_steps)
        throw ComputeError("the waves at a boundary have no direction at this value of " + given->name);
      double next = target > height ? std::min(target, height * (1 + share)) : height * (1 - share);
      if (next < negligible * (omega == 0.0 ? size : std::abs(omega)) && share == longest_step) next = 0;
      const Evaluator there(raised(next));
      std::optional<BranchSet> moved =
          Continuation(side, next == 0 ? evaluate : there, {}, size).stepped(set, arguments, true);
      share = moved ? std::min(longest_step, 2 * share) : share / 2;
      if (moved) std::tie(set, height) = std::pair(*std::move(moved), next);
    }
    return set;
  };

  const double top = large * std::max(size, std::abs(omega));
  const BranchSet high{arguments, branches_at(side, Evaluator(raised(top)), arguments), {}};
  LeavingWaves found{with_directions(side, high.branches, carried(high, top, 2 * top).branches), {}, ""};
  found.problem = choose(side, high.branches, found.solutions);
  found.kept = with_kept(side, high, found.solutions);
  found.kept.set = carried(found.kept.set, top, 0);
  return found;
}

}  // namespace qnmasym::inline boundary
