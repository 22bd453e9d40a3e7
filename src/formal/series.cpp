#include "formal/series.h"

#include <algorithm>

namespace qnmasym::inline formal {
namespace {

MatrixSeries expanded_rows(const LocalSystem& system) {
  const int size = static_cast<int>(system.size());
  std::vector<int> poles;
  std::vector<SeriesQuotient> entries;
  for (const LocalRow& row : system) {
    poles.push_back(row.denominator.valuation());
    const Polynomial unit = row.denominator.times_power(-poles.back());
    for (const Polynomial& numerator : row.numerators) entries.emplace_back(numerator, unit);
  }
  return {size, -std::ranges::max(poles), [=](int power) mutable {
            Matrix term(size, size);
            for (int i = 0; i < size; ++i) {
              for (int j = 0; j < size; ++j) term(i, j) = entries[i * size + j][power + poles[i]];
            }
            return term;
          }};
}

}  // namespace

MatrixSeries::MatrixSeries(int size, int lowest, std::function<Matrix(int)> term)
    : state_(std::make_shared<State>(State{Matrix(size, size), lowest, std::move(term), {}})) {}

MatrixSeries::MatrixSeries(const LocalSystem& system) : MatrixSeries(expanded_rows(system)) {}

const Matrix& MatrixSeries::operator[](int power) const {
  if (power < state_->lowest) return state_->zero;
  if (const auto found = state_->known.find(power); found != state_->known.end()) return found->second;
  return state_->known.emplace(power, state_->term(power)).first->second;
}

int MatrixSeries::pole() const {
  while (state_->lowest < 0 && (*this)[state_->lowest].is_zero()) ++state_->lowest;
  return std::max(0, -state_->lowest);
}

MatrixSeries MatrixSeries::conjugated(const Matrix& basis, const Matrix& inverse) const {
  if (basis == Matrix::identity(size())) return *this;
  return {size(), state_->lowest, [=, a = *this](int power) { return inverse * (a[power] * basis); }};
}

MatrixSeries MatrixSeries::shifted(const Scalar& coefficient, int power) const {
  return {size(), std::min(state_->lowest, power), [=, a = *this](int k) {
            return k == power ? a[k] + Matrix::identity(a.size(), -coefficient) : a[k];
          }};
}

MatrixSeries MatrixSeries::ramified(const Scalar& scale, int degree) const {
  return {size(), state_->lowest * degree, [=, a = *this](int power) {
            return power % degree != 0 ? a.state_->zero
                                       : a[power / degree] * (scale.pow(power / degree) * degree);
          }};
}

}  // namespace qnmasym::inline formal
