#include "scattering/mode_quantities.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/field/valuation.h"
#include "algebra/print/notation.h"
#include "roots/refine.h"
#include "scattering/derivative.h"
#include "scattering/excitation.h"
#include "scattering/formal_solution.h"
#include "scattering/table_error.h"
#include "support/errors.h"

namespace qnmasym::inline scattering {
namespace {

/// One number for each of some simple modes of the problem.
using Measure = std::function<std::vector<Estimates>(const ModeProblem&, const std::vector<Mode>&)>;

void add_to_each(const Quantity& kind, const std::string& title, const ModeProblem& problem, Digits digits,
                 Spectrum& spectrum, const Measure& measure) {
  std::vector<Mode> simple = spectrum.modes;
  std::erase_if(simple, [](const Mode& mode) { return mode.multiplicity > 1; });
  const std::vector<Estimates> all =
      with_table_errors(problem, [&](const ModeProblem& one) { return measure(one, simple); });
  auto next = all.begin();
  for (size_t n = 0; n < spectrum.modes.size(); ++n) {
    Mode& mode = spectrum.modes[n];
    const Estimates found =
        mode.multiplicity > 1 ? Estimates{{}, "it does not exist at a multiple zero"} : *next++;
    const std::string fault = found.failure.empty() ? shortfall(found.numbers, digits.asked) : found.failure;
    std::vector<std::string>& remarks =
        found.failure.empty() && digits.are_optional ? spectrum.notes : spectrum.missing;
    if (!fault.empty()) remarks.push_back(fmt::format("{} of mode {}: {}", title, n, fault));
    for (const Estimate& number : found.numbers) {
      mode.quantities.push_back({kind.kind, kind.name, number.value, number.error});
      if (!number.vanishes()) continue;
      spectrum.notes.push_back(
          fmt::format("{} of mode {} cannot be told from 0, and its error is absolute", title, n));
    }
  }
}

std::vector<Estimates> excitation_factors(const ModeProblem& problem, const std::vector<Mode>& modes,
                                          int digits) {
  std::vector<Estimates> factors(modes.size());
  for (size_t n = 0; n < modes.size(); ++n) {
    try {
      factors[n].numbers = {excitation_factor(problem.as_written().with_all_solutions(1), modes[n], digits)};
    } catch (const ComputeError& error) {
      factors[n].failure = error.what();
    }
  }
  return factors;
}

System load_with(const Source& source, std::vector<Setting> settings) {
  LoadOptions options;
  options.settings = std::move(settings);
  options.use_values = true;
  return load_system(source, options);
}

void add_derivatives(const std::string& name, const ModeProblem& problem, const Source& source,
                     std::vector<Setting> settings, Digits digits, Spectrum& spectrum) {
  const System system = load_with(source, settings);
  const Scalar value = std::ranges::find(system.parameters, name, &Parameter::name)->value.value_or(0);
  std::erase_if(settings, [&](const Setting& setting) { return plain_name(setting.name) == name; });
  // An algebraic number such as 2^(1/3) has no spelling that a setting can read.
  const Ball near = Valuation().accurate(value, 4 * bits_for(digits.computed) + 400);
  const Scalar centre =
      std::ranges::all_of(storeys(ground_field(), value.field()),
                          [](const FieldPtr& field) { return Notation::is_square_root(*field); })
          ? value
          : Scalar(near.real()) + Scalar(near.imag()) * Scalar::imaginary_unit();
  const auto shifted = [&](const Rational& shift) {
    std::vector<Setting> moved = settings;
    moved.push_back({name, Notation()(centre + Scalar(shift))});
    return ModeSolver(load_with(source, std::move(moved))).at();
  };
  const double size = std::abs(Valuation().accurate(value, 53).to_complex());
  add_to_each({Quantity::Kind::derivative, name, {}}, fmt::format("d {}/d {}", system.frequency.name(), name),
              problem, digits, spectrum, [&](const ModeProblem& one, const std::vector<Mode>& modes) {
                return mode_derivatives(one, shifted, size, modes, digits.computed);
              });
}

}  // namespace

std::vector<Quantity> QuantityRequest::expected(const System& system) const {
  std::vector<Quantity> quantities;
  if (excitation && system.size() != 2) {
    throw InputError(
        fmt::format("--excitation needs a system of size 2, and this has size {}", system.size()));
  }
  if (excitation) quantities.push_back({Quantity::Kind::excitation, "", {}});
  for (const std::string& name : derivatives) {
    if (std::ranges::count(system.parameters, name, &Parameter::name) == 0)
      throw InputError(fmt::format("--derivative: the file has no parameter '{}'", name));
    quantities.push_back({Quantity::Kind::derivative, name, {}});
  }
  return quantities;
}

void add_quantities(const QuantityRequest& request, const ModeProblem& problem, const Source& source,
                    const std::vector<Setting>& settings, Digits digits, Spectrum& spectrum) {
  if (spectrum.modes.empty()) return;
  if (request.excitation) {
    spectrum.notes.push_back(excitation_convention(problem));
    add_to_each({Quantity::Kind::excitation, "", {}}, "the excitation factor", problem, digits, spectrum,
                [&](const ModeProblem& one, const std::vector<Mode>& modes) {
                  return excitation_factors(one, modes, digits.computed);
                });
  }
  for (const std::string& name : request.derivatives)
    add_derivatives(name, problem, source, settings, digits, spectrum);
}

}  // namespace qnmasym::inline scattering
