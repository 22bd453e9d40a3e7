#include "continuation/parameter_point.h"

#include <algorithm>
#include <cmath>

#include "algebra/field/valuation.h"
#include "report/rows/decimal.h"
#include "support/errors.h"

namespace qnmasym::inline continuation {

ExactValue ExactValue::from(const Rational& re, const Rational& im) {
  return {value_text(im.is_zero() ? Scalar(re) : Scalar(re) + Scalar(im) * Scalar::imaginary_unit()), re, im};
}

ExactValue ExactValue::from(const Scalar& number) {
  constexpr long bits = 128;
  if (number.is_rational()) return from(number.rational());
  if (number.field() == ground_field() && !has_atoms(number)) {
    const auto parts = number.fraction().coordinates;
    return from(parts[0].content(), parts[1].content());
  }
  Ball z = Valuation().accurate(number, bits);
  if (!std::isfinite(std::abs(z.to_complex()))) throw InputError(value_text(number) + " is out of range");
  for (arb_ptr part : {acb_realref(z.get()), acb_imagref(z.get())}) {
    if (arb_contains_zero(part) != 0) arb_zero(part);
  }
  return {value_text(number), z.real(), z.imag(), false};
}

ExactValue ExactValue::rounded(const Ball& number, long place) {
  const Rational unit = Rational(10).pow(place);
  const auto nearest = [&](const Rational& x) { return (x / unit + Rational(1, 2)).floor() * unit; };
  return from(nearest(number.real()), nearest(number.imag()));
}

bool Leg::is_wide(size_t index) const {
  constexpr double wide = 4;
  const ExactValue &a = from_[index], &b = to_[index];
  const double ratio = a.re.is_zero() || a.im != b.im ? 0 : (b.re / a.re).to_double();
  return std::isnormal(ratio) && ratio > 0 && (ratio > wide || ratio < 1 / wide);
}

ParameterPoint Leg::at(const Rational& t) const {
  if (t == 0) return from_;
  ParameterPoint point = to_;
  const Precision precision(2 * t.bits() + 32);
  for (size_t i = 0; i < point.size() && t != 1; ++i) {
    if (!moves(i)) continue;
    const ExactValue &a = from_[i], &b = to_[i];
    point[i] = is_wide(i) ? ExactValue::from(a.re * exp(Ball(t) * log(Ball(b.re / a.re))).real(), a.im)
                          : ExactValue::from(a.re + t * (b.re - a.re), a.im + t * (b.im - a.im));
  }
  return point;
}

std::vector<Ball> Leg::values_at(const Rational& t) const {
  std::vector<Ball> values;
  for (size_t i = 0; i < from_.size(); ++i) {
    const ExactValue &a = from_[i], &b = to_[i];
    values.push_back(is_wide(i) ? Ball(a.re) * exp(Ball(t) * log(Ball(b.re / a.re))) + Ball(0, a.im)
                                : Ball(a.re + t * (b.re - a.re), a.im + t * (b.im - a.im)));
  }
  return values;
}

std::optional<Rational> Leg::position(const ParameterPoint& point) const {
  if (point == to_) return Rational(1);
  std::optional<Rational> found;
  for (size_t i = 0; i < point.size(); ++i) {
    const ExactValue &a = from_[i], &b = to_[i], &own = point[i];
    if (!moves(i) && own == a) continue;
    if (!moves(i) || found || a.re == b.re || a.im != b.im || own.im != a.im) return {};
    const Rational share = (own.re - a.re) / (b.re - a.re);
    if (share.sign() < 0 || share > 1) return {};
    const Precision precision(1024);  // finer than any step
    found = is_wide(i) ? std::min((log(Ball(own.re / a.re)) / log(Ball(b.re / a.re))).real(), Rational(1))
                       : share;
  }
  return found;
}

}  // namespace qnmasym::inline continuation
