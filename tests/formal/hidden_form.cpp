#include "formal/hidden_form.h"

#include <algorithm>
#include <numbers>
#include <numeric>

namespace qnmasym {
namespace {

int between(std::mt19937& random, int least, int most) {
  return least + static_cast<int>(random() % static_cast<unsigned>(most - least + 1));
}

Matrix power_of(const Matrix& a, int exponent) {
  Matrix result = Matrix::identity(a.rows());
  for (int k = 0; k < exponent; ++k) result = result * a;
  return result;
}

/// The matrix of multiplication by a root of s^size = value, on the powers of that root.
Matrix root_matrix(int size, const Scalar& value) {
  Matrix result(size, size);
  for (int k = 0; k + 1 < size; ++k) result(k, k + 1) = 1;
  result(size - 1, 0) = value;
  return result;
}

Matrix kronecker(const Matrix& a, const Matrix& b) {
  Matrix result(a.rows() * b.rows(), a.rows() * b.rows());
  for (int i = 0; i < a.rows(); ++i) {
    for (int j = 0; j < a.rows(); ++j) result.set_block(i * b.rows(), j * b.rows(), b * a(i, j));
  }
  return result;
}

Complex root_of(double value, int degree, int which) {
  return std::pow(Complex(value), 1.0 / degree) * std::polar(1.0, 2 * std::numbers::pi * which / degree);
}

/// The solutions exp(Upsilon) x^(exponent + b a) (1, s, s^2, ...) log^j, where s^ramification = x/scale,
/// a^degree = 2 and Upsilon = sum of (rational[k] + algebraic[k] a) s^-(k + 1).
struct NormalBlock {
  int ramification = 1, degree = 1, logs = 1, scale = 1;
  std::vector<int> rational, algebraic;
  Rational exponent;
  int b = 0;

  int size() const { return ramification * degree * logs; }

  /// A in x dY/dx = A Y.
  Matrix matrix(const Scalar& x) const {
    const Matrix a = root_matrix(degree, 2), one = Matrix::identity(degree);
    const Matrix inverse_s = power_of(root_matrix(ramification, x / scale), ramification - 1) * (scale / x);
    Matrix powers(ramification, ramification);
    for (int k = 0; k < ramification; ++k) powers(k, k) = exponent + Rational(k, ramification);
    Matrix sum = kronecker(powers, one) + kronecker(Matrix::identity(ramification), a * b);
    for (int k = 1; k <= std::ssize(rational); ++k) {
      sum = sum + kronecker(power_of(inverse_s, k), one * rational[k - 1] + a * algebraic[k - 1]) *
                      Rational(-k, ramification);
    }
    return kronecker(sum, Matrix::identity(logs)) +
           kronecker(Matrix::identity(sum.rows()), root_matrix(logs, 0));
  }

  Invariant invariant(int sheet, int conjugate) const {
    const Complex a = root_of(2, degree, conjugate), inverse_s = root_of(scale, ramification, sheet);
    Invariant result{{}, exponent.to_double() + a * static_cast<double>(b), ramification};
    for (int k = static_cast<int>(rational.size()); k > 0; --k) {
      const Complex c = Complex(rational[k - 1]) + a * static_cast<double>(algebraic[k - 1]);
      if (std::abs(c) > 1e-9)
        result.exponential.emplace_back(Rational(-k, ramification), c * std::pow(inverse_s, k));
    }
    return result;
  }
};

int small_divisor(std::mt19937& random, int room) {
  return between(random, 0, 1) == 0 ? 1 : between(random, 1, room);
}

/// Pieces often share their leading terms, or all of Upsilon, with the one before.
NormalBlock random_piece(std::mt19937& random, int room, const NormalBlock& previous) {
  NormalBlock piece;
  if (previous.size() <= room && between(random, 0, 2) == 0) {
    piece = previous;
    if (!piece.rational.empty()) piece.rational[0] += between(random, 0, 1);
  } else {
    piece.ramification = small_divisor(random, room);
    piece.degree = small_divisor(random, std::min(3, room / piece.ramification));
    piece.logs = small_divisor(random, room / piece.size());
    piece.scale = std::array{1, 1, -1, 2, -3}[between(random, 0, 4)];
    for (int k = between(random, 0, piece.ramification + 2); k > 0; --k) {
      piece.rational.push_back(between(random, -1, 1) * between(random, 0, 2));
      piece.algebraic.push_back(piece.degree > 1 ? between(random, 0, 1) : 0);
    }
    piece.b = piece.degree > 1 ? between(random, 0, 1) : 0;
  }
  piece.exponent = Rational(between(random, -3, 3), small_divisor(random, 3));
  return piece;
}

/// Y -> (1 + f E_ij) Y, or Y_i -> f Y_i, in x dY/dx = A Y.
void transform(Matrix& a, int i, int j, const Scalar& f, Symbol variable) {
  Matrix gauge = Matrix::identity(a.rows()), inverse = gauge, slope(a.rows(), a.rows());
  gauge(i, j) = f;
  inverse(i, j) = i == j ? f.inverse() : -f;
  slope(i, j) = f.derivative(variable) * Scalar(variable);
  a = (gauge * a + slope) * inverse;
}

void hide(Matrix& a, std::mt19937& random, Symbol variable) {
  const Scalar x(variable);
  for (int k = between(random, a.rows(), 3 * a.rows()); k > 0; --k) {
    const int i = between(random, 0, a.rows() - 1), j = between(random, 0, a.rows() - 1);
    Scalar f = x.pow(between(random, -1, 1));
    f *= between(random, 0, 1) == 0 ? -1 : 2;
    if (between(random, 0, 11) == 0) f *= x + Scalar::imaginary_unit();
    transform(a, i, j, f, variable);
  }
}

}  // namespace

HiddenForm hidden_form(std::mt19937& random, int size) {
  const Symbol variable("r");
  const Scalar r(variable);
  HiddenForm form{{{}, variable, std::nullopt, ground_field(), {}}, {}, 0};
  Matrix a(size, size);
  NormalBlock piece;
  for (int filled = 0; filled < size; filled += piece.size()) {
    piece = random_piece(random, size - filled, piece);
    a.set_block(filled, filled, piece.matrix(r));
    form.highest_log = std::max(form.highest_log, piece.logs - 1);
    for (int k = 0; k < piece.size(); ++k) {
      form.invariants.push_back(piece.invariant(k % piece.ramification, k / piece.ramification));
    }
  }
  hide(a, random, variable);

  if (between(random, 0, 1) == 0) form.problem.position = between(random, -1, 1);
  const Scalar x = form.problem.position ? r - *form.problem.position : 1 / r;
  const Scalar slope = x.derivative(variable) / x;
  form.problem.matrix = a.map([&](const Scalar& entry) { return substitute(entry, variable, x) * slope; });
  return form;
}

}  // namespace qnmasym
