#include "proof/frequency_function.h"

#include "algebra/field/valuation.h"

namespace qnmasym::inline proof {
namespace {

std::vector<Ball> enclosed(const Polynomial& polynomial) {
  std::vector<Ball> values;
  values.reserve(polynomial.coefficients().size());
  for (const Scalar& coefficient : polynomial.coefficients()) values.push_back(Valuation()(coefficient));
  return values;
}

TaylorModel composed_with(const std::vector<Ball>& polynomial, const TaylorModel& argument) {
  TaylorModel value;
  for (size_t k = polynomial.size(); k-- > 0;) value = value * argument + polynomial[k];
  return value;
}

}  // namespace

FrequencyFunction::FrequencyFunction(const Scalar& value, const FrequencyField& field) {
  if (!contains(field.constants, value.field())) {
    parts_ = compiled(components(value, value.field()), field);
    root_ = storeys(field.constants, value.field()).size() - 1;
  } else if (value.depends_on(field.frequency)) {
    const Quotient parts = as_quotient(value, field.frequency);
    numerator_ = enclosed(parts.numerator);
    denominator_ = enclosed(parts.denominator);
  } else {
    numerator_ = enclosed(Polynomial({value}));
  }
}

TaylorModel FrequencyFunction::operator()(const FrequencyDisc& disc) const {
  if (!parts_.empty()) return parts_[0](disc) + parts_[1](disc) * disc.roots[root_];
  const TaylorModel numerator = composed_with(numerator_, disc.omega);
  return denominator_.empty() ? numerator : numerator * composed_with(denominator_, disc.omega).inverse();
}

FunctionList compiled(const std::vector<Scalar>& values, const FrequencyField& field) {
  FunctionList functions;
  functions.reserve(values.size());
  for (const Scalar& value : values) functions.emplace_back(value, field);
  return functions;
}

std::vector<FunctionList> compiled(const Matrix& matrix, const FrequencyField& field) {
  std::vector<FunctionList> rows;
  rows.reserve(matrix.rows());
  for (int i = 0; i < matrix.rows(); ++i)
    rows.push_back(compiled(matrix.block(i, 0, 1, matrix.columns()).entries(), field));
  return rows;
}

std::vector<TaylorModel> on_disc(const FunctionList& functions, const FrequencyDisc& disc) {
  std::vector<TaylorModel> models;
  models.reserve(functions.size());
  for (const FrequencyFunction& function : functions) models.push_back(function(disc));
  return models;
}

ModelMatrix on_disc(const std::vector<FunctionList>& functions, const FrequencyDisc& disc) {
  ModelMatrix models;
  models.reserve(functions.size());
  for (const FunctionList& row : functions) models.push_back(on_disc(row, disc));
  return models;
}

RationalRow::RationalRow(const std::vector<Scalar>& entries, const FrequencyField& field) {
  Denominator common;
  for (const Scalar& entry : entries) common = lcm(common, entry.denominator());
  const Denominator varying = depending_on(common, field.variable);
  denominator = compiled(Polynomial(expanded(varying), field.variable).coefficients(), field);
  for (const Scalar& entry : entries)
    numerators.push_back(
        compiled(Polynomial(entry * expanded(common), field.variable).coefficients(), field));
  if (varying != common) factor.emplace(expanded(quotient(common, varying)).inverse(), field);
}

RationalMatrix rational_matrix(const Matrix& matrix, const FrequencyField& field) {
  RationalMatrix rows;
  for (int i = 0; i < matrix.rows(); ++i)
    rows.emplace_back(matrix.block(i, 0, 1, matrix.columns()).entries(), field);
  return rows;
}

}  // namespace qnmasym::inline proof
