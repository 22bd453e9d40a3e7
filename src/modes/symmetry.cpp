#include "modes/symmetry.h"

namespace qnmasym::inline modes {
namespace {

constexpr long quick_bits = 10;  // most functions without the symmetry show it in these

bool reflects(const AnalyticFunction& function, double sign, double size, long bits) {
  constexpr long guard_bits = 4;
  std::vector<Probe> probes;
  for (const Complex direction : {Complex(0.43, 0.37), Complex(0.29, 0.53)}) {
    const Complex omega = direction * size;
    for (const Complex z : {omega, sign * std::conj(omega)}) probes.push_back({z, z, bits + guard_bits});
  }
  const std::vector<Measurement> values =
      measure(function, probes, std::vector<long>(probes.size(), guard_bits));
  if (std::ranges::any_of(values, [](const Value& value) { return value.failure != nullptr; })) return false;
  const Precision precision(2 * bits);
  const auto ratio = [&](int k) {
    return Value{values[k + 1].value / Big(values[k].value.to_ball().conjugate())};
  };
  return agreement(ratio(0), ratio(2), bits) == bits;
}

}  // namespace

bool has_mirror_symmetry(const AnalyticFunction& function, long bits) {
  return reflects(function, -1, function.scale(), quick_bits) &&
         reflects(function, -1, function.scale(), bits);
}

bool has_conjugate_symmetry(const AnalyticFunction& function, double size, long bits) {
  return reflects(function, 1, size, quick_bits) && reflects(function, 1, size, bits);
}

}  // namespace qnmasym::inline modes
