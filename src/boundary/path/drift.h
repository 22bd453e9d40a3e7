#pragma once

#include "boundary/selection.h"

namespace qnmasym::inline boundary {

/// The logarithm of the factor by which the kept solutions outgrow those of the local model, from a point
/// beyond `radius` to `start`: to first order, the integral of the differences between the eigenvalues of the
/// two matrices (Levinson's theorem; Eastham, The Asymptotic Solution of Linear Differential Systems, chapter
/// 1).
///
/// It matters where a slow tail such as log(r)/r has cut the model short, or where one such as exp(-r/100)
/// has not faded at the start. With it, the norm of the solutions
/// hardly depends on where they start, so that their determinant is smooth enough to count its zeros.
Complex drift_from_model(const BoundaryAlgebra& side, const AnalyticSource& source, const Evaluator& evaluate,
                         const Kept& kept, double radius, Complex log_start, bool has_faded);

}  // namespace qnmasym::inline boundary
