#include "boundary/path/drift.h"

#include "boundary/path/planner.h"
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

/// Gauss's rule on one panel, from -1/2 to 1/2: the nodes with their weights.
const std::array<std::pair<double, double>, 3> gauss_rule{
    {{-std::sqrt(0.15), 5.0 / 18}, {0.0, 8.0 / 18}, {std::sqrt(0.15), 5.0 / 18}}};

/// The matrix u A(u) along a path that leaves the real axis on an arc.
class Walker {
 public:
  Walker(const BoundaryAlgebra& side, const AnalyticSource& source, const Evaluator& evaluate,
         const Kept& kept, Complex log_u, double faded)
      : program_(source.program()),
        size_(side.local.size()),
        tracker_(program_, evaluate, kept.set.arguments),
        sheet_(tracker_.sheet_at(std::exp(log_u.real()), faded)) {
    for (int k = 1; k <= arc_chords; ++k)
      walk(std::exp(Complex(log_u.real(), log_u.imag() * k / arc_chords)));
  }

  std::vector<Complex> operator()(Complex u) {
    walk(u);
    std::vector<Complex> matrix(static_cast<size_t>(size_) * size_);
    for (const Program::Entry& entry : program_.entries())
      matrix[entry.row * size_ + entry.column] = u * tracker_.value(entry.node);
    return matrix;
  }
  bool is_blocked() const { return blocked_; }

 private:
  void walk(Complex u) { blocked_ = blocked_ || !tracker_.walk(sheet_, u); }

  const Program& program_;
  int size_;
  BranchTracker tracker_;
  Sheet sheet_;
  bool blocked_ = false;
};

/// By how much d log/d log u of the kept solutions is greater with one matrix than with the other.
Complex excess_rate(const BoundaryAlgebra& side, const Kept& kept, Complex log_u,
                    const std::vector<Complex>& one, const std::vector<Complex>& other) {
  const std::vector<Complex> rates = kept_rates(kept, side.ramification, log_u);
  const int n = side.local.size();
  return kept_trace(eigenvalues(one, n), rates) - kept_trace(eigenvalues(other, n), rates);
}

/// From an anchor beyond `radius`, and without the fading terms.
Complex drift_from_short_model(const BoundaryAlgebra& side, const AnalyticSource& source,
                               const Evaluator& evaluate, const Kept& kept, double radius,
                               Complex log_start) {
  const LocalFamily::ShortModel& model = side.families[0].short_model.value();
  const int n = side.local.size();
  const std::vector<Complex> coefficients = evaluate(model.values, kept.set.arguments);
  const Complex log_anchor = log_of_anchor(side, kept.set, radius), way = log_start - log_anchor;
  Walker exact(side, source, evaluate, kept, log_anchor, all_faded);
  const int panels = 1 + static_cast<int>(std::abs(way) / panel_length);
  Complex total;
  for (int panel = 0; panel < panels; ++panel) {
    for (const auto& [offset, weight] : gauss_rule) {
      const Complex log_u = log_anchor + way * ((panel + 0.5 + offset) / panels);
      std::vector<Complex> modelled(static_cast<size_t>(n) * n);
      const double sheets = model.sheets;
      for (const LocalFamily::Cell& cell : model.cells)
        modelled[cell.row * n + cell.column] -=
            coefficients[cell.index] * std::exp(-log_u * (cell.power / sheets)) / sheets;
      total += weight * excess_rate(side, kept, log_u, exact(std::exp(log_u)), modelled);
    }
  }
  return exact.is_blocked() ? NAN : total * way / static_cast<double>(panels);
}

/// That of the fading terms, from infinity. The way is parallel to the real axis, where they do not
/// oscillate.
Complex drift_from_tail(const BoundaryAlgebra& side, const AnalyticSource& source, const Evaluator& evaluate,
                        const Kept& kept, Complex log_start) {
  constexpr double negligible_depth = 12, depth_per_panel = 2;
  const double order = source.program().fading_order(steep_faded);
  BranchTracker tracker = source.tracker(evaluate);
  Walker with(side, source, evaluate, kept, log_start, steep_faded),
      without(side, source, evaluate, kept, log_start, all_faded);
  Complex total;
  for (Complex from = std::exp(log_start);;) {
    const double depth = tracker.depth_of_fading(std::abs(from));
    if (with.is_blocked() || without.is_blocked()) return NAN;
    if (!(depth * std::cos(order * std::arg(from)) < negligible_depth)) return total;
    const double length = std::abs(from) / std::max(2.0, order * depth / depth_per_panel);
    for (const auto& [offset, weight] : gauss_rule) {
      const Complex u = from + length * (0.5 + offset);
      total -= weight * length / u * excess_rate(side, kept, std::log(u), with(u), without(u));
    }
    from += length;
  }
}

}  // namespace

Complex drift_from_model(const BoundaryAlgebra& side, const AnalyticSource& source, const Evaluator& evaluate,
                         const Kept& kept, double radius, Complex log_start, bool has_faded) {
  const bool has_tail = !has_faded && source.program().fading_order(steep_faded) > 0;
  return (side.families[0].short_model
              ? drift_from_short_model(side, source, evaluate, kept, radius, log_start)
              : 0) +
         (has_tail ? drift_from_tail(side, source, evaluate, kept, log_start) : 0);
}

}  // namespace qnmasym::inline boundary
