#include "report/system_file_notation.h"

#include <algorithm>

namespace qnmasym {
namespace {

constexpr long longest_factored = 200;  // terms

/// A polynomial as a constant times powers of factors that hold the symbol.
struct Factored {
  Rational content;  // of the constant
  Scalar constant;
  std::vector<std::pair<Scalar, int>> powers;
};

Factored factored(const Scalar& polynomial, Symbol symbol) {
  Scalar::Fraction rest = polynomial.fraction();
  Poly common;
  Rational content;
  for (const Poly& part : rest.coordinates) {
    common = gcd(common, part);
    content = gcd(content, part.content());
  }
  for (Poly& part : rest.coordinates) part = *part.divided_by(common * content);
  Factored result{content, content, {}};
  const auto add = [&](const Scalar& factor, int power) {
    if (factor.depends_on(symbol)) {
      result.powers.emplace_back(factor, power);
    } else {
      result.constant *= factor.pow(power);
    }
  };
  for (const auto& [factor, power] : common.factors()) add(Scalar(GaussianPoly{factor, {}}), power);
  add(Scalar(rest), 1);
  return result;
}

long length(const Scalar& polynomial) {
  long terms = 0;
  for (const Poly& part : polynomial.fraction().coordinates) terms += part.length();
  return terms;
}

}  // namespace

FileNotation::FileNotation(Symbol variable) : variable_(variable) { plain_.spell_out_roots(variable); }

std::string FileNotation::product(const std::vector<std::pair<Scalar, int>>& powers) const {
  std::vector<std::tuple<size_t, std::string, int>> sorted;
  for (const auto& [factor, power] : powers) {
    const std::string text = plain_.polynomial(Polynomial(factor, variable_), variable_.name());
    sorted.emplace_back(text.size(), text == variable_.name() ? text : Notation::grouped(text), power);
  }
  std::ranges::sort(sorted);
  std::vector<std::string> texts;
  texts.reserve(sorted.size());
  for (const auto& [size, text, power] : sorted) texts.push_back(plain_.power(text, power));
  return plain_.product(texts);
}

std::string FileNotation::collected(const Scalar& value) const {
  const Factored above = factored(value.numerator(), variable_);
  const Factored below = factored(expanded(value.denominator()), variable_);
  const Rational scale = above.content.denominator();
  const std::string top =
      plain_.times(above.constant * scale, above.powers.empty() ? "" : product(above.powers));
  const std::string bottom =
      plain_.times(below.constant * scale, below.powers.empty() ? "" : product(below.powers));
  if (bottom == "1") return top;
  const bool one_power = below.powers.size() == 1 && below.constant * scale == 1;
  const bool is_sum = above.powers.empty() && top.find(' ') != std::string::npos;
  return (is_sum ? Notation::grouped(top) : top) + "/" + (one_power ? bottom : Notation::grouped(bottom));
}

std::string FileNotation::operator()(const Scalar& value) const {
  std::string plain = plain_(value);
  if (!value.depends_on(variable_) || length(value) > longest_factored) return plain;
  const std::string other = collected(value);
  return other.size() < plain.size() ? other : plain;
}

std::string FileNotation::times(const Scalar& value, const std::string& factors) const {
  if (factors.empty()) return (*this)(value);
  return value.denominator().empty() ? plain_.times(value, factors) : (*this)(value) + "*" + factors;
}

}  // namespace qnmasym
