#pragma once

#include "numeric/reference.h"
#include "roots/function.h"

namespace qnmasym {

/// A closed form in Arb. Each variant rounds at another place.
struct ClosedForm : AnalyticFunction {
  using Formula = std::function<Ball(const Ball& z, Complex from)>;
  explicit ClosedForm(Formula value) : formula(std::move(value)) {}

  std::vector<Value> evaluate(std::span<const Probe> probes) const override {
    std::vector<Value> values;
    for (const Probe& probe : probes) {
      const Precision precision(probe.bits + 2 + static_cast<long>(probe.variant));
      const Ball value = formula(probe.z, probe.from);
      values.push_back({Big(value), value.is_finite() ? nullptr : "it is not finite", 1});
    }
    return values;
  }
  Domain domain(const Rectangle& /*box*/) override { return cut_plane; }
  std::vector<KnownFactor> factors(Domain& /*domain*/, const Rectangle& /*box*/) override { return known; }

  Formula formula;
  Domain cut_plane;
  std::vector<KnownFactor> known;
};

inline Ball product_over(const std::vector<Ball>& points, const Ball& z) {
  Ball product = 1.0;
  for (const Ball& point : points) product *= z - point;
  return product;
}

inline ClosedForm quotient(const std::vector<Ball>& zeros, const std::vector<Ball>& poles = {}) {
  return ClosedForm([=](const Ball& z, Complex) { return product_over(zeros, z) / product_over(poles, z); });
}

inline Ball inverse_gamma(const Ball& z) {
  Ball value;
  acb_rgamma(value.get(), z.get(), Precision::bits());
  return value;
}

}  // namespace qnmasym
