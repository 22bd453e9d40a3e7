#include "ode/terrain.h"

#include "numeric/quick_roots.h"

namespace qnmasym::inline ode {
namespace {

// Of the logarithm of a guard in one step of a walk: its expected change, and the miss of that.
constexpr double most_change = 1.2, most_miss = 0.4;
constexpr int most_walking_steps = 4000, most_newton_steps = 40;
constexpr double converged = 1e-10, same_point = 1e-6;   // relative; a double zero is known no better
constexpr double ladder_ratio = 1.6, ladder_span = 1e4;  // of the distances of the seeds from an end
constexpr double first_rows = 10;                        // |Im| of an exponent: under two periods

std::vector<OneDouble> constants_of(const Program& program, const Evaluator& evaluate,
                                    const Arguments& arguments) {
  const std::vector<Complex> values = evaluate(program.constants(), arguments);
  return {values.begin(), values.end()};
}

/// Points of the interval that crowd towards its ends, each with its distance from the nearer one.
std::vector<std::pair<double, double>> ladder_in(double low, double high, double unit) {
  std::vector<std::pair<double, double>> rungs;
  const auto add = [&](double end, int direction) {
    const double last = std::isfinite(high - low) ? (high - low) / 2 : unit * ladder_span;
    const int count =
        static_cast<int>(std::log(last / std::min(unit, last) * ladder_span) / std::log(ladder_ratio));
    for (int k = 0; k <= count; ++k) {
      const double distance = last / std::pow(ladder_ratio, k);
      rungs.emplace_back(end + direction * distance, distance);
    }
  };
  if (std::isfinite(low) || !std::isfinite(high)) add(std::isfinite(low) ? low : 0, 1);
  if (std::isfinite(high) || !std::isfinite(low)) add(std::isfinite(high) ? high : 0, -1);
  std::ranges::sort(rungs);
  return rungs;
}

}  // namespace

Terrain::Terrain(const Program& program, const Evaluator& evaluate, const Arguments& arguments)
    : program_(program),
      constants_(constants_of(program, evaluate, arguments)),
      jets_(program, constants_, 2) {}

void Terrain::move(Sheet& sheet, Complex to) {
  PerLane<OneDouble, Sheet> one{std::move(sheet)};
  jets_.start(to, 1.0, one);
  jets_.extend(1);
  jets_.note_slopes(one);
  sheet = std::move(one[0]);
}

Sheet Terrain::sheet_at(Complex u, bool faded) {
  Sheet sheet{u, {}, {}, faded};
  move(sheet, u);
  return sheet;
}

bool Terrain::walk(Sheet& sheet, Complex to, bool first_rows_only) {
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

bool Terrain::is_clear(const std::vector<Complex>& loop, bool faded) {
  const Sheet first = sheet_at(loop[0], faded);
  Sheet sheet = first;
  return std::ranges::all_of(loop, [&](Complex corner) { return walk(sheet, corner); }) &&
         walk(sheet, loop[0]) && std::ranges::equal(sheet.logs, first.logs, [](Complex a, Complex b) {
           return std::abs(a - b) < most_miss;
         });
}

double Terrain::depth_of_fading(double u) {
  sheet_at(u);
  double depth = HUGE_VAL;
  for (const Program::Node& node : program_.nodes()) {
    if (node.fades && node.operation == Program::Operation::exp)
      depth = std::min(depth, -jets_(node.a, 0).to_complex().real());
  }
  return depth;
}

bool Terrain::is_among_first_rows() const {
  return std::ranges::all_of(program_.nodes(), [&](const Program::Node& node) {
    return node.operation != Program::Operation::exp ||
           std::abs(jets_(node.a, 0).to_complex().imag()) < first_rows;
  });
}

/// It gives up outside the disc of radius `reach` round the seed, so that it stays on the seed's sheet.
std::optional<Complex> Terrain::zero_from(Sheet sheet, size_t guard, double reach) {
  const Complex seed = sheet.at;
  for (int steps = 0; steps < most_newton_steps; ++steps) {
    const Complex step = -1.0 / sheet.slopes[guard], next = sheet.at + step;
    if (sheet.logs[guard].real() == -HUGE_VAL && steps > 0) return sheet.at;
    if (!(std::abs(next - seed) < reach)) return std::nullopt;
    if (std::abs(step) < converged * reach) return is_among_first_rows() ? std::optional(next) : std::nullopt;
    move(sheet, next);
  }
  return std::nullopt;
}

std::vector<Complex> Terrain::singular_points(double low, double high) {
  std::vector<Complex> points;
  const std::vector<int>& guards = program_.guards();
  const auto add = [&](Complex point, double size) {
    if (distance_to(points, point) > same_point * size) points.push_back(point);
  };
  double unit = 0;
  std::vector<size_t> others;
  for (size_t g = 0; g < guards.size(); ++g) {
    const int degree = program_.nodes()[guards[g]].degree;
    if (degree == Program::unbounded) {
      others.push_back(g);
      continue;
    }
    Jets<OneDouble> jets(program_, constants_, degree + 1);
    PerLane<OneDouble, Sheet> principal;
    jets.start(0.0, 1.0, principal);
    std::vector<Complex> coefficients;
    for (int k = 0; k <= degree; ++k) {
      if (k > 0) jets.extend(k);
      coefficients.push_back(jets(guards[g], k).to_complex());
    }
    for (const Complex root : quick_roots(coefficients)) add(root, std::abs(root));
  }
  for (const Complex point : points) unit = std::max(unit, std::abs(point));
  if (others.empty()) return points;
  constexpr double seed_reach = 1.2;  // of the distance from the end, so that the discs overlap
  for (const auto& [u, distance] : ladder_in(low, high, unit > 0 ? unit : 1)) {
    for (const Complex offset :
         {Complex(0, 0), Complex(0, 1), Complex(0, -1), Complex(-1.5, 1), Complex(-1.5, -1)}) {
      Sheet seed = sheet_at(u);
      if (!walk(seed, u + Complex(0, offset.imag() * distance), true) ||
          !walk(seed, u + offset * distance, true))
        continue;
      for (const size_t g : others) {
        const std::optional<Complex> zero = zero_from(seed, g, seed_reach * distance);
        if (!zero) continue;
        // A zero of another sheet may lie on the interval, where only the principal values count.
        const bool on_interval =
            std::abs(zero->imag()) < same_point * distance && zero->real() > low && zero->real() < high;
        if (on_interval) {
          const Sheet there = sheet_at(zero->real() + same_point * distance);
          if (!(std::abs(there.slopes[g]) * distance * same_point > 0.1)) continue;
        }
        add(on_interval ? zero->real() : *zero, std::max(std::abs(*zero), distance));
      }
    }
  }
  return points;
}

}  // namespace qnmasym::inline ode
