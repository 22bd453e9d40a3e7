#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "algebra/field/scalar.h"

namespace qnmasym::inline algebra {

/// Which root of its polynomial a generator stands for.
enum class Root : std::uint8_t {
  any,        // each in turn: a result holds for all of them
  principal,  // the principal square root
  real,       // the real root nearest to Field::approximation
  known,      // the value of Field::meaning
};

/// One storey of a tower: its parent with a root a of an irreducible polynomial adjoined. The ground floor
/// is Q(I)(symbols) and has no parent. The polynomial is monic and its coefficients have no denominators, so
/// products of polynomial coordinates are polynomial. The basis is a^k times the parent's, k-major.
struct Field {
  FieldPtr parent;
  std::vector<Scalar> lower_coefficients;  // of a^0 ... a^(degree - 1)
  Root root = Root::any;
  Rational approximation;
  Scalar meaning;  // a polynomial in an atom, outside the tower
  int degree = 2;
  int dimension = 2;
  SymbolSet symbols = 0;                          // that a depends on
  SymbolSet indeterminates = 0;                   // of the coefficients
  std::vector<std::vector<SymbolPoly>> relation;  // a^degree in the basis
};

const FieldPtr& ground_field();
FieldPtr extend(const FieldPtr& parent, std::vector<Scalar> lower_coefficients, Root root,
                const Rational& approximation = {}, const Scalar& meaning = {});
Scalar generator(const FieldPtr& field);
Scalar basis_element(const FieldPtr& field, int index);

/// Whether `inner` is `outer` or lies below it.
bool contains(const FieldPtr& outer, const FieldPtr& inner);
/// The higher of two fields of one tower.
const FieldPtr& join(const FieldPtr& a, const FieldPtr& b);
/// The storeys above `base` up to `top`, lowest first.
std::vector<FieldPtr> storeys(const FieldPtr& base, const FieldPtr& top);

/// out += a b, for coordinates in `field` or, if shorter, in a field below it.
void add_product(const Field* field, std::span<const SymbolPoly> a, std::span<const SymbolPoly> b,
                 std::span<SymbolPoly> out);

/// The c_k in the parent of `field` with value = sum of c_k a^k.
std::vector<Scalar> components(const Scalar& value, const FieldPtr& field);

/// The product of the conjugates of `value` over the parent of `field`, and the same without `value` itself.
struct RelativeNorm {
  Scalar norm, cofactor;
};
RelativeNorm relative_norm(const Scalar& value, const FieldPtr& field);

/// The product of the conjugates over `base`, skipping storeys that the value does not involve.
Scalar norm_down_to(Scalar value, const FieldPtr& base);

}  // namespace qnmasym::inline algebra
