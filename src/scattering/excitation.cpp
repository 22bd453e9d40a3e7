#include "scattering/excitation.h"

#include <fmt/format.h>

#include "modes/determinant/determinant.h"
#include "scattering/derivative.h"
#include "scattering/formal_solution.h"
#include "scattering/waves.h"
#include "support/errors.h"

namespace qnmasym::inline scattering {
namespace {

constexpr long extra_bits_of_a_zero = 300;

struct Amplitudes {
  Big out, in;
};

Big wronskian(const Dense<Big>& a, const Dense<Big>& b) { return a(0, 0) * b(1, 0) - a(1, 0) * b(0, 0); }

/// Beside a mode. `out` is the ratio of the two kept solutions in some direction, which is A_out at the mode
/// itself. So the other solution enters only by its Wronskian, which has no Stokes line and no resonance.
Amplitudes amplitudes_at(const Determinant& determinant, const Probe& probe) {
  const Connection& connection = determinant.connection();
  Batch<Big> batch{{probe.bits}, {Big(probe.z)}, {probe.from}, {probe.variant}};
  determinant.complete(batch);
  const std::optional<Kept> first = kept_at(determinant.problem(), 0, batch.arguments_of(0), probe.from),
                            second = kept_at(determinant.problem(), 1, batch.arguments_of(0), probe.from);
  if (!first || !second) throw ComputeError("the mode lies on a cut, or at a branch point");
  const BoundaryAlgebra& far = determinant.problem().symbolic->sides[1];
  const Dense<Big> inner = carried_solution(connection, 0, batch, *first),
                   leaving = scaled_solution(connection, 1, batch, *second),
                   entering =
                       scaled_solution(connection, 1, batch,
                                       single_solution(far, second->set, members_of(far, *second, false)[0])),
                   direction = generic_columns<Big>(2, 1);
  return {wronskian(inner, direction) / wronskian(leaving, direction),
          wronskian(inner, leaving) / wronskian(entering, leaving)};
}

}  // namespace

Estimate excitation_factor(const ModeProblem& problem, const Mode& mode, int digits) {
  if (mode.omega.size() == 0) throw ComputeError("it does not exist at a frequency of zero");
  if (problem.numeric().selections[1].kept_count() != 1)
    throw ComputeError("each boundary must keep one of its two solutions");
  for (const LocalFamily& family : problem.numeric().symbolic->sides[1].families) {
    for (int column = 0; column < std::ssize(family.columns); ++column) {
      if (scaled_component(family, column) != 0)
        throw ComputeError(
            "a solution at the second boundary lacks the first unknown, on which it is scaled");
    }
  }
  Mode sharp = mode;
  const auto compute = [&](const Trial& trial) {
    // A central difference with a step of 2^-k is right to 2k bits, and cancels k more.
    const long step_bits = trial.bits / 2, bits = 3 * step_bits;
    if (!trial.is_check) sharp = nearby_mode(problem, sharp, 0, static_cast<int>(trial.bits * 3 / 10) + 1);
    const Precision precision(Effort{bits}.precision());
    const double length = std::min(std::abs(mode.omega.to_complex()), mode.room > 0 ? mode.room : HUGE_VAL);
    const Ball step = ldexp(Ball(length), -step_bits - (trial.is_check ? 0 : 1));
    const Ball centre = trial.is_check ? sharp.omega + from_size(sharp.error).to_ball() : sharp.omega;
    const Variant variant = trial.is_check ? Variant::independent : Variant::first;
    const Amplitudes right = amplitudes_at(problem.determinant(), {centre + step, mode.from, bits, variant}),
                     left = amplitudes_at(problem.determinant(), {centre - step, mode.from, bits, variant});
    return std::vector{(right.out + left.out) * Big(step) / (Big(centre) * (right.in - left.in) * 2.0)};
  };
  return estimate_one(digits, extra_bits_of_a_zero, compute)[0];
}

std::string excitation_convention(const ModeProblem& problem) {
  const System& system = written_system(problem.numeric());
  const std::string& r = system.variable.name();
  return fmt::format(
      "the excitation factor is A_out/(2 {0} dA_in/d{0}), for the amplitudes of the kept and the other "
      "solution at the boundary {1}, each with {2} = 1 times its exponential and its power of |{3}|, which "
      "fixes the constant in the tortoise coordinate",
      system.frequency.name(), boundary_name(system, 1), system.unknowns[0],
      system.boundaries[1].point.position ? fmt::format("{0} - {0}0", r) : r);
}

}  // namespace qnmasym::inline scattering
