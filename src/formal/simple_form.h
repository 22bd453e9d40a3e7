#pragma once

#include "formal/expansion.h"
#include "formal/exponentials.h"

namespace qnmasym::inline formal {

/// The system with an exponential part taken out, as a polynomial operator with a regular leading pencil: the
/// simple form of Barkatou and Pfluegel.
LocalOperator simple_form(const LocalSystem& system, const ExponentialPart& part);

}  // namespace qnmasym::inline formal
