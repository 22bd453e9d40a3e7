#include "language/semantics/limit.h"

#include "algebra/field/polynomial.h"
#include "algebra/function/relations.h"
#include "formal/truncation.h"
#include "system/dependence.h"
#include "system/sample.h"

namespace qnmasym::inline language {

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
    const Scalar& terms = series.rows[0][0];
    if (series.order < 1 || !depending_on(terms.denominator(), variable).empty()) return std::nullopt;
    radicals.adopt(series.field);
    for (const auto* signs : {&series.conditions.positive, &series.conditions.principal_roots}) {
      for (const Scalar& positive : *signs) {
        // The sign was taken at a sample of the frequency, and may differ at a mode.
        if ((positive.symbols() & ~parameter_symbols(file)) != 0) return std::nullopt;
        radicals.assume_positive(positive);
      }
    }
    return simplified(substitute(terms, variable, 0));
  } catch (const NoExpansion&) {
    return std::nullopt;
  } catch (const ComputeError& error) {
    throw InputError(std::string("the limit cannot be found: ") + error.what());
  }
}

}  // namespace qnmasym::inline language
