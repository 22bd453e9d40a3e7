#include "formal/expansion.h"

#include <algorithm>
#include <stdexcept>

#include "algebra/field/adjoin.h"
#include "algebra/field/factor.h"
#include "algebra/linear/linear.h"
#include "formal/recurrence.h"
#include "formal/simple_form.h"
#include "support/errors.h"
#include "support/limits.h"

namespace qnmasym::inline formal {
namespace {

/// The integer k with g(s) = f(s - k), if there is one.
std::optional<Rational> integer_shift(const Polynomial& f, const Polynomial& g) {
  const int degree = f.degree();
  if (g.degree() != degree) return std::nullopt;
  const Scalar shift = (f[degree - 1] - g[degree - 1]) * Rational(1, degree);
  if (!shift.is_integer() || f.shifted(-shift) != g) return std::nullopt;
  return shift.rational();
}

/// Takes the family of the first factor out of the list.
Family take_family(std::vector<IrreducibleFactor>& factors, const FieldPtr& field) {
  const Polynomial first = factors[0].polynomial;
  std::vector<Rational> shifts;
  std::erase_if(factors, [&](const IrreducibleFactor& f) {
    const std::optional<Rational> shift = integer_shift(first, f.polynomial);
    if (shift) shifts.insert(shifts.end(), f.multiplicity, *shift);
    return shift.has_value();
  });
  std::ranges::sort(shifts);
  if (shifts.back() - shifts[0] > limits::order) {
    throw InputError("two exponents differ by an integer above the limit of " +
                     std::to_string(limits::order));
  }
  const Polynomial minimal = first.shifted(-shifts[0]);
  const Adjoined root = adjoin_root(minimal, field);
  Family family{root.field, root.value, {}, minimal};
  for (const Rational& shift : shifts)
    family.offsets.push_back(static_cast<int>((shift - shifts[0]).to_long()));
  return family;
}

std::vector<Family> families(const LocalOperator& equation, const FieldPtr& field) {
  const DivisionLog paused;
  std::vector<IrreducibleFactor> factors = factor(resolvent(equation.exponent_matrix()).determinant, field);
  std::vector<Family> result;
  while (!factors.empty()) result.push_back(take_family(factors, field));
  return result;
}

Block block_of(const LocalSystem& system, const ExponentialPart& part) {
  Block block{part.field, part.ramification, part.scale, part.upsilon.times_power(-1).coefficients(), {}, {}};
  for (const Scalar& c : block.exponential) DivisionLog::record(c.denominator());
  DivisionLog::record(part.scale.denominator());
  DivisionLog::record(part.scale.inverse().denominator());
  block.equation = simple_form(system, part);
  if (block.equation.finite != part.multiplicity) {
    throw std::logic_error("an exponential part has the wrong number of solutions");
  }
  block.families = families(block.equation, part.field);
  return block;
}

}  // namespace

Expansion expand(const Matrix& matrix, Symbol variable, const std::optional<Scalar>& position,
                 const FieldPtr& field, std::vector<ReductionStep>* steps) {
  const LocalSystem system = local_system(matrix, variable, position);
  std::vector<ExponentialPart> parts;
  {
    // The simple forms prove the parts right wherever they hold, however the parts were found.
    const DivisionLog paused;
    parts = exponential_parts(system, field, steps);
  }
  Expansion expansion;
  for (const ExponentialPart& part : parts) expansion.blocks.push_back(block_of(system, part));
  return expansion;
}

FamilySeries family_series(const Block& block, const Family& family, int count) {
  FamilyRecurrence recurrence(block, family);
  recurrence.extend(count);
  return recurrence.terms();
}

}  // namespace qnmasym::inline formal
