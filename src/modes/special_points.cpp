#include "modes/special_points.h"

#include <fmt/format.h>

#include "modes/cut_plane.h"

namespace qnmasym::inline modes {
namespace {

// The distances at which an order is measured, in bits under the distance to the next special point. A pole
// with a weak residue, or with a zero beside it, looks like no pole from farther off.
constexpr long residue_closeness = 14, first_closeness = 44, last_closeness = 160;
constexpr long closeness_per_index = 3;  // a late term of a series is that much smaller than the first
constexpr long least_position_bits = 2 * last_closeness + 64;
constexpr long same_point_bits = last_closeness + 32;
constexpr long order_bits = 7;  // of the two values, which then give the order to 0.01
constexpr int ratio_bits = 3;   // of the two distances
constexpr double whole_order = 0.05, highest_order = 1000;
constexpr double hole_share = 1e-6;  // of the scale, round a point whose order is unknown
constexpr long crowded_loss = 3;     // times the closeness, where a singular point meets a boundary

enum class Method : std::uint8_t { residue, series, side, whole };

}  // namespace

struct SpecialPoints::Gauge {
  const Suspect* suspect;
  View* view;
  Method method;
  int side;
  double room;  // to the next special point
  long closeness;
  ResonanceKind resonance{};

  auto function() const {
    return std::tuple(method, side, resonance.simple_branch,
                      method == Method::residue ? resonance.pole_order : 0);
  }
};

SpecialPoints::SpecialPoints(const Determinant& determinant, long bits, int threads, Trace trace)
    : determinant_(determinant),
      problem_(determinant.problem()),
      bits_(std::max(bits, least_position_bits)),
      threads_(threads),
      trace_(std::move(trace)) {
  const SymbolicProblem& symbolic = *problem_.symbolic;
  for (const Polynomial& polynomial : symbolic.singular_frequencies) {
    add_zeros(polynomial, [](Suspect& suspect) { suspect.singular_matrix = true; });
  }
  for (const Scalar& divisor : symbolic.moving_divisors) {
    const Scalar at_match =
        substitute(divisor, symbolic.system.variable, Rational::from_double(problem_.layout.match));
    add_zeros(Polynomial(at_match, symbolic.system.frequency),
              [](Suspect& suspect) { suspect.meets_match = true; });
  }
  for (const int side : {0, 1}) {
    const BoundaryAlgebra& algebra = symbolic.sides[side];
    for (const Polynomial& polynomial : algebra.degeneracies) {
      add_zeros(polynomial, [side](Suspect& suspect) { suspect.degenerate[side] = true; });
    }
    for (int family = 0; family < std::ssize(algebra.families); ++family) {
      if (problem_.selections[side].may_keep(family) &&
          (algebra.families[family].resonance.depends_on(symbolic.system.frequency) ||
           holds_a_constant(algebra.families[family].resonance, symbolic.system))) {
        resonances_.emplace_back(side, Resonances(determinant, side, family, bits_));
      }
    }
  }
}

void SpecialPoints::add_zeros(const Polynomial& polynomial, const std::function<void(Suspect&)>& mark) {
  const Scalar whole = polynomial(Scalar(problem_.system().frequency));
  if (holds_a_constant(whole, problem_.system())) {
    moving_.emplace_back(std::piecewise_construct, std::tie(problem_, whole), std::tie(mark));
    return;
  }
  for (const Ball& zero : problem_.evaluate.zeros(polynomial, bits_)) mark(suspect_at(zero));
}

SpecialPoints::Suspect& SpecialPoints::suspect_at(const Ball& omega) {
  const Precision precision(bits_);
  const Complex rough = omega.to_complex();
  for (Suspect& known : suspects_) {
    if (std::norm(known.at.to_complex() - rough) > 1e-24 * std::norm(rough)) continue;
    if ((known.at - omega).size() <= std::ldexp(omega.size(), -same_point_bits)) return known;
  }
  return suspects_.emplace_back(Suspect{omega});
}

void SpecialPoints::add_gauges(const Suspect& suspect, View& view, std::vector<Gauge>& gauges) const {
  const Complex at = suspect.at.to_complex();
  const Precision precision(bits_);
  double room = std::max(determinant_.scale(), std::abs(at));
  for (const Suspect& other : suspects_) {
    if (&other == &suspect || std::abs(other.at.to_complex() - at) > room) continue;
    room = std::min<double>(room, (other.at - suspect.at).size());
  }
  view.order = 0;
  // A mode that lies by chance where a singular point meets the matching point lies nowhere near it.
  if (suspect.singular_matrix || suspect.meets_match) {
    gauges.push_back({&suspect, &view, Method::whole, 0, room,
                      suspect.singular_matrix ? last_closeness : first_closeness - 14});
    return;
  }
  for (const int side : {0, 1}) {
    const BoundaryAlgebra& algebra = problem_.symbolic->sides[side];
    const ResonanceKind kind =
        suspect.resonant[side] ? resonance_at(determinant_, side, {at, view.from}) : ResonanceKind();
    if (!suspect.degenerate[side] && kind.pole_order == 0) continue;
    const bool series_suffice =
        !algebra.irregular && (!suspect.degenerate[side] ||
                               (problem_.symbolic->moving_divisors.empty() && algebra.segments.size() == 1));
    if (series_suffice && kind.simple_branch && !suspect.degenerate[side]) {
      gauges.push_back({&suspect, &view, Method::residue, side, room, residue_closeness, kind});
    } else {
      gauges.push_back({&suspect, &view, series_suffice ? Method::series : Method::side, side, room,
                        first_closeness + closeness_per_index * kind.index, kind});
    }
  }
}

void SpecialPoints::measure_orders(std::vector<Gauge> gauges) const {
  while (!gauges.empty()) {
    const Gauge leader = gauges.back();
    const auto others = std::stable_partition(
        gauges.begin(), gauges.end(), [&](const Gauge& g) { return g.function() != leader.function(); });
    std::vector<Gauge> group(others, gauges.end());
    gauges.erase(others, gauges.end());
    const FunctionOfProbes function([&](std::span<const Probe> probes) {
      if (leader.method == Method::whole) return determinant_.plain_values(probes, threads_);
      if (leader.method == Method::residue) {
        return determinant_.residue_values(leader.side, *leader.resonance.simple_branch,
                                           leader.resonance.pole_order, probes, threads_);
      }
      return determinant_.side_values(
          leader.side, leader.method == Method::series ? Reach::series : Reach::match, probes, threads_);
    });
    std::vector<Probe> probes;
    std::vector<long> losses;
    for (const Gauge& gauge : group) {
      const Precision precision(bits_ + 2 * gauge.closeness);
      const double size = std::max(determinant_.scale(), std::abs(gauge.suspect->at.to_complex()));
      const bool crowded = gauge.method == Method::side && !problem_.symbolic->moving_divisors.empty();
      for (const int nearer : {0, ratio_bits}) {
        const Ball offset = ldexp(Ball(Complex(0.6, 0.8) * gauge.room), -gauge.closeness - nearer);
        const Ball z = (gauge.suspect->at + offset).midpoint();
        probes.push_back(
            {z, gauge.view->from == gauge.suspect->at.to_complex() ? z.to_complex() : gauge.view->from,
             order_bits});
        losses.push_back((gauge.closeness + std::lround(std::log2(size / gauge.room))) *
                             (crowded ? crowded_loss : 1) +
                         2 * order_bits);
      }
    }
    const std::vector<Measurement> values = measure(function, probes, losses);
    for (size_t k = 0; k < group.size(); ++k) {
      Gauge gauge = group[k];
      const Measurement &outer = values[2 * k], &inner = values[2 * k + 1];
      const double order =
          outer.failure != nullptr || inner.failure != nullptr
              ? NAN
              : (quick_log(outer.value) - quick_log(inner.value)).real() / (ratio_bits * std::numbers::ln2);
      const bool is_whole =
          std::abs(order - std::round(order)) < whole_order && std::abs(order) < highest_order;
      const long last = last_closeness + 2 * closeness_per_index * gauge.resonance.index;
      const bool is_generic = gauge.resonance.pole_order > 0
                                  ? std::round(order) <= -gauge.resonance.pole_order
                                  : std::round(order) != 0;
      if (gauge.method == Method::residue && !(is_whole && is_generic)) {
        gauge.method = Method::series;
        gauge.closeness = last;
        gauges.push_back(gauge);
      } else if (gauge.method != Method::whole && gauge.closeness < last && !(is_whole && is_generic)) {
        gauge.closeness = last;
        gauges.push_back(gauge);
      } else if (!is_whole) {
        gauge.view->order.reset();
      } else if (gauge.view->order) {
        *gauge.view->order += static_cast<int>(std::lround(order));
        gauge.view->silent = gauge.view->silent || (gauge.resonance.pole_order > 0 && !is_generic);
      }
    }
  }
}

std::vector<KnownFactor> SpecialPoints::factors(Domain& domain, const Rectangle& box) {
  for (auto& [zeros, mark] : moving_) {
    for (const Ball& zero : zeros.in(box, domain, bits_)) mark(suspect_at(zero));
  }
  for (auto& [side, resonances] : resonances_) {
    for (const auto& resonance : resonances.in(box, domain))
      suspect_at(resonance.omega).resonant[side] = true;
  }
  std::vector<std::pair<const Suspect*, const View*>> seen;
  std::vector<Gauge> gauges;
  const double least_hole = hole_share * determinant_.scale();
  for (Suspect& suspect : suspects_) {
    const Complex at = suspect.at.to_complex();
    if (!contains(box, at) || domain.is_in_a_hole(at)) continue;
    for (const Place& place : domain.places_at(at, 0)) {
      auto view = std::ranges::find(suspect.views, place.from, &View::from);
      if (view == suspect.views.end()) {
        view = suspect.views.insert(view, {place.from});
        const double radius =
            suspect.degenerate[0] || suspect.degenerate[1] ? runaway_radius(determinant_, at, least_hole) : 0;
        if (radius > least_hole) suspect.keep_off = radius;
        if (suspect.keep_off == 0) add_gauges(suspect, *view, gauges);
      }
      seen.emplace_back(&suspect, &*view);
    }
  }
  const bool is_news = !gauges.empty();
  measure_orders(std::move(gauges));
  std::vector<KnownFactor> known;
  omissions_.clear();
  silent_.clear();
  for (const auto& [suspect, view] : seen) {
    const Complex at = suspect->at.to_complex();
    if (trace_ && is_news) {
      trace_(fmt::format("special point {}: {}", short_text(at),
                         view->order ? fmt::format("order {}", *view->order) : "left out"));
    }
    if (domain.is_in_a_hole(at)) continue;
    if (!view->order) {
      const double radius = std::max({suspect->keep_off, least_hole, hole_share * std::abs(at)});
      domain.add_hole(at, radius);
      omissions_.push_back({widened(point_at(at), radius), suspect->keep_off > 0
                                                               ? "a singular point runs into a boundary there"
                                                               : "a singular point of the determinant"});
      continue;
    }
    if (*view->order != 0) known.push_back({suspect->at, view->from, *view->order});
    if (view->silent && std::ranges::count(silent_, at) == 0) silent_.push_back(at);
    if (suspect->singular_matrix) omissions_.push_back({point_at(at), "the system is singular there"});
  }
  return known;
}

}  // namespace qnmasym::inline modes
