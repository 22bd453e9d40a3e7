#include "modes/determinant.h"

#include <fmt/format.h>

#include "modes/quick_roots.h"
#include "support/errors.h"

namespace qnmasym::inline modes {
namespace {

constexpr long most_loss = 2500;

template <class T>
Frame<T> fixed_columns(int size, int count) {
  Frame<T> frame{size, {}, {}, 0};
  for (int k = 1; k <= size * count; ++k) frame.entries.emplace_back(std::polar(1.0, 0.7 * k * k));
  return frame;
}

long binary_exponent(const Big& value) {
  const arf_struct *re = arb_midref(acb_realref(value.get())), *im = arb_midref(acb_imagref(value.get()));
  return std::max(arf_abs_bound_lt_2exp_si(re), arf_abs_bound_lt_2exp_si(im));
}

bool is_zero(const Big& value) { return acb_is_zero(value.get()) != 0; }

}  // namespace

Determinant::Determinant(const Problem& problem) : problem_(problem) {
  int kept = 0;
  for (const Selection& selection : problem.selections) {
    if (!selection.problem().empty()) throw ComputeError("at a boundary, " + selection.problem());
    kept += selection.kept_count();
  }
  if (const int size = problem.model->system.size(); kept != size) {
    throw ComputeError(
        fmt::format("the boundaries keep {} local solutions in all, and a discrete spectrum needs {}, the "
                    "size of the system",
                    kept, size));
  }
  for (const int side : {0, 1}) ends_.emplace_back(problem, side);
}

double Determinant::scale_at(Complex omega) const {
  double least = scale();
  for (const Selection& selection : problem_.selections)
    least = std::min(least, 4 * distance_to(selection.branch_points(), omega));
  return least;
}

Big Determinant::operator()(const Big& omega, const Effort& effort, Part part) const {
  return with_number_type(effort, [&]<class T>(const T&) {
    const int size = problem_.model->system.size();
    const T frequency(omega.to_ball());
    Frame<T> frame{size, {}, {}, 0};
    for (const int side : {0, 1}) {
      if (part != Part::both && static_cast<int>(part) != side) continue;
      const std::optional<Frame<T>> solutions = ends_[side].solutions(frequency, effort);
      if (!solutions) return Big();
      frame.append(*solutions);
    }
    frame.append(fixed_columns<T>(size, size - frame.columns()));
    Big value = std::move(frame).determinant();
    return value.to_ball().is_finite() ? value : Big();
  });
}

Determinant::Measured Determinant::measure(const Big& omega, long bits, long loss, Part part) const {
  const long first_guess = loss;
  for (int failures = 0; loss <= first_guess + most_loss && failures < 5;) {
    const long effort = bits + loss + 3;
    Big value = (*this)(omega, {effort, 0}, part);
    const Big other = is_zero(value) ? Big() : (*this)(omega, {effort, 1}, part);
    long agreement = 0;
    if (is_zero(other)) {
      ++failures;
    } else {
      const Precision precision(effort + 16);
      const Big difference = value - other;
      agreement = is_zero(difference) ? effort : binary_exponent(value) - binary_exponent(difference) - 1;
    }
    if (agreement >= bits) return {std::move(value), {effort, 0}, std::max(0L, effort - agreement)};
    // With no bit right, the loss is unknown: try the top of the present arithmetic, or twice as much.
    const long top = Effort{effort}.precision();
    loss = agreement > 3 ? effort - agreement + 2 : (top > effort + 12 ? top : 2 * top - 1) - bits - 3;
  }
  const Complex where = omega.to_complex();
  throw ComputeError(
      fmt::format("the matching determinant vanishes or cannot be evaluated at {:.6g}{:+.6g}*I", where.real(),
                  where.imag()));
}

Complex quick_log(const Big& value) {
  if (is_zero(value)) return {-HUGE_VAL, 0};
  const long exponent = binary_exponent(value);
  return std::log(ldexp(value.to_ball(), -exponent).to_complex()) + static_cast<double>(exponent) * M_LN2;
}

}  // namespace qnmasym::inline modes
