#include "ode/branch_tracker.h"

#include "numeric/quick_roots.h"

namespace qnmasym::inline ode {
namespace {

// Of the logarithm of a guard in one step of a walk: its expected change, and the miss of that.
constexpr double most_change = 1.2, most_miss = 0.4;
constexpr int most_walking_steps = 4000, most_newton_steps = 40;
constexpr double converged = 1e-10, same_point = 1e-6;   // relative; a double zero is known no better
constexpr double ladder_ratio = 1.6, ladder_span = 1e4;  // of the distances of the seeds from an end
constexpr double first_rows = 10;                        // |Im| of an exponent: under two periods
constexpr double seed_reach = 1.2;   // of a seed's distance from the end, so that the discs overlap
constexpr double inner_share = 0.3;  // of the same: what is nearer to the end is left to other seeds

void add_new(std::vector<Complex>& points, Complex point, double size) {
  if (distance_to(points, point) > same_point * size) points.push_back(point);
}

std::vector<OneDouble> constants_of(const Program& program, const Evaluator& evaluate,
                                    const Arguments& arguments) {
  const std::vector<Complex> values = evaluate(program.constants(), arguments);
  return {values.begin(), values.end()};
}

struct Rung {
  double u, end, distance;
  bool is_innermost;
};

/// Points of the interval that crowd towards its ends.
std::vector<Rung> ladder_in(double low, double high, double unit) {
  std::vector<Rung> rungs;
  const auto add = [&](double end, int direction) {
    const double last = std::isfinite(high - low) ? (high - low) / 2 : unit * ladder_span;
    const int count =
        static_cast<int>(std::log(last / std::min(unit, last) * ladder_span) / std::log(ladder_ratio));
    for (int k = 0; k <= count; ++k) {
      const double distance = last / std::pow(ladder_ratio, k);
      rungs.push_back({end + direction * distance, end, distance, k == count});
    }
  };
  if (std::isfinite(low) || !std::isfinite(high)) add(std::isfinite(low) ? low : 0, 1);
  if (std::isfinite(high) || !std::isfinite(low)) add(std::isfinite(high) ? high : 0, -1);
  std::ranges::sort(rungs, {}, &Rung::u);
  return rungs;
}

}  // namespace

BranchTracker::BranchTracker(const Program& program, const Evaluator& evaluate, const Arguments& arguments)
    : program_(program),
      constants_(constants_of(program, evaluate, arguments)),
      jets_(program, constants_, 2) {}

void BranchTracker::move(Sheet& sheet, Complex to) {
  PerLane<OneDouble, Sheet> one{std::move(sheet)};
  jets_.start(to, 1.0, one);
  jets_.extend(1);
  jets_.note_slopes(one);
  sheet = std::move(one[0]);
}

Sheet BranchTracker::sheet_at(Complex u, double faded) {
  Sheet sheet{u, {}, {}, faded};
  move(sheet, u);
  return sheet;
}

bool BranchTracker::walk(Sheet& sheet, Complex to, bool first_rows_only) {
  double reach = HUGE_VAL;
  Sheet next;
  for (int steps = 0; sheet.at != to; ++steps) {
    const double remaining = std::abs(to - sheet.at);
    for (const Complex slope : sheet.slopes) reach = std::min(reach, most_change / std::abs(slope));
    reach = std::min(reach, remaining);
    if (steps > most_walking_steps || reach < std::min(remaining, converged * std::abs(sheet.at)))
      return false;
    const Complex step = (to - sheet.at) * (reach / remaining);
    next = sheet;
    move(next, reach == remaining ? to : sheet.at + step);
    bool smooth = true;
    for (size_t g = 0; g < sheet.logs.size(); ++g) {
      const Complex mean_slope = (sheet.slopes[g] + next.slopes[g]) / 2.0;
      smooth = smooth && std::abs(next.logs[g] - sheet.logs[g] - mean_slope * step) < most_miss &&
               std::abs((next.slopes[g] - sheet.slopes[g]) * step) < most_change;
    }
    if (smooth && first_rows_only && !is_among_first_rows()) return false;
    if (smooth) std::swap(sheet, next);
    reach *= smooth ? 2 : 0.4;
  }
  return true;
}

std::optional<std::vector<Complex>> BranchTracker::changes_round(const std::vector<Complex>& loop,
                                                                 double faded) {
  const Sheet first = sheet_at(loop[0], faded);
  Sheet sheet = first;
  if (!std::ranges::all_of(loop, [&](Complex corner) { return walk(sheet, corner); }) ||
      !walk(sheet, loop[0]))
    return std::nullopt;
  for (size_t g = 0; g < sheet.logs.size(); ++g) sheet.logs[g] -= first.logs[g];
  return std::move(sheet.logs);
}

bool BranchTracker::is_clear(const std::vector<Complex>& loop, double faded) {
  const auto changes = changes_round(loop, faded);
  return changes &&
         std::ranges::all_of(*changes, [](Complex change) { return std::abs(change) < most_miss; });
}

bool BranchTracker::branches_within(const std::vector<Complex>& loop) {
  const auto changes = changes_round(loop, nothing_faded);
  return !changes || std::ranges::any_of(program_.nodes(), [&](const Program::Node& node) {
    return node.guard >= 0 && !(std::abs((*changes)[node.guard]) < most_miss);
  });
}

bool BranchTracker::has_only_poles_within(const std::vector<Complex>& loop) {
  const auto changes = changes_round(loop, nothing_faded);
  for (int place = 0; changes && place < std::ssize(*changes); ++place) {
    if (program_.guards_a_function(place) && !(std::abs((*changes)[place]) < most_miss)) return false;
  }
  return changes.has_value();
}

double BranchTracker::depth_of_fading(double u) {
  sheet_at(u);
  double depth = HUGE_VAL;
  for (const Program::Node& node : program_.nodes()) {
    if (node.fading_order > 0 && node.fading_order <= steep_faded &&
        node.operation == Program::Operation::exp)
      depth = std::min(depth, -jets_(node.a, 0).to_complex().real());
  }
  return depth;
}

bool BranchTracker::is_among_first_rows() const {
  return std::ranges::all_of(program_.nodes(), [&](const Program::Node& node) {
    return node.operation != Program::Operation::exp ||
           std::abs(jets_(node.a, 0).to_complex().imag()) < first_rows;
  });
}

/// It gives up outside a disc round the seed, so that it stays on the seed's sheet.
std::optional<Complex> BranchTracker::zero_from(const Seed& seed, int node) {
  const double reach = seed_reach * seed.distance;
  Sheet sheet = seed.sheet;
  Complex next = sheet.at;
  for (int steps = 0; steps < most_newton_steps; ++steps) {
    move(sheet, next);
    if (value(node) == 0.0) return steps > 0 ? std::optional(next) : std::nullopt;
    const Complex step = newton_step(node);
    next += step;
    if (!(std::abs(next - seed.sheet.at) < reach)) return std::nullopt;
    if (!seed.is_innermost && std::abs(next - seed.end) < inner_share * seed.distance) return std::nullopt;
    if (!(std::abs(step) < converged * reach)) continue;
    return is_among_first_rows() ? std::optional(next) : std::nullopt;
  }
  return std::nullopt;
}

std::vector<Complex> BranchTracker::polynomial_zeros(const std::vector<int>& nodes) const {
  std::vector<Complex> points;
  for (const int node : nodes) {
    if (!is_polynomial(node)) continue;
    const int degree = program_.nodes()[node].degree;
    Jets<OneDouble> jets(program_, constants_, degree + 1);
    PerLane<OneDouble, Sheet> principal;
    jets.start(0.0, 1.0, principal);
    std::vector<Complex> coefficients;
    for (int k = 0; k <= degree; ++k) {
      if (k > 0) jets.extend(k);
      coefficients.push_back(jets(node, k).to_complex());
    }
    for (const Complex root : quick_roots(coefficients)) add_new(points, root, std::abs(root));
  }
  return points;
}

std::vector<BranchTracker::Seed> BranchTracker::seeds(const std::vector<int>& nodes, double low,
                                                      double high) {
  if (std::ranges::all_of(nodes, [&](int node) { return is_polynomial(node); })) return {};
  double unit = 0;
  for (const Complex point : polynomial_zeros(program_.guards())) unit = std::max(unit, std::abs(point));
  std::vector<Seed> all;
  for (const auto& [u, end, distance, is_innermost] : ladder_in(low, high, unit > 0 ? unit : 1)) {
    const Sheet on_axis = all.emplace_back(Seed{sheet_at(u), end, distance, is_innermost}).sheet;
    for (const double side : {1, -1}) {
      Sheet sheet = on_axis;
      for (const Complex offset : {Complex(0, side), Complex(-1.5, side)}) {
        if (!walk(sheet, u + offset * distance, true)) break;
        all.push_back({sheet, end, distance, is_innermost});
      }
    }
  }
  return all;
}

std::vector<Complex> BranchTracker::singular_points(double low, double high) {
  const std::vector<int>& guards = program_.guards();
  std::vector<Complex> points = polynomial_zeros(guards);
  for (const Seed& seed : seeds(guards, low, high)) {
    const double near = same_point * seed.distance;
    for (size_t g = 0; g < guards.size(); ++g) {
      const bool stays = std::abs(seed.sheet.slopes[g]) * seed_reach * seed.distance > 1;
      const std::optional<Complex> zero =
          stays && !is_polynomial(guards[g]) ? zero_from(seed, guards[g]) : std::nullopt;
      if (!zero) continue;
      // A zero of another sheet may lie on the interval, where only the principal values count.
      const bool on_interval = std::abs(zero->imag()) < near && zero->real() > low && zero->real() < high;
      if (on_interval && !(std::abs(sheet_at(zero->real() + near).slopes[g]) * near > 0.1)) continue;
      const Complex point = !on_interval                                  ? *zero
                            : std::abs(*zero) < converged * seed.distance ? 0
                                                                          : zero->real();
      add_new(points, point, std::max(std::abs(*zero), seed.distance));
    }
  }
  return points;
}

std::vector<Complex> BranchTracker::moving_points(const std::vector<Seed>& seeds) {
  std::vector<Complex> points = polynomial_zeros(program_.moving_divisors());
  for (const int node : program_.moving_divisors()) {
    for (size_t k = 0; k < seeds.size() && !is_polynomial(node); ++k) {
      if (const std::optional<Complex> zero = zero_from(seeds[k], node))
        add_new(points, *zero, std::max(std::abs(*zero), seeds[k].distance));
    }
  }
  return points;
}

}  // namespace qnmasym::inline ode
