#include "system/sample.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace qnmasym::inline system {

Valuation sample_values(const System& system) {
  Valuation sample;
  sample.set(system.frequency, Rational(709, 1013) + Scalar::imaginary_unit() * Rational(331, 1019));
  std::vector<Symbol> others = system.outer_symbols;
  for (const Separation& separation : system.separations) others.push_back(separation.constant);
  for (const Symbol symbol : others) {
    sample.set(symbol, Rational(811, 1021) + Scalar::imaginary_unit() * Rational(293, 103L * symbol.index()));
  }
  for (const Parameter& parameter : system.parameters) {
    if (!parameter.symbolic) continue;
    const Symbol symbol(parameter.name);
    sample.set(symbol, parameter.value.value_or(1 + Rational(101, 97L * symbol.index())));
  }
  return sample;
}

Valuation generic_values(const System& system) {
  Valuation sample = sample_values(system);
  for (const Parameter& parameter : system.parameters) {
    if (!parameter.symbolic || !parameter.value) continue;
    const Symbol symbol(parameter.name);
    const Rational nudge(1, 1'000'000'007L * (symbol.index() + 2));
    sample.set(symbol, parameter.value->is_zero() ? nudge : *parameter.value * (1 - nudge));
  }
  std::vector<Symbol> others = system.outer_symbols;
  for (const Separation& separation : system.separations) others.push_back(separation.constant);
  for (const Symbol symbol : others) {
    if ((sample.known() & symbol.bit()) == 0) sample.set(symbol, 1 + Rational(103, 89L * symbol.index()));
  }
  return sample;
}

Valuation with_principal_roots(Valuation values, const FieldPtr& top) {
  for (const FieldPtr& storey : storeys(ground_field(), top)) {
    if (storey->root == Root::any) values.choose(storey, values.roots(storey)[0]);
  }
  return values;
}

SymbolSet parameter_symbols(const System& system) {
  SymbolSet set = 0;
  for (const Parameter& parameter : system.parameters)
    set |= parameter.symbolic ? Symbol(parameter.name).bit() : 0;
  return set;
}

std::optional<double> real_position(const Point& point, const Valuation& sample) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  if (!point.position) return point.negative ? -infinity : infinity;
  const Complex z = sample(*point.position).to_complex();
  if (!std::isfinite(z.real()) || std::abs(z.imag()) > 1e-20 * std::abs(z.real())) return std::nullopt;
  return z.real();
}

double interior(double a, double b) {
  constexpr double share = 0.6180339887;
  const double low = std::min(a, b), high = std::max(a, b);
  if (std::isfinite(low) && std::isfinite(high)) return low + share * (high - low);
  if (std::isfinite(low)) return low + share * (1 + std::abs(low));
  return std::isfinite(high) ? high - share * (1 + std::abs(high)) : share;
}

double real_value(const Scalar& function, Symbol variable, double place, Valuation sample) {
  if (!std::isfinite(place)) return std::numeric_limits<double>::quiet_NaN();
  sample.set(variable, Rational::from_double(place));
  return sample(function).to_complex().real();
}

std::vector<Scalar> broken_assumptions(const System& system) {
  const Valuation sample = sample_values(system);
  std::vector<Scalar> broken = system.nonzero;
  std::erase_if(broken, [&](const Scalar& value) { return !sample(value).contains_zero(); });
  return broken;
}

}  // namespace qnmasym::inline system
