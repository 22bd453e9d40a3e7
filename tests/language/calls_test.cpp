#include "language/reading.h"

namespace qnmasym {
namespace {

const std::string with_unknown =
    "parameter M, k\npoint r_h = 3\nlet f = 1 - 2*M/r\nlet V = 6/r^2\nunknowns u\nequation ";

void expect_equation(const std::string& typed, const std::string& clean) {
  ASSERT_EQ(refusal(with_unknown + typed), "accepted") << typed;
  EXPECT_EQ(load(with_unknown + typed).matrix, load(with_unknown + clean).matrix) << typed;
}

TEST(Calls, WhiteSpaceDoesNotMakeAProduct) {
  for (const std::string value :
       {"u[ r ]", "u( r )", "u (r)", "u [r]", "u[\n r]", "u((r))", "(u)(r)", "u\\left( r \\right)"})
    expect_equation("u'' = " + value, "u'' = u");
}

TEST(Calls, OfDerivatives) {
  for (const std::string slope : {"(D(u))(r)", "D(u) (r)", "\\frac{du}{dr}(r)", "(u')(r)", "diff(u, r)(r)"})
    expect_equation("u'' = " + slope, "u'' = u'");
  expect_equation("D(D(u))(r) = u", "u'' = u");
  expect_equation("((D@@2)(u))(r) = u", "u'' = u");
  expect_equation("u' = f^{\\prime 2}(r) u", "u' = f'*f'*u");
  expect_equation("(f u')'(r) = u", "(f*u')' = u");
  expect_equation("u' = f^{(2)} u", "u' = f''*u");
}

TEST(Calls, UnderAnExponent) {
  for (const std::string square : {"f^2(r)", "f²(r)", "f^{2}(r)", "f^{2}{\\left(r \\right)}", "f(r)^2"})
    expect_equation("u' = " + square + " u", "u' = f*f*u");
  expect_equation("u' = f^{1/2}(r) u", "u' = sqrt(f)*u");
  expect_equation("u' = f^2 (r^2 + 1) u", "u' = f*f*(r^2 + 1)*u");
}

TEST(Calls, AtAPoint) {
  expect_equation("u'[r] == f'[2 M] u[r]", "u' = u/(2*M)");
  expect_equation("u' = f[4*M]*u", "u' = u/2");
  for (const std::string slope :
       {"f'(r_h)", "f'(r_{h})", "\\partial_r f(r_h)", "\\frac{df}{dr}(r_h)", "D(f)(r_h)"})
    expect_equation("u' = " + slope + " u", "u' = 2*M/9*u");
}

TEST(Calls, ProductsStay) {
  expect_equation("f (f u')' = f \\left(\\frac{6}{r^2} - V + k\\right) u", "(f*u')' = k*u");
  expect_equation("u' = f(omega^2 - k) u + u (k + 1)", "u' = (f*(omega^2 - k) + k + 1)*u");
  expect_equation("u' = f (1 - 2/r)u + V(V + r)u + f (r - k) u", "u' = (f*(1 - 2/r + r - k) + V*(V + r))*u");
  expect_equation("u'[r] == f (1 + k) u[r]", "u' = f*(1 + k)*u");
  expect_equation("u' = k(k + 1)(r - 1)(2 M) f \\frac{1}{2} u", "u' = k*(k + 1)*(r - 1)*M*f*u");
}

TEST(Calls, TwoReadingsAreRefused) {
  for (const std::string factor : {"f(2*M)",        "f(0.5)",    "f (k + 1)",
                                   "f[k + 1]",      "f[2 r]",    "f(V)",
                                   "f'(2 M)",       "f^2(2 M)",  "f^{-1}(r)",
                                   "f^(2)(r)",      "k( r )",    "k[-1]",
                                   "(f + V)(r)",    "D(f)(2*r)", "M^{(2)}",
                                   "V(r - k)",      "f(1/r)",    "f(r^2)",
                                   "f'(2 r)",       "u(r + 1)",  "f\\left(\\frac{r}{2} - k\\right)",
                                   "f(r)*f(r + 1)", "V(r)*f(-r)"})
    EXPECT_TRUE(mentions(refusal(with_unknown + "u' = " + factor + "*u"), "ambiguous")) << factor;
  EXPECT_TRUE(mentions(refusal(with_unknown + "u' = f(2*M)*u"), "f*(2*M) for a product, or at(f, 2*M)"));
  expect_refusals({{"unknowns u\nequation u' = u(-r)", "2:17", "ambiguous"},

                   {"let a = 1'000", "1:10", "without separators"},
                   {"let a = r.5", "1:10", "write *"},
                   {"let a = log[10](r)", "1:9", "log(x)/log(b)"},
                   {"parameter k\nlet a = k[[2]]", "2:10", "part of a list"},
                   {"let f(r) = 1/r\nlet a = f(2*r)", "2:11", "ambiguous"},
                   {"let f = 1/r\nlet a = D[f[2], r]", "2:11", "derivative first"},
                   {"unknowns u\nequation u' = u[0]", "2:17", "only in a condition or a report"}});
}

TEST(Letters, OfAnotherShapeOrFontAreOtherNames) {
  for (const auto& [one, other] :
       std::vector<std::pair<std::string, std::string>>{{"\\varphi", "\\phi"},
                                                        {"\\[CurlyEpsilon]", "\\[Epsilon]"},
                                                        {"φ", "ϕ"},
                                                        {"ϑ", "θ"},
                                                        {"\\mathcal{M}", "M"},
                                                        {"{\\cal M}", "M"},
                                                        {"\\mathbf k", "k"},
                                                        {"\\varrho_0", "\\rho_0"},
                                                        {"𝔴", "w"}}) {
    const std::string quotient = "\nmatrix [[" + one + "/" + other + "]]";
    LoadOptions options;
    options.use_values = true;
    EXPECT_EQ(load("parameter " + one + " = 6, " + other + " = 2" + quotient, options).matrix(0, 0), 3)
        << one;
    EXPECT_TRUE(mentions(refusal("parameter " + other + quotient), "unknown name")) << one;
  }
  expect_refusals({{"let a = \\varpi", "1:9", "unknown name 'varpi'"},
                   {"parameter E\nlet a = Sin[r] E^2", "2:16", "Exp[x]"},
                   {"let a = 2½", "1:10", "ambiguous"},
                   {"let a = \\Pi", "1:9", "unknown name 'Pi'"},
                   {"parameter Π\nlet a = Sin[Pi r]", "2:13", "ambiguous"},
                   {"parameter e\nlet a = \\mathrm{e}^{r}", "2:9", "ambiguous"}});
}

TEST(Letters, ArePrintedInTheirShape) {
  EXPECT_EQ(Notation(Style::mathematica).name("varphi"), "\\[CurlyPhi]");
  EXPECT_EQ(Notation(Style::latex).name("varpi"), "\\varpi");
}

TEST(Letters, AFileMayUseOnlyTheShapeThatItDidNotDeclare) {
  EXPECT_EQ(load("parameter phi\nmatrix [[\\varphi]]").matrix(0, 0), Scalar(Symbol("phi")));
  EXPECT_EQ(load("parameter ε\nmatrix [[ϵ]]").matrix(0, 0), Scalar(Symbol("varepsilon")));
  LoadOptions options;
  options.settings = {{"phi", "2"}};
  EXPECT_EQ(load("parameter \\varphi\nmatrix [[\\varphi]]", options).matrix(0, 0), 2);
}

TEST(Numbers, WithALetterThatMayBeAName) {
  expect_refusals({{"parameter E\nlet a = \\frac{8E-1}{2}", "2:15", "8*10^(-1) for a number, or 8*E-1"},
                   {"parameter b\nlet a = 1.5b-3", "2:9", "ambiguous"},
                   {"parameter E1\nlet a = 2E1", "2:9", "ambiguous"},
                   {"let a = \\frac{2e-1}{r}", "1:15", "ambiguous"}});
  EXPECT_EQ(load("matrix [[1.5b-3 + 1.5D0]]").matrix(0, 0), Rational(15015, 10000));
  EXPECT_EQ(value_of("2b-3"), value_of("2*b - 3"));
  const System system = load("parameter e, q = 2e-3\nmatrix [[1e-3 + 2e-03 + 2e1]]");
  EXPECT_EQ(system.parameters[1].value, Scalar(Rational(1, 500)));
  EXPECT_EQ(system.matrix(0, 0), Rational(20003, 1000));
}

TEST(Numbers, AndNamesMayBeBrokenByABackslash) {
  EXPECT_EQ(value_of("r^1\\\n2 + r\\\ns + 1.5e\\\n-1"), value_of("r^12 + rs + 0.15"));
  EXPECT_EQ(value_of("a \\\nb"), value_of("a*b"));
  expect_refusals({{"let a = r^1\\\n  2", "1:12", "ambiguous"}});
}

TEST(Functions, AsPapersWriteThem) {
  const AtomScope atoms;
  for (const auto& [typed, clean] :
       std::vector<std::pair<std::string, std::string>>{{"a sech^2(a r)", "a*sech(a*r)^2"},
                                                        {"1/cosh²(r)", "cosh(r)^-2"},
                                                        {"\\mathrm{sech}^2 r", "sech(r)^2"},
                                                        {"sin^2(r)^3", "sin(r)^6"},
                                                        {"\\cos\\frac{r}{2}", "cos(r/2)"},
                                                        {"\\log_{10}^2 r", "(log(r)/log(10))^2"},
                                                        {"Log[2, r]", "log(r)/log(2)"},
                                                        {"W_0(r) + J_1(r)", "lambertw(r) + besselj(1, r)"},
                                                        {"½r + f⁗", "r/2 + f''''"}})
    EXPECT_EQ(value_of(typed), value_of(clean)) << typed;
  EXPECT_EQ(load("parameter hbar:\nmatrix [[ℏ*\\hbar]]").matrix(0, 0), Scalar(Symbol("hbar")).pow(2));
  EXPECT_TRUE(mentions(refusal("parameter D\nlet a = D[r, r]"), "declares 'D'"));
}

TEST(Comments, Nest) {
  EXPECT_EQ(value_of("1 + (* a (* b *) c *) 2"), 3);
  expect_refusals({{"let a = 1 (* a (* b *)", "1:11", "never closed"}});
}

}  // namespace
}  // namespace qnmasym
