#include "spectral/chebyshev.h"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "numeric/eigenproblem.h"
#include "support/errors.h"
#include "support/limits.h"

namespace qnmasym::inline spectral {
namespace {

using std::numbers::pi;

constexpr double rounding = 1e-11;  // of a Fourier sum, relative to the largest in its row

/// For each row, the power of 1 - end s that makes it finite and not zero at s = end.
std::vector<double> clearing_powers(const FactoredSystem& system, double end, Complex omega) {
  const int n = system.size();
  const auto row_size = [&](const std::vector<Complex>& values, int row) {
    double largest = 0;
    for (int column = 0; column <= n; ++column)
      largest = std::max(largest, std::abs(values[row * (n + 1) + column]));
    return largest;
  };
  const std::vector<Complex> nearer = system.equations(end * (1 - 0x1p-12), omega),
                             near = system.equations(end * (1 - 0x1p-11), omega);
  std::vector<double> powers(n);
  for (int i = 0; i < n; ++i) powers[i] = std::round(std::log2(row_size(nearer, i) / row_size(near, i)));
  return powers;
}

/// Adds T_k times a series, in the U_m, to a column of a matrix with `rows` rows that are `stride` apart.
void add_product(const std::vector<Complex>& series, int k, Complex* column, int rows, int stride) {
  for (int j = 0; j < std::ssize(series); ++j) {
    // T_j T_k = (T_(j + k) + T_|j - k|)/2, T_m = (U_m - U_(m - 2))/2, and T_0 = U_0
    for (const int m : {j + k, std::abs(j - k)}) {
      if (m < rows) column[m * stride] += series[j] * (m == 0 ? 0.5 : 0.25);
      if (m >= 2 && m - 2 < rows) column[(m - 2) * stride] -= series[j] * 0.25;
    }
  }
}

/// Adds dT_k/ds = k U_(k - 1) times a series in the same way.
void add_derivative(const std::vector<Complex>& series, int k, Complex* column, int rows, int stride) {
  for (int j = 0; j < std::ssize(series); ++j) {
    // T_j U_m = (U_(m + j) + U_(m - j))/2, and U_(-m) = -U_(m - 2)
    for (const int m : {k - 1 + j, k - 1 - j}) {
      const int row = m >= 0 ? m : -m - 2;
      if (row >= 0 && row < rows) column[row * stride] += series[j] * (m >= 0 ? k / 2.0 : -k / 2.0);
    }
  }
}

}  // namespace

ChebyshevProblem::ChebyshevProblem(const FactoredSystem& system, double scale)
    : size_(system.size()), scale_(scale), shift_(Complex(0.61, -0.47) * scale) {
  expand(system);
  balance_and_chop();
}

void ChebyshevProblem::expand(const FactoredSystem& system) {
  // The entries are polynomials in s and omega, so Fourier sums over their values give the coefficients.
  const int nodes = system.degree_in_s() + 1, powers = system.degree_in_omega() + 1;
  const std::vector<double> left = clearing_powers(system, -1, shift_),
                            right = clearing_powers(system, 1, shift_);
  terms_.assign(powers, std::vector(size_ * (size_ + 1), Series(nodes)));
  for (int node = 0; node < nodes; ++node) {
    const double angle = pi * (node + 0.5) / nodes, s = std::cos(angle);
    std::vector<double> weights(nodes);
    for (int k = 0; k < nodes; ++k) weights[k] = std::cos(k * angle) * (k == 0 ? 1 : 2);
    for (int m = 0; m < powers; ++m) {
      const Complex turn = std::polar(1.0, 2 * pi * m / powers);
      const std::vector<Complex> values = system.equations(s, shift_ + scale_ * turn);
      for (size_t e = 0; e < values.size(); ++e) {
        Complex value =
            values[e] * std::pow(1 + s, left[e / (size_ + 1)]) * std::pow(1 - s, right[e / (size_ + 1)]);
        for (int power = 0; power < powers && value != 0.0; ++power, value *= std::conj(turn)) {
          for (int k = 0; k < nodes; ++k) terms_[power][e][k] += value * weights[k];
        }
      }
    }
  }
}

double ChebyshevProblem::magnitude(int row, int column) const {
  double largest = 0;
  for (int power = 0; power < std::ssize(terms_); ++power) {
    for (const Complex c : entry(power, row, column)) largest = std::max(largest, std::norm(c));
  }
  return std::sqrt(largest);
}

void ChebyshevProblem::balance_and_chop() {
  const auto rescale = [&](int row, int column, double factor) {
    for (int power = 0; power < std::ssize(terms_); ++power) {
      for (Complex& c : entry(power, row, column)) c *= factor;
    }
  };
  for (int step = 0; step < 3 * size_; ++step) {  // Osborne's iteration
    const int i = step % size_;
    double out = 0, in = 0;
    for (int j = 0; j < size_; ++j) {
      if (j == i) continue;
      out = std::max(out, magnitude(i, 1 + j) / magnitude(i, 0));
      in = std::max(in, magnitude(j, 1 + i) / magnitude(j, 0));
    }
    for (int j = 0; j < size_ && std::isnormal(out / in); ++j) {
      rescale(i, 1 + j, std::sqrt(in / out));
      rescale(j, 1 + i, std::sqrt(out / in));
    }
  }
  for (int i = 0; i < size_; ++i) {
    double largest = 0;
    for (int column = 0; column <= size_; ++column) largest = std::max(largest, magnitude(i, column));
    for (int column = 0; column <= size_; ++column) {
      for (int power = 0; power < std::ssize(terms_); ++power) {
        Series& series = entry(power, i, column);
        while (!series.empty() && std::abs(series.back()) < rounding * largest) series.pop_back();
      }
    }
  }
  while (terms_.size() > 2 && std::ranges::all_of(terms_.back(), &Series::empty)) terms_.pop_back();
}

std::vector<Complex> ChebyshevProblem::eigenvalues(int resolution) const {
  const int size = size_ * resolution, degree = static_cast<int>(terms_.size()) - 1;
  if (size * degree > limits::eigenproblem) {
    throw InputError(fmt::format("the eigenproblem would have size {}, past the limit of {}; lower -N",
                                 size * degree, limits::eigenproblem));
  }
  MatrixPolynomial polynomial{size, std::vector(degree + 1, std::vector<Complex>(size * size))};
  for (int power = 0; power <= degree; ++power) {
    for (int i = 0; i < size_; ++i) {
      Complex* block_row = &polynomial.coefficients[power][i * resolution * size];
      for (int column = 0; column < size; ++column) {
        const int j = column / resolution, k = column % resolution;
        add_product(entry(power, i, 1 + j), k, block_row + column, resolution, size);
        if (j == i) add_derivative(entry(power, i, 0), k, block_row + column, resolution, size);
      }
    }
  }
  std::vector<Complex> values = finite_eigenvalues(polynomial);
  for (Complex& value : values) value = shift_ + value * scale_;
  std::ranges::sort(values, {}, [](Complex z) { return std::pair(-z.imag(), z.real()); });
  return values;
}

}  // namespace qnmasym::inline spectral
