#include "proof/sheet.h"

#include <algorithm>
#include <numbers>

#include "algebra/field/field.h"

namespace qnmasym::inline proof {
namespace {

/// The middle of the sector, as far as one turn reaches.
double centred(const std::vector<Contest>& contests, const FrequencyDisc& disc, const Ball& d, double angle) {
  if (contests.empty()) return angle;
  double least = -HUGE_VAL, most = HUGE_VAL;
  for (const auto& [rate, order] : contests) {
    const double phase = std::arg(rate(disc).polynomial_at(d).to_complex() * std::polar(1.0, -order * angle));
    least = std::max(least, (phase - std::numbers::pi / 2) / order);
    most = std::min(most, (phase + std::numbers::pi / 2) / order);
  }
  const double widest = Sheet::widest_turn(contests);
  return angle + std::clamp((least + most) / 2, -widest, widest);
}

}  // namespace

Sheet::Sheet(const FrequencyField& field, const FieldPtr& top) {
  for (const FieldPtr& storey : storeys(field.constants, top)) {
    const Scalar centre = storey->lower_coefficients[1] / -2;
    quadratics_.push_back({{centre, field}, {centre * centre - storey->lower_coefficients[0], field}});
  }
}

FrequencyDisc Sheet::disc(const Ball& centre, const Ball& radius, const std::vector<Complex>& guesses) const {
  FrequencyDisc result = FrequencyDisc::about(centre, radius);
  for (size_t k = 0; k < quadratics_.size(); ++k) {
    const TaylorModel root =
        quadratics_[k].discriminant(result).square_root(guesses.empty() ? 0 : guesses[k]);
    result.roots.push_back(quadratics_[k].centre(result) + root);
  }
  return result;
}

std::vector<Complex> Sheet::guesses(const FrequencyDisc& disc, const Ball& d) const {
  std::vector<Complex> values;
  values.reserve(quadratics_.size());
  for (size_t k = 0; k < quadratics_.size(); ++k)
    values.push_back((disc.roots[k] - quadratics_[k].centre(disc)).polynomial_at(d).to_complex());
  return values;
}

bool Sheet::is_recessive(const std::vector<Contest>& contests, const FrequencyDisc& disc, double angle) {
  return std::ranges::all_of(contests, [&](const Contest& contest) {
    const Ball turn = exp(Ball(Complex(0, -angle)) * contest.order);
    return arb_is_positive(acb_realref(contest.rate(disc).scaled(turn).range().get())) != 0;
  });
}

double Sheet::widest_turn(const std::vector<Contest>& contests) {
  int order = 1;
  for (const Contest& contest : contests) order = std::max(order, contest.order);
  return 1.5 / order;
}

// Each disc reaches from its centre past the next one's, so two in a row agree on the roots and share a ray.
// The guesses are within 4% of the roots, by TaylorModel::square_root, and so fix their signs.
Bearing Sheet::followed(const std::vector<Contest>& contests, Bearing bearing,
                        const std::vector<Complex>& polygon) const {
  constexpr int most_trials = 2000;
  constexpr double overlap = 1.02;
  if (contests.empty() && quadratics_.empty()) return bearing;
  const Precision precision(64);
  const TaylorModel::Length length(5);
  Complex here = polygon[0];
  // Where the real axis is an edge of the sector, as for a potential that falls without bound, this enters
  // it.
  bearing.angle = centred(contests, disc(here, 0, bearing.roots), 0, bearing.angle);
  double stride = HUGE_VAL;
  int trials = 0;
  for (const Complex corner : polygon) {
    while (here != corner) {
      if (++trials > most_trials)
        throw Unproved(Unproved::Cause::path,
                       "no ray was found along which all kept solutions are the smallest");
      const double distance = std::abs(corner - here);
      stride = std::min(stride, distance);
      const Complex next = stride == distance ? corner : here + (corner - here) * (stride / distance);
      try {
        const FrequencyDisc reach = disc(here, (Ball(next) - here) * overlap, bearing.roots);
        if (!is_recessive(contests, reach, bearing.angle)) throw Unproved(Unproved::Cause::path, "");
        bearing = {centred(contests, reach, 1 / overlap, bearing.angle), guesses(reach, 1 / overlap)};
        here = next;
        stride *= 1.5;
      } catch (const Unproved&) {
        stride /= 3;
      }
    }
  }
  return bearing;
}

}  // namespace qnmasym::inline proof
