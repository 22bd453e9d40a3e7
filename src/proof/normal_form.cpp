#include "proof/normal_form.h"

#include <algorithm>

#include "algebra/linear/linear.h"
#include "support/errors.h"

namespace qnmasym::inline proof {
namespace {

constexpr long no_power = 1 << 20;
constexpr int first_terms = 4, most_extra_terms = 8, widest_shift = 64;

Scalar lowest_coefficient(const Scalar& value, Symbol t) {
  const Quotient parts = as_quotient(value, t);
  return parts.numerator[parts.numerator.valuation()] / parts.denominator[parts.denominator.valuation()];
}

}  // namespace

long lowest_power(const Scalar& value, Symbol t) {
  if (value.is_zero()) return no_power;
  const Quotient parts = as_quotient(value, t);
  return parts.numerator.valuation() - parts.denominator.valuation();
}

FormalBoundary::FormalBoundary(Matrix matrix, Symbol t, const FieldPtr& constants)
    : problem_{std::move(matrix), t, Scalar(0), constants, {}} {
  // Each round adjoins the roots that one solution needs.
  for (bool is_split = false; !is_split;) {
    expansion_ = expand(problem_.matrix, t, problem_.position, field());
    solutions_ = formal_solutions(problem_, expansion_, first_terms);
    const auto outside = std::ranges::find_if(
        solutions_, [&](const FormalSolution& one) { return !contains(field(), one.field); });
    is_split = outside == solutions_.end();
    if (std::ranges::any_of(solutions_, [](const FormalSolution& one) { return one.ramification != 1; }))
      throw ComputeError("its formal solutions are ramified");
    if (!is_split) problem_.field = outside->field;
    const std::vector<FieldPtr> roots = storeys(constants, field());
    if (std::ranges::any_of(roots, [](const FieldPtr& root) { return root->degree != 2; }))
      throw ComputeError("its exponents need roots other than square roots");
  }
  for (const FormalSolution& solution : solutions_) {
    Polynomial rate;
    for (const SeriesTerm& term : solution.exponential)
      rate =
          rate + Polynomial::monomial(term.coefficient * term.power, static_cast<int>(-term.power.to_long()));
    rates_.push_back(std::move(rate));
  }
}

bool FormalBoundary::are_related(size_t a, size_t b) const {
  return rates_[a] == rates_[b] && (solutions_[a].power - solutions_[b].power).is_integer();
}

/// The solutions related to a kept one are all given the exponent of the largest, which removes their
/// resonance.
FormalBoundary::Truncation FormalBoundary::truncation(const std::vector<size_t>& order,
                                                      const std::vector<bool>& kept) const {
  const size_t size = order.size();
  Truncation result{std::vector<long>(size), std::vector<long>(size), std::vector<long>(size, first_terms)};
  for (size_t j = 0; j < size; ++j) {
    bool beside_kept = false;
    for (size_t k = 0; k < size; ++k)
      beside_kept = beside_kept || (kept[k] && are_related(order[j], order[k]));
    for (size_t k = 0; k < size && beside_kept; ++k) {
      if (!are_related(order[j], order[k])) continue;
      const long gap = (solutions_[order[j]].power - solutions_[order[k]].power).rational().to_long();
      if (gap > widest_shift)
        throw ComputeError("two of its exponents differ by more than " + std::to_string(widest_shift));
      if (kept[j] && !kept[k] && gap <= 0 && (gap < 0 || solutions_[order[k]].log == 0))
        throw ComputeError("a solution is kept that is no smaller than a related one that is dropped");
      result.shifts[j] = std::max(result.shifts[j], gap);
      result.depths[j] = std::max(result.depths[j], -gap);
    }
    if (kept[j] && solutions_[order[j]].log > 0) throw ComputeError("a kept solution holds a logarithm");
    for (size_t i = 0; i < size; ++i) {
      const SeriesTerms& terms = solutions_[order[j]].series[i];
      if (!terms.empty()) result.row_powers[i] = std::min(result.row_powers[i], terms[0].power.to_long());
    }
  }
  return result;
}

std::optional<NormalForm> FormalBoundary::checked(const std::vector<size_t>& order,
                                                  const std::vector<bool>& kept,
                                                  const Truncation& truncation) const {
  const int size = static_cast<int>(order.size());
  const Symbol variable = problem_.variable;
  const Scalar t(variable);
  const auto last_power = [&](int i, int j) { return truncation.row_powers[i] + truncation.depths[j]; };
  const std::vector<FormalSolution> series = formal_solutions(
      problem_, expansion_, static_cast<int>(first_terms + std::ranges::max(truncation.depths) + 1));
  NormalForm form{Matrix(size, size), {}, {}};
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) {
      for (const SeriesTerm& term : series[order[j]].series[i]) {
        if (term.log == 0 && term.power <= last_power(i, j))
          form.gauge(i, j) += term.coefficient * t.pow(term.power.to_long() + truncation.shifts[j]);
      }
    }
  }
  const std::optional<Matrix> inverse = solve(form.gauge, Matrix::identity(size));
  if (!inverse) return std::nullopt;
  const Matrix slope = form.gauge.map([&](const Scalar& entry) { return entry.derivative(variable); });
  form.rest = *inverse * (problem_.matrix * form.gauge - slope) * t;
  for (int j = 0; j < size; ++j) form.rest(j, j) -= rates_[order[j]](1 / t);
  if (std::ranges::any_of(form.rest.entries(),
                          [&](const Scalar& entry) { return lowest_power(entry, variable) < 0; }))
    return std::nullopt;

  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) {
      if (rates_[order[i]] != rates_[order[j]]) continue;
      const Scalar residue = substitute(form.rest(i, j), variable, 0);
      const Scalar expected = i == j ? solutions_[order[j]].power - truncation.shifts[j] : 0;
      if ((i >= j || kept[j]) && residue != expected) return std::nullopt;
      // What was cut from a kept solution must not start a related one that is dropped.
      for (int k = 0; k < size && kept[j] && !kept[i] && are_related(order[i], order[j]); ++k) {
        if (lowest_power((*inverse)(i, k), variable) + truncation.shifts[j] + last_power(k, j) < 0)
          return std::nullopt;
      }
    }
  }
  form.leading_determinant = lowest_coefficient(resolvent(form.gauge).determinant[0], variable);
  return form;
}

NormalForm FormalBoundary::normal_form(const std::vector<size_t>& order,
                                       const std::vector<bool>& kept) const {
  Truncation cut = truncation(order, kept);
  for (int extra = 0; extra <= most_extra_terms; ++extra) {
    if (std::optional<NormalForm> form = checked(order, kept, cut)) return *form;
    for (long& depth : cut.depths) ++depth;
  }
  throw ComputeError("no gauge was found that parts its formal solutions");
}

}  // namespace qnmasym::inline proof
