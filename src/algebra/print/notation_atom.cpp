// How Notation writes symbols. An atom is a call, which a system file reads back.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "algebra/function/atom.h"
#include "algebra/print/notation.h"

namespace qnmasym::inline algebra {
namespace {

bool is_one_word(const std::string& text) {
  return std::ranges::all_of(text,
                             [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '\\'; });
}

}  // namespace

std::string Notation::symbol_power(Symbol symbol, int count) const {
  if (const auto given = names_.find(symbol); given != names_.end()) return power(name(given->second), count);
  const Atom* atom = atom_of(symbol);
  if (atom == nullptr) return power(name(symbol.name()), count);
  if (atom->kind == Atom::Kind::exp) return function("exp", (*this)(atom->argument * count));
  if (atom->kind != Atom::Kind::power) return power(call(symbol), count);
  const std::string base = (*this)(atom->argument);
  const Scalar total = atom->exponent * count;
  if (total == Scalar(Rational(1, 2))) return function("sqrt", base);
  return power(is_one_word(base) ? base : grouped(base), total);
}

std::string Notation::call(Symbol symbol) const {
  const Atom& atom = *atom_of(symbol);
  const auto spelt = [&](std::array<const char*, 3> by_style) {
    return by_style.at(static_cast<size_t>(style_));
  };
  const std::string argument = (*this)(atom.argument);
  switch (atom.kind) {
    case Atom::Kind::pi:
      // A file may have given the name another meaning.
      if (style_ == Style::plain && std::ranges::count(taken_, "pi") > 0) return "(4*atan(1))";
      return spelt({"pi", "\\pi", "Pi"});
    case Atom::Kind::log:
      return function("log", argument);
    case Atom::Kind::sin:
      return function("sin", argument);
    case Atom::Kind::cos:
      return function("cos", argument);
    case Atom::Kind::atan:
      return function(spelt({"atan", "arctan", "arcTan"}), argument);
    case Atom::Kind::erf:
      return function(spelt({"erf", "mathrm{erf}", "erf"}), argument);
    case Atom::Kind::zero:
      return function(spelt({"root", "mathrm{root}", "positiveZero"}),
                      fmt::format("{}, {}", argument, atom.index));
    default:
      return table_call(symbol);
  }
}

/// A prime in a file differentiates by the variable, so the chain rule is undone for each order.
std::string Notation::table_call(Symbol symbol) const {
  const Atom& atom = *atom_of(symbol);
  const std::string argument = (*this)(atom.argument);
  if (style_ == Style::latex) return "\\mathrm{table}" + std::string(atom.index, '\'') + grouped(argument);
  if (style_ == Style::mathematica) return fmt::format("Derivative[{}][table][{}]", atom.index, argument);
  std::string text = atom.table->call + ", " + argument + ")";
  for (long k = 0; k < atom.index; ++k)
    text = is_one_word(argument) ? grouped(text + "'") : fmt::format("({}'/({})')", text, argument);
  return text;
}

}  // namespace qnmasym::inline algebra
