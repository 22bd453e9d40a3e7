#pragma once

#include <optional>
#include <vector>

#include "algebra/field/polynomial.h"
#include "algebra/linear/matrix.h"
#include "proof/taylor_model.h"

namespace qnmasym::inline proof {

/// The frequencies centre + radius d, with the square roots that the local solutions hold.
struct FrequencyDisc {
  TaylorModel omega;
  std::vector<TaylorModel> roots = {};

  static FrequencyDisc about(const Ball& centre, const Ball& radius) {
    return {TaylorModel({centre, radius}, {})};
  }
};

/// What an exact scalar may hold.
struct FrequencyField {
  Symbol variable, frequency;
  FieldPtr constants;  // above it come square roots, one for each of FrequencyDisc::roots
};

/// An exact function of the frequency, in a form that threads can share. Its numbers are enclosed at the
/// precision in force when it is made.
class FrequencyFunction {
 public:
  FrequencyFunction() = default;
  FrequencyFunction(const Scalar& value, const FrequencyField& field);

  TaylorModel operator()(const FrequencyDisc& disc) const;

 private:
  std::vector<Ball> numerator_, denominator_;
  std::vector<FrequencyFunction> parts_;  // otherwise a and b, of a + b root
  size_t root_ = 0;
};

using FunctionList = std::vector<FrequencyFunction>;
FunctionList compiled(const std::vector<Scalar>& values, const FrequencyField& field);
std::vector<FunctionList> compiled(const Matrix& matrix, const FrequencyField& field);
std::vector<TaylorModel> on_disc(const FunctionList& functions, const FrequencyDisc& disc);
ModelMatrix on_disc(const std::vector<FunctionList>& functions, const FrequencyDisc& disc);

/// A row of rational functions of the variable: factor numerators[k]/denominator.
struct RationalRow {
  RationalRow(const std::vector<Scalar>& entries, const FrequencyField& field);

  FunctionList denominator;
  std::vector<FunctionList> numerators;
  std::optional<FrequencyFunction> factor;  // none for 1
};
using RationalMatrix = std::vector<RationalRow>;
RationalMatrix rational_matrix(const Matrix& matrix, const FrequencyField& field);

}  // namespace qnmasym::inline proof
