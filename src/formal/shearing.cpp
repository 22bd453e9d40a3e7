#include "formal/shearing.h"

#include "algebra/linear/linear.h"

namespace qnmasym::inline formal {
namespace {

MatrixSeries sheared(const MatrixSeries& a, const std::vector<int>& powers) {
  return {a.size(), -a.pole(), [=](int power) {
            Matrix term(a.size(), a.size());
            for (int i = 0; i < a.size(); ++i) {
              for (int j = 0; j < a.size(); ++j) term(i, j) = a[power + powers[i] - powers[j]](i, j);
              if (power == 0) term(i, i) -= powers[i];
            }
            return term;
          }};
}

}  // namespace

std::optional<Shearing> lower_rank(const MatrixSeries& a) {
  const Matrix null = kernel(a.leading()).basis;
  const Matrix quotient = column_space(a.leading()).annihilator();
  const Subspace shrunk = shrunk_space(quotient * null, quotient * (a[1 - a.pole()] * null));
  if (shrunk.dimension() == 0) return std::nullopt;

  // The new lattice is U + t V. On it A0 has the image (U + A1 U + im A0)/U, which is smaller than im A0.
  const Subspace kept = column_space(null * shrunk.basis);
  const Matrix basis = kept.completed();
  std::vector<int> powers(a.size(), 1);
  for (const int pivot : kept.pivots) powers[pivot] = 0;
  return Shearing{basis, powers, sheared(a.conjugated(basis, Matrix::identity(a.size(), 2) - basis), powers)};
}

}  // namespace qnmasym::inline formal
