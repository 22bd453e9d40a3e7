#include "modes/formulas.h"

#include <algorithm>

namespace qnmasym::inline modes {

void Formulas::split(const Scalar& value, int level, const std::vector<int>& roots,
                     std::vector<Term>& terms) {
  if (value.is_zero()) return;
  if (level > 0) {
    std::vector<int> more = roots;
    for (const Scalar& part : components(value, generators_[level - 1])) {
      split(part, level - 1, more, terms);
      more.push_back(level - 1);
    }
    return;
  }
  Term& term = terms.emplace_back(Term{{}, roots});
  const Polynomial polynomial(value, frequency_);
  for (const Scalar& coefficient : polynomial.coefficients()) {
    const auto known = std::ranges::find(constants_, coefficient);
    term.coefficients.push_back(static_cast<int>(known - constants_.begin()));
    if (known == constants_.end()) constants_.push_back(coefficient);
  }
}

int Formulas::add(const Scalar& value) {
  Entry entry;
  Scalar::Fraction top = value.fraction();
  const Denominator bottom = depending_on(top.denominator, frequency_);
  top.denominator = quotient(top.denominator, bottom);
  split(Scalar(std::move(top)), static_cast<int>(generators_.size()), {}, entry.terms);
  for (const auto& [divisor, power] : bottom) {
    const auto known = std::ranges::find(divisors_, divisor, &decltype(divisors_)::value_type::first);
    entry.divisors.insert(entry.divisors.end(), power, static_cast<int>(known - divisors_.begin()));
    if (known != divisors_.end()) continue;
    split(Scalar(divisor->value), 0, {}, divisors_.emplace_back(divisor, std::vector<Term>()).second);
  }
  entries_.push_back(std::move(entry));
  return size() - 1;
}

int Formulas::degree() const {
  int degree = 0;
  for (const Entry& entry : entries_) {
    if (!entry.divisors.empty()) return -1;
    for (const Term& term : entry.terms) {
      const auto moves = [&](int root) { return (generators_[root]->symbols & frequency_.bit()) != 0; };
      if (std::ranges::any_of(term.roots, moves)) return -1;
      degree = std::max(degree, static_cast<int>(term.coefficients.size()) - 1);
    }
  }
  return degree;
}

template <class T>
const std::vector<T>& Evaluator::constants(const Formulas& formulas, const Effort& effort) const {
  auto& cache = std::get<Cache<T>>(rounded_);
  const std::tuple key(&formulas, effort.precision(), effort.variant);
  {
    const std::shared_lock lock(mutex_);
    if (const auto found = cache.find(key); found != cache.end()) return found->second;
  }
  const std::unique_lock lock(mutex_);
  if (const auto found = cache.find(key); found != cache.end()) return found->second;
  const long bits = std::max(effort.precision(), Effort::double_bits) + 8;
  std::vector<Ball>& exact = exact_[{&formulas, bits}];
  if (exact.empty()) {
    for (const Scalar& constant : formulas.constants()) exact.push_back(parameters_.accurate(constant, bits));
  }
  // The second variant moves each constant by about a unit in the last place, so that the effect of rounding
  // them shows in the difference between the variants.
  const Precision precision(effort.precision());
  std::vector<T> rounded;
  for (const Ball& constant : exact) {
    const T value = T(constant) * 1.0;
    const double nudge = effort.variant * (static_cast<double>(rounded.size() * 7 % 4) - 1.5);
    rounded.push_back(value + ldexp(value * nudge, static_cast<int>(-effort.precision())));
  }
  return cache[key] = std::move(rounded);
}

template const std::vector<Single>& Evaluator::constants(const Formulas&, const Effort&) const;
template const std::vector<Double>& Evaluator::constants(const Formulas&, const Effort&) const;
template const std::vector<Big>& Evaluator::constants(const Formulas&, const Effort&) const;

std::vector<Complex> Evaluator::operator()(const Formulas& formulas, Complex omega,
                                           std::span<const Complex> roots) const {
  const std::vector<Single> generators(roots.begin(), roots.end());
  std::vector<Complex> values;
  values.reserve(formulas.size());
  for (const Single& value : (*this)(formulas, Effort(), Single(omega), std::span(generators))) {
    values.push_back(value.to_complex());
  }
  return values;
}

Ball Evaluator::value(const Scalar& scalar, long bits) const {
  const std::unique_lock lock(mutex_);
  return parameters_.accurate(scalar, bits);
}

std::vector<Ball> Evaluator::zeros(const Polynomial& polynomial, long bits) const {
  const Precision precision(bits);
  std::vector<Ball> coefficients, result;
  for (const Scalar& coefficient : polynomial.coefficients()) {
    Ball number = value(coefficient, bits);
    if (coefficients.empty() && number.size() == 0) {
      result.resize(1);
    } else {
      coefficients.push_back(std::move(number));
    }
  }
  while (!coefficients.empty() && coefficients.back().size() == 0) coefficients.pop_back();
  for (const Ball& root : polynomial_roots(coefficients)) result.push_back(root.midpoint());
  return result;
}

}  // namespace qnmasym::inline modes
