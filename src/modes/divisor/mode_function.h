#pragma once

#include "modes/divisor/cut_plane.h"
#include "modes/divisor/special_points.h"
#include "roots/refine.h"

namespace qnmasym::inline modes {

/// The matching determinant as the zero finder sees it, for one request.
class ModeFunction : public AnalyticFunction {
 public:
  ModeFunction(const Determinant& determinant, int digits, int threads, const Trace& trace = {})
      : cut_plane(determinant, std::max(least_equal_bits, bits_for(digits) + spare_bits), threads),
        special_points(determinant, 2 * (bits_for(digits) + spare_bits), threads, trace),
        determinant_(determinant),
        threads_(threads) {}

  std::vector<Value> evaluate(std::span<const Probe> probes) const override {
    return determinant_.values(probes, threads_);
  }
  int threads() const override { return threads_; }
  double scale() const override { return determinant_.scale(); }
  Domain domain(const Rectangle& box) override { return cut_plane.domain(box); }
  std::vector<KnownFactor> factors(Domain& domain, const Rectangle& box) override {
    return special_points.factors(domain, box);
  }

  CutPlane cut_plane;
  SpecialPoints special_points;

 private:
  static constexpr long least_equal_bits = 130;  // a jump under this is taken for none
  static constexpr long spare_bits = 32;
  const Determinant& determinant_;
  int threads_;
};

}  // namespace qnmasym::inline modes
