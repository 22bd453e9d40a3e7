#include "language/semantics/limit.h"

#include <algorithm>

#include "algebra/field/polynomial.h"
#include "algebra/function/relations.h"
#include "formal/truncation.h"
#include "system/dependence.h"
#include "system/sample.h"
#include "system/tabulation.h"
#include "table/choice.h"

namespace qnmasym::inline language {
namespace {

/// Whether it is a value of tables or of a background that their error does not tell from zero.
bool is_noise(const Scalar& value) {
  if (value.symbols() != 0 || tables_in({value}).empty()) return value.is_zero();
  constexpr long guard_bits = 64;
  long bits = 0;
  for (const Symbol atom : tables_in({value})) bits = std::max(bits, atom_of(atom)->table->function->bits);
  const Precision precision(bits + guard_bits);
  const Ball best = Valuation()(value);
  for (int k = 1; k <= SmoothFunction::alternatives; ++k) {
    const AlternativeScope scope(k);
    if (best.size() <= SmoothFunction::safety_factor * (Valuation()(value) - best).size()) return true;
  }
  return false;
}

/// The constant term of a Laurent polynomial, if it has no pole but for noise.
std::optional<Scalar> constant_term(const Scalar& terms, Symbol variable) {
  const auto [above, below] = as_quotient(terms, variable);
  const int order = below.degree();
  if (below.valuation() != order) return std::nullopt;
  for (int k = 0; k < order; ++k) {
    if (!is_noise(above[k] / below[order])) return std::nullopt;
  }
  return above[order] / below[order];
}

}  // namespace

std::optional<Scalar> limit(const Scalar& value, Symbol variable, const Point& point, int side,
                            const System& file, Radicals& radicals) {
  if (!value.depends_on(variable)) return value;
  System local(variable, file.frequency);
  local.parameters = file.parameters;
  local.field = radicals.field();
  local.outer_symbols = members((value.symbols() | point.position.value_or(0).symbols()) &
                                ~(variable.bit() | file.frequency.bit() | parameter_symbols(file)));
  if (point.position) {
    Matrix entry(1, 1);
    entry(0, 0) = value;
    if (const std::optional<Matrix> regular = regular_value(entry, *point.position, local)) {
      DivisionLog::record((*regular)(0, 0).denominator());
      return simplified((*regular)(0, 0));
    }
  }
  // Whether r^omega falls or grows depends on the frequency.
  for (const Symbol atom : varying_atoms({value}, variable)) {
    if ((atom_of(atom)->exponent.symbols() & ~parameter_symbols(file)) != 0) return std::nullopt;
  }
  try {
    const TruncatedSystem series = truncated_system(local, point, side, 1, {{value}});
    const std::optional<Scalar> found = constant_term(series.rows[0][0], variable);
    if (series.order < 1 || !found) return std::nullopt;
    radicals.adopt(series.field);
    for (const auto* signs : {&series.conditions.positive, &series.conditions.principal_roots}) {
      for (const Scalar& positive : *signs) {
        // The sign was taken at a sample of the frequency, and may differ at a mode.
        if ((positive.symbols() & ~parameter_symbols(file)) != 0) return std::nullopt;
        radicals.assume_positive(positive);
      }
    }
    return simplified(*found);
  } catch (const NoExpansion&) {
    return std::nullopt;
  } catch (const ComputeError& error) {
    throw InputError(std::string("the limit cannot be found: ") + error.what());
  }
}

}  // namespace qnmasym::inline language
