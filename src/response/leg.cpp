#include "response/leg.h"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "numeric/quick_roots.h"
#include "ode/analytic_source.h"
#include "ode/rational_source.h"
#include "support/errors.h"
#include "system/dependence.h"
#include "system/layers.h"

namespace qnmasym::inline response {
namespace {

Coordinate leg_coordinate(const Leg::Setting& setting, const Point& end, const Rational& middle,
                          const BoundaryAlgebra* boundary) {
  const std::vector<Symbol> arguments = arguments_of(setting.free.numeric().system());
  if (boundary != nullptr) return {end, boundary->coordinate.sign, boundary->irregular, arguments};
  return {end.position.value_or(0), compare({"", middle}, end, {}), arguments};
}

/// Whether it holds a wave, which neither fades nor grows.
bool oscillates(const Matrix& matrix, Symbol variable, const Scalar& position) {
  Valuation values;
  values.place(variable, values(position));
  return std::ranges::any_of(varying_atoms(matrix.entries(), variable), [&](Symbol symbol) {
    const Atom& atom = *atom_of(symbol);
    if (atom.kind == Atom::Kind::exp) return arb_contains_zero(acb_imagref(values(atom.argument).get())) == 0;
    return atom.kind == Atom::Kind::sin || atom.kind == Atom::Kind::cos;
  });
}

}  // namespace

Leg::Leg(const Setting& setting, const Matrix& matrix, const Point& end, const Rational& middle,
         const BoundaryAlgebra* boundary)
    : low_(end),
      high_{"", middle},
      matrix_(matrix),
      coordinate_(leg_coordinate(setting, end, middle, boundary)),
      evaluate_(setting.evaluate),
      origin_(evaluate_.value(coordinate_.origin, Effort::double_bits).to_complex().real()),
      middle_(evaluate_.value(u_of(middle), Effort::double_bits).to_complex().real()) {
  constexpr int deepest = 960, closely_to = 16, stride = 8;  // octaves
  if (compare(low_, high_, {}) > 0) std::swap(low_, high_);
  const int size = matrix.rows() - 1;
  const Matrix source = matrix.block(0, size, size, 1);
  free_ = equations_of(setting, matrix.block(0, 0, size, size), end, middle);
  poles_ = free_.poles;
  if (coordinate_.starts_at_boundary) poles_.emplace_back(0);
  if (source.is_zero()) return;
  forced_ = equations_of(setting, matrix, end, middle);
  poles_.insert(poles_.end(), forced_.poles.begin(), forced_.poles.end());
  require_finite_source(setting);
  if (boundary != nullptr || regular_value(source, coordinate_.origin, setting.system)) return;
  poles_.emplace_back(0);
  for (int octave = 0; octave <= deepest; octave += octave < closely_to ? 1 : stride) {
    const double u = std::ldexp(middle_, -octave);
    approach_.emplace_back(u, std::log2(u) + log_size_at(setting, u));
  }
}

Leg::Equations Leg::equations_of(const Setting& setting, const Matrix& matrix, const Point& end,
                                 const Rational& middle) const {
  constexpr double margin = 1e-6;  // for the rounding of the last step
  const Symbol variable = setting.system.variable;
  const std::vector<Symbol> arguments = arguments_of(setting.free.numeric().system());
  if (varying_atoms(matrix.entries(), variable).empty()) {
    Equations made{std::make_unique<const RationalSource>(matrix, variable, arguments, coordinate_)};
    made.poles = made.source->fixed_poles(evaluate_);
    return made;
  }
  auto source = std::make_unique<const AnalyticSource>(
      matrix, variable, arguments, coordinate_, AnalyticSource::Stretch{end, {"", middle}},
      coordinate_.far &&
          !oscillates(matrix, variable, r_of(Scalar(Rational::from_double(std::abs(middle_) + 1)))),
      Valuation());
  const double length = setting.free.numeric().layout.length * std::abs(coordinate_.slope(middle_));
  Equations made{nullptr, source->fixed_poles(evaluate_)};
  made.fading = std::make_unique<const Fading>(source->program(), evaluate_, setting.free.sample(),
                                               coordinate_.far ? middle_ - margin * std::abs(middle_) : 0,
                                               coordinate_.far ? HUGE_VAL : middle_ * (1 + margin), length);
  made.source = std::move(source);
  return made;
}

Scalar Leg::u_of(const Scalar& r) const {
  const Scalar offset = (r - coordinate_.origin) * coordinate_.sign;
  return coordinate_.inverted ? offset.inverse() : offset;
}

Scalar Leg::r_of(const Scalar& u) const {
  return coordinate_.origin + (coordinate_.inverted ? u.inverse() : u) * coordinate_.sign;
}

double Leg::log_size_at(const Setting& setting, double u) const {
  const Precision precision(256 + 2 * std::max(0, -std::ilogb(u)));
  Valuation values;
  const Arguments sample = setting.free.sample();
  for (size_t k = 0; const Symbol symbol : arguments_of(setting.free.numeric().system()))
    values.place(symbol, sample[k++]);
  values.place(setting.system.variable, values(r_of(Scalar(Rational::from_double(u)))));
  double largest = -HUGE_VAL;
  for (int i = 0; i + 1 < matrix_.rows(); ++i) {
    const Ball value = values(matrix_(i, matrix_.rows() - 1));
    if (!value.is_finite()) return HUGE_VAL;
    if (!value.contains_zero())
      largest = std::max(largest, log(value).to_complex().real() / std::numbers::ln2);
  }
  return largest;
}

/// The steps go round a singular point, so nothing else would tell a pole from one that cancels.
void Leg::require_finite_source(const Setting& setting) const {
  constexpr double on_the_axis = 1e-7, farther = 1e-3, nearer = 1e-6, telling_rise = 3;  // the last in bits
  for (const Complex pole : forced_.poles) {
    const double u = pole.real(),
                 size = std::min(std::abs(u), std::abs(middle_)) + on_the_axis * std::abs(u - middle_);
    const bool is_inside = coordinate_.far ? u >= middle_ : u > on_the_axis * middle_ && u <= middle_;
    if (!is_inside || std::abs(pole.imag()) > on_the_axis * size ||
        distance_to(free_.poles, pole) < nearer * size)
      continue;
    if (log_size_at(setting, u + nearer * size) < log_size_at(setting, u + farther * size) + telling_rise)
      continue;
    throw ComputeError(
        fmt::format("the source is infinite at {} = {:.6g}, between the boundaries; if its integral "
                    "converges, end a piece "
                    "there with if()",
                    setting.system.variable.name(), r_of(u)));
  }
}

double Leg::negligible_within(long bits) const {
  if (approach_.empty()) return 0;
  const double level =
      std::ranges::max(approach_, {}, &std::pair<double, double>::second).second - static_cast<double>(bits);
  double u = HUGE_VAL;
  for (auto point = approach_.rbegin();
       point != approach_.rend() && point->second <= level && level < HUGE_VAL; ++point)
    u = point->first;
  return u;
}

}  // namespace qnmasym::inline response
