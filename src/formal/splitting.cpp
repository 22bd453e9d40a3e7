#include "formal/splitting.h"

#include "algebra/linear/linear.h"

namespace qnmasym::inline formal {
namespace {

/// Solves b X - X a = R, given a polynomial g with g(a) = 0 and g(b) invertible.
class Sylvester {
 public:
  Sylvester(Matrix a, const Matrix& b, const Polynomial& g) : a_(std::move(a)) {
    // g(b) X = sum of g_j(b) R a^j, where g_j is g without its terms below degree j + 1, over s^(j + 1).
    const Matrix scale = inverse(evaluate(g, b));
    for (int j = 0; j < g.degree(); ++j) weights_.push_back(scale * evaluate(g.times_power(-j - 1), b));
  }

  Matrix solve(Matrix right) const {
    MatrixSum sum(right.rows(), right.columns());
    for (size_t j = 0; j < weights_.size() && !right.is_zero(); ++j) {
      if (j > 0) right = right * a_;
      sum.add_product(weights_[j], right);
    }
    return sum.result();
  }

 private:
  Matrix a_;
  std::vector<Matrix> weights_;
};

/// The terms of B = A11 + A12 X, where Y = (Z, X Z) is invariant: theta X = A21 + A22 X - X B.
class Riccati {
 public:
  Riccati(MatrixSeries a, int size, Polynomial annihilator)
      : a_(std::move(a)),
        pole_(a_.pole()),
        size_(size),
        rest_(a_.size() - size),
        annihilator_(std::move(annihilator)),
        x_{Matrix(rest_, size)} {}

  Matrix operator()(int power) {
    while (std::ssize(b_) <= power + pole_) {
      const int k = static_cast<int>(b_.size());
      if (k > 1) x_.push_back(next_x(k - 1));
      MatrixSum sum(size_, size_);
      sum.add(a(k).block(0, 0, size_, size_));
      for (int j = 1; j < k; ++j) sum.add_product(a(k - j).block(0, size_, size_, rest_), x_[j]);
      b_.push_back(sum.result());
    }
    return b_[power + pole_];
  }

 private:
  const Matrix& a(int k) const { return a_[k - pole_]; }
  Matrix a22(int k) const { return a(k).block(size_, size_, rest_, rest_); }

  Matrix next_x(int k) {
    MatrixSum sum(rest_, size_);
    sum.add(a(k).block(size_, 0, rest_, size_), -1);
    if (k > pole_) sum.add(x_[k - pole_], k - pole_);
    for (int j = 1; j < k; ++j) {
      sum.add_product(a22(k - j) * -1, x_[j]);
      sum.add_product(x_[j], b_[k - j]);
    }
    if (!sylvester_) sylvester_.emplace(b_[0], a22(0), annihilator_);
    return sylvester_->solve(sum.result());
  }

  MatrixSeries a_;
  int pole_, size_, rest_;
  Polynomial annihilator_;
  std::optional<Sylvester> sylvester_;
  std::vector<Matrix> x_, b_;
};

}  // namespace

Splitting split(const MatrixSeries& a, const Polynomial& factor, int size) {
  const Matrix step = evaluate(factor, a.leading());
  Matrix power = step;
  Polynomial annihilator = factor;
  Subspace wanted = kernel(power);
  while (wanted.dimension() < size) {
    power = power * step;
    annihilator = annihilator * factor;
    wanted = kernel(power);
  }
  const Matrix basis = side_by_side(wanted.basis, column_space(power).basis);
  return {basis, {size, -a.pole(), Riccati(a.conjugated(basis, inverse(basis)), size, annihilator)}};
}

}  // namespace qnmasym::inline formal
