#include "spectral/patches.h"

#include <algorithm>
#include <cmath>

#include "support/errors.h"
#include "system/coefficients.h"
#include "system/layers.h"

namespace qnmasym::inline spectral {
namespace {

/// A row times its denominator, or times the part of that which holds the frequency, as polynomials in that.
std::vector<Polynomial> without_denominators(const std::vector<Scalar>& row, Symbol frequency, bool whole) {
  Denominator common;
  for (const Scalar& entry : row) common = lcm(common, entry.denominator());
  const Scalar multiple = expanded(whole ? common : depending_on(common, frequency));
  std::vector<Polynomial> polynomials;
  polynomials.reserve(row.size());
  for (const Scalar& entry : row) {
    if ((entry.field()->symbols & frequency.bit()) != 0)
      throw ComputeError("the equations are not rational in the frequency");
    polynomials.emplace_back(entry * multiple, frequency);
  }
  return polynomials;
}

InFrequency values_of(const Polynomial& polynomial, const Valuation& values, double scale,
                      Ball factor = 1.0) {
  InFrequency result;
  for (const Scalar& coefficient : polynomial.coefficients()) {
    result.push_back(values(coefficient) * factor);
    factor *= scale;
  }
  return result;
}

Wide largest_of(std::span<const InFrequency> entries) {
  Wide largest = 0;
  for (const InFrequency& entry : entries) {
    for (const Ball& coefficient : entry) largest = std::max(largest, coefficient.size());
  }
  return largest;
}

/// Where a patch ends: at s = -1 or 1.
struct Edge {
  int patch, end;
};

/// Lays the patches from the lower boundary upwards.
class Tiler {
 public:
  Tiler(Patchwork& work, const Valuation& parameters, const Patchwork::Units& units, int sign)
      : work_(work), parameters_(parameters), units_(units), sign_(sign) {}

  Patch::End at_boundary(const EndBehaviour& end, const EndFactor& factor) const {
    return {parameters_(end.side().coordinate.origin), &end, &factor};
  }

  /// One patch for each factor of a boundary. Returns their first ends.
  std::vector<Edge> towards(const EndBehaviour& end, const Patch::End& start) {
    const Coordinate& coordinate = end.side().coordinate;
    const double origin = parameters_(coordinate.origin).to_complex().real();
    const double u = coordinate(start.position.to_complex(), origin).real();
    const double tilt = work_.tilts[end.side().lower ? 0 : 1] = sign_ == 0 ? 0 : end.tilt(u, sign_);
    const double length = coordinate.inverted ? u : units_.length;
    const Complex stretch = std::polar((end.has_bare_waves() ? 24 : 2) * length, tilt);
    std::vector<Edge> starts;
    for (const EndFactor& factor : end.factors()) {
      const int patch = add(end.side().local, {start, at_boundary(end, factor)}, stretch);
      starts.push_back({patch, -1});
      impose_rows(end, {patch, 1});
    }
    return starts;
  }

  int add(const System& piece, const std::array<Patch::End, 2>& ends, Complex stretch = 0) {
    work_.patches.emplace_back(piece, parameters_, units_.scale, ends, stretch);
    return static_cast<int>(work_.patches.size()) - 1;
  }

  void impose_rows(const EndBehaviour& end, Edge edge) {
    if (!end.needs_rows()) return;
    const BoundaryAlgebra& side = end.side();
    for (const LinearCondition& condition : side.boundary.linear)
      join(side.local, parameters_(side.coordinate.origin), condition.row, {edge}, {});
  }

  void cross(const System& whole, const Ball& position, const Match& match, const std::vector<Edge>& below,
             const std::vector<Edge>& above) {
    if (match.singular_below || match.singular_above) throw ComputeError("a layer is singular at its match");
    const Matrix rows = side_by_side(match.below, match.above);
    for (int i = 0; i < rows.rows(); ++i)
      join(whole, position, rows.block(i, 0, 1, rows.columns()).entries(), below, above);
  }

 private:
  void join(const System& system, const Ball& position, const std::vector<Scalar>& row,
            const std::vector<Edge>& below, const std::vector<Edge>& above) {
    Valuation values = parameters_;
    values.place(system.variable, position);
    const std::vector<Polynomial> entries = without_denominators(row, system.frequency, false);
    const int lower_size = work_.patches[below[0].patch].size();
    Joint& joint = work_.joints.emplace_back();
    for (int j = 0; j < std::ssize(entries); ++j) {
      const bool is_below = j < lower_size;
      for (const auto& [patch, end] : is_below ? below : above)
        joint.push_back(
            {patch, end, is_below ? j : j - lower_size, values_of(entries[j], values, units_.scale)});
    }
  }

  Patchwork& work_;
  const Valuation& parameters_;
  const Patchwork::Units& units_;
  int sign_;
};

}  // namespace

Patch::Patch(const System& piece, Valuation parameters, double scale, std::array<End, 2> ends,
             Complex stretch)
    : variable_(piece.variable),
      values_(std::move(parameters)),
      scale_(scale),
      ends_(std::move(ends)),
      stretch_(stretch),
      is_polynomial_(is_rational(piece)),
      clearing_(piece.size()) {
  const int n = piece.size();
  for (int i = 0; i < n; ++i) {
    std::vector<Scalar> row = piece.matrix.block(i, 0, 1, n).entries();
    row.insert(row.begin(), 1);
    rows_.push_back(without_denominators(row, piece.frequency, is_polynomial_));
  }
  if (const EndFactor* far = ends_[1].factor;
      far != nullptr && far->ramification > 1 && far->rates.size() > 1)
    is_polynomial_ = false;
  constexpr double closeness = 0x1p-30;
  for (const int end : {0, 1}) {
    const double sign = 2 * end - 1;
    const std::vector<InFrequency> near = equations(sign * (1 - closeness)),
                                   nearer = equations(sign * (1 - closeness / 2));
    for (int i = 0; i < n; ++i) {
      const auto size_in = [&](std::span<const InFrequency> all) {
        return largest_of(all.subspan(i * (n + 1), n + 1));
      };
      const Wide power = wide::log2(size_in(nearer) / size_in(near));
      if (!wide::isfinite(power))
        throw ComputeError("the coefficients grow faster than any power at a boundary");
      clearing_[i][end] = static_cast<int>(wide::lround(power));
    }
  }
}

int Patch::freedom() const {
  const auto count = [&](const End& end) { return end.factor != nullptr ? end.factor->count : size(); };
  return count(ends_[0]) + count(ends_[1]) - size();
}

Patch::Node Patch::node_at(Ball s) const {
  Ball slope = 1.0;
  for (const int end : {0, 1}) {  // the distance from a ramified end is a power of that in s
    const int power = ends_[end].factor != nullptr ? ends_[end].factor->ramification : 1;
    if (power == 1) continue;
    const double sign = 2 * end - 1;
    const Ball distance = ldexp(Ball(1.0) - s * sign, -1);
    slope *= pow(distance, power - 1) * Ball(power);
    s = (Ball(1.0) - ldexp(pow(distance, power), 1)) * sign;
  }
  const Ball &start = ends_[0].position, &finish = ends_[1].position;
  if (ends_[1].boundary == nullptr || !ends_[1].boundary->side().coordinate.far) {
    const Ball half = ldexp(finish - start, -1);
    return {start + half * (s + 1.0), half * slope};
  }
  const Coordinate& coordinate = ends_[1].boundary->side().coordinate;
  const Ball sign(coordinate.sign), rest = Ball(1.0) - s;
  const Ball u =
      (coordinate.inverted ? sign / (start - finish) : sign * start) + Ball(stretch_) * (s + 1.0) / rest;
  const Ball speed = slope * (2.0 * stretch_) / (rest * rest);
  if (coordinate.inverted) return {finish + sign / u, -sign * speed / (u * u), u, speed};
  return {sign * u, sign * speed, u, speed};
}

InFrequency Patch::common_rate(const Ball& s, const Node& node) const {
  InFrequency rate(2);
  for (const int end : {0, 1}) {
    for (int k = 0; ends_[end].factor != nullptr && k < std::ssize(ends_[end].factor->rates); ++k) {
      const int root = ends_[end].factor->ramification;
      const Ball slope = k == 0 ? Ball(1.0) / (s - (2.0 * end - 1))
                                : pow(root == 1 ? node.u : exp(log(node.u) / Ball(root)), k - root) *
                                      node.speed * Ball(k) / Ball(root);
      rate[0] += ends_[end].factor->rates[k][0] * slope;
      rate[1] += ends_[end].factor->rates[k][1] * slope * scale_;
    }
  }
  return rate;
}

std::vector<InFrequency> Patch::equations(const Ball& s) const {
  const int n = size();
  const Node node = node_at(s);
  values_.place(variable_, node.r.midpoint());
  const std::array distances{ldexp(s + 1.0, -1), ldexp(Ball(1.0) - s, -1)};
  const auto power_at = [&](int end, int i) {
    return ends_[end].factor != nullptr ? ends_[end].factor->powers[i] : 0;
  };
  const auto weight = [&](int i, int j) {
    const auto at = [&](int end) {
      return pow(distances[end], clearing_[i][end] + power_at(end, j) - power_at(end, i));
    };
    return at(0) * at(1);
  };
  const InFrequency common = common_rate(s, node);
  std::vector<InFrequency> result;
  for (int i = 0; i < n; ++i) {
    const InFrequency q = result.emplace_back(values_of(rows_[i][0], values_, scale_, weight(i, i)));
    for (int j = 0; j < n; ++j)
      result.push_back(values_of(rows_[i][1 + j], values_, scale_, -node.slope * weight(i, j)));
    const Ball constant = common[0] + Ball(power_at(0, i)) / (s + 1.0) + Ball(power_at(1, i)) / (s - 1.0);
    InFrequency& diagonal = result[i * (n + 1) + 1 + i];
    diagonal.resize(std::max(diagonal.size(), q.size() + 1));
    for (size_t k = 0; k < q.size(); ++k) {
      diagonal[k] += q[k] * constant;
      diagonal[k + 1] += q[k] * common[1];
    }
  }
  return result;
}

Patchwork::Patchwork(const System& whole, const std::array<EndBehaviour, 2>& ends,
                     const Valuation& parameters, const Units& units, int sign) {
  const Precision precision(sampling_bits);
  Tiler tiler(*this, parameters, units, sign);
  const BoundaryAlgebra& lower = ends[0].side();
  const int layers = static_cast<int>(lower.segments.size());
  const auto is_plain = [](const EndBehaviour& end) {
    return end.factors().size() == 1 && !end.side().coordinate.inverted && !end.has_bare_waves();
  };
  if (const int near = lower.coordinate.far ? 1 : 0;
      layers == 1 && std::ranges::all_of(ends, is_plain) && !ends[near].side().coordinate.far) {
    tiler.impose_rows(
        ends[near], tiler.towards(ends[1 - near], tiler.at_boundary(ends[near], ends[near].factors()[0]))[0]);
  } else {
    const int size = lower.local.size();
    std::vector<std::pair<Ball, Match>> breaks;
    if (layers == 1) breaks.emplace_back(units.match, as_match({}, size));
    const int first = piece_index(whole, lower.boundary.point, Approach::from_above, parameters);
    for (int k = 0; k + 1 < layers; ++k) {
      const Break& edge = whole.layers.breaks[first + k];
      breaks.emplace_back(parameters(edge.position), as_match(edge, lower.segments[k].system().size()));
    }
    intervals = static_cast<int>(breaks.size()) + 1;
    std::vector<Edge> below = tiler.towards(ends[0], {breaks[0].first});
    for (size_t k = 0; k + 1 < breaks.size(); ++k) {
      const int patch =
          tiler.add(lower.segments[k + 1].system(), {{{breaks[k].first}, {breaks[k + 1].first}}});
      tiler.cross(whole, breaks[k].first, breaks[k].second, below, {{patch, -1}});
      below = {{patch, 1}};
    }
    const auto& [position, match] = breaks.back();
    tiler.cross(whole, position, match, below, tiler.towards(ends[1], {position}));
  }
  long freedom = 0;
  for (const Patch& patch : patches) freedom += patch.freedom();
  if (freedom != std::ssize(joints)) throw ComputeError("the conditions are not independent");
}

}  // namespace qnmasym::inline spectral
