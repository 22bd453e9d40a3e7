#include "algebra/notation.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <map>

#include "algebra/roots.h"
#include "support/greek.h"

namespace qnmasym {
namespace {

using Factors = std::vector<std::pair<GaussianPoly, int>>;

std::string latex_name(const std::string& identifier) {
  const size_t primes = std::min(identifier.find('\''), identifier.size());
  size_t cut = identifier.find('_');
  if (cut == 0 || cut == std::string::npos) cut = identifier.find_last_not_of("0123456789'") + 1;
  const auto word = [](const std::string& text) {
    if (const GreekLetter* letter = greek_by_name(text); letter != nullptr && letter->in_latex)
      return "\\" + text;
    std::string escaped;
    for (const char c : text) escaped += c == '_' ? "\\_" : std::string(1, c);
    return text.size() <= 1 && text != "_" ? text : "\\mathrm{" + escaped + "}";
  };
  std::string index = identifier.substr(cut, primes - cut);
  if (index.starts_with('_')) index.erase(0, 1);
  return word(identifier.substr(0, cut)) + (index.empty() ? "" : "_{" + word(index) + "}") +
         identifier.substr(primes);
}

/// Mathematica reads _ as a pattern, and owns some capitalised names.
std::string mathematica_name(std::string identifier) {
  const bool capital = std::isupper(static_cast<unsigned char>(identifier[0])) != 0;
  if (greek_by_name(identifier) != nullptr) {
    identifier[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(identifier[0])));
    return (capital ? "\\[Capital" : "\\[") + identifier + "]";
  }
  std::ranges::replace(identifier, '_', '$');
  const bool word = identifier.size() > 1 && identifier.find_first_of("0123456789$") == std::string::npos;
  const bool owned =
      word || (identifier.size() == 1 && std::string("CDEKNO").find(identifier) != std::string::npos);
  return capital && owned ? identifier + "$" : identifier;
}

/// The common monomial of a polynomial's terms, as powers of symbols.
Factors monomial_factors(const std::vector<Poly>& coordinates) {
  std::optional<std::vector<int>> least;
  for (const Poly& part : coordinates) {
    for (Poly::Term& term : part.terms()) {
      if (!least) least = term.exponents;
      term.exponents.resize(least->size());
      for (size_t k = 0; k < least->size(); ++k) (*least)[k] = std::min((*least)[k], term.exponents[k]);
    }
  }
  Factors result;
  for (int k = 0; least && k < std::ssize(*least); ++k) {
    if ((*least)[k] > 0) result.emplace_back(GaussianPoly{Poly(Symbol::at(k)), {}}, (*least)[k]);
  }
  return result;
}

/// Takes the real polynomial factors common to all coordinates out of them.
Factors extract_factors(std::vector<Poly>& coordinates, long factor_limit) {
  long length = 0;
  for (const Poly& part : coordinates) length += part.length();
  Factors result;
  if (length > factor_limit) {
    result = monomial_factors(coordinates);
  } else {
    Poly common;
    for (const Poly& part : coordinates) common = gcd(common, part);
    for (const auto& [part, power] : common.factors()) result.emplace_back(GaussianPoly{part, {}}, power);
  }
  Poly whole = Rational(1);
  for (const auto& [part, power] : result) {
    for (int k = 0; k < power; ++k) whole = whole * part.re;
  }
  for (Poly& part : coordinates) part = *part.divided_by(whole);
  return result;
}

/// The divisors, with complex-conjugate pairs multiplied together.
Factors real_where_possible(const Denominator& denominator) {
  Factors all, result;
  for (const auto& [divisor, power] : denominator) all.emplace_back(divisor->value, power);
  for (auto& [part, power] : all) {
    const auto partner = std::ranges::find(all, part.conjugate(), &Factors::value_type::first);
    if (!part.im.is_zero() && partner != all.end()) {
      const int shared = std::min(power, partner->second);
      if (shared > 0) result.emplace_back(GaussianPoly{part.norm(), {}}, shared);
      power -= shared;
      partner->second -= shared;
    }
    if (power > 0) result.emplace_back(part, power);
  }
  return result;
}

}  // namespace

std::string Notation::name(const std::string& identifier) const {
  if (style_ == Style::plain) return identifier;
  return style_ == Style::latex ? latex_name(identifier) : mathematica_name(identifier);
}

std::string Notation::grouped(const std::string& text) { return "(" + text + ")"; }

std::string Notation::product(const std::vector<std::string>& factors) const {
  return factors.empty() ? "1" : fmt::to_string(fmt::join(factors, style_ == Style::latex ? " " : "*"));
}

std::string Notation::sum(const std::vector<std::string>& terms) {
  std::string text;
  for (const std::string& term : terms) {
    if (!text.empty()) text += term[0] == '-' ? " - " : " + ";
    text.append(term, !text.empty() && term[0] == '-' ? 1 : 0);
  }
  return text.empty() ? "0" : text;
}

std::string Notation::power(const std::string& base, const Scalar& exponent) const {
  if (exponent == 1) return base;
  const std::string text = exponent.is_rational() ? exponent.rational().str() : (*this)(exponent);
  if (style_ == Style::latex) return base + "^{" + text + "}";
  return base + "^" + (exponent.is_integer() && exponent.rational().sign() >= 0 ? text : grouped(text));
}

std::string Notation::function(const std::string& plain_name, const std::string& argument) const {
  if (style_ == Style::plain) return plain_name + grouped(argument);
  if (style_ == Style::latex)
    return "\\" + plain_name + (plain_name == "sqrt" ? "{" + argument + "}" : grouped(argument));
  return static_cast<char>(std::toupper(static_cast<unsigned char>(plain_name[0]))) + plain_name.substr(1) +
         "[" + argument + "]";
}

std::string Notation::polynomial(const Polynomial& p, const std::string& unknown) const {
  std::vector<std::string> terms;
  for (int k = p.degree(); k >= 0; --k) {
    if (!p[k].is_zero()) terms.push_back(times(p[k], k == 0 ? "" : power(unknown, k)));
  }
  return sum(terms);
}

std::string Notation::defining_polynomial(const FieldPtr& field, const std::string& unknown) const {
  return polynomial(Polynomial(field->lower_coefficients) + Polynomial::monomial(1, field->degree), unknown);
}

std::string Notation::generator_name(const FieldPtr& field) const {
  if (field->root == Root::real && !root_variable_.empty()) {
    const Precision precision(4 * field->approximation.bits() + 64);
    const Ball own(field->approximation);
    const long rank = std::ranges::count_if(Valuation().roots(field), [&](const Ball& root) {
      const bool real = arb_contains_zero(acb_imagref(root.get())) != 0;
      return real && root.real().sign() > 0 &&
             (root.real() < own.real() || (root - own).size() < own.size() * 1e-60L);
    });
    return fmt::format("root({}, {})", defining_polynomial(field, root_variable_), rank);
  }
  int count = 0;
  for (const Field* f = field.get(); f->parent; f = f->parent.get()) {
    count += static_cast<int>(!is_square_root(*f) && f->root == field->root);
  }
  std::string stem = field->root == Root::real ? "c" : "a";
  const auto clashes = [&](const std::string& other) {
    return other.size() > stem.size() && other.starts_with(stem) &&
           std::isdigit(static_cast<unsigned char>(other[stem.size()])) != 0;
  };
  while (std::ranges::any_of(taken_, clashes)) stem += stem[0];
  return name(stem + std::to_string(count));
}

std::vector<std::string> Notation::basis_factors(const FieldPtr& field, int index) const {
  std::vector<std::string> factors;
  if (index % 2 != 0) factors.emplace_back(style_ == Style::latex ? "i" : "I");
  for (const FieldPtr& storey : storeys(ground_field(), field)) {
    const int exponent = index % storey->dimension / storey->parent->dimension;
    if (exponent == 0) continue;
    const Scalar radicand = -storey->lower_coefficients[0];
    factors.push_back(
        is_square_root(*storey)
            ? function("sqrt", expanded_text(monomials(radicand.field(), radicand.fraction().coordinates)))
            : power(generator_name(storey), exponent));
  }
  return factors;
}

std::vector<Notation::Monomial> Notation::monomials(const FieldPtr& field,
                                                    const std::vector<Poly>& coordinates) const {
  // Sorted by power of the algebraic numbers, then by falling monomial, with I last.
  std::vector<Monomial> result;
  std::vector<std::string> names;
  for (int index = 0; index < field->dimension; index += 2) {
    std::multimap<std::vector<int>, Monomial, std::greater<>> sorted;
    for (const int part : {index, index + 1}) {
      if (coordinates[part].is_zero()) continue;
      const std::vector<std::string> basis = basis_factors(field, part);
      for (Poly::Term& term : coordinates[part].terms()) {
        Monomial monomial{std::move(term.coefficient), {basis.begin(), basis.begin() + part % 2}};
        for (int k = 0; k < std::ssize(term.exponents); ++k) {
          if (k == std::ssize(names)) names.push_back(name(Symbol::at(k).name()));
          if (term.exponents[k] > 0) monomial.factors.push_back(power(names[k], term.exponents[k]));
        }
        monomial.factors.insert(monomial.factors.end(), basis.begin() + part % 2, basis.end());
        sorted.emplace(std::move(term.exponents), std::move(monomial));
      }
    }
    for (auto& entry : sorted) result.push_back(std::move(entry.second));
  }
  return result;
}

std::string Notation::quotient_text(const Rational& scale, std::vector<std::string> above,
                                    std::vector<std::string> below) const {
  const Rational top = scale.numerator().abs();
  if (!top.is_one()) above.insert(above.begin(), top.str());
  if (!scale.is_integer()) below.insert(below.begin(), scale.denominator().str());
  const std::string sign = scale.sign() < 0 ? "-" : "";
  if (below.empty()) return sign + product(above);
  if (style_ == Style::latex) {
    // TeX breaks no line inside a fraction.
    constexpr size_t longest_in_fraction = 160;
    const std::string over = product(above), under = product(below);
    if (under.size() > longest_in_fraction) return sign + over + " / " + grouped(under);
    if (over.size() > longest_in_fraction) return sign + "\\frac{1}{" + under + "} " + over;
    return sign + "\\frac{" + over + "}{" + under + "}";
  }
  return sign + product(above) + "/" + (below.size() == 1 ? below[0] : grouped(product(below)));
}

std::string Notation::expanded_text(const std::vector<Monomial>& terms) const {
  std::vector<std::string> texts;
  texts.reserve(terms.size());
  for (const Monomial& term : terms) texts.push_back(quotient_text(term.coefficient, term.factors, {}));
  // 1 - Q^2 rather than -Q^2 + 1
  if (texts.size() == 2 && texts[0][0] == '-' && texts[1][0] != '-') std::swap(texts[0], texts[1]);
  return sum(texts);
}

std::vector<std::string> Notation::factor_texts(const Factors& factors) const {
  std::vector<std::tuple<bool, size_t, std::string, int>> keyed;  // symbols first, then short factors
  for (const auto& [part, exponent] : factors) {
    const std::vector<Monomial> terms = monomials(ground_field(), {part.re, part.im});
    const std::string text = expanded_text(terms);
    const bool single = terms.size() == 1;
    keyed.emplace_back(!single, single ? part.main_symbol().index() : text.size(),
                       single ? text : grouped(text), exponent);
  }
  std::ranges::sort(keyed);
  std::vector<std::string> texts;
  texts.reserve(keyed.size());
  for (const auto& [is_sum, rank, text, exponent] : keyed) texts.push_back(power(text, exponent));
  return texts;
}

std::string Notation::times(const Scalar& value, const std::string& factors,
                            const std::string& divisor) const {
  if (value.is_zero()) return "0";
  Scalar::Fraction fraction = value.fraction();
  std::vector<std::string> below = factor_texts(real_where_possible(fraction.denominator));
  if (!divisor.empty()) below.push_back(divisor);
  std::vector<std::string> above = factor_texts(extract_factors(fraction.coordinates, factor_limit_));
  std::vector<Monomial> rest = monomials(fraction.field, fraction.coordinates);
  // A sum with nothing around it, as I*omega + 1/2, needs no parentheses.
  const bool one_sum = rest.size() > 1 ? above.empty() : above.size() == 1 && above[0].ends_with(')');
  if (one_sum && below.empty() && factors.empty()) {
    const std::vector<Monomial> whole = monomials(value.field(), value.fraction().coordinates);
    const auto integral = [](const Monomial& term) { return term.coefficient.is_integer(); };
    if (whole.size() <= 3 || std::ranges::all_of(whole, integral)) return expanded_text(whole);
  }

  Rational scale;
  for (const Monomial& term : rest) scale = gcd(scale, term.coefficient);
  if (rest[0].coefficient.sign() < 0) scale = -scale;
  if (rest.size() == 1) {
    const std::vector<std::string>& own = rest[0].factors;
    const auto roots =
        own.begin() + static_cast<long>(!own.empty() && own[0] == basis_factors(ground_field(), 1)[0]);
    above.insert(above.begin(), own.begin(), roots);
    above.insert(above.end(), roots, own.end());
  } else {
    for (Monomial& term : rest) term.coefficient = term.coefficient / scale;
    above.push_back(grouped(expanded_text(rest)));
  }
  if (factors.empty()) return quotient_text(scale, above, below);
  if (style_ == Style::latex && (!below.empty() || !scale.is_integer()))
    return quotient_text(scale, above, below) + " " + factors;
  above.push_back(factors);
  return quotient_text(scale, above, below);
}

std::string Notation::operator()(const Scalar& value) const { return times(value, ""); }

}  // namespace qnmasym
