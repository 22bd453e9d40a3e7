#include "algebra/polynomial/symbol_poly.h"

#include <flint/fmpz_mpoly.h>
#include <flint/fmpz_mpoly_factor.h>
#include <flint/fmpz_vec.h>
#include <flint/nmod.h>

#include <algorithm>
#include <array>
#include <bit>

#include "support/errors.h"
#include "support/work_limit.h"

namespace qnmasym::inline algebra {
namespace {

constexpr int narrowest = 8;  // eight exponents pack into one machine word
constexpr int widest = 64;
using Exponents = std::array<ulong, widest>;

int width_for(size_t symbol_count) {
  return std::max(narrowest, static_cast<int>(std::bit_ceil(symbol_count)));
}

const fmpz_mpoly_ctx_struct* context(int width) {
  static const auto contexts = [] {
    std::array<fmpz_mpoly_ctx_struct, 4> all{};
    for (int k = 0; k < 4; ++k) fmpz_mpoly_ctx_init(&all[k], narrowest << k, ORD_LEX);
    return all;
  }();
  return &contexts[std::countr_zero(static_cast<unsigned>(width / narrowest))];
}

}  // namespace

/// An owned fmpz_mpoly in the first `width` symbols.
class IntegerPoly {
 public:
  explicit IntegerPoly(int symbol_count) : width(symbol_count), ctx(context(symbol_count)) {
    fmpz_mpoly_init(&value, ctx);
  }
  IntegerPoly(const IntegerPoly&) = delete;
  IntegerPoly& operator=(const IntegerPoly&) = delete;
  ~IntegerPoly() { fmpz_mpoly_clear(&value, ctx); }

  void read_exponents(long term, Exponents& exponents) const {
    fmpz_mpoly_get_term_exp_ui(exponents.data(), &value, term, ctx);
  }

  int width;
  const fmpz_mpoly_ctx_struct* ctx;
  fmpz_mpoly_struct value{};
};

SymbolPoly::SymbolPoly(Symbol symbol) : content_(1) {
  auto value = std::make_shared<IntegerPoly>(width_for(symbol.index() + 1));
  fmpz_mpoly_gen(&value->value, symbol.index(), value->ctx);
  primitive_ = std::move(value);
}

SymbolPoly SymbolPoly::canonical(const Rational& scale, std::shared_ptr<IntegerPoly> value) {
  fmpz_mpoly_struct& p = value->value;
  if (p.length == 0) return {};
  if (fmpz_mpoly_is_fmpz(&p, value->ctx) != 0) return scale * Rational::from_integer(p.coeffs);
  Integer content;
  _fmpz_vec_content(content, p.coeffs, p.length);
  if (fmpz_sgn(p.coeffs) < 0) fmpz_neg(content, content);
  if (fmpz_is_one(content) == 0) _fmpz_vec_scalar_divexact_fmpz(p.coeffs, p.coeffs, p.length, content);
  return {scale * Rational::from_integer(content), std::move(value)};
}

SymbolPoly SymbolPoly::from_terms(const std::vector<Term>& terms) {
  Rational scale;
  size_t symbol_count = 1;
  for (const Term& term : terms) {
    scale = gcd(scale, term.coefficient);
    symbol_count = std::max(symbol_count, term.exponents.size());
  }
  if (scale.is_zero()) return {};
  auto value = std::make_shared<IntegerPoly>(width_for(symbol_count));
  for (const Term& term : terms) {
    Exponents exponents{};
    std::ranges::copy(term.exponents, exponents.begin());
    const Rational whole = term.coefficient / scale;
    fmpz_mpoly_push_term_fmpz_ui(&value->value, &whole.get()->num, exponents.data(), value->ctx);
  }
  fmpz_mpoly_sort_terms(&value->value, value->ctx);
  fmpz_mpoly_combine_like_terms(&value->value, value->ctx);
  return canonical(scale, std::move(value));
}

int SymbolPoly::width() const { return primitive_ ? primitive_->width : narrowest; }

std::shared_ptr<const IntegerPoly> SymbolPoly::widened(int width) const {
  if (primitive_ && primitive_->width == width) return primitive_;
  auto wide = std::make_shared<IntegerPoly>(width);
  if (!primitive_) fmpz_mpoly_one(&wide->value, wide->ctx);
  Exponents exponents{};
  for (long k = 0; primitive_ && k < length(); ++k) {
    primitive_->read_exponents(k, exponents);
    fmpz_mpoly_push_term_fmpz_ui(&wide->value, primitive_->value.coeffs + k, exponents.data(), wide->ctx);
  }
  return wide;
}

SymbolSet SymbolPoly::symbols() const {
  if (!primitive_) return 0;
  std::array<int, widest> used{};
  fmpz_mpoly_used_vars(used.data(), &primitive_->value, primitive_->ctx);
  SymbolSet set = 0;
  for (int k = 0; k < width(); ++k) set |= used[k] != 0 ? Symbol::at(k).bit() : 0;
  return set;
}

long SymbolPoly::length() const {
  return primitive_ ? primitive_->value.length : static_cast<long>(!is_zero());
}

long SymbolPoly::bits() const {
  return content_.bits() + (primitive_ ? std::abs(fmpz_mpoly_max_bits(&primitive_->value)) : 0);
}

int SymbolPoly::degree(Symbol symbol) const {
  if (!primitive_ || symbol.index() >= width()) return 0;
  return static_cast<int>(fmpz_mpoly_degree_si(&primitive_->value, symbol.index(), primitive_->ctx));
}

int SymbolPoly::total_degree() const {
  return primitive_ ? static_cast<int>(fmpz_mpoly_total_degree_si(&primitive_->value, primitive_->ctx)) : 0;
}

SymbolPoly::Term SymbolPoly::term(long index) const {
  if (!primitive_) return {content_, {}};
  Exponents exponents{};
  primitive_->read_exponents(index, exponents);
  int used = width();
  while (used > 0 && exponents[used - 1] == 0) --used;
  return {content_ * Rational::from_integer(primitive_->value.coeffs + index),
          {exponents.begin(), exponents.begin() + used}};
}

std::vector<SymbolPoly::Term> SymbolPoly::terms() const {
  std::vector<Term> all;
  all.reserve(length());
  for (long k = 0; k < length(); ++k) all.push_back(term(k));
  return all;
}

void SymbolPoly::visit_terms(
    const std::function<void(const fmpz*, std::span<const unsigned long>)>& visit) const {
  Exponents exponents{};
  for (long k = 0; k < length(); ++k) {
    primitive_->read_exponents(k, exponents);
    visit(primitive_->value.coeffs + k, std::span(exponents).first(width()));
  }
}

std::vector<SymbolPoly> SymbolPoly::coefficients(Symbol symbol) const {
  std::vector<SymbolPoly> result(degree(symbol) + 1);
  if (result.size() == 1) return {*this};
  const slong variable = symbol.index();
  for (ulong power = 0; power < result.size(); ++power) {
    auto part = std::make_shared<IntegerPoly>(width());
    fmpz_mpoly_get_coeff_vars_ui(&part->value, &primitive_->value, &variable, &power, 1, part->ctx);
    result[power] = canonical(content_, std::move(part));
  }
  return result;
}

SymbolPoly SymbolPoly::derivative(Symbol symbol) const {
  if (degree(symbol) == 0) return {};
  auto result = std::make_shared<IntegerPoly>(width());
  fmpz_mpoly_derivative(&result->value, &primitive_->value, symbol.index(), result->ctx);
  return canonical(content_, std::move(result));
}

std::optional<SymbolPoly> SymbolPoly::divided_by(const SymbolPoly& divisor) const {
  const Rational scale = content_ / divisor.content_;
  if (is_zero() || divisor.is_constant()) return SymbolPoly(scale, primitive_);
  const int common = std::max(width(), divisor.width());
  auto quotient = std::make_shared<IntegerPoly>(common);
  if (fmpz_mpoly_divides(&quotient->value, &widened(common)->value, &divisor.widened(common)->value,
                         quotient->ctx) == 0) {
    return std::nullopt;
  }
  return canonical(scale, std::move(quotient));
}

std::vector<std::pair<SymbolPoly, int>> SymbolPoly::factors() const {
  std::vector<std::pair<SymbolPoly, int>> result;
  if (!primitive_) return result;
  if (total_degree() == 1) return {{primitive_part(), 1}};
  fmpz_mpoly_factor_t found;
  fmpz_mpoly_factor_init(found, primitive_->ctx);
  const bool done = fmpz_mpoly_factor(found, &primitive_->value, primitive_->ctx) != 0;
  for (slong k = 0; done && k < found->num; ++k) {
    auto factor = std::make_shared<IntegerPoly>(width());
    fmpz_mpoly_swap(&factor->value, found->poly + k, factor->ctx);
    result.emplace_back(canonical(1, std::move(factor)).primitive_part(), fmpz_get_si(found->exp + k));
  }
  fmpz_mpoly_factor_clear(found, primitive_->ctx);
  if (!done) throw ComputeError("a polynomial is too large to factor");
  return result;
}

std::vector<unsigned long> SymbolPoly::image(Symbol symbol, unsigned long prime) const {
  nmod_t mod;
  nmod_init(&mod, prime);
  const ulong denominator = fmpz_fdiv_ui(&content_.get()->den, prime);
  if (denominator == 0) return {};
  const ulong scale = nmod_div(fmpz_fdiv_ui(&content_.get()->num, prime), denominator, mod);
  if (!primitive_) return {scale};

  std::array<slong, widest> degrees{};
  fmpz_mpoly_degrees_si(degrees.data(), &primitive_->value, primitive_->ctx);
  std::vector<std::pair<int, std::vector<ulong>>> powers;
  for (int v = 0; v < width(); ++v) {
    if (v == symbol.index() || degrees[v] == 0) continue;
    const ulong value = nmod_pow_ui(0x9E3779B97F4A7C15UL % prime, 1 + 2 * v * v + 977 * v, mod) + v + 1;
    std::vector<ulong> table(degrees[v] + 1, 1);
    for (size_t e = 1; e < table.size(); ++e) table[e] = nmod_mul(table[e - 1], value % prime, mod);
    powers.emplace_back(v, std::move(table));
  }
  std::vector<ulong> result(degrees[symbol.index()] + 1);
  Exponents exponents{};
  for (long k = 0; k < length(); ++k) {
    primitive_->read_exponents(k, exponents);
    ulong value = fmpz_get_nmod(primitive_->value.coeffs + k, mod);
    for (const auto& [v, table] : powers) value = nmod_mul(value, table[exponents[v]], mod);
    ulong& slot = result[exponents[symbol.index()]];
    slot = nmod_add(slot, value, mod);
  }
  for (ulong& value : result) value = nmod_mul(value, scale, mod);
  return result;
}

SymbolPoly& SymbolPoly::operator+=(const SymbolPoly& other) {
  if (other.is_zero()) return *this;
  if (is_zero()) return *this = other;
  if (primitive_ == other.primitive_) return *this = SymbolPoly(content_ + other.content_, primitive_);
  WorkLimit::charge(static_cast<double>(length() + other.length()) / 4);
  const Rational scale = gcd(content_, other.content_);
  const Rational left = content_ / scale;
  const Rational right = other.content_ / scale;
  const int common = std::max(width(), other.width());
  auto sum = std::make_shared<IntegerPoly>(common);
  fmpz_mpoly_scalar_fmma(&sum->value, &widened(common)->value, &left.get()->num,
                         &other.widened(common)->value, &right.get()->num, sum->ctx);
  return *this = canonical(scale, std::move(sum));
}

SymbolPoly operator*(const SymbolPoly& a, const SymbolPoly& b) {
  if (!a.primitive_ || !b.primitive_)
    return {a.content_ * b.content_, a.primitive_ ? a.primitive_ : b.primitive_};
  WorkLimit::charge(static_cast<double>(a.length()) * static_cast<double>(b.length()));
  const int common = std::max(a.width(), b.width());
  auto product = std::make_shared<IntegerPoly>(common);
  fmpz_mpoly_mul(&product->value, &a.widened(common)->value, &b.widened(common)->value, product->ctx);
  return {a.content_ * b.content_, std::move(product)};  // primitive by Gauss's lemma
}

bool operator==(const SymbolPoly& a, const SymbolPoly& b) {
  if (a.content_ != b.content_ || a.length() != b.length()) return false;
  if (a.primitive_ == b.primitive_) return true;
  const int common = std::max(a.width(), b.width());
  return fmpz_mpoly_equal(&a.widened(common)->value, &b.widened(common)->value, context(common)) != 0;
}

SymbolPoly gcd(const SymbolPoly& a, const SymbolPoly& b) {
  if (a.is_zero() && b.is_zero()) return {};
  if (a.is_zero() || b.is_zero()) return (a.is_zero() ? b : a).primitive_part();
  if (a.is_constant() || b.is_constant()) return Rational(1);
  const int common = std::max(a.width(), b.width());
  auto result = std::make_shared<IntegerPoly>(common);
  if (fmpz_mpoly_gcd(&result->value, &a.widened(common)->value, &b.widened(common)->value, result->ctx) ==
      0) {
    throw ComputeError("two polynomials are too large for their greatest common divisor");
  }
  return SymbolPoly::canonical(1, std::move(result)).primitive_part();
}

}  // namespace qnmasym::inline algebra
