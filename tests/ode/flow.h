#pragma once

#include "language/reading.h"
#include "numeric/reference.h"
#include "ode/analytic_source.h"
#include "ode/rational_source.h"
#include "ode/stepper.h"
#include "system/coefficients.h"

namespace qnmasym {

/// The equations of a system file, in their own variable.
class Flow {
 public:
  explicit Flow(const std::string& text) : system_(load(text)) {
    const std::vector<Symbol> arguments{system_.frequency};
    const Coordinate coordinate(Point(), 1, false, arguments);
    if (is_rational(system_)) {
      source_ = std::make_unique<RationalSource>(system_.matrix, system_.variable, arguments, coordinate);
    } else {
      source_ = std::make_unique<AnalyticSource>(system_.matrix, system_.variable, arguments, coordinate,
                                                 AnalyticSource::Stretch{Point(), Point{"", Scalar(0)}},
                                                 false, Valuation());
    }
  }

  std::vector<Complex> poles() const { return source_->fixed_poles(evaluate_); }

  template <class T>
  Solutions<T> carried(const Dense<T>& start, const Batch<T>& batch,
                       const std::vector<Complex>& corners) const {
    const auto coefficients = source_->at(evaluate_, batch);
    PerLane<T, Course> courses;
    for (int l = 0; l < T::width; ++l) {
      courses[l] = {corners, poles()};
      for (const Complex pole : coefficients->moving_poles(l)) courses[l].poles.push_back(pole);
    }
    Solutions<T> solutions{start};
    Stepper<T>(*coefficients, batch).carry(solutions, courses, T(corners.front()), T(corners.back()));
    return solutions;
  }

 private:
  System system_;
  std::unique_ptr<CoefficientSource> source_;
  Evaluator evaluate_{Valuation()};
};

/// Each lane has its own frequency, and the variants take turns.
template <class T>
Batch<T> random_batch(const Effort& effort) {
  Draws draw(effort.bits);
  Batch<T> batch{effort, std::vector<T>(1)};
  for (int l = 0; l < T::width; ++l) {
    batch.arguments[0].set(l, draw.near({0.7, 0.1}, 0.5));
    batch.variants[l] = static_cast<Variant>(l % 3);
  }
  return batch;
}

}  // namespace qnmasym
