#include "algebra/polynomial/gaussian.h"

#include <flint/fmpz_mod_mpoly.h>
#include <flint/nmod_poly.h>
#include <flint/nmod_poly_factor.h>
#include <flint/ulong_extras.h>

#include <algorithm>
#include <bit>
#include <map>

namespace qnmasym::inline algebra {
namespace {

using Factors = std::vector<std::pair<GaussianPoly, int>>;
using Residues = std::map<std::vector<int>, Rational>;

/// The monic gcd of two integer polynomials modulo a prime.
Residues modular_gcd(const SymbolPoly& a, const SymbolPoly& b, const Rational& prime) {
  const int width = std::bit_width(a.symbols() | b.symbols());
  fmpz_mod_mpoly_ctx_t ctx;
  fmpz_mod_mpoly_ctx_init(ctx, width, ORD_LEX, &prime.get()->num);
  std::vector<fmpz_mod_mpoly_struct> polys(3);
  for (auto& poly : polys) fmpz_mod_mpoly_init(&poly, ctx);
  std::vector<ulong> exponents(width);
  Integer value;
  for (int k = 0; k < 2; ++k) {
    for (const SymbolPoly::Term& term : (k == 0 ? a : b).terms()) {
      std::fill(std::ranges::copy(term.exponents, exponents.begin()).out, exponents.end(), 0);
      fmpz_mod(value, &term.coefficient.get()->num, &prime.get()->num);
      fmpz_mod_mpoly_push_term_fmpz_ui(&polys[k], value, exponents.data(), ctx);
    }
    fmpz_mod_mpoly_combine_like_terms(&polys[k], ctx);
  }
  Residues result;
  const bool done = fmpz_mod_mpoly_gcd(&polys[2], polys.data(), &polys[1], ctx) != 0;
  for (slong k = 0; done && k < polys[2].length; ++k) {
    fmpz_mod_mpoly_get_term_exp_ui(exponents.data(), &polys[2], k, ctx);
    result[{exponents.begin(), exponents.end()}] = Rational::from_integer(polys[2].coeffs + k);
  }
  for (auto& poly : polys) fmpz_mod_mpoly_clear(&poly, ctx);
  fmpz_mod_mpoly_ctx_clear(ctx);
  return result;
}

/// The fraction of least height that is congruent to `value`, or 0 if none is small.
Rational reconstructed(const Rational& value, const Rational& prime) {
  Integer residue;
  Rational result;
  fmpq_mod_fmpz(residue, value.get(), &prime.get()->num);
  return fmpq_reconstruct_fmpz(result.get(), residue, &prime.get()->num) != 0 ? result : Rational();
}

/// The next s for which s^2 + 1 is a prime.
ulong next_prime_root(ulong root) {
  do {
    root += 2;
  } while (n_is_prime(root * root + 1) == 0);
  return root;
}

/// A polynomial's coefficients modulo a growing product of primes.
class Remainders {
 public:
  void include(Residues image, const Rational& prime) {
    for (const auto& entry : image) known_.try_emplace(entry.first);
    for (auto& [exponents, residue] : known_) {
      Integer step;
      fmpq_mod_fmpz(step, ((image[exponents] - residue) / modulus_).get(), &prime.get()->num);
      residue = residue + modulus_ * Rational::from_integer(step);
    }
    modulus_ = modulus_ * prime;
  }

  SymbolPoly polynomial() const {
    std::vector<SymbolPoly::Term> terms;
    for (const auto& [exponents, residue] : known_)
      terms.push_back({reconstructed(residue, modulus_), exponents});
    return SymbolPoly::from_terms(terms);
  }

 private:
  Residues known_;
  Rational modulus_ = 1;
};

/// Whether the image has the leading monomial of a factor with this norm. If not, the prime is unlucky.
bool leads_as_factor(const Residues& image, const SymbolPoly& norm) {
  if (image.empty()) return false;
  std::vector<int> doubled = image.rbegin()->first, leading = norm.term(0).exponents;
  for (int& exponent : doubled) exponent *= 2;
  leading.resize(doubled.size());
  return doubled == leading;
}

/// The factor g of `value` whose norm is the irreducible `norm`. It is the gcd of the two, which is read off
/// from its images under I -> s and I -> -s modulo primes s^2 + 1 of one machine word.
GaussianPoly factor_with_norm(const GaussianPoly& value, const SymbolPoly& norm) {
  Remainders re, im;
  for (ulong s = 1UL << 30, count = 0;;) {
    s = next_prime_root(s);
    const Rational root = static_cast<long>(s), prime = root * root + 1;
    Residues plus = modular_gcd(value.re + root * value.im, norm, prime);
    Residues minus = modular_gcd(value.re - root * value.im, norm, prime);
    if (!leads_as_factor(plus, norm) || !leads_as_factor(minus, norm)) continue;
    for (const auto& [exponents, residue] : minus) plus.try_emplace(exponents);
    Residues real, imaginary;
    for (const auto& [exponents, residue] : plus) {
      real[exponents] = (residue + minus[exponents]) / 2;
      imaginary[exponents] = (residue - minus[exponents]) / (2 * root);
    }
    re.include(std::move(real), prime);
    im.include(std::move(imaginary), prime);
    if (!std::has_single_bit(++count)) continue;
    const GaussianPoly factor{re.polynomial(), im.polynomial()};
    if (factor.norm().primitive_part() == norm && value.divided_by(factor)) return factor.normalised();
  }
}

/// For coprime real and imaginary parts, the factors answer one to one to those of the norm.
Factors factors_without_real_part(const GaussianPoly& unscaled) {
  const GaussianPoly value = unscaled.normalised();
  const auto norms = value.norm().factors();
  if (norms.size() == 1 && norms[0].second == 1) return {{value, 1}};
  Factors result;
  GaussianPoly rest = value;
  for (const auto& [norm, multiplicity] : norms) {
    if (multiplicity == 1 && result.size() + 1 == norms.size()) {
      result.emplace_back(rest.normalised(), 1);
      break;
    }
    result.emplace_back(factor_with_norm(rest, norm), multiplicity);
    for (int k = 0; k < multiplicity; ++k) rest = rest.divided_by(result.back().first)->normalised();
  }
  return result;
}

/// Modulo a prime 3 mod 4, a norm has each irreducible factor of odd degree to an even power.
bool may_be_a_norm(const SymbolPoly& value, Symbol symbol) {
  if (value.degree(symbol) % 2 != 0 || value.total_degree() % 2 != 0) return false;
  bool possible = true;
  for (const ulong prime : {1019UL, 1031UL, 1039UL, 1051UL, 1063UL, 1087UL}) {
    nmod_poly_t image;
    nmod_poly_factor_t found;
    nmod_poly_init(image, prime);
    nmod_poly_factor_init(found);
    slong power = 0;
    for (const ulong c : value.image(symbol, prime)) nmod_poly_set_coeff_ui(image, power++, c);
    if (nmod_poly_degree(image) > 0) nmod_poly_factor(found, image);
    for (slong k = 0; k < found->num; ++k)
      possible &= nmod_poly_degree(found->p + k) * found->exp[k] % 2 == 0;
    nmod_poly_factor_clear(found);
    nmod_poly_clear(image);
    if (!possible) break;
  }
  return possible;
}

/// value(symbol + shift I)
GaussianPoly shifted(const GaussianPoly& value, Symbol symbol, long shift) {
  const std::vector<SymbolPoly> re = value.re.coefficients(symbol), im = value.im.coefficients(symbol);
  const GaussianPoly step{SymbolPoly(symbol), Rational(shift)};
  GaussianPoly result;
  for (size_t k = std::max(re.size(), im.size()); k-- > 0;) {
    result = result * step;
    if (k < re.size()) result.re += re[k];
    if (k < im.size()) result.im += im[k];
  }
  return result;
}

/// A polynomial that is irreducible over Q stays so, or splits into two conjugates (Trager's shift).
std::vector<GaussianPoly> split_irreducible(const SymbolPoly& value) {
  const GaussianPoly whole{value, {}};
  const Symbol symbol = whole.main_symbol();
  if (!may_be_a_norm(value, symbol)) return {whole};
  for (long shift = 1;; ++shift) {
    const GaussianPoly moved = shifted(whole, symbol, shift);
    if (!gcd(moved.re, moved.im).is_constant()) continue;
    const Factors parts = factors_without_real_part(moved);
    if (parts.size() == 1) return {whole};
    const GaussianPoly half = shifted(parts[0].first, symbol, -shift).normalised();
    return {half, half.conjugate()};
  }
}

std::optional<Rational> exact_root(const Rational& value) {
  if (fmpz_is_square(&value.get()->num) == 0 || fmpz_is_square(&value.get()->den) == 0) return std::nullopt;
  Rational root;
  fmpz_sqrt(&root.get()->num, &value.get()->num);
  fmpz_sqrt(&root.get()->den, &value.get()->den);
  return root;
}

/// A quadratic in one symbol, the commonest case by far, splits if its discriminant is a square.
Factors quadratic_factors(const GaussianPoly& unscaled) {
  const GaussianPoly value = unscaled.normalised();
  const Symbol symbol = value.main_symbol();
  std::vector<SymbolPoly> re = value.re.coefficients(symbol), im = value.im.coefficients(symbol);
  im.resize(3);
  const GaussianPoly middle{re[1], im[1]}, square = middle * middle;
  const SymbolPoly four_leading = re[2] * Rational(4);
  const Rational a = (square.re - four_leading * re[0]).content(),
                 b = (square.im - four_leading * im[0]).content();
  const std::optional<Rational> modulus = exact_root(a * a + b * b);
  const std::optional<Rational> x = modulus ? exact_root((*modulus + a) / 2) : std::nullopt;
  const std::optional<Rational> y = x ? exact_root((*modulus - a) / 2) : std::nullopt;
  if (!x || !y) return {{value, 1}};
  const auto factor = [&](long sign) {
    return GaussianPoly{re[2] * SymbolPoly(symbol) * Rational(2) + re[1] + *x * sign,
                        im[1] + *y * (b.sign() < 0 ? -sign : sign)}
        .normalised();
  };
  return modulus->is_zero() ? Factors{{factor(1), 2}} : Factors{{factor(1), 1}, {factor(-1), 1}};
}

}  // namespace

Symbol GaussianPoly::main_symbol() const { return Symbol::at(std::countr_zero(symbols())); }

GaussianPoly GaussianPoly::leading_coefficient() const {
  const SymbolPoly::Term a = re.term(0), b = im.term(0);
  return {a.exponents < b.exponents ? Rational() : a.coefficient,
          b.exponents < a.exponents ? Rational() : b.coefficient};
}

GaussianPoly GaussianPoly::normalised() const {
  const GaussianPoly turned = *this * leading_coefficient().conjugate();
  const Rational scale = 1 / gcd(turned.re.content(), turned.im.content());
  return {turned.re * scale, turned.im * scale};
}

std::optional<GaussianPoly> GaussianPoly::divided_by(const GaussianPoly& divisor) const {
  const bool real = divisor.im.is_zero();
  const GaussianPoly top = real ? *this : *this * divisor.conjugate();
  const SymbolPoly bottom = real ? divisor.re : divisor.norm();
  const std::optional<SymbolPoly> a = top.re.divided_by(bottom);
  const std::optional<SymbolPoly> b = a ? top.im.divided_by(bottom) : std::nullopt;
  if (!a || !b) return std::nullopt;
  return GaussianPoly{*a, *b};
}

Factors gaussian_factors(const GaussianPoly& value) {
  if (value.is_constant()) return {};
  const int degree = std::max(value.re.total_degree(), value.im.total_degree());
  if (degree == 1) return {{value.normalised(), 1}};
  if (degree == 2 && std::has_single_bit(value.symbols())) return quadratic_factors(value);
  const SymbolPoly common = gcd(value.re, value.im);
  const GaussianPoly rest = *value.divided_by({common, {}});
  Factors result = rest.is_constant() ? Factors() : factors_without_real_part(rest);
  for (const auto& [real, multiplicity] : common.factors()) {
    for (const GaussianPoly& part : split_irreducible(real)) {
      const auto known = std::ranges::find(result, part, &Factors::value_type::first);
      if (known == result.end()) {
        result.emplace_back(part, multiplicity);
      } else {
        known->second += multiplicity;
      }
    }
  }
  return result;
}

}  // namespace qnmasym::inline algebra
