#pragma once

#include "algebra/field/field.h"

namespace qnmasym::inline algebra {

/// A quick test by quadratic residues. True proves that the value has no square root in the field; false
/// means that it very likely has one.
bool is_surely_no_square(const Scalar& value, const FieldPtr& field);

}  // namespace qnmasym::inline algebra
