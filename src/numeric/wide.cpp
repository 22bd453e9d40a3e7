#include "numeric/wide.h"

#include <algorithm>
#include <cstdlib>
#include <numbers>

namespace qnmasym::inline numeric::wide {
namespace {

constexpr int level_bits = ScaledDouble::level_bits;

ScaledDouble two_to_the(double exponent) {
  constexpr double out_of_range = 1e6;
  if (std::isnan(exponent)) return exponent;
  const double bounded = std::clamp(exponent, -out_of_range, out_of_range), whole = std::floor(bounded);
  return ldexp(ScaledDouble(std::exp2(bounded - whole)), static_cast<int>(whole));
}

}  // namespace

ScaledDouble ldexp(ScaledDouble x, int exponent) {
  return {std::ldexp(x.mantissa(), exponent % level_bits), x.level() + exponent / level_bits};
}

ScaledDouble sqrt(ScaledDouble x) {
  return ldexp(ScaledDouble(std::sqrt(x.mantissa())), x.level() * level_bits / 2);
}

ScaledDouble exp(ScaledDouble x) {
  const double plain = std::exp(static_cast<double>(x));
  return std::isnormal(plain) ? plain : two_to_the(static_cast<double>(x) * std::numbers::log2e);
}

ScaledDouble exp2(ScaledDouble x) { return two_to_the(static_cast<double>(x)); }

double frexp(ScaledDouble x, int* exponent) {
  const double fraction = std::frexp(x.mantissa(), exponent);
  *exponent += level_bits * x.level();
  return fraction;
}

ScaledDouble pow(ScaledDouble x, ScaledDouble exponent) {
  const auto power = static_cast<double>(exponent);
  const double plain = std::pow(x.mantissa(), power);
  if (std::isnan(plain) || !std::isnormal(x.mantissa()) || (x.level() == 0 && std::isnormal(plain)))
    return plain;
  const ScaledDouble size = two_to_the(power * log2(wide::abs(x)));
  return std::signbit(plain) ? -size : size;
}

Wide from_decimal(const std::string& digits, int exponent) {
  const auto text = [&](int power) { return digits + 'e' + std::to_string(power); };
  if constexpr (std::floating_point<Wide>) {
    return static_cast<std::conditional_t<std::floating_point<Wide>, Wide, double>>(
        std::strtold(text(exponent).c_str(), nullptr));
  } else {
    constexpr int most_decades = 300;
    const int decades = exponent + static_cast<int>(digits.size()),
              beyond = std::abs(decades) < most_decades ? 0 : decades;
    return std::strtod(text(exponent - beyond).c_str(), nullptr) * pow(Wide(10), beyond);
  }
}

double log2(ScaledDouble x) { return std::log2(x.mantissa()) + level_bits * x.level(); }
double log(ScaledDouble x) { return std::log(x.mantissa()) + level_bits * x.level() * std::numbers::ln2; }
double log10(ScaledDouble x) { return std::log10(x.mantissa()) + level_bits * x.level() * std::log10(2.0); }

}  // namespace qnmasym::inline numeric::wide
