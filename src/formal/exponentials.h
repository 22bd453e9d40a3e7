#pragma once

#include <vector>

#include "algebra/field/field.h"
#include "formal/local_system.h"
#include "formal/step.h"

namespace qnmasym::inline formal {

/// Upsilon for `multiplicity` solutions, as a polynomial in 1/t with x = scale t^ramification. It stands for
/// its conjugates as a Block does, and they are all different.
struct ExponentialPart {
  FieldPtr field;
  int ramification = 1;
  Scalar scale = 1;
  Polynomial upsilon;
  int multiplicity = 0;
};

/// Appends its work to `steps`, unless that is null.
std::vector<ExponentialPart> exponential_parts(const LocalSystem& system, const FieldPtr& field,
                                               std::vector<ReductionStep>* steps);

}  // namespace qnmasym::inline formal
