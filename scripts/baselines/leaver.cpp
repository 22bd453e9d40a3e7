// Schwarzschild's gravitational modes for rs = 1, l = 2, by Leaver's continued fraction with Nollert's tail.
//     leaver DIGITS RE0 IM0 RE1 IM1 ...
// refines a guess for each overtone in turn. A baseline: it knows one equation, and neither searches nor
// counts.
#include <fmt/format.h>

#include <cmath>
#include <complex>
#include <string>
#include <vector>

#include "numeric/ball.h"

namespace {

using qnmasym::Ball;
using Extended = std::complex<long double>;

Ball trimmed(const Ball& z) { return z.midpoint(); }
Extended trimmed(Extended z) { return z; }

/// The recurrence alpha(n) a(n+1) + beta(n) a(n) + gamma(n) a(n-1) = 0 at the index of the overtone, divided
/// by a(n), with a(n+1)/a(n) taken from the minimal solution. rho = -I omega.
template <typename Number>
Number mismatch(const Number& rho, int overtone, long depth) {
  const auto real = [](double x) { return Number(x); };
  const Number two_rho = real(2) * rho;
  const Number four_rho = real(4) * rho;
  const Number square = two_rho * two_rho;
  const Number constant = square + square + four_rho + real(3);
  const auto alpha = [&](double n) { return real(n + 1) * (two_rho + real(n + 1)); };
  const auto beta = [&](double n) { return -(real(2 * n) * (four_rho + real(n + 1)) + constant); };
  const auto gamma = [&](double n) { return real(n) * four_rho + square + real(n * n - 4); };
  const Number last = real(static_cast<double>(depth));
  Number above = real(1) - sqrt(two_rho / last) + (two_rho - real(0.75)) / last;
  for (long n = depth; n > overtone; --n) above = trimmed(-gamma(n) / (beta(n) + alpha(n) * above));
  Number below = real(0);
  for (int n = 0; n < overtone; ++n) below = trimmed(-alpha(n) / (beta(n) + gamma(n) * below));
  return trimmed(alpha(overtone) * above + beta(overtone) + gamma(overtone) * below);
}

/// The fraction's error falls as exp(-4 Re sqrt(2 rho depth)).
long depth_for(double digits, std::complex<double> rho) {
  return 50 + std::lround(std::pow(digits * std::log(10.0) / (4 * std::sqrt(2.0 * rho).real()), 2));
}

template <typename Number>
Number newton_step(const Number& rho, const Number& h, int overtone, long depth) {
  const Number value = mismatch(rho, overtone, depth);
  return trimmed(rho - value * h / (mismatch(rho + h, overtone, depth) - value));
}

/// Each step doubles the digits, and works with no more than it can gain.
Ball refined(std::complex<double> guess, int overtone, int digits) {
  if (digits <= 16) {
    Extended rho = guess;
    for (const int goal : {5, 10, digits + 1})
      rho = newton_step(rho, Extended(1e-9), overtone, depth_for(goal, guess));
    const std::complex<double> high(rho);
    return Ball(high) + Ball(std::complex<double>(rho - Extended(high)));
  }
  const int known = digits / 2 + 3;
  const Ball rho = refined(guess, overtone, known);
  const qnmasym::Precision precision(std::lround(3.33 * digits) + 64);
  return newton_step(rho, ldexp(Ball(1.0), -std::lround(3.33 * known)), overtone,
                     depth_for(digits + 2, guess));
}

std::string decimal(const arb_struct* x, int digits) {
  char* text = arb_get_str(x, digits, ARB_STR_NO_RADIUS);
  std::string result = text;
  flint_free(text);
  return result;
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() < 3 || arguments.size() % 2 == 0) {
    fmt::print(stderr, "usage: leaver DIGITS RE0 IM0 RE1 IM1 ...\n");
    return 2;
  }
  const int digits = std::stoi(arguments[0]);
  for (int n = 0; 2 * n + 2 < std::ssize(arguments); ++n) {
    const Ball rho =
        refined({std::stod(arguments[2 * n + 2]), -std::stod(arguments[2 * n + 1])}, n, digits).midpoint();
    Ball omega;
    acb_mul_onei(omega.get(), rho.get());
    fmt::print("{} {}\n", decimal(acb_realref(omega.get()), digits + 3),
               decimal(acb_imagref(omega.get()), digits + 3));
  }
  return 0;
}
