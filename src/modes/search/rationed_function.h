#pragma once

#include "modes/divisor/mode_function.h"

namespace qnmasym::inline modes {

/// The determinant by the usual route. Its values fail once they have cost more than a budget.
class RationedFunction : public AnalyticFunction {
 public:
  RationedFunction(ModeFunction& function, const Determinant& determinant, int threads, double budget)
      : function_(function), determinant_(determinant), threads_(threads), left_(budget) {}

  std::vector<Value> evaluate(std::span<const Probe> probes) const override {
    constexpr size_t portion = 16;  // between two looks at the budget
    std::vector<Value> values;
    while (values.size() < probes.size() && left_ > 0) {
      const std::span<const Probe> rest = probes.subspan(values.size());
      for (Value& value : determinant_.plain_values(rest.first(std::min(portion, rest.size())), threads_))
        left_ -= values.emplace_back(std::move(value)).cost;
    }
    values.resize(probes.size(), {{}, "it is too costly"});
    return values;
  }
  double scale() const override { return function_.scale(); }
  Domain domain(const Rectangle& box) override { return function_.domain(box); }
  std::vector<KnownFactor> factors(Domain& domain, const Rectangle& box) override {
    return function_.factors(domain, box);
  }

 private:
  ModeFunction& function_;
  const Determinant& determinant_;
  int threads_;
  mutable double left_;
};

}  // namespace qnmasym::inline modes
