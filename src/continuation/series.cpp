#include "continuation/series.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numbers>

#include "algebra/function/atom.h"
#include "continuation/branches.h"
#include "continuation/values/reports.h"
#include "modes/problem/numeric_problem.h"
#include "modes/tables.h"
#include "scattering/waves.h"
#include "support/errors.h"
#include "table/choice.h"
#include "table/smooth_function.h"

namespace qnmasym::inline continuation {
namespace {

constexpr long shrinking = 32;  // of the stretch, from one round to the next
constexpr int most_rounds = 7;

using Coefficients = std::vector<Ball>;

/// Those of the polynomial through the values at the nodes, up to an order.
Coefficients interpolated(const std::vector<Ball>& nodes, const std::vector<Ball>& values, int order) {
  Coefficients sums(order + 1);
  for (size_t j = 0; j < nodes.size(); ++j) {
    // Each Lagrange polynomial by itself, so that the errors of the values add up and no more.
    Coefficients basis(order + 1);
    basis[0] = 1.0;
    Ball divisor = 1.0;
    for (size_t m = 0; m < nodes.size(); ++m) {
      if (m == j) continue;
      for (int k = order; k >= 0; --k) basis[k] = (k > 0 ? basis[k - 1] : Ball()) - nodes[m] * basis[k];
      divisor *= nodes[j] - nodes[m];
    }
    for (int k = 0; k <= order; ++k) sums[k] += basis[k] / divisor * values[j];
  }
  return sums;
}

/// One mode's series in one parameter.
class Expansion {
 public:
  Expansion(const ProblemFamily& line, const ExactValue& start, ExactValue centre, const Mode& mode,
            int order, int digits)
      : line_(line),
        centre_(std::move(centre)),
        order_(order),
        digits_(digits),
        branches_(line, {start}, digits) {
    const Ball way = start.ball() - centre_.ball();
    length_ = std::max(way.size(), centre_.ball().size());
    if (length_ == 0) length_ = 1;
    is_at_the_centre_ = way.size() < 0x1p-40L * length_;
    const Ball direction = is_at_the_centre_ ? Ball(1.0) : way / Ball(static_cast<double>(way.size()));
    const Ball stretch = direction * Ball(static_cast<double>(length_ / shrinking));
    stretch_ = ExactValue::rounded(stretch, std::lround(std::log10(stretch.size())) - 3);
    branches_.add(mode);
  }

  /// Throws ComputeError.
  std::vector<Estimate> coefficients() {
    approach();
    std::vector<Estimate> result(order_ + 1);
    Coefficients last = round();
    for (int rounds = 2, rises = 0;; ++rounds) {
      scale_stretch(Rational(1, shrinking));
      const Coefficients next = round();
      const Precision precision(2 * bits_for(working_));
      const long double before = result[order_].error;
      int open = -1;
      for (int k = order_; k >= 0; --k) {
        const long double error = 2 * ((next[k] - last[k]).size() + radius_of(last[k]) + radius_of(next[k]));
        result[k] = without_noise({next[k].midpoint(), error});
        // A zero shrinks with the stretch, as the truncation does.
        const bool is_zero = next[k].size() + radius_of(next[k]) < error * std::pow(10.0L, -digits_ / 2);
        if (!is_zero && !(result[k].error <= allowed_error(result[k].value, digits_))) open = k;
      }
      if (open < 0) {
        add_table_errors(next, result);
        return result;
      }
      rises = rounds > 2 && result[order_].error > before ? rises + 1 : 0;
      if (rounds == most_rounds || rises == 2) {
        throw ComputeError(
            fmt::format("the coefficient of order {} does not settle, so the mode is singular at the centre "
                        "or within {:.0e} of it",
                        open, static_cast<double>(stretch_.ball().size() * shrinking)));
      }
      last = next;
    }
  }

  /// Whether the last polynomial also gives the mode on the other side of the centre.
  bool holds_on_both_sides() const {
    try {
      const Precision precision(2 * bits_for(working_));
      const Rational share(-1, 4 * static_cast<long>(shares_.size() * shares_.size()));
      std::vector<Ball> nodes;
      for (const Rational& own : shares_) nodes.emplace_back(own - share);
      const Ball expected = interpolated(nodes, values_, 0)[0];
      Forecast place = places_.back();
      place.from += (expected - place.zero).to_complex();
      place.zero = expected.midpoint();
      const Ball found = value_at(share, place);
      return (found - expected).size() <=
             allowed_error(found - values_.back(), digits_) + 4 * (radius_of(found) + radius_of(expected));
    } catch (const std::runtime_error&) {
      return false;
    }
  }

 private:
  ParameterPoint point_at(const Rational& share) const {
    return {ExactValue::from(centre_.re + share * stretch_.re, centre_.im + share * stretch_.im)};
  }

  void scale_stretch(const Rational& factor) {
    stretch_ = ExactValue::from(stretch_.re * factor, stretch_.im * factor);
  }

  /// From the centre, any stretch on which the mode can be followed will do, on either side.
  void approach() {
    constexpr int most_tries = 6;
    for (int tries = 1;; ++tries) {
      Branches moved = branches_;
      moved.move_to(point_at(1));
      if (!moved[0].ending && moved[0].splits > 0)
        throw ComputeError("the multiple mode splits, and so has none");
      if (!moved[0].ending) return static_cast<void>(branches_ = std::move(moved));
      if (!is_at_the_centre_ || tries == most_tries) throw ComputeError("the mode " + moved[0].loss);
      scale_stretch(Rational(-1, 8));
    }
  }

  Ball value_at(const Rational& share, const Forecast& place) const {
    const AtomScope atoms;
    const Mode mode = refined_group(line_.at(point_at(share)), place, working_)[0];
    return within(mode.omega, mode.error);
  }

  Coefficients fitted(const std::vector<Ball>& values) const {
    std::vector<Ball> nodes;
    for (const Rational& share : shares_) nodes.push_back(Ball(share) * stretch_.ball());
    return interpolated(nodes, values, order_);
  }

  /// The coefficients from the present stretch. Their radii hold the noise, but not the truncation.
  Coefficients round() {
    constexpr long node_bits = 24;
    constexpr int guard_digits = 6;
    // Each further term gains at least the 2.1 digits of 4 shrinking.
    const int count = order_ + 1 + digits_ / 2 + 3;
    shares_.clear();
    places_.clear();
    for (int j = 0; j < count; ++j) {
      const double share = (1 + std::cos(std::numbers::pi * (j + 0.5) / count)) / 2;
      shares_.emplace_back(std::lround(std::ldexp(share, node_bits)), 1L << node_bits);
    }
    const ParameterPoint nearest = point_at(shares_.back());
    for (const Rational& share : shares_) {
      branches_.move_to(point_at(share), [&] { return nearest; });
      if (branches_[0].ending) throw ComputeError("the mode " + branches_[0].loss);
      places_.push_back(branches_[0].place);
    }
    // Noise falls from round to round as truncation does, so that a zero shows as one.
    const Precision rough(128);
    const long double gain = radius_of(fitted(std::vector(count, within(Ball(), 1)))[order_]);
    working_ = digits_ + guard_digits + static_cast<int>(std::log10(gain) + order_ * std::log10(length_)) +
               rounds_++ * (digits_ / 2 + 3) + order_ / 2;
    const Precision precision(2 * bits_for(working_));
    values_.clear();
    for (int j = 0; j < count; ++j) values_.push_back(value_at(shares_[j], places_[j]));
    return fitted(values_);
  }

  void add_table_errors(const Coefficients& best, std::vector<Estimate>& result) const {
    std::vector<long double> spreads(result.size());
    for (int alternative = 1; alternative <= SmoothFunction::alternatives && has_tables(line_.system());
         ++alternative) {
      const AlternativeScope scope(alternative);
      std::vector<Ball> values;
      for (size_t j = 0; j < shares_.size(); ++j) values.push_back(value_at(shares_[j], places_[j]));
      const Coefficients other = fitted(values);
      for (size_t k = 0; k < result.size(); ++k)
        spreads[k] = std::max(spreads[k], (other[k] - best[k]).size());
    }
    for (size_t k = 0; k < result.size(); ++k) result[k].error += SmoothFunction::safety_factor * spreads[k];
  }

  const ProblemFamily& line_;
  ExactValue centre_, stretch_;
  int order_, digits_, working_ = 0, rounds_ = 0;
  long double length_;  // a guess at the radius of convergence
  bool is_at_the_centre_;
  Branches branches_;
  // Of the last round, the farthest node first.
  std::vector<Rational> shares_;
  std::vector<Forecast> places_;
  std::vector<Ball> values_;
};

ExactValue value_of(const Report& report, const ModeProblem& problem, int digits) {
  const Precision precision(2 * bits_for(digits));
  const Ball value = constant_value(report, problem.numeric().evaluate.parameters());
  if (!value.is_finite()) throw InputError(fmt::format("--series: {} divides by zero", report.text));
  return value.contains_zero() ? ExactValue::from(Rational())
                               : ExactValue::rounded(value, std::lround(std::log10(value.size())) - digits);
}

}  // namespace

void add_series(const ProblemFamily& family, const ParameterPoint& point, const ModeProblem& problem,
                Digits digits, Spectrum& spectrum) {
  const std::vector<const Report*> places = requested_by(written_system(problem.numeric()), "--series");
  digits.are_optional = digits.are_optional && has_tables(family.system());
  for (size_t i = 0; i < family.question().series.size() && !spectrum.modes.empty(); ++i) {
    const auto& [name, order] = family.question().series[i];
    const int exact_digits = 4 * digits.computed + 40;
    const ExactValue start = value_of(*places.at(2 * i), problem, exact_digits),
                     centre = value_of(*places.at(2 * i + 1), problem, exact_digits);
    const ProblemFamily line = family.along(name, start, point);
    for (size_t n = 0; n < spectrum.modes.size(); ++n) {
      const std::string title = fmt::format("the series of mode {} in {}", n, name);
      try {
        Expansion expansion(line, start, centre, spectrum.modes[n], order, digits.computed);
        Spectrum remarks;
        std::vector<int> zeros;
        for (int k = 0; const Estimate& coefficient : expansion.coefficients()) {
          if (coefficient.vanishes()) zeros.push_back(k);
          add_quantity(
              {Quantity::Kind::series, fmt::format("{}.{}", name, k), coefficient.value, coefficient.error},
              fmt::format("order {} of {}", k, title), digits, spectrum.modes[n],
              coefficient.vanishes() ? remarks : spectrum);
          ++k;
        }
        if (!zeros.empty())
          spectrum.notes.push_back(fmt::format(
              "in {}, the coefficients of order {} cannot be told from 0, and their errors are absolute",
              title, fmt::join(zeros, ", ")));
        if (!expansion.holds_on_both_sides())
          spectrum.notes.push_back(title +
                                   " holds on the side of the centre from which it was reached, and was not "
                                   "confirmed on the other");
      } catch (const std::runtime_error& error) {
        spectrum.missing.push_back(title + ": " + error.what());
      }
    }
  }
}

}  // namespace qnmasym::inline continuation
