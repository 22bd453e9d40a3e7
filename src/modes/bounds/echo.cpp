#include "modes/bounds/echo.h"

#include "modes/determinant/kept_columns.h"

namespace qnmasym::inline modes {
namespace {

/// The norm of what is left of each solution by the product of d/ds - rate, which annihilates those waves.
double unexplained(Dense<Big> derivatives, std::span<const Complex> rates) {
  double sum = 0;
  for (int c = 0; c < derivatives.columns(); ++c) {
    for (const Complex rate : rates) {
      for (int m = 0; m + 1 < derivatives.rows; ++m)
        derivatives(m, c) = derivatives(m + 1, c) - derivatives(m, c) * Big(rate);
    }
    sum = std::hypot(sum, std::abs(derivatives(0, c).to_complex()));
  }
  return sum;
}

/// As one combination of the unknowns shows it.
double echo_in(const Dense<Big>& columns, bool is_lower, LocalWaves& waves, const Site& site,
               double frequency) {
  constexpr double least_gap = 4;
  const Dispersion relation = waves.at(site, frequency);
  const std::optional<Dense<Big>> rows = waves.to_combination(site, frequency);
  if (!relation.is_known() || !rows) return 0;
  // A wave that leaves downwards goes as exp(-I omega r), and one that is evanescent grows upwards.
  const Complex key = Complex(1, frequency > 0 ? 1 : -1) * (is_lower ? 1.0 : -1.0);
  std::vector<Complex> rates = relation.rates();
  std::ranges::sort(rates, {}, [&](Complex rate) { return -(rate * key).real(); });
  for (Complex& rate : rates) rate += relation.mean;
  const auto kept = std::span(rates).first(columns.columns()),
             dropped = std::span(rates).subspan(kept.size());
  if (kept.empty() || dropped.empty()) return 0;
  const Complex gap = kept.back() - dropped[0];
  if ((gap * key).real() < least_gap) return 0;
  const Dense<Big> derivatives = *rows * columns;
  // Each factor that one product has more than the other brings a rate.
  const double units = std::pow(std::abs(gap), std::ssize(dropped) - std::ssize(kept));
  return units * unexplained(derivatives, kept) / unexplained(derivatives, dropped);
}

}  // namespace

double echo_of(const Determinant& determinant, int side, double frequency) {
  constexpr long first_bits = 24;
  const NumericProblem& problem = determinant.problem();
  const Layout& layout = problem.layout;
  const auto nearest = std::ranges::min_element(
      layout.profile, {}, [&](const Turning& one) { return std::abs(one.site.r - layout.match); });
  if (nearest == layout.profile.end() || 2 * nearest->frequency > std::abs(frequency)) return 0;
  LocalWaves waves(*problem.symbolic, problem.evaluate, problem.usual);
  const Site site{layout.match, layout.length};
  const bool is_lower = problem.symbolic->sides[side].lower;
  double echo = 0;
  // Rounding can feign an echo, and so can an apparent singular point of one combination. Neither hides one.
  for (long bits = first_bits; bits <= Effort::fixed_bits; bits = raised_bits(bits, 0, 0)) {
    const Probe probe{Complex(frequency), frequency, bits};
    const KeptColumns kept = kept_columns(determinant, side, {&probe, 1}, 1)[0];
    if (kept.failure != nullptr) continue;
    const Precision precision(2 * Effort{bits}.precision());
    echo = echo_in(kept.columns, is_lower, waves, site, frequency);
    if (echo > lawful_echo)
      echo = std::min(echo, echo_in(kept.columns, is_lower, waves, site.otherwise(), frequency));
    if (echo <= lawful_echo) break;
  }
  return echo;
}

}  // namespace qnmasym::inline modes
