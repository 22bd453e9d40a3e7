#include "modes/divisor/merged_points.h"

#include "numeric/fourier.h"
#include "numeric/quick_roots.h"

namespace qnmasym::inline modes {
namespace {

constexpr long merged_bits = 384;
constexpr long amplified_bits = 200;  // of the rounding, in the last Laurent coefficient
constexpr long nil_bits = 100;

/// By elimination with full pivoting, of a matrix whose entries are about 1 or less.
int rank_of(Dense<Big> a) {
  for (int rank = 0;; ++rank) {
    const auto pivot = std::ranges::max_element(a.entries, {}, &Big::size);
    if (!(pivot->size() > wide::ldexp(Wide(1), -nil_bits))) return rank;
    const auto place = static_cast<int>(pivot - a.entries.begin());
    const int row = place % a.rows, column = place / a.rows;
    const Big reciprocal = inverse(*pivot);
    for (int j = 0; j < a.columns(); ++j) {
      if (j == column || a(row, j).is_zero()) continue;
      const Big factor = a(row, j) * reciprocal;
      for (int i = 0; i < a.rows; ++i) a(i, j) = i == row ? Big() : a(i, j) - factor * a(i, column);
    }
    for (int i = 0; i < a.rows; ++i) a(i, column) = Big();
  }
}

/// The first Taylor coefficients of s^pole_order A, where dZ/ds = A Z, u = unit s, and Z holds the unknowns
/// and their derivatives in s. They are Cauchy's integrals, for one entry after another.
std::vector<std::vector<Big>> cleared_series(const BoundaryAlgebra& side, const Evaluator& evaluate,
                                             const Batch<Big>& batch, double unit, int pole_order,
                                             int terms) {
  const int n = side.local.size();
  const std::vector<int>& orders = side.local.derivative_orders;
  const long shrinking = amplified_bits / terms + 1;
  const FourierTransform<Big> transform(2 * terms);
  const auto coefficients = side.segments[0].source().at(evaluate, batch);
  std::vector<std::vector<Big>> series(static_cast<size_t>(n) * n);
  for (int j = 0; j < transform.count(); ++j) {
    const Big s = ldexp(transform.root(j), -shrinking);
    const Dense<Big> a = matrix_at(*coefficients, n, s * unit);
    for (int k = 0; k < n * n; ++k) {
      series[k].push_back(a.entries[k] * power_of(s, pole_order) *
                          power_of(Big(unit), 1 + orders[k % n] - orders[k / n]));
    }
  }
  for (std::vector<Big>& entry : series) {
    entry = transform(std::move(entry), terms);
    for (int m = 0; m < terms; ++m) entry[m] = ldexp(entry[m], shrinking * m);
  }
  return series;
}

/// The solutions in which each unknown is u^exponent times a power series, if none starts `spread` terms
/// late. They are the kernel of the first equations for the coefficients, less the vectors that only the end
/// of the sum lets pass.
int count_power_solutions(const BoundaryAlgebra& side, const Evaluator& evaluate, const Batch<Big>& batch,
                          double unit, const Big& exponent, int spread) {
  const int n = side.local.size();
  const std::vector<int>& orders = side.local.derivative_orders;
  const int lead = std::ranges::max(orders), pole_order = lead + 3;
  const int decided = lead + spread, terms = decided + n * pole_order;
  const std::vector<std::vector<Big>> a = cleared_series(side, evaluate, batch, unit, pole_order, terms);
  const auto kernel_from = [&](int first) {
    Dense<Big> equations(n * terms, 0);
    for (int m = first; m < terms; ++m) {
      for (int j = 0; j < n; ++j) {
        if (m < lead - orders[j]) continue;
        std::vector<Big> column(equations.rows);
        for (int k = n * m; k < n * terms; ++k) column[k] = a[j * n + k % n][k / n - m];
        if (const int row = n * (m + pole_order - 1) + j; row < equations.rows)
          column[row] += -(exponent + Big(static_cast<double>(m - lead)));
        equations.entries.insert(equations.entries.end(), column.begin(), column.end());
      }
    }
    const int unknowns = equations.columns();
    return unknowns - rank_of(std::move(equations));
  };
  return kernel_from(0) - kernel_from(decided);
}

}  // namespace

bool keeps_more_solutions(const Determinant& determinant, int side, const Ball& omega, Complex from) {
  constexpr double whole_gap = 1e-6;
  constexpr int most_raised = 4;  // the exponents of an apparent point differ by less
  const NumericProblem& problem = determinant.problem();
  const BoundaryAlgebra& algebra = problem.symbolic->sides[side];
  if (algebra.coordinate.far || algebra.ramification > 1) return false;
  const Precision precision(merged_bits);
  Batch<Big> batch{{merged_bits}, {Big(omega)}, {from}};
  determinant.complete(batch);
  const Arguments arguments = batch.arguments_of(0);
  const KeptPtr kept = problem.selections[side].at(arguments, from);
  if (!kept) return false;
  // The monodromy is continuous in the frequency, so a further solution comes from an exponent that lies a
  // whole number from a kept one.
  struct Exponent {
    Big value;
    bool kept;
  };
  std::vector<Exponent> exponents;
  for (size_t b = 0; b < kept->set.branches.size(); ++b) {
    const LocalBranch& old = kept->set.branches[b];
    const LocalBranch branch = continued(algebra, problem.evaluate, old, arguments).value_or(old);
    const LocalFamily& family = algebra.families[branch.family];
    const std::vector<Big> roots = sharpened<Big>(family, {&branch}, problem.evaluate, batch);
    const Big first = problem.evaluate(family.exponents, batch, std::span<const Big>(roots))[0];
    for (int c = 0; c < std::ssize(family.columns); ++c) {
      exponents.push_back({first + Big(static_cast<double>(family.columns[c].own_power)),
                           std::ranges::count(kept->columns[b], c) > 0});
    }
  }
  const double unit = std::min(problem.layout.length,
                               distance_to(algebra.segments[0].source().fixed_poles(problem.evaluate), 0));
  return std::ranges::any_of(exponents, [&](const Exponent& one) {
    int kept_from_here = 0, dropped = 0, spread = 0;
    for (const Exponent& other : exponents) {
      const Complex gap = (other.value - one.value).to_complex();
      const double whole = std::round(gap.real());
      if (!(std::abs(gap - whole) < whole_gap)) continue;
      kept_from_here += other.kept && whole >= 0 ? 1 : 0;
      dropped += other.kept ? 0 : 1;
      spread = std::max(spread, static_cast<int>(whole));
    }
    return one.kept && dropped > 0 &&
           count_power_solutions(algebra, problem.evaluate, batch, unit, one.value, spread + most_raised) >
               kept_from_here;
  });
}

}  // namespace qnmasym::inline modes
