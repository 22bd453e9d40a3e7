#include "algebra/polynomial/divisor.h"

#include <flint/nmod.h>

#include <algorithm>
#include <bit>
#include <deque>
#include <map>

namespace qnmasym::inline algebra {
namespace {

constexpr ulong root_of_minus_one = 2147483690UL;
constexpr ulong prime = root_of_minus_one * root_of_minus_one + 1;

thread_local DivisionLog* current_log = nullptr;

struct Table {
  std::deque<Divisor> divisors;
  std::multimap<std::vector<ulong>, const Divisor*> by_image;
};

Table& table() {
  static Table instance;
  return instance;
}

nmod_t modulus() {
  nmod_t mod;
  nmod_init(&mod, prime);
  return mod;
}

/// The image in F_p[symbol]; empty where it does not exist.
std::vector<ulong> image_of(const SymbolPoly& re, const SymbolPoly& im, Symbol symbol) {
  std::vector<ulong> result = re.image(symbol, prime);
  if (im.is_zero()) return result;
  const std::vector<ulong> other = im.image(symbol, prime);
  if (result.empty() || other.empty()) return {};
  const nmod_t mod = modulus();
  result.resize(std::max(result.size(), other.size()));
  for (size_t k = 0; k < other.size(); ++k) {
    result[k] = nmod_add(result[k], nmod_mul(other[k], root_of_minus_one, mod), mod);
  }
  return result;
}

/// Divides one image by another, in place. False proves that the polynomials do not divide.
bool divide_image(std::vector<ulong>& top, const std::vector<ulong>& bottom) {
  if (top.empty() || bottom.empty() || bottom.back() == 0) {
    top.clear();
    return true;
  }
  const nmod_t mod = modulus();
  const ulong inverse = nmod_inv(bottom.back(), mod);
  const size_t degree = bottom.size() - 1;
  std::vector<ulong> rest = top;
  for (size_t k = rest.size(); k-- > degree;) {
    rest[k] = nmod_mul(rest[k], inverse, mod);
    for (size_t j = 0; j < degree; ++j) {
      rest[k - degree + j] = nmod_sub(rest[k - degree + j], nmod_mul(rest[k], bottom[j], mod), mod);
    }
  }
  const auto split = rest.begin() + static_cast<long>(std::min(degree, rest.size()));
  if (std::any_of(rest.begin(), split, [](ulong c) { return c != 0; })) return false;
  top.assign(split, rest.end());
  return true;
}

bool divide_parts(std::span<SymbolPoly> parts, const GaussianPoly& divisor) {
  std::vector<SymbolPoly> result;
  for (size_t k = 0; k < parts.size(); k += 2) {
    std::optional<GaussianPoly> part = GaussianPoly{parts[k], parts[k + 1]}.divided_by(divisor);
    if (!part) return false;
    result.push_back(std::move(part->re));
    result.push_back(std::move(part->im));
  }
  std::ranges::move(result, parts.begin());
  return true;
}

template <class Combine>
Denominator merged(const Denominator& a, const Denominator& b, Combine combine) {
  Denominator result;
  auto i = a.begin(), j = b.begin();
  while (i != a.end() || j != b.end()) {
    const bool from_a = j == b.end() || (i != a.end() && i->first->rank <= j->first->rank);
    const Divisor* divisor = from_a ? i->first : j->first;
    const int left = from_a ? (i++)->second : 0;
    const int right = j != b.end() && j->first == divisor ? (j++)->second : 0;
    if (const int power = combine(left, right); power != 0) result.emplace_back(divisor, power);
  }
  return result;
}

}  // namespace

const Divisor* Divisor::intern(const GaussianPoly& irreducible) {
  std::vector<ulong> image = image_of(irreducible.re, irreducible.im, irreducible.main_symbol());
  Table& known = table();
  for (auto [entry, end] = known.by_image.equal_range(image); entry != end; ++entry) {
    if (entry->second->value == irreducible) return entry->second;
  }
  known.divisors.push_back(
      {irreducible, irreducible.symbols(), static_cast<int>(known.divisors.size()), image});
  return known.by_image.emplace(std::move(image), &known.divisors.back())->second;
}

void Divisor::forget_all() { table() = {}; }

Denominator product(const Denominator& a, const Denominator& b) { return merged(a, b, std::plus<>()); }

Denominator quotient(const Denominator& a, const Denominator& b) { return merged(a, b, std::minus<>()); }

Denominator lcm(const Denominator& a, const Denominator& b) {
  return merged(a, b, [](int x, int y) { return std::max(x, y); });
}

void multiply_parts(std::span<SymbolPoly> parts, const Denominator& factor) {
  if (factor.empty()) return;
  GaussianPoly whole{Rational(1), {}};
  for (const auto& [divisor, power] : factor) {
    for (int k = 0; k < power; ++k) whole = whole * divisor->value;
  }
  for (size_t k = 0; k < parts.size(); k += 2) {
    GaussianPoly part = GaussianPoly{parts[k], parts[k + 1]} * whole;
    parts[k] = std::move(part.re);
    parts[k + 1] = std::move(part.im);
  }
}

void cancel(std::span<SymbolPoly> parts, Denominator& denominator) {
  size_t first = 0;
  while (first < parts.size() && parts[first].is_zero() && parts[first + 1].is_zero()) first += 2;
  if (first == parts.size()) denominator.clear();
  if (denominator.empty()) return;
  const SymbolSet present = parts[first].symbols() | parts[first + 1].symbols();
  // An image stays a valid filter after a division: it is then the image of a multiple.
  std::map<Symbol, std::vector<ulong>> images;
  for (auto& [divisor, power] : denominator) {
    if ((divisor->symbols & ~present) != 0) continue;
    const Symbol symbol = Symbol::at(std::countr_zero(divisor->symbols));
    auto [entry, is_new] = images.try_emplace(symbol);
    if (is_new) entry->second = image_of(parts[first], parts[first + 1], symbol);
    while (power > 0) {
      std::vector<ulong> reduced = entry->second;
      if (!divide_image(reduced, divisor->image) || !divide_parts(parts, divisor->value)) break;
      entry->second = std::move(reduced);
      --power;
    }
  }
  std::erase_if(denominator, [](const auto& entry) { return entry.second == 0; });
}

DivisionLog::DivisionLog() : outer_(current_log) { current_log = this; }

DivisionLog::~DivisionLog() { current_log = outer_; }

void DivisionLog::record(const Denominator& denominator) {
  for (const auto& entry : denominator) record(entry.first);
}

void DivisionLog::record(const Divisor* divisor) {
  if (current_log == nullptr) return;
  std::vector<const Divisor*>& list = current_log->divisors_;
  if (std::ranges::find(list, divisor) == list.end()) list.push_back(divisor);
}

}  // namespace qnmasym::inline algebra
