#include "roots/contour.h"

#include <fmt/format.h>

#include <numbers>

#include "numeric/quick_roots.h"
#include "support/errors.h"
#include "support/parallel.h"

namespace qnmasym::inline roots {
namespace {

constexpr double step_share = 0.00193;      // of a piece, for the difference quotient; no round fraction
constexpr double longest_step = 1.0 / 24;   // of a piece, past which the quotient is taken again
constexpr double split_share = 0.4937;      // a symmetry may put a zero at the very middle
constexpr double longest_piece = 0.52;      // of the box, so that no edge rests on its corners alone
constexpr double shortest_piece = 0x1p-40;  // of its distance from 0; log f must jump on a bad one

constexpr double most_miss = 0.3;  // of the predicted change; a lost turn would show as up to pi
constexpr double most_bend = 2;    // a zero that could turn the argument by pi parts the slopes by 4
// Of log f over the step of a difference quotient, beyond what is expected. It must not lose a turn itself.
constexpr double most_turn = 1, aimed_turn = 0.25;
constexpr double most_unforeseen_bend = 1;  // beside that which the neighbouring pieces predict
constexpr double smooth_bend = 40;          // no single zero bends a piece so much, so it is cut in four
constexpr double uneven_ends = 4;  // a ratio of distances from a singular point that calls for its power
constexpr double least_steep_order = 1.5;  // lower powers cost few samples
constexpr double rounding_of_angles = 1e-3;
constexpr double drift_margin = 0.6;  // of the most miss and bend, for a piece that a like function will take

constexpr double alarm_bend = 3;          // as of a zero within a third of the piece's length
constexpr double alarm_share = 1.0 / 32;  // of the box: longer pieces bend for other reasons too
constexpr double reach_of_factors = 4;    // in lengths of the edge; those farther off do not bend it
constexpr int balanced_moments = 3;
constexpr double count_error = 0.05;
constexpr long most_samples = 200'000;

}  // namespace

bool Tally::is_empty() const {
  for (int k = 1; k <= balanced_moments; ++k) {
    if (!(std::abs(moments[k]) < moment_error)) return false;
  }
  return count == 0;
}

bool Contour::Fit::is_good(double margin) const {
  return std::max(std::norm(miss / most_miss), std::norm(bend / most_bend)) < margin * margin &&
         !std::isnan(std::norm(miss + bend));
}

Contour::Walk Contour::start(const Edge& edge, size_t box, double extent) {
  Walk walk{edge, box, longest_piece * extent, {}};
  for (const int end : {0, 1}) {
    const double room = distance_to(domain_.singular_points(), edge.point(end == 0 ? edge.from : edge.to));
    walk.ends[end] = samples_.at_end(edge, end, domain_, step_share * std::min(extent / 4, room));
  }
  return walk;
}

void Contour::place_samples(Walk& walk, const Outline::Side& side) {
  const Edge& edge = walk.edge;
  gather_factors(walk);
  for (const Outline::Node& node : side.nodes) {
    const double position = edge.from + node.share * (edge.to - edge.from);
    Sample* sample = node.share == 0   ? walk.ends[0]
                     : node.share == 1 ? walk.ends[1]
                                       : samples_.add(edge, position,
                                                      {domain_.place(edge.point(position), edge.sheet), {}});
    if (!sample->pending || sample->inherited_rise) continue;
    const Complex z = sample->place.z;
    sample->step = (z + node.step) - z;
    sample->loss = node.loss;
    sample->expected_slope = node.slope;
    sample->inherited_rise = node.slope * sample->step + walk.known.log(z + sample->step) - walk.known.log(z);
  }
  walk.inherited = static_cast<int>(side.nodes.size());
}

void Contour::gather_factors(Walk& walk) const {
  const Edge& edge = walk.edge;
  const auto [low, high] = std::minmax(edge.from, edge.to);
  walk.known.factors.clear();
  const double reach = reach_of_factors * std::max(high - low, walk.longest / 4), inset = (high - low) / 1024;
  for (const Deflation::Factor& factor : deflation_.factors) {
    const double foot = ((factor.place.z - edge.origin) * std::conj(edge.direction)).real();
    const Complex nearest = edge.point(std::clamp(foot, low + inset, high - inset));
    if (std::norm(nearest - factor.place.z) < reach * reach &&
        domain_.joins(domain_.place(nearest, edge.sheet).from, factor.place.from)) {
      walk.known.factors.push_back(factor);
    }
  }
}

void Contour::gather_nodes(Walk& walk) {
  const Edge& edge = walk.edge;
  const auto [low, high] = std::minmax(edge.from, edge.to);
  const double margin = shortest_piece * (std::abs(low) + std::abs(high));
  const Samples::Line& line = samples_.line_of(edge);
  const std::vector<Node> earlier =
      std::exchange(walk.nodes, {{low, walk.ends[edge.from < edge.to ? 0 : 1]}});
  for (auto inner = line.upper_bound(low + margin); inner != line.end() && inner->first < high - margin;
       ++inner) {
    walk.nodes.push_back({inner->first, inner->second});
  }
  walk.nodes.push_back({high, walk.ends[edge.from < edge.to ? 1 : 0]});
  if (edge.from > edge.to) std::ranges::reverse(walk.nodes);
  auto old = earlier.begin();
  for (Node& node : walk.nodes) {
    if (old == earlier.end() || old->position != node.position) continue;
    if (old->sample == node.sample && node.sample->has_value()) node = *old;
    ++old;
  }
}

void Contour::deflate_nodes(Walk& walk) const {
  gather_factors(walk);
  for (Node& node : walk.nodes) {
    const Sample& sample = *node.sample;
    if (!sample.has_value()) continue;
    node.value = sample.log_value - walk.known.log(sample.place.z);
    const Complex beside = sample.log_beside - walk.known.log(sample.place.z + sample.step);
    node.step = sample.step;
    node.slope =
        sample.expected_slope + wrapped(beside - node.value - sample.expected_slope * node.step) / node.step;
  }
}

Contour::Fit Contour::fit(const Node& a, const Node& b) const {
  const Complex first = a.sample->place.z, last = b.sample->place.z, length = last - first;
  // The power of z - point that has the slope of the nearer end is taken out first.
  const auto about = [&](std::optional<Complex> point) {
    Fit result{{}, {}, b.value - a.value, a.slope * length, b.slope * length};
    if (point) {
      const auto offset = [&](const Node& node) { return node.sample->place.z + node.step / 2.0 - *point; };
      const Node& near = std::norm(first - *point) < std::norm(last - *point) ? a : b;
      result.point = *point;
      result.order = near.slope * offset(near);
      result.change -= result.order * std::log((last - *point) / (first - *point));
      result.first_slope -= result.order * length / offset(a);
      result.last_slope -= result.order * length / offset(b);
    }
    const Complex predicted = (result.first_slope + result.last_slope) / 2.0;
    result.miss = wrapped(result.change - predicted);
    result.change = predicted + result.miss;
    result.bend = result.last_slope - result.first_slope;
    return result;
  };
  std::optional<Complex> uneven, nearest;
  double most_uneven = uneven_ends * uneven_ends, least = HUGE_VAL;
  for (const Complex point : domain_.singular_points()) {
    const double ratio = std::norm(first - point) / std::norm(last - point);
    if (std::norm(first - point) < least)
      std::tie(nearest, least) = std::pair(point, std::norm(first - point));
    if (std::max(ratio, 1 / ratio) <= most_uneven) continue;
    most_uneven = std::max(ratio, 1 / ratio);
    uneven = point;
  }
  const Fit usual = about(uneven);
  if (uneven || !nearest || usual.is_good()) return usual;
  // A power, as of the angular number, bends even a short piece. A zero still parts the slopes, if the piece
  // is seen from the point under at most a right angle, as the side of a hole is.
  const Fit steep = about(nearest);
  const bool is_acute = ((last - *nearest) / (first - *nearest)).real() > -rounding_of_angles;
  return is_acute && std::abs(steep.order) > least_steep_order && steep.is_good() ? steep : usual;
}

Contour::Fit Contour::fit(const std::vector<Node>& nodes, size_t piece) const {
  Fit alone = fit(nodes[piece], nodes[piece + 1]);
  if (alone.is_good() || nodes.size() < 4) return alone;
  const size_t first = std::clamp<size_t>(piece, 1, nodes.size() - 3) - 1;
  if (std::ranges::any_of(std::span(nodes).subspan(first, 4),
                          [](const Node& one) { return one.step == 0.0; }))
    return alone;
  // A difference quotient is the slope halfway along its step.
  const auto where = [&](size_t k) { return nodes[k].sample->place.z + nodes[k].step / 2.0; };
  const auto middle = [&](size_t k) { return (where(k) + where(k + 1)) / 2.0; };
  const auto second = [&](size_t k) {
    return (nodes[k + 1].slope - nodes[k].slope) / (where(k + 1) - where(k));
  };
  const size_t one = piece == first ? first + 1 : first, other = piece == first + 2 ? first + 1 : first + 2;
  const Complex third = (second(other) - second(one)) / (middle(other) - middle(one));
  const auto foreseen = [&](Complex z) { return second(one) + third * (z - middle(one)); };
  const Node &a = nodes[piece], &b = nodes[piece + 1];
  const Complex length = b.sample->place.z - a.sample->place.z;
  const auto slope = [&](const Node& end) {
    return (end.slope - foreseen(end.sample->place.z) * end.step / 2.0) * length;
  };
  Fit result{{}, {}, {}, slope(a), slope(b)};
  const Complex predicted =
      (result.first_slope + result.last_slope) / 2.0 - third * length * length * length / 12.0;
  result.miss = wrapped(b.value - a.value - predicted);
  result.change = predicted + result.miss;
  result.bend = (second(piece) - foreseen(middle(piece))) * length * length;
  alone.is_smooth = std::abs(result.bend) < std::abs(alone.bend) / 2;
  return result.is_good() && std::abs(result.bend) < most_unforeseen_bend ? result : alone;
}

void Contour::split(const Walk& walk, const Node& a, const Node& b, const Fit& fit) {
  std::vector<double> shares{split_share};
  if (fit.order != 0.0) {
    // Halfway in the logarithm of the distance from the singular point
    const double first = std::abs(a.sample->place.z - fit.point),
                 last = std::abs(b.sample->place.z - fit.point);
    shares[0] = std::sqrt(first) / (std::sqrt(first) + std::sqrt(last));
  } else if (std::abs(fit.bend) > smooth_bend) {
    shares = {split_share / 2, split_share, 1 - split_share / 2};
  }
  const double length = std::abs(b.position - a.position);
  const double first_part = length * shares.front(), last_part = length * (1 - shares.back());
  const long loss = std::max(a.sample->loss, b.sample->loss);
  const int credit = std::max(0, std::min(a.sample->credit, b.sample->credit) - 1);
  for (const double share : shares) {
    const double position = a.position + share * (b.position - a.position);
    const Place place = domain_.place(walk.edge.point(position), walk.edge.sheet);
    Sample sample{place, step_share * std::min(first_part, last_part), loss, credit};
    sample.expected_slope = a.slope + share * (b.slope - a.slope);
    sample.shorten(aimed_turn / std::abs(b.slope - a.slope));
    samples_.add(walk.edge, position, sample);
  }
  for (const auto& [sample, part] : {std::pair(a.sample, first_part), std::pair(b.sample, last_part)}) {
    if (std::abs(sample->step) > longest_step * part) samples_.retake(*sample, step_share * part / 2);
  }
}

std::optional<double> Contour::foot_of_singular_point(const Walk& walk, const Node& a, const Node& b) const {
  constexpr double near = 0.25;  // of the distances to the ends
  for (const Complex point : domain_.singular_points()) {
    const Complex local = (point - walk.edge.origin) * std::conj(walk.edge.direction);
    const double before = local.real() - a.position, after = b.position - local.real();
    if (before * after > 0 && std::abs(local.imag()) < near * std::min(std::abs(before), std::abs(after)) &&
        local.imag() != 0)
      return local.real() + split_share * local.imag();
  }
  return std::nullopt;
}

std::string Contour::refine(Walk& walk, std::vector<Guess>& alarms) {
  gather_nodes(walk);  // a walk on the same line may have added to them
  walk.settled = true;
  for (size_t k = 0; k + 1 < walk.nodes.size(); ++k) {
    const Node &a = walk.nodes[k], &b = walk.nodes[k + 1];
    for (const Sample* sample : {a.sample, b.sample}) {
      if (sample->failure == nullptr) continue;
      return fmt::format("the determinant has no value at {}: {}", short_text(sample->place.z),
                         sample->failure);
    }
    const double length = std::abs(b.position - a.position);
    for (const Node* end : {&a, &b}) {
      const double surprise = std::abs(end->slope - end->sample->expected_slope);
      if (end->sample->pending || !(surprise * std::abs(end->step) > most_turn)) continue;
      samples_.retake(*end->sample, std::abs(end->step));
      end->sample->shorten(aimed_turn / surprise);
    }
    const bool waits = a.sample->pending || b.sample->pending;
    if (const std::optional<double> foot = foot_of_singular_point(walk, a, b)) {
      const Place place = domain_.place(walk.edge.point(*foot), walk.edge.sheet);
      samples_.add(walk.edge, *foot,
                   {place, step_share * distance_to(domain_.singular_points(), place.z),
                    std::max(a.sample->loss, b.sample->loss)});
      walk.settled = false;
      continue;
    }
    const Fit found = waits ? Fit() : fit(walk.nodes, k);
    if (!waits && length <= walk.longest && found.is_good()) continue;
    walk.settled = false;
    if (waits) continue;
    if (a.sample->inherited_rise || b.sample->inherited_rise) {
      for (Sample* end : {a.sample, b.sample}) {
        if (end->inherited_rise) samples_.retake(*end, std::abs(end->step));
      }
      continue;
    }
    const Place middle = domain_.place(walk.edge.point((a.position + b.position) / 2), walk.edge.sheet);
    if (length < shortest_piece * std::max(std::abs(middle.z), shortest_piece * walk.longest)) {
      return "the determinant jumps at " + short_text(middle.z);
    }
    const double bend = std::abs(found.bend);
    const auto covers = [&](const Guess& old) {
      return std::abs(old.place.z - middle.z) < old.reach / 2 && old.reach < 16 * length;
    };
    if (length < alarm_share * walk.longest && bend > alarm_bend && bend < smooth_bend && !found.is_smooth &&
        distance_to(domain_.singular_points(), middle.z) > 4 * length &&
        std::ranges::none_of(raised_, covers)) {
      // Noise looks the same, and is far cheaper to rule out.
      if (a.sample->is_measured && b.sample->is_measured)
        alarms.push_back(raised_.emplace_back(Guess{middle, 2 * length, length / 2, a.sample->loss}));
      for (Sample* end : {a.sample, b.sample}) {
        if (!end->is_measured) samples_.retake(*end, std::abs(end->step));
      }
    } else {
      split(walk, a, b, found);
    }
  }
  return "";
}

void Contour::add_up(const Walk& walk, Tally& tally, double extent) const {
  // The cubic misses log f by a small part of what the straight line does.
  constexpr double share_of_miss = 0.25, share_of_bend = 0.02;
  for (size_t k = 0; k + 1 < walk.nodes.size(); ++k) {
    const Complex a = walk.nodes[k].sample->place.z, b = walk.nodes[k + 1].sample->place.z;
    const Fit found = fit(walk.nodes, k);
    tally.moments.add_cubic(a, b, found.change, found.first_slope, found.last_slope);
    if (found.order != 0.0) tally.moments.add_power(a, b, found.point, found.order);
    const double error = share_of_miss * std::abs(found.miss) + share_of_bend * std::abs(found.bend);
    tally.moment_error += error * std::abs(b - a) / (2 * std::numbers::pi * extent);
  }
  for (const auto& [place, order] : walk.known.factors) {
    tally.moments.add_power(walk.edge.point(walk.edge.from), walk.edge.point(walk.edge.to), place.z, order);
  }
}

Outline Contour::outline_of(const Rectangle& box, std::span<const Walk> walks) const {
  Outline outline{box, {}};
  int inherited = 0, served = 0;
  for (const Walk& walk : walks) {
    Outline::Side& side = outline.sides.emplace_back(Outline::Side{walk.edge, {}});
    const Node* last = walk.nodes.data();
    for (const Node& node : walk.nodes) {
      served += node.sample->inherited_rise ? 1 : 0;
      // Halving, and zeros that were not known at first, leave more nodes than are needed.
      const Node* next = &node + 1;
      if (walk.inherited == 0 && &node != last && &node != &walk.nodes.back() &&
          std::abs(next->position - last->position) <= walk.longest &&
          !foot_of_singular_point(walk, *last, *next) && fit(*last, *next).is_good(drift_margin))
        continue;
      last = &node;
      const double share = (node.position - walk.edge.from) / (walk.edge.to - walk.edge.from);
      side.nodes.push_back({share, node.step, node.slope, node.sample->loss});
    }
    inherited += walk.inherited;
  }
  return 2 * served < inherited ? Outline() : outline;
}

void Contour::close(Tally& tally, const Rectangle& box) const {
  constexpr double least_moment_error = 0.004;  // from the noise in the samples
  for (const auto& [place, order] : deflation_.factors) {
    if (domain_.contains(box, place)) tally.moments.remove(place.z, order);
  }
  const double count = std::round(tally.moments[0].real());
  if (!(std::abs(tally.moments[0] - count) < count_error)) {
    tally.failure = "the determinant does not return to its value round " + short_text(box);
    return;
  }
  tally.count = static_cast<int>(count);
  tally.moment_error += least_moment_error;
}

void Contour::conclude(Tally& tally, const Rectangle& box, std::span<const Walk> walks) const {
  if (!tally.failure.empty()) return;
  std::vector<long> losses{0};
  for (const Walk& walk : walks) {
    add_up(walk, tally, extent_of(box));
    for (const Node& node : walk.nodes) losses.push_back(node.sample->loss);
  }
  std::ranges::sort(losses);
  tally.loss = losses[losses.size() / 2];
  close(tally, box);
  if (tally.failure.empty()) tally.outline = outline_of(box, walks);
}

std::vector<Tally> Contour::tally(const std::vector<Rectangle>& boxes, const Alarm& alarm) {
  std::vector<Tally> tallies;
  std::vector<Walk> walks;
  raised_.clear();
  std::vector<size_t> firsts;  // of each box's walks
  for (const Rectangle& box : boxes) {
    const std::vector<Edge> edges = domain_.boundary(box);
    const std::vector<const Outline::Side*> sides = inherited_.sides_for(box, edges);
    firsts.push_back(walks.size());
    for (size_t k = 0; k < edges.size(); ++k) {
      Walk& walk = walks.emplace_back(start(edges[k], tallies.size(), extent_of(box)));
      if (sides[k] != nullptr) place_samples(walk, *sides[k]);
    }
    if (std::ranges::count(sides, nullptr) < std::ssize(sides)) inherited_ = {};
    tallies.push_back({Moments(box)});
  }
  firsts.push_back(walks.size());
  // A settled walk keeps its nodes and factors, which stay right whatever is learnt later.
  for (bool open = true; open;) {
    samples_.evaluate();
    if (samples_.count() > most_samples || samples_.cost() > most_cost_) {
      throw ComputeError("the determinant varies too fast, or is too costly, for the count to finish");
    }
    open = false;
    std::vector<Walk*> due;
    for (Walk& walk : walks) {
      if (!walk.settled && tallies[walk.box].failure.empty()) gather_nodes(*due.emplace_back(&walk));
    }
    parallel_for(static_cast<int>(due.size()), threads_, [&](int k) { deflate_nodes(*due[k]); });
    std::vector<Guess> alarms;
    for (Walk* walk : due) {
      std::string& failure = tallies[walk->box].failure;
      if (!failure.empty()) continue;
      failure = refine(*walk, alarms);
      open = open || !walk->settled;
    }
    if (!alarms.empty()) alarm(alarms);
  }
  parallel_for(static_cast<int>(boxes.size()), threads_, [&](int k) {
    conclude(tallies[k], boxes[k], std::span(walks).subspan(firsts[k], firsts[k + 1] - firsts[k]));
  });
  return tallies;
}

}  // namespace qnmasym::inline roots
