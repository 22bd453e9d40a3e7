#include "table/approximant.h"

#include <algorithm>
#include <type_traits>

namespace qnmasym::inline table {
namespace {

Ball centred(const Ball& value) { return value.midpoint(); }
Complex centred(Complex value) { return value; }

template <class Number>
Number convert(const Ball& value) {
  if constexpr (std::is_same_v<Number, Ball>) {
    return value;
  } else {
    return value.to_complex();
  }
}

/// The Taylor series of t at x. It has two terms for the identity, which keeps products with it cheap.
template <class Number>
std::vector<Number> argument_series(const ChebyshevPiece& piece, const Number& x, size_t length) {
  const Number scale(piece.scale), centre(piece.centre);
  if (piece.map == ArgumentMap::identity) return {(x - centre) * scale, scale};
  if (piece.map == ArgumentMap::square) return {(x * x - centre) * scale, (x + x) * scale, scale};
  const Number inverse = Number(1.0) / x;
  const bool logarithm = piece.map == ArgumentMap::logarithm;
  std::vector<Number> series{((logarithm ? log(x) : inverse) - centre) * scale};
  Number power = scale;
  for (size_t k = 1; k < length; ++k) {
    power *= -inverse;
    series.push_back(logarithm ? power / Number(-static_cast<double>(k)) : power * inverse);
  }
  return series;
}

/// Clenshaw's recurrence b_k = c_k + 2 t b_(k+1) - b_(k+2) on truncated series; the sum is its last step
/// without the 2.
template <class Number>
std::vector<Number> chebyshev_sum(const std::vector<Ball>& coefficients, const std::vector<Number>& t,
                                  size_t length) {
  std::vector<Number> next(length), after(length);
  for (size_t k = coefficients.size(); k-- > 0;) {
    const size_t reach = std::min(length, (coefficients.size() - 1 - k) * (t.size() - 1) + 1);
    for (size_t n = 0; n < reach; ++n) {
      Number product{};
      for (size_t j = 0; j <= n && j < t.size(); ++j) product += t[j] * next[n - j];
      after[n] = centred((k > 0 ? product + product : product) - after[n]);
    }
    after[0] = centred(after[0] + convert<Number>(coefficients[k]));
    std::swap(next, after);
  }
  return next;
}

template <class Number>
std::vector<Number> taylor_series(const ChebyshevPiece& piece, const Number& x, int count, int derivative) {
  if (count <= 0) return {};
  const size_t length = count + derivative;
  std::vector<Number> series = chebyshev_sum(piece.coefficients, argument_series(piece, x, length), length);
  series.erase(series.begin(), series.begin() + derivative);
  for (int n = 0; n < count; ++n) {
    for (int j = 1; j <= derivative; ++j) series[n] *= Number(static_cast<double>(n + j));
    series[n] = centred(series[n]);
  }
  return series;
}

}  // namespace

std::vector<Ball> ChebyshevPiece::taylor(const Ball& x, int count, int derivative) const {
  return taylor_series(*this, x, count, derivative);
}

std::vector<Complex> ChebyshevPiece::taylor(Complex x, int count, int derivative) const {
  return taylor_series(*this, x, count, derivative);
}

const ChebyshevPiece& Approximant::piece_at(double x) const {
  return *std::partition_point(pieces.begin(), pieces.end() - 1,
                               [&](const ChebyshevPiece& piece) { return piece.high.to_double() <= x; });
}

std::vector<Rational> Approximant::break_points() const {
  std::vector<Rational> points;
  for (size_t k = 1; k < pieces.size(); ++k) points.push_back(pieces[k].low);
  return points;
}

}  // namespace qnmasym::inline table
