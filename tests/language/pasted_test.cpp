#include <array>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <random>

#include "language/reading.h"
#include "system/sample.h"

namespace qnmasym {
namespace {

const std::string declarations =
    "parameter M = 3/7, r_s = 2/9\npoint r_h = 4\nlet f = 1 - r_s/r\nunknowns u\nequation ";

/// The matrix at one point, since two spellings of a function need not have one canonical form.
std::vector<Complex> sampled(const std::string& equation) {
  const AtomScope atoms;
  const System system = load(declarations + equation);
  Valuation values = sample_values(system);
  values.set(system.variable, Rational(13, 11));
  std::vector<Complex> entries;
  for (const Scalar& entry : system.matrix.entries())
    entries.push_back(values.accurate(entry, 53).to_complex());
  return entries;
}

void expect_same(const std::string& pasted, const std::string& clean) {
  SCOPED_TRACE(pasted);
  std::vector<Complex> found;
  ASSERT_NO_THROW(found = sampled(pasted)) << refusal(declarations + pasted);
  const std::vector<Complex> wanted = sampled(clean);
  ASSERT_EQ(found.size(), wanted.size());
  for (size_t k = 0; k < found.size(); ++k)
    EXPECT_LE(std::abs(found[k] - wanted[k]), 1e-14 * std::abs(wanted[k])) << clean;
}

/// Pairs of a clean equation and a printed one.
std::vector<std::pair<std::string, std::string>> printed_equations(const std::string& arguments) {
  const std::string command =
      "/usr/bin/python3 '" SYSTEMS_DIR "/../tests/language/print_equations.py' " + arguments;
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> pipe(popen(command.c_str(), "r"), pclose);
  std::vector<std::pair<std::string, std::string>> pairs;
  for (std::array<char, 1 << 14> buffer{};
       pipe && std::fgets(buffer.data(), buffer.size(), pipe.get()) != nullptr;) {
    const std::string line = buffer.data();
    const size_t first = line.find('\t') + 1, second = line.rfind('\t');
    pairs.emplace_back(line.substr(first, second - first), line.substr(second + 1));
  }
  return pairs;
}

void expect_printed_equations(const std::string& printer, int count, int syntaxes) {
  const auto pairs = printed_equations(printer + " " + std::to_string(count));
  for (const auto& [clean, printed] : pairs) expect_same(printed, clean);
  EXPECT_EQ(std::ssize(pairs), count * syntaxes);
}

/// With white space and line breaks inside the brackets. QNMASYM_PRINTED_FILES sets the number of equations.
void expect_calls_read_or_refused(const std::string& printer) {
  const char* asked = std::getenv("QNMASYM_PRINTED_FILES");
  const auto pairs = printed_equations(printer + " " + (asked != nullptr ? asked : "20") + " calls");
  std::mt19937 random(22);
  const auto is_read = [](const std::string& equation) {
    const AtomScope atoms;
    return refusal(declarations + equation) == "accepted";
  };
  size_t read = 0;
  for (const auto& [clean, printed] : pairs) {
    std::string spread;
    for (const char c : printed) {
      spread += c;
      if (c == '(' || c == '[' || c == '{') spread += std::array{"", "", " ", "\n  "}[random() % 4];
    }
    if (!is_read(spread)) continue;
    ++read;
    expect_same(spread, clean);
  }
  std::cout << read << " of " << pairs.size() << " equations were read, and the others refused\n";
  EXPECT_GT(read, pairs.size() * 3 / 4);
}

TEST(Pasted, AsSympyPrintsThem) { expect_printed_equations("sympy", 40, 6); }
TEST(Pasted, AsMaximaPrintsThem) { expect_printed_equations("maxima", 40, 2); }
TEST(Pasted, CallsAsSympyPrintsThem) { expect_calls_read_or_refused("sympy"); }
TEST(Pasted, CallsAsMaximaPrintsThem) { expect_calls_read_or_refused("maxima"); }

TEST(Pasted, SecondDerivatives) {
  for (const std::string second : {"D[u[r], {r, 2}]",
                                   "D[u[r], r, r]",
                                   "Derivative[2][u][r]",
                                   "u''[r]",
                                   R"((u^\[Prime]\[Prime])[r])",
                                   "diff(u(r), r$2)",
                                   "diff(diff(u(r), r), r)",
                                   "'diff(u, r, 2)",
                                   "u(r).diff(r, 2)",
                                   "u.diff().diff(r)",
                                   "Derivative(u(r), (r, 2))",
                                   "diff(D(u)(r), r)",
                                   R"(\frac{d^2 u}{dr^2})",
                                   R"(\frac{d^2u}{dr^{2}})",
                                   R"(\dfrac{\mathrm{d}^2 u}{{\rm d} r^2})",
                                   R"(\frac{d}{dr}\frac{du}{dr})",
                                   R"(\frac{\partial^2}{\partial r^2} u)",
                                   R"(\partial_r^2 u)",
                                   R"(\partial^2_{r}u)",
                                   R"(\partial_{rr} u)",
                                   R"(\partial_r \left(\partial_r u\right))",
                                   R"(u^{\prime\prime}(r))",
                                   R"(\, u^{(2)})",
                                   "∂_r ∂_r u"}) {
    expect_same("r*" + second + " = omega*u", "r*u'' = omega*u");
  }
}

TEST(Pasted, Coefficients) {
  expect_same(R"(u'[r] == 1/2 u[r] + M/r (r - 1) E^(-M r) Log[Pi r] u[r])",
              "u' = u/2 + M*(r - 1)/r*exp(-M*r)*log(pi*r)*u");
  expect_same("'diff(u, r) = %i*%pi*%e^-r*u$", "u' = I*pi*exp(-r)*u");
  expect_same("Eq(u(r).diff(r), Rational(1, 2)*E**r*ln(r)*coth(r)*u(r))", "u' = exp(r)*log(r)*u/(2*tanh(r))");
  expect_same(R"($u' = \left[\frac12 + 2Mr_{s}\cdot\sqrt[3]{r} - i\omega e^{-r}\sin^2 r\right]\,u$)",
              "u' = (1/2 + 2*M*r_s*r^(1/3) - I*omega*exp(-r)*sin(r)^2)*u");
  expect_same(R"(f^{2}(r) u' + \partial_r u\,\omega)", "(f^2 + omega)*u' = 0");
  expect_same("u'' + f*u", "u'' = -f*u");
}

TEST(Pasted, AnIndexMayBeDeclaredWithoutItsUnderscore) {
  EXPECT_EQ(value_of(R"(\frac{r_{s}}{r})"), value_of("rs/r"));
}

TEST(Pasted, AParameterInAPowerOfEStaysASymbol) {
  EXPECT_TRUE(load("parameter a = 2\nmatrix [[E^(a*r)]]").parameters[0].symbolic);
}

TEST(Pasted, DeclaredNamesWin) {
  const std::string names = "parameter D = 2, E = 3, diff = 5, pi = 7, exp = 11, e = 13, i = 17, d = 19\n";
  LoadOptions options;
  options.use_values = true;
  EXPECT_EQ(load(names + R"(matrix [[D (r + 1) + E^2 diff[r + 1] + pi exp(r + 1) + \frac{e i}{d}]])", options)
                .matrix(0, 0),
            value_of("(2 + 45 + 77)*(r + 1) + 221/19"));
  EXPECT_TRUE(mentions(refusal("matrix [[log(r + 1)]]\nlet log = 2"), "before it is declared"));
  options.gauge = "[[exp(r + 1)]]";
  EXPECT_EQ(load(names + "matrix [[0]]", options).matrix(0, 0), value_of("-1/(r + 1)"));
}

TEST(Pasted, TwoReadingsAreRefused) {
  expect_refusals({{"unknowns u\nequation u' = 1/2 u(r)", "2:19", "a/(b*c) with parentheses, or a/b*c"},
                   {"unknowns u\nequation \\partial_r r u", "2:21", "(d/dr a) b or d/dr (a b)"},
                   {"unknowns u\nequation \\frac{d}{dr} u/r", "2:25", "ambiguous"},
                   {"let a = \\sin 2 r", "1:9", "sin(a)*b or sin(a*b)"},
                   {"let a = \\sin^{-1}(r)", "1:9", "ambiguous"},
                   {"let a = \\frac{1}{r^23}", "1:20", "^{23} or ^{2}*3"}});
}

TEST(Pasted, Faults) {
  expect_refusals({{"unknowns u\nequation D[u, x]", "2:15", "only by the variable"},
                   {"unknowns u\nequation diff(u, r$1000)", "2:20", "limit of 64"},
                   {"unknowns u\nequation \\frac{d^2 u}{dr}", "2:10", "order"},
                   {"unknowns u\nequation u'' = E*u", "2:16", "unknown name 'E'"},
                   {"let a = Eq(r, 1) + 1", "1:9", "whole equation"},
                   {"parameter x\nlet a = 2\\,\\xi", "2:12", "unknown name 'xi'"},
                   {"let a = log(r, 2)", "1:9", "log(x)/log(b)"},
                   {"let a = exp(r < 1)", "1:15", "expression"},
                   {"let a = \\frac{1}", "1:9", "braces"}});
}

}  // namespace
}  // namespace qnmasym
