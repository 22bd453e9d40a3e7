#include "continuation/solve/residuals.h"

#include <fmt/format.h>

#include "algebra/function/atom.h"
#include "continuation/values/reports.h"
#include "scattering/waves.h"
#include "support/errors.h"

namespace qnmasym::inline continuation {
namespace {

Ball ball_of(const Mode& mode) { return within(mode.omega, std::min(mode.error, mode.least_error)); }

Balls flattened(Sample sample) {
  Balls all = std::move(sample.equations);
  all.insert(all.end(), sample.motions.begin(), sample.motions.end());
  all.push_back(sample.objective);
  return all;
}

}  // namespace

Sample Residuals::at(const ParameterPoint& point, int digits) const {
  const AtomScope atoms;
  return at(family_.in_passing(point), digits);
}

Sample Residuals::at(const ModeProblem& problem, int digits) const {
  const Target& target = family_.question().target;
  const bool merges = target.merges || is_at_a_meeting_;
  const Precision precision(2 * bits_for(digits) + 64);
  Sample sample;
  std::vector<Mode> modes;
  for (size_t k = 0; k < branches_.size(); ++k) {
    const Forecast& place = branches_[k].place;
    const std::vector<Mode> group = refined_group(problem, place, digits);
    Ball sum;
    for (const Mode& member : group) sum += member.omega;
    sample.motions.push_back(sum / Ball(place.room * place.group));
    if (place.group > place.multiplicity && !merges)
      sample.motions.push_back((group[place.multiplicity].omega - group[0].omega) /
                               Ball(place.others[place.multiplicity - 1]));
    modes.insert(modes.end(), group.begin(), branches_.size() > 1 ? group.begin() + 1 : group.end());
  }
  sample.mode = modes[0];
  Ball distance;
  if (merges) {
    distance = ball_of(modes[0]) - ball_of(modes.at(1));
    if (branches_.size() == 1) sample.motions.push_back(pow(distance / Ball(branches_[0].place.room), 2));
    sample.mode.omega = ldexp(modes[0].omega + modes[1].omega, -1).midpoint();
    sample.mode.least_error = sample.mode.error = std::max(modes[0].error, modes[1].error);
    sample.mode.multiplicity = std::max(modes[0].multiplicity, 2);
  }
  const auto value_of = [&](const Report& report) {
    Ball value = enclosure(report, problem, sample.mode, digits);
    if (!value.is_finite())
      throw ComputeError(fmt::format("{} divides by zero, or is not defined", report.text));
    return value;
  };
  const System& system = written_system(problem.numeric());
  for (const Report* equation : requested_by(system, "--solve"))
    (is_at_a_meeting_ ? sample.implied : sample.equations).push_back(value_of(*equation));
  if (merges) sample.equations.push_back(distance * distance);
  for (const Report* objective : requested_by(system, target.objective))
    sample.objective = target.objective == "--maximise" ? -value_of(*objective) : value_of(*objective);
  return sample;
}

Model Residuals::model(const ParameterPoint& point, const std::vector<Rational>& steps, int digits) const {
  const Precision precision(2 * bits_for(digits) + 64);
  const size_t n = steps.size(), first = point.size() - n;
  const auto moved = [&](ParameterPoint from, size_t i, const Rational& by) {
    from[first + i] = ExactValue::from(from[first + i].re + by, from[first + i].im);
    return from;
  };
  const auto values_at = [&](const ParameterPoint& where) { return flattened(at(where, digits)); };
  const Sample sample = at(point, digits);
  const Balls here = flattened(sample);
  std::vector<Quadratic> all;
  for (const Ball& value : here) all.push_back({value, Balls(n), std::vector(n, Balls(n))});
  std::vector<Rational> taken = steps;
  std::vector<Balls> beside(n);
  for (size_t i = 0; i < n; ++i) {
    // The values at h and at `ratio` h.
    long ratio = -1;
    Balls second;
    try {
      beside[i] = values_at(moved(point, i, taken[i]));
    } catch (const std::runtime_error&) {
      taken[i] = -taken[i];
      beside[i] = values_at(moved(point, i, taken[i]));
    }
    try {
      second = values_at(moved(point, i, -taken[i]));
    } catch (const std::runtime_error&) {
      ratio = 2;
      second = values_at(moved(point, i, taken[i] * ratio));
    }
    const Ball a(taken[i]), b(taken[i] * ratio);
    for (size_t k = 0; k < all.size(); ++k) {
      const Ball towards_a = (beside[i][k] - here[k]) / a, towards_b = (second[k] - here[k]) / b;
      all[k].gradient[i] = (towards_a * b - towards_b * a) / (b - a);
      all[k].hessian[i][i] = (towards_b - towards_a) * 2.0 / (b - a);
    }
    for (size_t j = 0; j < i && !family_.question().target.objective.empty(); ++j) {
      const Balls corner = values_at(moved(moved(point, i, taken[i]), j, taken[j]));
      for (size_t k = 0; k < all.size(); ++k) {
        all[k].hessian[i][j] = all[k].hessian[j][i] =
            (corner[k] - beside[i][k] - beside[j][k] + here[k]) / Ball(taken[i] * taken[j]);
      }
    }
  }
  const auto motions = all.begin() + std::ssize(sample.equations);
  return {{all.begin(), motions}, {motions, all.end() - 1}, all.back()};
}

}  // namespace qnmasym::inline continuation
