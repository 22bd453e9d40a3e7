#include "continuation/values/region.h"

#include <fmt/format.h>

#include "continuation/values/reports.h"
#include "scattering/waves.h"
#include "support/errors.h"

namespace qnmasym::inline continuation {
namespace {

Complex frequency_of(const Report& report, const System& system, const Valuation& parameters) {
  if (needs_a_mode(report, system))
    throw InputError(fmt::format("{}: {} may hold parameters, but no result", report.name, report.text));
  const Precision precision(1024);
  const Ball ball = constant_value(report, parameters);
  if (!ball.is_finite()) throw InputError(fmt::format("{}: {} divides by zero", report.name, report.text));
  const Complex value = without_noise({ball.midpoint(), radius_of(ball)}).value.to_complex();
  if (!(std::abs(value) < 1e150))
    throw InputError(fmt::format("{}: {} is over the limit of 1e150", report.name, report.text));
  return value;
}

/// The lower and the upper end, given in either order.
std::pair<double, double> side_of(const Report& from, const Report& to, const System& system,
                                  const Valuation& parameters) {
  const Complex a = frequency_of(from, system, parameters), b = frequency_of(to, system, parameters);
  if (a.imag() != 0 || b.imag() != 0)
    throw InputError(fmt::format("--window: the ends of {}:{} must be real", from.text, to.text));
  if (a == b) throw InputError(fmt::format("--window: the side {}:{} has no length", from.text, to.text));
  return {std::min(a.real(), b.real()), std::max(a.real(), b.real())};
}

}  // namespace

ModeRequest with_region(ModeRequest request, const System& system, const Valuation& parameters) {
  for (const Report* guess : requested_by(system, "--near"))
    request.near = frequency_of(*guess, system, parameters);
  if (const auto ends = requested_by(system, "--window"); !ends.empty()) {
    const auto [re_min, re_max] = side_of(*ends.at(0), *ends.at(1), system, parameters);
    const auto [im_min, im_max] = side_of(*ends.at(2), *ends.at(3), system, parameters);
    request.window = {re_min, re_max, im_min, im_max};
  }
  return request;
}

ModeRequest with_region(ModeRequest request, const ModeProblem& problem) {
  return with_region(std::move(request), written_system(problem.numeric()),
                     problem.numeric().evaluate.parameters());
}

}  // namespace qnmasym::inline continuation
