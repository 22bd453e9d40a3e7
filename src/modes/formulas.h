#pragma once

#include <map>
#include <mutex>
#include <shared_mutex>
#include <span>
#include <tuple>
#include <vector>

#include "algebra/field/polynomial.h"
#include "algebra/field/valuation.h"
#include "modes/numbers.h"

namespace qnmasym::inline modes {

/// Scalars compiled into functions of the frequency and of some generators. What is left of the algebra is a
/// list of constants, which depend on the parameters alone.
class Formulas {
 public:
  explicit Formulas(Symbol frequency, std::vector<FieldPtr> generators = {})
      : frequency_(frequency), generators_(std::move(generators)) {}

  /// Returns the index of the value.
  int add(const Scalar& value);
  int size() const { return static_cast<int>(entries_.size()); }
  const std::vector<Scalar>& constants() const { return constants_; }
  /// The degree in the frequency; -1 unless every value is a polynomial in it.
  int degree() const;

  template <class T>
  std::vector<T> evaluate(const std::vector<T>& constants, const T& omega, std::span<const T> roots) const {
    const auto sum = [&](const std::vector<Term>& terms) {
      T total;
      for (const Term& term : terms) {
        T value = constants[term.coefficients.back()];
        for (size_t k = term.coefficients.size() - 1; k-- > 0;) {
          value = value * omega;
          if (term.coefficients[k] != zero) value += constants[term.coefficients[k]];
        }
        for (const int root : term.roots) value = value * roots[root];
        total += value;
      }
      return total;
    };
    std::vector<T> inverses, values;
    inverses.reserve(divisors_.size());
    for (const auto& divisor : divisors_) inverses.push_back(T(1.0) / sum(divisor.second));
    values.reserve(entries_.size());
    for (const Entry& entry : entries_) {
      T& value = values.emplace_back(sum(entry.terms));
      for (const int divisor : entry.divisors) value = value * inverses[divisor];
    }
    return values;
  }

 private:
  /// A polynomial in the frequency times generators. All are indices, repeated for a power.
  struct Term {
    std::vector<int> coefficients, roots;
  };
  struct Entry {
    std::vector<Term> terms;
    std::vector<int> divisors;
  };
  static constexpr int zero = 0;  // the index of that constant
  void split(const Scalar& value, int level, const std::vector<int>& roots, std::vector<Term>& terms);

  Symbol frequency_;
  std::vector<FieldPtr> generators_;
  std::vector<Scalar> constants_{Scalar()};
  std::vector<std::pair<const Divisor*, std::vector<Term>>> divisors_;
  std::vector<Entry> entries_;
};

/// Evaluates formulas at one set of parameter values, from any thread.
class Evaluator {
 public:
  explicit Evaluator(Valuation parameters) : parameters_(std::move(parameters)) {}

  template <class T>
  std::vector<T> operator()(const Formulas& formulas, const Effort& effort, const T& omega,
                            std::span<const T> roots = {}) const {
    return formulas.evaluate(constants<T>(formulas, effort), omega, roots);
  }
  /// In double precision.
  std::vector<Complex> operator()(const Formulas& formulas, Complex omega,
                                  std::span<const Complex> roots = {}) const;
  /// A scalar that depends on the parameters alone.
  Ball value(const Scalar& scalar, long bits) const;
  /// The zeros of a polynomial with such coefficients.
  std::vector<Ball> zeros(const Polynomial& polynomial, long bits) const;

 private:
  template <class T>
  using Cache = std::map<std::tuple<const Formulas*, long, int>, std::vector<T>>;
  template <class T>
  const std::vector<T>& constants(const Formulas& formulas, const Effort& effort) const;

  Valuation parameters_;
  mutable std::shared_mutex mutex_;
  mutable std::map<std::pair<const Formulas*, long>, std::vector<Ball>> exact_;
  mutable std::tuple<Cache<Single>, Cache<Double>, Cache<Big>> rounded_;
};

}  // namespace qnmasym::inline modes
