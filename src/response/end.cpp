#include "response/end.h"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "numeric/quick_roots.h"
#include "response/local_solutions.h"
#include "scattering/waves.h"
#include "support/errors.h"
#include "system/layers.h"
#include "system/sample.h"

namespace qnmasym::inline response {
namespace {

constexpr double far_along = 8;  // times the start of a tail

double position_of(const Point& point) { return real_position(point, {}).value_or(0); }

/// The u beyond which each exponential has faded, or else has no peak. The pieces run towards the boundary.
std::optional<double> past_exponentials(std::vector<Fading::Piece> pieces, bool is_far) {
  constexpr long faded_bits = 60;
  constexpr double gentle_growth = 2.7;  // of an exponent, when u doubles
  if (!is_far) std::ranges::reverse(pieces);
  std::optional<size_t> last;
  for (size_t j = 0; !pieces.empty() && j < pieces[0].depths.size(); ++j) {
    size_t k = pieces.size();
    // Nothing is enclosed on a piece that holds a singular point.
    while (k > 1 && pieces[k - 1].depths[j] == -HUGE_VAL) --k;
    const size_t end = k;
    while (k > 0 && pieces[k - 1].depths[j] > Fading::depth_for(faded_bits)) --k;
    const auto is_peak = [&](size_t at) {
      return pieces[at].exponents[j] > pieces[at - 1].exponents[j] &&
             pieces[at].exponents[j] >= pieces[at + 1].exponents[j];
    };
    size_t peak = pieces.size() - 1;
    while (peak > 1 && !is_peak(peak - 1)) --peak;
    // Between stations, exp(-u) gives a geometric series as it stands.
    const auto is_gentle = [&] {
      const auto halfway = std::ranges::lower_bound(pieces, pieces[k - 1].high / 2, {}, &Fading::Piece::high);
      return std::abs(pieces[k - 1].exponents[j]) < gentle_growth * std::abs(halfway->exponents[j]);
    };
    if (k == end || (is_far && k > 0 && peak <= 1 && is_gentle())) k = peak > 1 ? peak : 0;
    if (k > 0) last = std::max(last.value_or(0), k - 1);
  }
  if (!last) return std::nullopt;
  return is_far ? pieces[*last].high : pieces[*last].low;
}

/// The coefficients c with L c = g, for as many rows or more. None if there are none.
std::optional<std::vector<Big>> exact_fit(const Dense<Big>& limits, const Dense<Big>& values, long bits) {
  Dense<Big> adjoint(limits.columns(), limits.rows);
  for (int i = 0; i < limits.rows; ++i) {
    for (int j = 0; j < limits.columns(); ++j) adjoint(j, i) = Big(limits(i, j).to_ball().conjugate());
  }
  if (limits.columns() == 0) return std::nullopt;
  const Dense<Big> fit = limits.columns() == limits.rows ? inverse(limits) * values
                                                         : inverse(adjoint * limits) * (adjoint * values);
  const Dense<Big> reached = limits * fit;
  const Wide size = std::ranges::max(values.entries, {}, &Big::size).size();
  for (int i = 0; i < limits.rows; ++i) {
    const Big miss = reached(i, 0) - values(i, 0);
    if (!miss.to_ball().is_finite() || miss.size() > wide::ldexp(size, static_cast<int>(-bits / 2)))
      return std::nullopt;
  }
  return fit.entries;
}

/// Adds the dropped solutions that give the conditions their limits.
void add_driven(const LocalSolutions& local, const std::vector<LinearCondition>& conditions,
                const std::vector<Member>& dropped, long bits, LocalShares& shares) {
  const int count = static_cast<int>(conditions.size());
  Dense<Big> limits(count, 0), values(count, 1);
  for (int i = 0; i < count; ++i) {
    const std::optional<Big> value = local.limit(conditions[i].row, std::nullopt);
    if (!value) {
      throw ComputeError(fmt::format(
          "the source in {} has no finite limit; divide both sides by its growth, as in u/r^2 = source(1)",
          conditions[i].text));
    }
    values(i, 0) = -*value;
  }
  if (std::ranges::all_of(values.entries, &Big::is_zero)) return;
  for (const Member member : dropped) {
    std::vector<Big> column;
    for (int i = 0; i < count && std::ssize(column) == i; ++i) {
      if (const std::optional<Big> limit = local.limit(conditions[i].row, member)) column.push_back(*limit);
    }
    if (std::ssize(column) < count || std::ranges::all_of(column, &Big::is_zero)) continue;
    limits.entries.insert(limits.entries.end(), column.begin(), column.end());
    shares.members.push_back(member);
  }
  const Precision precision(2 * Precision::bits());
  std::optional<std::vector<Big>> fit = exact_fit(limits, values, bits);
  if (!fit) {
    throw ComputeError(
        fmt::format("no solution has the limit that {} asks for; multiply it by the power that makes it "
                    "finite and not zero",
                    conditions[0].text));
  }
  shares.driven = *std::move(fit);
}

/// The conditions must vanish on the solutions that are kept, and on no other.
void check_choice(const LocalSolutions& local, const std::vector<LinearCondition>& conditions,
                  const BoundaryAlgebra& algebra, const Kept& kept) {
  for (const bool is_kept : {true, false}) {
    for (const Member member : members_of(algebra, kept, is_kept)) {
      const auto vanishes = [&](const LinearCondition& condition) {
        const std::optional<Big> limit = local.limit(condition.row, member);
        return limit && limit->is_zero();
      };
      if (std::ranges::all_of(conditions, vanishes) == is_kept) continue;
      throw ComputeError(
          fmt::format("{} holds a function that branches at the boundary, and must then leave just the "
                      "smaller half of the solutions free",
                      conditions[0].text));
    }
  }
}

std::vector<Big> limits_in(const LocalSolutions& local, const std::vector<Scalar>& row,
                           const std::vector<Member>& members) {
  std::vector<Big> limits;
  for (size_t k = 0; k <= members.size(); ++k) {
    const std::optional<Big> limit =
        local.limit(row, k < members.size() ? std::optional(members[k]) : std::nullopt);
    if (!limit)
      throw ComputeError("it has no limit, but grows or oscillates towards the boundary; see amplitude()");
    limits.push_back(*limit);
  }
  return limits;
}

}  // namespace

Ball Stations::u(int k) const {
  if (ratio > 0) return (pow(Ball(ratio), k) * start).midpoint();
  return (exp(log(Ball(growth) * static_cast<double>(k) + 1.0) * root) * start).midpoint();
}

End::End(const Medium& medium, bool lower, double cut)
    : medium_(medium),
      lower_(lower),
      side_(medium.side(lower)),
      edge_(medium.system.boundaries[side_].point) {
  constexpr double clearance = 0.02;  // of a length, between the last source and the anchor
  const NumericProblem& numeric = medium.free.numeric();
  const Coordinate& coordinate = leg().coordinate();
  const double outwards = lower ? -1 : 1, boundary = position_of(edge_);
  const bool may_cut = (boundary - cut) * outwards > 0 &&
                       std::ranges::none_of(medium.junctions, [](const Medium::Junction& one) {
                         return one.match.has_value();
                       });
  if (medium.walls.at(side_) && !may_cut) {
    kind_ = Kind::wall;
    return;
  }
  const Point outermost = reach();
  anchor_ = position_of(outermost);
  if (!medium.walls.at(side_)) {
    start_ = end_of_features();
    if (leg().forced() != nullptr) {
      kind_ = Kind::tail;
      const bool is_inside = compare(outermost, lower ? leg().high() : leg().low(), {}) * outwards > 0;
      const double u = is_inside ? position_of({"", leg().u_of(outermost.position.value_or(0))}) : start_;
      if (is_inside)
        start_ =
            coordinate.far ? std::max(start_, (1 + clearance) * u) : std::min(start_, (1 - clearance) * u);
      edge_ = {"", leg().r_of(Scalar(Rational::from_double(start_)))};
      anchor_ = leg().r_of(start_);
      measure_phases();
    }
    room_ = coordinate.far ? 1 / start_ : start_;
  }
  if (kind_ == Kind::anchor) {
    double room = std::min(numeric.layout.length, std::abs(boundary - anchor_));
    for (const Break& edge : medium.system.layers.breaks) {
      if (compare({"", edge.position}, outermost, {}) * outwards > 0)
        room = std::min(room, std::abs(position_of({"", edge.position}) - anchor_));
    }
    anchor_ += outwards * clearance * room;
  }
  // A tail or a source may end before the cut does.
  const bool is_cut = may_cut && (medium.walls.at(side_) || (anchor_ - cut) * outwards > 0);
  if (is_cut) std::tie(kind_, anchor_) = std::pair(Kind::anchor, cut);
  if (kind_ == Kind::anchor) edge_ = {"", Scalar(Rational::from_double(anchor_))};
  for (size_t k = 0; k < medium.readings.size(); ++k) {
    if (medium.readings[k].boundary == side_) readings_.push_back(k);
  }
  is_driven_ =
      !is_cut && std::ranges::any_of(medium.system.boundaries[side_].linear,
                                     [](const LinearCondition& one) { return !one.row.back().is_zero(); });
  is_branching_ = medium.system.boundaries[side_].condition == Condition::linear &&
                  numeric.system().boundaries[side_].condition != Condition::linear;
  const double match = kind_ == Kind::tail && is_deep(start_) ? leg().r_of(leg().middle()) : anchor_;
  space_.emplace(medium.free.side(side_), numeric.evaluate, match, numeric.layout.length,
                 medium.free.sample());
}

Point End::reach() const {
  const double outwards = lower_ ? -1 : 1;
  Point outermost{"", Scalar(Rational::from_double(medium_.free.numeric().layout.match))};
  const auto extend = [&](const Point& point) {
    if (compare(point, outermost, {}) * outwards > 0) outermost = point;
  };
  for (const Reading& reading : medium_.readings) {
    if (!reading.boundary) extend(reading.point);
  }
  for (size_t k = 0; k < medium_.junctions.size(); ++k) {
    if (medium_.junctions[k].is_driven) extend({"", medium_.system.layers.breaks[k].position});
  }
  for (const Leg& one : medium_.legs) {
    if (one.forced() != nullptr && &one != &leg()) extend(lower_ ? one.low() : one.high());
  }
  return outermost;
}

double End::end_of_features() const {
  constexpr double inner_share = 0.3, outer_share = 1.4;
  const Leg& own = leg();
  const bool is_far = own.coordinate().far;
  const double length = medium_.free.numeric().layout.length * std::abs(own.coordinate().slope(own.middle()));
  double u = is_far ? std::max(outer_share * std::abs(own.middle()), length) : inner_share * own.middle();
  for (const Complex pole : own.poles()) {
    if (is_far) {
      u = std::max(u, outer_share * std::abs(pole.real()) + std::min(std::abs(pole.imag()), length));
    } else if (std::abs(pole) > 0x1p-40 * own.middle()) {
      u = std::min(u, inner_share * std::abs(pole));
    }
  }
  if (own.forced() == nullptr || !own.forced()->fading) return u;
  const double past = past_exponentials(own.forced()->fading->pieces(), is_far).value_or(u);
  return !(past > 0) || std::isinf(past) ? u : is_far ? std::max(u, past) : std::min(u, past);
}

void End::measure_phases() {
  const Symbol variable = medium_.system.variable;
  const Matrix& matrix = leg().matrix();
  const Precision precision(256 + 2 * std::abs(std::ilogb(start_)));
  for (size_t k = 0; k < phase_rates_.size(); ++k) {
    const double factor = far_along * static_cast<double>(k + 1),
                 u = leg().coordinate().far ? start_ * factor : start_ / factor;
    Valuation values;
    values.place(variable, values(leg().r_of(Scalar(Rational::from_double(u)))));
    for (const Symbol symbol :
         varying_atoms(matrix.block(0, matrix.rows() - 1, matrix.rows(), 1).entries(), variable)) {
      const Atom& atom = *atom_of(symbol);
      const bool is_wave = atom.kind == Atom::Kind::sin || atom.kind == Atom::Kind::cos;
      if (!is_wave && atom.kind != Atom::Kind::exp && atom.kind != Atom::Kind::power) continue;
      Ball slope = values(atom.argument.derivative(variable));
      if (atom.kind == Atom::Kind::power) slope = slope * values(atom.exponent) / values(atom.argument);
      const double rate = std::abs((is_wave ? slope.to_complex().real() : slope.to_complex().imag()) /
                                   leg().coordinate().slope(u));
      phase_rates_.at(k) = std::max(phase_rates_.at(k), rate);
    }
  }
}

Stations End::stations(const std::vector<Arguments>& lanes, long bits, Variant variant) const {
  constexpr double deepest = 200;  // e-folds
  const double radians = variant == Variant::first ? 2.0 : 2.3,
               e_folds = variant == Variant::first ? 0.69 : 0.6;
  const BoundaryAlgebra& algebra = medium_.free.side(side_);
  const bool is_far = leg().coordinate().far;
  const double near = is_far ? start_ * far_along : start_ / far_along;
  std::array<double, 2> rates{};
  double power = 0;
  for (const Arguments& arguments : lanes) {
    for (const LocalBranch& branch : branches_at(algebra, medium_.free.numeric().evaluate, arguments)) {
      power = std::max(power, std::abs(branch.rates[0].imag()));
      for (size_t k = 1; k < branch.rates.size(); ++k) {
        const double order = static_cast<double>(k) / algebra.ramification,
                     size = order * std::abs(branch.rates[k]);
        rates = {std::max(rates[0], size * std::pow(near, order - 1)),
                 std::max(rates[1], size * std::pow(2 * near, order - 1))};
      }
    }
  }
  rates = {rates[0] + phase_rates_[0], rates[1] + phase_rates_[1]};
  Stations result{start_};
  result.most = 2 * static_cast<int>(bits) + 100;
  // The phase grows as u^order.
  if (const double order = std::log2(rates[1] / rates[0]) + 1; is_far && order > 0.2) {
    result.root = 1 / order;
    result.growth = order * radians / (rates[0] * near) * std::pow(far_along, order);
    return result;
  }
  const double step = std::min(e_folds, radians / (power + phase_rates_[0] * near));
  result.ratio = std::exp(is_far ? step : -step);
  result.most = std::min(result.most, static_cast<int>(deepest / step));
  return result;
}

bool End::is_deep(double u) const {
  const Coordinate& coordinate = leg().coordinate();
  if (medium_.free.side(side_).irregular) return false;
  return coordinate.far ? u > 0x1p30 * start_
                        : u < 0x1p-30 * std::max(std::abs(leg().r_of(0.0)), leg().middle());
}

std::vector<Big> End::solution_at(const Batch<Big>& batch, const LocalShares& shares, size_t member,
                                  const Ball& u) const {
  return LocalSolutions(medium_.free.numeric(), side_, batch, shares.kept->set, room_)
      .at(shares.members[member], leg().coordinate().far ? inverse(Big(u)) : Big(u));
}

KeptPtr End::kept_at(const Batch<Big>& batch) const {
  KeptPtr kept = medium_.free.kept(side_, batch.arguments_of(0), true);
  if (!kept) throw ComputeError("it lies on a cut, or at a branch point");
  return kept;
}

LocalShares End::shares(const Batch<Big>& batch) const {
  const BoundaryAlgebra& algebra = medium_.free.side(side_);
  LocalShares result{kept_at(batch), {}, {}, {}, {}};
  result.members = members_of(algebra, *result.kept, true);
  const size_t count = result.members.size();
  const LocalSolutions local(medium_.free.numeric(), side_, batch, result.kept->set, room_);
  if (is_branching_) check_choice(local, medium_.system.boundaries[side_].linear, algebra, *result.kept);
  if (is_driven_) {
    add_driven(local, medium_.system.boundaries[side_].linear, members_of(algebra, *result.kept, false),
               batch.effort.bits, result);
  }
  for (const size_t index : readings_) {
    const Reading& reading = medium_.readings[index];
    std::vector<Big>& weights = result.weights.emplace_back();
    std::string& failure = result.failures.emplace_back();
    try {
      weights = reading.is_amplitude ? local.amplitudes(reading.row, result.members, count)
                                     : limits_in(local, reading.row, result.members);
    } catch (const ComputeError& error) {
      failure = fmt::format("{} is not defined: {}", reading.text, error.what());
    }
    weights.resize(result.members.size() + 1);
  }
  return result;
}

void End::note_divergences(const Batch<Big>& batch, std::vector<std::string>& failures) const {
  if (kind_ != Kind::tail) return;
  const BoundaryAlgebra& algebra = medium_.free.side(side_);
  const KeptPtr kept = kept_at(batch);
  std::vector<Member> members = members_of(algebra, *kept, true);
  const size_t count = members.size();
  std::ranges::copy(members_of(algebra, *kept, false), std::back_inserter(members));
  const LocalSolutions local(medium_.free.numeric(), side_, batch, kept->set, room_);
  const std::vector<std::optional<Big>> growth = local.growth_of_integrals(leg().matrix(), members);
  const auto diverges = [&](const std::optional<Big>& one) { return one && !local.decays(*one); };
  const std::string place = boundary_name(medium_.system, side_);
  for (size_t k = 0; k < failures.size(); ++k) {
    const Reading& reading = medium_.readings[k];
    if (!failures[k].empty()) continue;
    if (std::any_of(growth.begin() + static_cast<long>(count), growth.end(), diverges)) {
      failures[k] = fmt::format("the integral of the source diverges at the boundary {}", place);
    } else if (reading.boundary == side_ && reading.is_amplitude) {
      if (std::ranges::any_of(growth, diverges))
        failures[k] = fmt::format("the integral of the source that gives {} diverges", reading.text);
    } else if (reading.boundary == side_) {
      for (size_t j = 0; j < members.size(); ++j) {
        const std::optional<Big> own = growth[j] ? local.growth_of(reading.row, members[j]) : std::nullopt;
        if (own && diverges(*own + *growth[j]))
          failures[k] =
              fmt::format("{} is not computed, since the source itself adds to that limit", reading.text);
      }
    }
  }
}

}  // namespace qnmasym::inline response
