#include <numbers>

#include "algebra/field/valuation.h"
#include "language/reading.h"

namespace qnmasym {
namespace {

TEST(SpecialFunctions, HaveTheirPrincipalValues) {
  using std::numbers::pi;
  const double cut = std::log(2 + std::sqrt(3.0));
  for (const auto& [text, expected] :
       std::vector<std::pair<std::string, Complex>>{{"asin(-3/10)", std::asin(-0.3)},
                                                    {"asin(-1/2)", -pi / 6},
                                                    {"asin(2)", {pi / 2, -cut}},
                                                    {"acos(-1)", pi},
                                                    {"acos(3/10 + I)", std::acos(Complex(0.3, 1))},
                                                    {"asinh(-7)", std::asinh(-7.0)},
                                                    {"acosh(2)", cut},
                                                    {"acosh(-2)", {cut, pi}},
                                                    {"atanh(3/10)", std::atanh(0.3)},
                                                    {"erfc(9)", std::erfc(9.0)},
                                                    {"gamma(-5/2)", std::tgamma(-2.5)},
                                                    {"gamma(1/3)", std::tgamma(1.0 / 3)},
                                                    {"polygamma(1, 1)", pi * pi / 6},
                                                    {"lambertw(2*exp(2))", 2},
                                                    {"besselj(-3, 2)", -std::cyl_bessel_j(3, 2)},
                                                    {"bessely(1/3, 2)", std::cyl_neumann(1.0 / 3, 2)},
                                                    {"besseli(2, 3)", std::cyl_bessel_i(2, 3)},
                                                    {"besselk(0, 3)", std::cyl_bessel_k(0, 3)},
                                                    {"hyp2f1(-2, 3, 4, 5)", 1 - 7.5 + 15},
                                                    {"hyp2f1(1, 1, 2, -3)", std::log(4.0) / 3},
                                                    {"hyp2f1(1/3, 4/3, 4/3, -7)", 0.5}}) {
    const AtomScope atoms;
    EXPECT_LT(std::abs(Valuation().accurate(value_of(text), 60).to_complex() / expected - 1.0), 1e-14)
        << text;
  }
}

TEST(SpecialFunctions, AreReadInEveryDialect) {
  for (const std::vector<std::string>& spellings : std::vector<std::vector<std::string>>{
           {"asinh(r)", "ArcSinh[r]", "arcsinh(r)", R"(\operatorname{asinh}{\left(r \right)})",
            R"(\operatorname{arsinh} r)"},
           {"acos(r)", "ArcCos[r]", R"(\arccos(r))"},
           {"erfc(r)", "Erfc[r]", R"(\operatorname{erfc}(r))"},
           {"gamma(r + a)", "Gamma[r + a]", "GAMMA(r + a)", R"(\Gamma\left(r + a\right))", "Γ(r + a)"},
           {"lambertw(r)", "ProductLog[r]", "LambertW(r)", "lambert_w(r)", "W_{0}(r)"},
           {"besselk(l, r)", "BesselK[l, r]", "bessel_k(l, r)", "K_{l}(r)", R"(K_l\left(r\right))"},
           {"besselj(1/2, 2*r)^2", R"(J_{\frac{1}{2}}^{2}\left(2 r\right))"},
           {"hyp2f1(a, b, 2, r)", "Hypergeometric2F1[a, b, 2, r]", "hypergeom([a, b], [2], r)",
            "hyper((a, b), (2,), r)", "HypergeometricPFQ[{a, b}, {2}, r]", "{}_2F_1(a, b; 2; r)"}}) {
    const AtomScope atoms;
    for (const std::string& text : spellings) EXPECT_EQ(value_of(text), value_of(spellings[0])) << text;
  }
}

TEST(SpecialFunctions, YieldToDeclaredNames) {
  EXPECT_EQ(load("parameter gamma, K_0\nmatrix [[gamma(r + 1) + K_{0}(r + 1)]]").matrix,
            load("parameter gamma, K_0\nmatrix [[(gamma + K_0)*(r + 1)]]").matrix);
  expect_refusals({{"matrix [[γ(r + 1)]]", "1:10", "gamma"},
                   {"matrix [[besselj(r, 1)]]", "1:10", "only the last argument"},
                   {"matrix [[besselj(r)]]", "1:10", "write besselj(nu, x)"},
                   {"matrix [[gamma(-2)]]", "1:10", "infinite"}});
}

TEST(SpecialFunctions, HaveTheDerivativesOfTheirValues) {
  for (const char* text : {"gamma(r)", "polygamma(2, r)", "lambertw(r)", "besselj(0, r)", "bessely(1/3, r)",
                           "besseli(1, r)", "besselk(2, r)", "hyp2f1(1/3, 1/5, 2, r)"}) {
    const AtomScope atoms;
    const auto at = [](const Scalar& function, const Rational& r) {
      Valuation values;
      values.set(Symbol("r"), r);
      return values(function);
    };
    const Scalar f = value_of(text);
    const Rational r(3, 7), h = Rational(2).pow(-40);
    const Ball quotient = (at(f, r + h) - at(f, r - h)) / Ball(h * 2);
    EXPECT_LT((quotient / at(f.derivative(Symbol("r")), r) - 1.0).size(), 1e-20) << text;
  }
}

TEST(Printers, AreReadBackWhateverTheNames) {
  for (const std::vector<std::string>& names :
       std::vector<std::vector<std::string>>{{"a"}, {"a", "pi", "gamma", "exp", "K", "i"}}) {
    std::string declarations;
    for (const std::string& name : names) declarations += "parameter " + name + "\n";
    const auto read = [&](const std::string& text) {
      return load(declarations + "matrix [[" + text + "]]").matrix(0, 0);
    };
    for (const char* text :
         {"3*2^Pi", "3*2^Pi*5^(2*Pi)/7", "pi*atan(1)*I", "Gamma(a)*Exp(r)",
          "besselk(a + 1, r)^2*besselj(0, r)", "lambertw(r)*polygamma(1, r)", "hyp2f1(a, 1/2, 3, -r)"}) {
      for (const Style style : {Style::plain, Style::latex, Style::mathematica}) {
        const AtomScope atoms;
        const std::string printed = Notation(style, 200, names)(read(text));
        EXPECT_EQ(read(printed), read(text)) << printed;
      }
    }
  }
  const AtomScope atoms;
  EXPECT_EQ(Notation(Style::latex)(value_of("3*2^pi")), R"(3 \cdot 2^{\pi})");
  EXPECT_EQ(Notation(Style::mathematica).name("pi"), "pi");
}

}  // namespace
}  // namespace qnmasym
