#include "formal/residual.h"

#include <algorithm>
#include <map>

namespace qnmasym::inline formal {
namespace {

/// Sums of terms, by falling dominance at the point and then by falling logarithm.
class Ledger {
 public:
  explicit Ledger(int direction) : direction_(direction) {}

  void add_product(const SeriesTerms& a, const SeriesTerms& b) {
    for (const SeriesTerm& x : a) {
      for (const SeriesTerm& y : b) {
        products_[{(x.power + y.power) * direction_, -x.log - y.log}].emplace_back(x.coefficient,
                                                                                   y.coefficient);
      }
    }
  }

  std::optional<SeriesTerm> dominant() const {
    for (const auto& [key, products] : products_) {
      Sum sum;
      for (const auto& [x, y] : products) sum.add_product(x, y);
      if (Scalar total = sum.result(); !total.is_zero())
        return SeriesTerm{key.first * direction_, -key.second, total};
    }
    return std::nullopt;
  }

 private:
  int direction_;
  std::map<std::pair<Rational, int>, std::vector<std::pair<Scalar, Scalar>>> products_;
};

/// z^power times a polynomial in r, in powers of z.
SeriesTerms in_z(const Scalar& polynomial, const LocalProblem& problem, int power) {
  const Polynomial p = Polynomial(polynomial, problem.variable).shifted(problem.position.value_or(0));
  SeriesTerms terms;
  for (int k = 0; k <= p.degree(); ++k) {
    if (!p[k].is_zero()) terms.push_back({k + power, 0, p[k]});
  }
  if (!problem.position) std::ranges::reverse(terms);
  return terms;
}

/// z d/dz
SeriesTerms theta(const SeriesTerms& terms) {
  SeriesTerms result;
  for (const SeriesTerm& term : terms) {
    result.push_back({term.power, term.log, term.coefficient * term.power});
    if (term.log > 0) result.push_back({term.power, term.log - 1, term.coefficient * term.log});
  }
  return result;
}

SeriesTerms product(const SeriesTerms& a, const SeriesTerms& b) {
  SeriesTerms result;
  for (const SeriesTerm& x : a) {
    for (const SeriesTerm& y : b)
      result.push_back({x.power + y.power, x.log + y.log, x.coefficient * y.coefficient});
  }
  return result;
}

Residual equation_residual(const LocalProblem& problem, const FormalSolution& solution, int row, int order) {
  const int direction = problem.position ? 1 : -1;
  Denominator common;
  for (int j = 0; j < problem.matrix.columns(); ++j) {
    common = lcm(common, depending_on(problem.matrix(row, j).denominator(), problem.variable));
  }
  const Scalar multiplier = expanded(common);
  const SeriesTerms denominator = in_z(multiplier, problem, 0);
  SeriesTerms rate = theta(solution.exponential);
  rate.push_back({0, 0, solution.power});

  Ledger ledger(direction);
  Rational largest = (denominator[0].power + rate[0].power) * direction;  // of the equation's coefficients
  ledger.add_product(denominator, theta(solution.series[row]));
  ledger.add_product(product(denominator, rate), solution.series[row]);
  for (int j = 0; j < problem.matrix.columns(); ++j) {
    const SeriesTerms entry = in_z(-problem.matrix(row, j) * multiplier, problem, 1);
    if (!entry.empty()) largest = std::min(largest, entry[0].power * direction);
    ledger.add_product(entry, solution.series[j]);
  }
  const std::optional<SeriesTerm> left = ledger.dominant();
  if (!left) return {};
  return {left->power - denominator[0].power, left->log, left->power * direction >= largest + order};
}

}  // namespace

Residual residual(const LocalProblem& problem, const FormalSolution& solution, int order) {
  const int direction = problem.position ? 1 : -1;
  Residual worst;
  for (int row = 0; row < problem.matrix.rows(); ++row) {
    const Residual own = equation_residual(problem, solution, row, order);
    worst.passed = worst.passed && own.passed;
    if (own.power && (!worst.power || std::pair(*own.power * direction, -own.log) <
                                          std::pair(*worst.power * direction, -worst.log))) {
      worst.power = own.power;
      worst.log = own.log;
    }
  }
  return worst;
}

}  // namespace qnmasym::inline formal
