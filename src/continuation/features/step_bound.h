#pragma once

#include "continuation/family.h"
#include "roots/tracking.h"

// How far parameters can move at once without passing over a feature of the problem; see features.h.
namespace qnmasym::inline continuation {

/// The longest part of a stride along a leg that is smooth. Where a formula is singular on the leg itself, no
/// part would be, so a short one goes across.
double smooth_length(const ProblemFamily& family, const Leg& leg, const Stride& stride);

/// The radius, up to `most`, of a disc round one value of a point on which the problem is smooth, but for
/// what is singular at the point itself. The formulas are those that hold at `beside`.
double smooth_radius(const ProblemFamily& family, const ParameterPoint& point, size_t index, double most,
                     Complex frequency, const ParameterPoint& beside);

}  // namespace qnmasym::inline continuation
