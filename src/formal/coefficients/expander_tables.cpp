// The series of tables and of backgrounds. As numbers, their Taylor coefficients are rounded to fractions.
// Those of a background at an end then obey its equations exactly, since the kind of the singular point may
// rest on that.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "algebra/function/elementary.h"
#include "formal/coefficients/expander.h"
#include "system/tabulation.h"
#include "table/choice.h"

namespace qnmasym::inline formal {
namespace {

/// Equations are imposed on so many terms, and a term stays open for so many further orders.
constexpr int most_exact_terms = 10, open_orders = 3;

/// A function needs the value of these open terms.
struct OpenTerms : std::exception {
  SymbolSet symbols;
  explicit OpenTerms(SymbolSet set) : symbols(set) {}
};

struct NumericTerm {
  Rational value;
  Wide error;  // by which it may be changed
};

/// Those of the piece on one side of a point. A term that is a simple number within its error becomes that.
std::vector<NumericTerm> numeric_terms(const SmoothFunction& function, const Ball& x, int side, int count) {
  const double at = x.to_complex().real();
  const ChebyshevPiece& piece = chosen_approximant(function).piece_at(at + side * 1e-14 * std::abs(at));
  Wide size = 0;
  for (const Ball& term : piece.coefficients) size += term.size();
  // Markov's inequality bounds the derivatives of a change of the series.
  const Wide rate =
      std::abs(piece.scale) * (piece.map == ArgumentMap::identity ? 1
                               : piece.map == ArgumentMap::square
                                   ? std::sqrt(2 / std::abs(piece.scale))
                                   : std::pow(std::abs(at), piece.map == ArgumentMap::logarithm ? -1 : -2));
  Wide error = wide::ldexp(size, static_cast<int>(-function.accurate_bits));
  std::vector<NumericTerm> terms;
  for (const Ball& term : piece.taylor(x.midpoint(), count)) {
    Rational value = rounded_number(term, function.bits);
    for (const long denominator : {1L, 5040L, 1'000'000L}) {
      const Rational simple = (value * denominator + Rational(1, 2)).floor() / denominator;
      if ((terms.empty() || simple.is_zero()) && Ball(simple - value).size() <= error / 1024) value = simple;
    }
    terms.push_back({std::move(value), error});
    error *= 2 * rate;
  }
  return terms;
}

std::vector<Scalar> differentiated(const std::vector<Scalar>& terms, bool by_reciprocal) {
  // d/dx is -z^2 d/dz for z = 1/x.
  std::vector<Scalar> result(by_reciprocal ? 2 : 0);
  for (long k = 1; k < std::ssize(terms); ++k) result.push_back(terms[k] * (by_reciprocal ? -k : k));
  return result;
}

}  // namespace

Rational rounded_number(const Ball& value, long bits) {
  Ball result;
  arf_set_round(arb_midref(acb_realref(result.get())), arb_midref(acb_realref(value.get())), bits,
                ARF_RND_NEAR);
  return result.real();
}

Scalar Expander::as_number(const Scalar& value) const {
  if (number_bits_ == 0 || !has_atoms(value) || value.symbols() != 0) return value;
  const auto is_zero_atom = [](Symbol atom) { return atom_of(atom)->kind == Atom::Kind::zero; };
  if (std::ranges::any_of(atoms_in({value}), is_zero_atom)) return value;
  const Ball number = sample_.accurate(value, number_bits_);
  return number.imag().is_zero() ? rounded_number(number, number_bits_) : value;
}

/// exp(x/2) stays a root of exp(x).
Scalar Expander::constant_exponential(const Scalar& argument) {
  if (number_bits_ == 0 || argument.is_zero() || argument.symbols() != 0) return relations_(exp_of(argument));
  const DivisionLog paused;
  for (const auto& [earlier, value] : exponentials_) {
    const Scalar ratio = argument / earlier;
    if ((ratio * 4).is_integer() && ratio.rational().abs() <= 8) return constant_power(value, ratio);
  }
  const Precision precision(2 * number_bits_);
  const Ball number = exp(sample_(argument));
  if (!number.imag().is_zero()) return relations_(exp_of(argument));
  return exponentials_.emplace_back(argument, rounded_number(number, number_bits_)).second;
}

void Expander::require_closed(const Scalar& value) const {
  if (const SymbolSet open = value.symbols() & open_terms_; open != 0) throw OpenTerms(open);
}

std::vector<Scalar> Expander::table_terms(const Atom& atom, const Scalar& point, int side, int count) {
  const SmoothFunction& function = *atom.table->function;
  std::vector<Scalar> terms;
  if (number_bits_ == 0 || point.symbols() != 0) {
    Rational factorial = 1;
    for (Atom derivative = atom; std::ssize(terms) < count; ++derivative.index) {
      terms.push_back(relations_(applied_to(derivative, point)) / factorial);
      factorial = factorial * std::ssize(terms);
    }
    return terms;
  }
  if (atom.table->equations && local_.position) {
    for (const EndEquations& end : *atom.table->equations) {
      if (point != Scalar(end.argument) || relations_(end.position) != relations_(*local_.position)) continue;
      if (exact_terms_.empty()) impose_equations(end, side);
      if (exact_terms_.contains(&function)) terms = exact_terms_.at(&function);
      if (is_imposing_) return terms;
    }
  }
  const Precision precision(2 * number_bits_);
  const std::vector<NumericTerm> numbers = numeric_terms(function, sample_(point), side, count);
  while (terms.size() < numbers.size()) terms.emplace_back(numbers[terms.size()].value);
  return terms;
}

LocalSeries Expander::tabulated(Symbol symbol, LocalSeries a) {
  Atom atom = *atom_of(symbol);
  const long order = std::exchange(atom.index, 0);
  if (!grows(a)) a = with_constant_term(flattened(a));
  const bool is_far = grows(a) || a.first < 0;
  if (is_far) {
    atom.table = atom.table->tails.at(real_sign(with_leading_term(a).terms[0]) > 0 ? 1 : 0);
    if (!atom.table) refuse(symbol);
    a = with_constant_term(flattened(reciprocal(a)));
  }
  if (std::ranges::any_of(a.terms, [&](const Scalar& c) { return varies(c); })) refuse(symbol);
  require_closed(a[0]);
  const LocalSeries u = positive_part(a);
  const int side = u.terms.empty() ? 0 : sample_(u.terms[0]).real().sign(),
            count = (u.end() + u.first - 1) / u.first;
  if (number_bits_ == 0 && !is_far) atom.index = order;
  std::vector<Scalar> terms = table_terms(atom, a[0], side, count + static_cast<int>(order - atom.index));
  for (long k = atom.index; k < order; ++k) terms = differentiated(terms, is_far);
  const int known = static_cast<int>(terms.size());
  terms.resize(count);
  LocalSeries result = composed(terms, u);
  if (known < count) result.cut(known * u.first, std::nullopt);
  return result;
}

/// The method of undetermined coefficients, guided by the numbers. Order after order, the new terms are
/// symbols. Each relation is solved for the latest one that enters linearly and comes out at its number. One
/// that no relation fixes, such as a central pressure, takes its number.
void Expander::impose_equations(const EndEquations& end, int side) {
  struct Open {
    Symbol symbol;
    int order;
    NumericTerm number;
  };
  const DivisionLog paused;
  const Precision precision(2 * number_bits_);
  const int count = std::min(most_exact_terms, count_ / local_.ramification + open_orders);
  std::map<const SmoothFunction*, std::vector<NumericTerm>> numbers;
  for (const Symbol symbol : tables_in(end.zeros)) {
    const Tabulated& table = *atom_of(symbol)->table;
    if (table.equations && atom_of(symbol)->argument.depends_on(local_.variable) &&
        !numbers.contains(table.function.get()))
      numbers[table.function.get()] = numeric_terms(*table.function, Ball(end.argument), side, count);
  }
  std::vector<Open> open;
  std::vector<Scalar> relations;
  const auto close = [&](size_t index, const Scalar& value) {
    const Symbol symbol = open[index].symbol;
    const auto replace = [&](std::vector<Scalar>& list) {
      for (Scalar& entry : list) entry = entry.depends_on(symbol) ? substitute(entry, symbol, value) : entry;
    };
    for (auto& entry : exact_terms_) replace(entry.second);
    replace(relations);
    open_terms_ &= ~symbol.bit();
    open.erase(open.begin() + static_cast<long>(index));
  };
  const auto close_if = [&](const auto& is_due) {
    for (size_t k = open.size(); k-- > 0;) {
      if (is_due(open[k])) close(k, open[k].number.value);
    }
  };
  const auto solve = [&](const Scalar& relation) {
    for (size_t k = open.size(); k-- > 0;) {
      if (!relation.depends_on(open[k].symbol)) continue;
      const Polynomial p(relation.numerator(), open[k].symbol);
      if (p.degree() != 1) continue;
      const Ball change = sample_(p[0]) / sample_(p[1]) + Ball(open[k].number.value);
      if (change.is_finite() && change.size() <= open[k].number.error) return close(k, -p[0] / p[1]);
    }
  };

  const int outer_count = count_;
  const SideConditions outer_conditions = conditions_;
  auto outer_powers = std::exchange(powers_, {});
  auto outer_reciprocals = std::exchange(reciprocals_, {});
  is_imposing_ = true;
  for (int order = 0; order < count; ++order) {
    for (const auto& [function, terms] : numbers) {
      constexpr long simple_bits = 24;
      if (terms[order].value.bits() < simple_bits) {
        exact_terms_[function].emplace_back(terms[order].value);
        continue;
      }
      int slot = 0;
      while ((open_terms_ & Symbol(fmt::format("${}", slot)).bit()) != 0) ++slot;
      const Symbol symbol(fmt::format("${}", slot));
      open.push_back({symbol, order, terms[order]});
      open_terms_ |= symbol.bit();
      sample_.set(symbol, terms[order].value);
      exact_terms_[function].emplace_back(symbol);
    }
    count_ = (order + 1) * local_.ramification;
    relations.clear();
    for (size_t k = 0; k < end.zeros.size();) {
      powers_.clear();
      reciprocals_.clear();
      try {
        std::ranges::copy(polynomial(end.zeros[k]).terms, std::back_inserter(relations));
      } catch (const OpenTerms& needed) {
        close_if([&](const Open& one) { return (one.symbol.bit() & needed.symbols) != 0; });
        continue;
      } catch (const Retry&) {
        // Too few terms are known yet.
      } catch (const NoExpansion&) {
        // It has no series, and so says nothing of them.
      }
      ++k;
    }
    for (const Scalar& relation : relations) solve(Scalar(relation));
    close_if([&](const Open& one) { return one.order + open_orders <= order || order + 1 == count; });
  }
  is_imposing_ = false;
  count_ = outer_count;
  conditions_ = outer_conditions;
  powers_ = std::move(outer_powers);
  reciprocals_ = std::move(outer_reciprocals);
}

}  // namespace qnmasym::inline formal
