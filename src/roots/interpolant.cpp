#include "roots/interpolant.h"

#include <numbers>

#include "numeric/numbers.h"

namespace qnmasym::inline roots {

std::span<const Complex> unit_nodes(int count) {
  const auto on_circle = [](int nodes) {
    constexpr double twist = 0.3;  // keeps them off the axes, where special points lie
    std::vector<Complex> points(nodes);
    for (int j = 0; j < nodes; ++j) points[j] = std::polar(1.0, twist + 2 * std::numbers::pi * j / nodes);
    return points;
  };
  static const std::vector<Complex> few = on_circle(few_nodes), usual = on_circle(usual_nodes),
                                    many = on_circle(many_nodes);
  return count == few_nodes ? few : count == usual_nodes ? usual : many;
}

Interpolant::Interpolant(std::vector<Complex> logs, double first_error, bool has_trend)
    : nodes(static_cast<int>(logs.size())), tail_terms(nodes == few_nodes ? 1 : 2), coefficients(nodes) {
  const std::span<const Complex> w = unit_nodes(nodes);
  // The real parts alone give the trend, as their first Fourier coefficient.
  for (int j = 0; j < nodes && has_trend; ++j)
    trend += (logs[j] - logs[0]).real() * std::conj(w[j]) * (2.0 / nodes);
  double largest = -HUGE_VAL, sum = 0;
  for (int j = 0; j < nodes; ++j) largest = std::max(largest, (logs[j] -= trend * w[j]).real());
  for (int j = 0; j < nodes; ++j) {
    sum += logs[j].real() - largest;
    Complex term = std::exp(logs[j] - largest) / static_cast<double>(nodes);
    for (Complex& coefficient : coefficients) coefficient += std::exchange(term, term * std::conj(w[j]));
  }
  for (const Complex coefficient : std::span(coefficients).last(tail_terms)) tail += std::abs(coefficient);
  noise = first_error * std::exp(logs[0].real() - largest);
  level = largest;
  mean = std::exp(sum / nodes);
}

double Interpolant::shift_of(Complex w, double size) const {
  std::vector<Complex> shifted = coefficients;
  taylor_shift(std::span(shifted), w);
  const double change = size * std::pow(std::max(1.0, std::abs(w)), nodes - 1);
  double least = HUGE_VAL;
  for (int k = 1; k < nodes - tail_terms; ++k)
    least = std::min(least, std::pow(change / std::abs(shifted[k]), 1.0 / k));
  return least;
}

}  // namespace qnmasym::inline roots
