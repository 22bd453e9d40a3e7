#pragma once

#include <cstdint>
#include <random>
#include <string>
#include <vector>

namespace qnmasym {

enum class Writer : std::uint8_t { person, mathematica, maple, maxima, sympy, latex };

/// One system file in two spellings.
struct Printed {
  std::string clean;  // with every sign and bracket, and at() for each value at a point
  std::string typed;  // as the writer spells it, with random white space and line breaks
};

/// Writes random files, each with two random expressions: in an equation and in a boundary condition.
class Printer {
 public:
  Printer(Writer writer, unsigned seed) : writer_(writer), random_(seed) {}
  Printed file();

 private:
  enum class Level : std::uint8_t { sum, product, power, atom };
  struct Term {
    std::string clean;
    std::string words;  // with a space wherever white space may stand
    Level level = Level::atom;
  };

  size_t below(size_t count) { return random_() % count; }
  std::string one_of(const std::vector<std::string>& choices) { return choices[below(choices.size())]; }
  bool is(Writer writer) const { return writer_ == writer; }

  std::string bracketed(const std::string& words);
  std::string at_least(const Term& term, Level level);
  std::string applied(const std::string& head, const std::string& argument);
  std::string derivative(const std::string& name, int order, const std::string& argument);
  Term name();
  Term number();
  Term function_value();
  Term call(const Term& argument);
  Term sum(const Term& a, const Term& b);
  Term product(const Term& a, const Term& b);
  Term quotient(const Term& a, const Term& b);
  Term power(const Term& base);
  Term expression(int depth);
  Term multiple_of_unknown(int order, const std::string& argument);
  std::string laid_out(const std::string& words);

  Writer writer_;
  std::mt19937 random_;
};

}  // namespace qnmasym
