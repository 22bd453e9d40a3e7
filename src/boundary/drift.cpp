#include "boundary/drift.h"

#include "boundary/planner.h"
#include "numeric/quick_roots.h"

namespace qnmasym::inline boundary {
namespace {

constexpr double panel_length = 1;  // in log u, for Gauss's rule of three points

constexpr double anchor_phase = 30;  // of the waves at the anchor, which puts it beyond their turning points
constexpr int arc_chords = 6;

/// Of an n by n matrix, from its characteristic polynomial by Faddeev and LeVerrier.
std::vector<Complex> eigenvalues(const std::vector<Complex>& matrix, int n) {
  std::vector<Complex> coefficients(n + 1), power = matrix, next(matrix.size());
  coefficients[n] = 1;
  for (int k = 1; k <= n; ++k) {
    for (int i = 0; i < n; ++i) coefficients[n - k] -= power[i * n + i] / static_cast<double>(k);
    for (int i = 0; i < n; ++i) power[i * n + i] += coefficients[n - k];
    std::ranges::fill(next, 0);
    for (int m = 0; m < n * n * n; ++m)
      next[m / n] += matrix[m / n / n * n + m % n] * power[m % n * n + m / n % n];
    std::swap(power, next);
  }
  return quick_roots(std::move(coefficients));
}

/// The sum of the eigenvalues nearest to the rates of the kept solutions, each taken once.
Complex kept_trace(std::vector<Complex> values, const std::vector<Complex>& rates) {
  Complex total;
  for (const Complex rate : rates) {
    const auto nearest = std::ranges::min_element(values, {}, [&](Complex z) { return std::abs(z - rate); });
    if (nearest == values.end()) break;
    total += *nearest;
    values.erase(nearest);
  }
  return total;
}

/// d log Y/d log u of each kept solution, from its exponential part.
std::vector<Complex> kept_rates(const Kept& kept, int ramification, Complex log_u) {
  std::vector<Complex> rates;
  for (size_t b = 0; b < kept.columns.size(); ++b) {
    Complex rate;
    for (size_t k = 1; k < kept.set.branches[b].rates.size(); ++k) {
      const double order = static_cast<double>(k) / ramification;
      rate += order * kept.set.branches[b].rates[k] * std::exp(order * log_u);
    }
    rates.insert(rates.end(), kept.columns[b].size(), rate);
  }
  return rates;
}

/// The logarithm of a point beyond both `radius` and the turning points. It is analytic in the frequency,
/// since the fourth roots that it adds never cancel.
Complex log_of_anchor(const BoundaryAlgebra& side, const BranchSet& set, double radius) {
  Complex root = std::pow(radius, 0.25);
  for (const Contrast& contrast : set.contrasts) {
    const Complex log_rate(std::log(std::abs(set.difference(contrast))), contrast.phase);
    root += std::exp((std::log(anchor_phase) - log_rate) / (4 * order_of(contrast, side))) /
            static_cast<double>(set.contrasts.size());
  }
  return 4.0 * std::log(root);
}

}  // namespace

Complex drift_from_model(const BoundaryAlgebra& side, const Evaluator& evaluate, const Kept& kept,
                         double radius, Complex log_start) {
  const LocalFamily::ShortModel& model = side.families[0].short_model.value();
  const Program& program = side.segments[0].analytic()->program();
  const int n = side.local.size();
  const std::vector<Complex> coefficients = evaluate(model.values, kept.set.arguments);
  Terrain terrain(program, evaluate, kept.set.arguments);
  const Complex log_anchor = log_of_anchor(side, kept.set, radius);
  Sheet sheet = terrain.sheet_at(std::exp(log_anchor.real()), true);
  for (int k = 1; k <= arc_chords; ++k) {
    if (!terrain.walk(sheet, std::exp(Complex(log_anchor.real(), log_anchor.imag() * k / arc_chords))))
      return NAN;
  }
  const Complex way = log_start - log_anchor;
  const int panels = 1 + static_cast<int>(std::abs(way) / panel_length);
  const double node = std::sqrt(0.15);
  Complex total;
  for (int panel = 0; panel < panels; ++panel) {
    for (const auto& [offset, weight] :
         {std::pair(-node, 5.0 / 18), std::pair(0.0, 8.0 / 18), std::pair(node, 5.0 / 18)}) {
      const Complex log_u = log_anchor + way * ((panel + 0.5 + offset) / panels), u = std::exp(log_u);
      if (!terrain.walk(sheet, u)) return NAN;
      std::vector<Complex> exact(static_cast<size_t>(n) * n), modelled = exact;
      for (const Program::Entry& entry : program.entries())
        exact[entry.row * n + entry.column] = u * terrain.value(entry.node);
      const double sheets = model.sheets;
      for (const LocalFamily::Cell& cell : model.cells)
        modelled[cell.row * n + cell.column] -=
            coefficients[cell.index] * std::exp(-log_u * (cell.power / sheets)) / sheets;
      const std::vector<Complex> rates = kept_rates(kept, side.ramification, log_u);
      total +=
          weight * (kept_trace(eigenvalues(exact, n), rates) - kept_trace(eigenvalues(modelled, n), rates));
    }
  }
  return total * way / static_cast<double>(panels);
}

}  // namespace qnmasym::inline boundary
