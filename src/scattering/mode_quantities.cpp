#include "scattering/mode_quantities.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/field/valuation.h"
#include "algebra/print/notation.h"
#include "scattering/derivative.h"
#include "scattering/excitation.h"
#include "support/errors.h"

namespace qnmasym::inline scattering {
namespace {

void add_to_each(const Quantity& kind, const std::string& title, Spectrum& spectrum,
                 const std::function<Estimate(const Mode&)>& compute) {
  for (size_t n = 0; n < spectrum.modes.size(); ++n) {
    Mode& mode = spectrum.modes[n];
    try {
      if (mode.multiplicity > 1) throw ComputeError("it does not exist at a multiple zero");
      const Estimate found = compute(mode);
      mode.quantities.push_back({kind.kind, kind.name, found.value, found.error});
      if (found.vanishes()) {
        spectrum.notes.push_back(
            fmt::format("{} of mode {} cannot be told from 0, and its error is absolute", title, n));
      }
    } catch (const ComputeError& error) {
      spectrum.missing.push_back(fmt::format("{} of mode {}: {}", title, n, error.what()));
    }
  }
}

System load_with(const Source& source, std::vector<Setting> settings) {
  LoadOptions options;
  options.settings = std::move(settings);
  options.use_values = true;
  return load_system(source, options);
}

void add_derivatives(const std::string& name, const ModeProblem& problem, const Source& source,
                     std::vector<Setting> settings, int digits, Spectrum& spectrum) {
  const System system = load_with(source, settings);
  const Scalar value = std::ranges::find(system.parameters, name, &Parameter::name)->value.value_or(0);
  std::erase_if(settings, [&](const Setting& setting) { return plain_name(setting.name) == name; });
  const auto shifted = [&](const Rational& shift) {
    std::vector<Setting> moved = settings;
    moved.push_back({name, Notation()(value + Scalar(shift))});
    return ModeSolver(load_with(source, std::move(moved))).at();
  };
  ModeDerivative derivative(problem, shifted, std::abs(Valuation().accurate(value, 53).to_complex()));
  add_to_each({Quantity::Kind::derivative, name, {}}, fmt::format("d {}/d {}", system.frequency.name(), name),
              spectrum, [&](const Mode& mode) { return derivative(mode, digits); });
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
                    const std::vector<Setting>& settings, int digits, Spectrum& spectrum) {
  if (spectrum.modes.empty()) return;
  if (request.excitation) {
    spectrum.notes.push_back(excitation_convention(problem));
    add_to_each({Quantity::Kind::excitation, "", {}}, "the excitation factor", spectrum,
                [&](const Mode& mode) { return excitation_factor(problem, mode, digits); });
  }
  for (const std::string& name : request.derivatives)
    add_derivatives(name, problem, source, settings, digits, spectrum);
}

}  // namespace qnmasym::inline scattering
