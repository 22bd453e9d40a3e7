#include "modes/special_points.h"

#include <algorithm>

#include "modes/parallel.h"
#include "modes/quick_roots.h"
#include "modes/region.h"
#include "support/errors.h"

namespace qnmasym::inline modes {
namespace {

constexpr int most_resonances = 5000;

/// Joins rectangles whose union is one.
std::vector<Rectangle> merged(std::vector<Rectangle> parts) {
  const auto inside = [](const Rectangle& a, const Rectangle& b) {
    return contains(b, {a.re_min, a.im_min}) && contains(b, {a.re_max, a.im_max});
  };
  for (size_t i = 0; i < parts.size(); ++i) {
    for (size_t j = 0; j < i; ++j) {
      const Rectangle a = parts[i], b = parts[j];
      const bool aligned =
          (a.re_min == b.re_min && a.re_max == b.re_max) || (a.im_min == b.im_min && a.im_max == b.im_max);
      if (!inside(a, b) && !inside(b, a) && !(aligned && overlap(a, b))) continue;
      parts[j] = {std::min(a.re_min, b.re_min), std::max(a.re_max, b.re_max), std::min(a.im_min, b.im_min),
                  std::max(a.im_max, b.im_max)};
      parts.erase(parts.begin() + static_cast<long>(i));
      return merged(std::move(parts));
    }
  }
  return parts;
}

}  // namespace

SpecialPoints::SpecialPoints(const Determinant& determinant, long bits, int threads)
    : determinant_(determinant),
      problem_(determinant.problem()),
      bits_(std::max(bits, 256L)),
      threads_(threads),
      margin_(std::pow(10.0, std::floor(std::log10(determinant.scale() * 2e-3)))) {
  const Model& model = *problem_.model;
  const auto for_zeros = [&](const Polynomial& polynomial, const auto& mark) {
    if (polynomial.degree() < 1) return;
    for (const Ball& zero : problem_.evaluate.zeros(polynomial, bits_)) {
      Suspect& suspect = suspect_at(zero);
      suspect.only_resonance = false;
      mark(suspect);
    }
  };
  for (const Polynomial& polynomial : model.singular_frequencies) {
    for_zeros(polynomial, [](Suspect& suspect) { suspect.whole = suspect.singular_matrix = true; });
  }
  for (const Scalar& divisor : model.moving_divisors) {
    const Scalar at_match =
        substitute(divisor, model.system.variable, Rational::from_double(problem_.layout.match));
    for_zeros(Polynomial(at_match, model.system.frequency), [](Suspect& suspect) { suspect.whole = true; });
  }
  for (const int side : {0, 1}) {
    for (const Polynomial& polynomial : model.sides[side].degeneracies) {
      for_zeros(polynomial, [&](Suspect& suspect) { suspect.sides[side] = true; });
    }
    next_resonance_[side].assign(model.sides[side].families.size(), 1);
  }
  add_cuts();
  fence_runaways();
}

SpecialPoints::Suspect& SpecialPoints::suspect_at(const Ball& omega) {
  const Precision precision(bits_);
  const Big at(omega);
  const Complex near = at.to_complex();
  const double size = std::max(determinant_.scale(), std::abs(near));
  for (Suspect& known : suspects_) {
    if (std::abs(known.at.to_complex() - near) < 1e-13 * size && (known.at - at).size() < 0x1p-50 * size)
      return known;
  }
  return suspects_.emplace_back(Suspect{at});
}

void SpecialPoints::add_cuts() {
  std::vector<Rectangle> cuts;
  for (const Selection& selection : problem_.selections) {
    for (const Rectangle& cut : selection.cuts()) cuts.push_back(cut);
    for (const Complex point : selection.branch_points()) {
      Suspect& suspect = suspect_at(point);
      suspect.whole = suspect.branch_point = true;
    }
  }
  for (const Rectangle& cut : merged(std::move(cuts))) {
    omissions_.push_back({widened(cut, margin_), extent_of(cut) > 0 ? "a branch cut" : "a branch point"});
  }
}

void SpecialPoints::fence_runaways() {
  constexpr double most_phase = 300;
  if (problem_.model->moving_divisors.empty()) return;
  for (Suspect& suspect : suspects_) {
    const Complex at = suspect.at.to_complex();
    const auto phase = [&](double distance) {
      const Complex omega = at + Complex(0.6, 0.8) * distance;
      return std::max(determinant_.end(0).phase_to_poles(omega), determinant_.end(1).phase_to_poles(omega));
    };
    const double closest = suspect.branch_point ? margin_ : 0x1p-29 * determinant_.scale();
    if (phase(closest) <= std::max(most_phase, 4 * phase(64 * margin_))) continue;
    suspect.keep_off = margin_;
    while (suspect.keep_off < 0.05 * determinant_.scale() && phase(suspect.keep_off) > most_phase)
      suspect.keep_off *= 2;
    omissions_.push_back(
        {widened(point_at(at), suspect.keep_off), "a singular point runs into a boundary there"});
  }
}

bool SpecialPoints::is_resonance(int side, int family, Complex omega, int m) const {
  // A norm also vanishes for the conjugates, which are not kept. Step aside, as the point may be on a cut.
  omega += Complex(0.8, 0.6) * (1e-9 * determinant_.scale());
  const std::optional<Kept> kept = problem_.selections[side].at(omega);
  for (size_t b = 0; kept && b < kept->columns.size(); ++b) {
    const Branch& branch = kept->track.branches[b];
    if (branch.family != family || kept->columns[b].empty()) continue;
    const Formulas& indicial = problem_.model->sides[side].families[family].indicial;
    if (!(distance_to(quick_roots(problem_.evaluate(indicial, omega, branch.roots)), m) > 1e-2)) return true;
  }
  return !kept;
}

void SpecialPoints::add_resonances(int side, const Rectangle& area) {
  const Symbol frequency = problem_.model->system.frequency;
  const std::vector<LocalFamily>& families = problem_.model->sides[side].families;
  for (int family = 0; family < std::ssize(families); ++family) {
    if (!problem_.selections[side].may_keep(family) || !families[family].resonance.depends_on(frequency))
      continue;
    const Polynomial in_m(families[family].resonance, Symbol::scratch());
    // Go on until the nearest resonance lies outside and recedes.
    double previous = HUGE_VAL;
    int& next = next_resonance_[side][family];
    for (int m = std::max(1, next - 1);; next = std::max(next, ++m)) {
      if (m > most_resonances) throw ComputeError("too many resonances of the exponents lie in the region");
      double nearest = HUGE_VAL;
      for (const Ball& zero : problem_.evaluate.zeros(Polynomial(in_m(m), frequency), bits_)) {
        nearest = std::min(nearest, distance_from(area, zero.to_complex()));
        if (m >= next && is_resonance(side, family, zero.to_complex(), m))
          suspect_at(zero).sides[side] = true;
      }
      if (nearest > 0 && nearest >= previous) break;
      previous = nearest;
    }
  }
}

double SpecialPoints::order_at(const Suspect& suspect) const {
  const Complex at = suspect.at.to_complex();
  const double size = std::max(determinant_.scale(), std::abs(at));
  const bool left_out = !Region{widened(point_at(at), 1), holes()}.contains(at);
  // In a strip that is left out, any factor is allowed, and one that smooths the edges of the strip is best.
  // A resonance there is taken to be generic, with a pole in each kept solution.
  if (left_out && suspect.only_resonance && !suspect.whole)
    return -problem_.selections[suspect.sides[0] ? 0 : 1].kept_count();
  double distance = std::max(suspect.keep_off, margin_ * (suspect.branch_point ? 1 : 1.0 / 32)) * 8;
  const Precision precision(bits_);
  if (!left_out) {
    double nearest = size;
    for (const Suspect& other : suspects_) {
      if (&other != &suspect) nearest = std::min<double>(nearest, (other.at - suspect.at).size());
    }
    // Singular points in r are located in double precision, which limits how near one may come to a boundary.
    distance = suspect.only_resonance
                   ? 0x1p-60 * nearest
                   : std::max(0x1p-26 * nearest, std::min(0x1p-38 * std::abs(at), nearest / 1024));
  }
  constexpr double ratio = 8;
  const bool crowded = !left_out && !suspect.only_resonance && !problem_.model->moving_divisors.empty();
  const long loss = std::lround(std::log2(size / distance)) * (crowded ? 3 : 1) + 6;
  const auto order_of = [&](Determinant::Part part) {
    const Big offset = Complex(0.6, 0.8) * distance;
    const auto outer = determinant_.measure(suspect.at + offset, 6, loss, part);
    const auto inner =
        determinant_.measure(suspect.at + offset / ratio, 6, std::max(loss, outer.loss + 3), part);
    return (quick_log(outer.value) - quick_log(inner.value)).real() / std::log(ratio);
  };
  double order = suspect.whole ? order_of(Determinant::Part::both) : 0;
  for (const int side : {0, 1}) {
    if (!suspect.whole && suspect.sides[side]) order += order_of(static_cast<Determinant::Part>(side));
  }
  if (left_out) return std::abs(order) < 100 ? std::round(order) : 0;
  return std::abs(order - std::round(order)) < 0.05 && std::abs(order) < 1000 ? std::round(order) : NAN;
}

void SpecialPoints::cover(const Rectangle& rectangle) {
  const Rectangle area = widened(
      rectangle, 0.05 * std::clamp(extent_of(rectangle), 0.01 * determinant_.scale(), determinant_.scale()));

  for (const int side : {0, 1}) add_resonances(side, area);
  std::vector<Suspect*> fresh;
  for (Suspect& suspect : suspects_) {
    if (!suspect.measured && contains(area, suspect.at.to_complex())) fresh.push_back(&suspect);
  }
  std::vector<double> orders(fresh.size(), NAN);
  parallel_for(static_cast<int>(fresh.size()), threads_, [&](int k) {
    try {
      orders[k] = order_at(*fresh[k]);
    } catch (const ComputeError&) {
      orders[k] = NAN;  // the point's neighbourhood is left out, and the output says so
    }
  });
  for (size_t k = 0; k < fresh.size(); ++k) {
    const Complex at = fresh[k]->at.to_complex();
    fresh[k]->measured = true;
    const bool counted = Region{area, holes()}.contains(at);
    if (std::isnan(orders[k])) {
      if (counted)
        omissions_.push_back({widened(point_at(at), margin_), "a singular point of the determinant"});
      continue;
    }
    if (orders[k] != 0) factors_.push_back({fresh[k]->at, static_cast<int>(orders[k])});
    if (counted && fresh[k]->singular_matrix)
      omissions_.push_back({point_at(at), "the system is singular there"});
  }
}

std::vector<Rectangle> SpecialPoints::holes() const {
  std::vector<Rectangle> result;
  for (const Omission& omission : omissions_) {
    if (extent_of(omission.area) > 0) result.push_back(omission.area);
  }
  return result;
}

}  // namespace qnmasym::inline modes
