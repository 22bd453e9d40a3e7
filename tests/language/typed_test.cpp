#include "language/reading.h"

namespace qnmasym {
namespace {

const std::u32string clean = U"# 𝜔 and ö\nparameter a\nmatrix [[1/r, omega^2],\n [a, 0]]\n";

void expect_clean(const std::string& bytes) {
  EXPECT_EQ(load(bytes).matrix, load("parameter a\nmatrix [[1/r, omega^2], [a, 0]]").matrix) << bytes;
}

std::string in_units(const std::u32string& text, int width, bool big_endian) {
  std::string bytes;
  const auto put = [&](char32_t unit) {
    for (int k = 0; k < width; ++k)
      bytes += static_cast<char>(unit >> (8 * (big_endian ? width - 1 - k : k)));
  };
  for (const char32_t code : text) {
    const bool pair = width == 2 && code > 0xFFFF;
    if (pair) put(0xD800 + ((code - 0x10000) >> 10));
    put(pair ? 0xDC00 + (code & 0x3FF) : code);
  }
  return bytes;
}

TEST(Typed, WideEncodingsWithAndWithoutAMark) {
  for (const int width : {2, 4}) {
    for (const bool big_endian : {false, true}) {
      expect_clean(in_units(clean, width, big_endian));
      expect_clean(in_units(U'\uFEFF' + clean, width, big_endian));
      expect_clean(in_units(U"parameter a\r\nmatrix [[1/r, 𝜔²], [a, 0]]", width, big_endian));
    }
  }
}

TEST(Typed, LineEndingsAndLegacyBytes) {
  expect_clean("\xEF\xBB\xBFparameter a\r\nmatrix [[1/r, omega^2],\r\n\t[a, 0]]\r\n\x1A");
  expect_clean(
      "# Schr\xF6"
      "dinger \x85 more\rparameter a\rmatrix [[1/r, omega\xB2],\xA0[a, 0]]");
  expect_clean("parameter a;\nmatrix\n[[1/r, omega**2], (* a comment *) [a, 0],];");
  expect_clean("parameter a\nlet b = 1 + \n a \\\n - 1\nmatrix {{1/r, \\[Omega]^2}, {b, 0}}");
}

TEST(Typed, TypesetSigns) {
  EXPECT_EQ(value_of("2·a × r⁻¹ − b ÷ 3 – √(4)"), value_of("2*a/r - b/3 - 2"));
  EXPECT_EQ(value_of("f′ + f″ + f’"), value_of("2*f' + f''"));
  EXPECT_EQ(value_of("𝑟ₛ\u200B + （ℓ＋１）¹⁰"), value_of("rs + (l + 1)^10"));
  EXPECT_EQ(value_of("\\[ImaginaryI] Sqrt[4] \\omega"), value_of("2*I*omega"));
  EXPECT_FALSE(load("matrix [[1]]\nat ∞").at->position);
  EXPECT_FALSE(load("matrix [[1]]\nat inﬁnity").at->position);
}

TEST(Typed, GreekLettersAreNamesOrPartsOfDeclaredNames) {
  EXPECT_EQ(value_of("2Iωλr²"), value_of("2*I*omega*lambda*r^2"));
  const System system =
      load("parameter Λ, ω0, r_Λ\nunknowns δK\nequation δK' = Lambda omega0 r_Lambda deltaK");
  EXPECT_EQ(system.unknowns[0], "deltaK");
  EXPECT_EQ(system.matrix(0, 0),
            Scalar(Symbol("Lambda")) * Scalar(Symbol("omega0")) * Scalar(Symbol("r_Lambda")));
  EXPECT_EQ(load("parameter \\[CapitalLambda], \\[CurlyPhi]\nmatrix [[1]]").parameters[1].name, "varphi");
}

TEST(Typed, NumbersFromPapersAreNotProductsOrSums) {
  for (const auto& [typed, advice] : {std::pair("1.234(5)", "1.234 without its uncertainty"),
                                      {"1.234 (5)", "1.234*5"},
                                      {"1234(56)", "1234*56"},
                                      {"1·5", "1.5 for a decimal"},
                                      {"2^{3}^{2}", "two superscripts"},
                                      {"1.5 × 10−3", "10^(-3)"},
                                      {"1.5·10 -3", "10^(-3)"},
                                      {"10−3", "10^(-3)"},
                                      {"2.4 × 104", "10^4"},
                                      {"2 × 1012", "10^12"}})
    EXPECT_TRUE(mentions(refusal(std::string("matrix [[") + typed + "]]"), advice)) << typed;
  EXPECT_EQ(value_of("2 × 10⁻³ + 2 × 100 + 2*104 + 2*10-3 + 2(1/2) + (10) − 3"), value_of("433.002"));
}

TEST(Typed, AnOddRootOfANegativeNumberIsRefused) {
  for (const std::string radicand : {"-8", "a", "1 - pi"})
    EXPECT_TRUE(mentions(refusal("parameter a = -8\nmatrix [[\\sqrt[3]{" + radicand + "}]]"), "-(-x)^(1/3)"));
  EXPECT_EQ(value_of(R"(\sqrt[3]{8} + \sqrt[2]{-4})"), value_of("2 + 2*I"));
}

TEST(Typed, ACallIsNoProductWhereTheFileShowsCalls) {
  const std::string head = "let f = r^2\nunknowns u\nequation ";
  for (const char* rest : {"diff(u(r), r$2) = f(1 + r^2)*u(r)", "Derivative(u(r), r) - f(r + 1/(r + 1))*u(r)",
                           "u' = f(1 + r**2)*u", "u' = f(1 + r^2)*u\ntortoise f(r)"})
    EXPECT_TRUE(mentions(refusal(head + rest), "for a product")) << rest;
  EXPECT_EQ(load(head + "D[u[r], r] == f (1 + r^2) u[r]").matrix, load(head + "u' = f*(1 + r^2)*u").matrix);
}

TEST(Typed, AValueAtAPointIsNotDifferentiated) {
  for (const std::string slope : {"D[u[1], r]", "diff(u(1), r)", "u(1).diff(r)"}) {
    EXPECT_TRUE(mentions(
        refusal("unknowns u\nequation u'' = u\nboundary 0 dirichlet\nboundary 1 where " + slope + " = 0"),
        "take the derivative first"))
        << slope;
  }
}

TEST(Typed, MathematicasPlanckConstant) {
  EXPECT_EQ(load("parameter hbar\nmatrix [[\\[HBar]]]").matrix(0, 0), Scalar(Symbol("hbar")));
}

}  // namespace
}  // namespace qnmasym
