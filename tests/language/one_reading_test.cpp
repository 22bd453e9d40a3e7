#include "language/reading.h"

// Each rule of docs/pasting.md, with what it reads and what it refuses.
namespace qnmasym {
namespace {

const std::string head =
    "parameter M, a, k, l, s, rs, r_h, Γ, V₀, W_0, r_+, \\tilde\\omega\n"
    "let f = 1 - 2*M/r\nlet V = 6/r^2\nlet K = omega - k\nlet n = 1 + r/omega\nlet z = 1/r\n"
    "let lambda = l^2 - 1\nunknowns u\nequation ";

using Pairs = std::vector<std::pair<std::string, std::string>>;

void expect_equations(const Pairs& pairs) {
  for (const auto& [typed, clean] : pairs) {
    const AtomScope atoms;
    const std::string outcome = refusal(head + typed);
    EXPECT_EQ(outcome, "accepted") << typed;
    if (outcome != "accepted") continue;
    EXPECT_EQ(load(head + typed).matrix, load(head + clean).matrix) << typed;
  }
}

void expect_factors(Pairs&& pairs) {
  for (auto& [typed, clean] : pairs) {
    typed.insert(0, "u' = u*");
    clean = "u' = u*(" + clean.append(")");
  }
  expect_equations(pairs);
}

void expect_refused(const std::vector<std::string>& factors, const std::string& cause = "ambiguous") {
  for (const std::string& factor : factors) {
    const AtomScope atoms;
    EXPECT_TRUE(mentions(refusal(head + "u' = u*" + factor), cause)) << factor;
  }
}

TEST(OneReading, OfABracketAfterAName) {
  expect_factors({{"k(a + 1) l(l + 1)", "k*(a + 1)*l*(l + 1)"},
                  {"k (2*a) k(r/a)^2 r(2 a)", "4*k^2*r^3"},
                  {"Γ(Γ - 1) K(K + 1)", "Gamma*(Gamma - 1)*K*(K + 1)"},
                  {"k[l(l + 1) - 2]", "k*(l^2 + l - 2)"},
                  {"f(l*(l + 1)/r^2 - 6*M*r^-3)", "f*(l*(l + 1)/r^2 - 6*M/r^3)"},
                  {"f (a*r + r^2)", "f*(a*r + r^2)"},
                  {R"(f\,(r - a))", "f*(r - a)"}});
  expect_refused({"k(2*a)",
                  "k(-r)",
                  "Gamma(l + 1)",
                  "k(r/a)",
                  "k[l + 1]",
                  "K(2*omega)",
                  "K(omega + k)",
                  "f(2*omega)",
                  "f(a*r + r^2)",
                  "f(r + 1/r)",
                  "f(1 + r^2)",
                  "f(r + 2*M*log(r/M - 2))",
                  "f(r + V)",
                  R"(\Gamma(a + 1))",
                  R"(\Gamma (a + 1))",
                  R"(\Gamma\left(r + 1\right)^2)",
                  "f (r) f (r − a)",
                  R"(\frac{V}{f}(2M))",
                  R"(\log[10](r))",
                  "(f + V)(r + 1)**2",
                  "f^2(r)^3"});
  EXPECT_TRUE(mentions(refusal(head + "u' = u(a + 1)"), "ambiguous"));
}

TEST(OneReading, OfAWordInBrackets) {
  expect_refused({"f (z)", R"(f \left( z \right))", "n (ω)", "K (omega)", "k (omega)", "k (z)", "a (l)",
                  "k^2(omega)", R"(n^2 (\omega))", "(k + a)(r)", "f[1](r)", "(f V) (z)",
                  R"(\sqrt{K}(\omega))"});
  expect_factors({{"(r + 1)(r)", "r*(r + 1)"}});
}

TEST(OneReading, OfABracketThatMayBeAPosition) {
  expect_refused({R"(V \left( r-a \right))", R"(f \left(\sqrt{r^2 + 1}\right))",
                  R"(f \left( 1-{r}^{2} \right))", "V (r − a)", "f (2 r)", "f (-r)", "f(1 - 1/r)", "f(1 - z)",
                  "f (z(r))", "V(r) f (r - a)", "V (r) f (1 - 1/r)", "n(omega - a)", "n (ω − a)",
                  "n (2 omega)", "K(omega/a)^2", "K^2(omega - a)", "lambda(l + 1)", "f[l(l + 1)]"});
  expect_factors(
      {{"f (r - a) f (2/r) n (omega - a)", "f*(r - a)*f*2/r*n*(omega - a)"},
       {R"(f \left(\frac{6}{r^2} + a\right) f\left(\omega^2 - V\right))", "f*(6/r^2 + a)*f*(omega^2 - V)"},
       {"f(omega^2 - a) lambda(a + 1) lambda (l + 1)", "f*(omega^2 - a)*lambda^2*(a + 1)*(l + 1)"}});
  EXPECT_TRUE(mentions(load(head + "u' = f (r - a) u").notes.at(0), ":17: this bracket is read as a factor"));
  EXPECT_TRUE(load(head + "u' = f(omega^2 - V) u + f(f u)' + f (6/r^2 - V) u").notes.empty());
}

TEST(OneReading, OfAnOperatorBeforeAFactor) {
  for (const std::string left :
       {R"(\left(\frac{d}{dr}r + \lambda\right))", R"(\left(\frac{d}{dr}f + \lambda\right))",
        R"([\partial_r f])", R"((\frac{d}{dr} f)^2)", R"((e^{i\pi r}\partial_r e^{-r}))",
        R"([(\partial_r + a) f])", R"((\frac1r\frac{d}{dr}r))", R"((\partial_r \frac{1}{r})^2)",
        R"((V + (z\partial_r (r^2))) r^-1)", R"([\partial_r^2 + (\partial_r f + V)])"})
    EXPECT_TRUE(mentions(refusal(head + left + " u = u'"), "ambiguous")) << left;
  expect_equations({{R"(u' = (\partial_r f)^2 u + (\frac{df}{dr} + \frac{\partial_r V}{r}) u)",
                     "u' = (f'^2 + f' + V'/r)*u"}});
}

TEST(OneReading, OfEulersNumber) {
  for (const std::string factor :
       {R"(\frac{e^2}{r})", R"(\frac{e}{r})", R"(e^{-1})", "(E - V[r])", "Exp[r] E^2", "E^2"})
    expect_refused({factor}, "declare it, or write exp(1)");
  expect_factors({{R"(\mathrm{e}^{2} e^{-a} e^{\pi})", "exp(2)*exp(-a)*exp(pi)"}});
}

TEST(OneReading, OfHowFarAnExponentOrAnArgumentReaches) {
  expect_refused({"a/2M f[r]", "r^1/2", "r^-1/2", "r^1/l", "r^2l", "cos(l + 1)r", "cos (l + 1) r ω",
                  R"(\sin(\pi/a)(r - 1))", R"(\sin[2](k r))", R"(\ln\left(\frac{r}{a}\right)^2)",
                  "exp(r/a)²"});
  expect_factors({{"r^2l^2 cos(l + 1) r log(r/a)^2", "r^3*l^2*cos(l + 1)*log(r/a)^2"},
                  {R"(r^2l \ln^2(r/a) \log{\left(2 r\right)}^2)", "r^2*l*log(r/a)^2*log(2*r)^2"}});
}

TEST(OneReading, OfTheArgumentOfAFunction) {
  expect_factors({{R"(\sin{2r})", "sin(2*r)"},
                  {R"(\sin{\left(2\right)} r)", "sin(2)*r"},
                  {R"(\sin a \cos a)", "sin(a)*cos(a)"},
                  {R"(\cosh^{-2}(r) \sin^{1/2} r)", "sqrt(sin(r))/cosh(r)^2"},
                  {"cosh⁻²(r)", "1/cosh(r)^2"},
                  {R"(\ln f(r))", "log(f)"},
                  {R"(\ln\left|-2\right| r)", "log(2)*r"},
                  {R"(\,J_0^2(r)^3)", "besselj(0, r)^6"},
                  {"√9/2", "3/2"}});
  expect_equations(
      {{R"(\frac{d}{dr}\left(\sin r \frac{du}{dr}\right) = \cos{r}\,u)", "(sin(r)*u')' = cos(r)*u"}});
  expect_refused({R"(\sin{2}r)", R"(\mathrm{sin}{2}r)", R"(\sin{r}^2)", R"(\sin 2\cdot r)",
                  R"(\sin\pi\cdot r)", R"(\cos(l + 1)r)", R"(\sin^23r)", R"(\cos k\left|a\right|)",
                  R"(\sin k\ln r)", R"(\ln^{(2)} r)", "√2r", "√M/r", "√1 − r", "a ³√(r)",
                  R"(\mathrm{e}^2r \omega)", R"(e^-i r \omega)", "E^-a r"});
  expect_refused({R"(\diff{f}{r})"}, "not read here");
}

TEST(OneReading, OfSuperscripts) {
  expect_factors({{"2^r²", "2^(r^2)"}, {"2^3^2", "512"}, {R"(\frac{r^2_h}{r})", "r_h^2/r"}});
  expect_refused({"r² ³", "r⁻¹ ²", "r^2³", "r²^3", "r^-2³", "r^2^{3}", "f^{(k)}", R"((f V)^{(2)} \omega)",
                  R"(V^+ f \,)"});
  EXPECT_TRUE(mentions(refusal("parameter e = 0.1\nmatrix [[e^{-r}]]"), "exp(x)"));
  EXPECT_EQ(refusal("parameter e = 0.1\nlet E = exp(1)\nmatrix [[e^2*E^r*(e)^r]]"), "accepted");
}

TEST(OneReading, OfNumbersAfterAFactor) {
  expect_factors({{R"(\frac{a}{r} 2 M r^2\frac12)", "a*M*r"}, {"I 2 (1/2)", "I"}, {"Sqrt[4] r 2", "4*r"}});
  expect_refused({"r 2", "f′2", "(r - 1) 2", "(r - 1) (12)", "1.5 r 10^3", R"(2\frac{1}{2})", "2 ½",
                  "2{1\\over 2}", "3.{14}"});
  EXPECT_TRUE(mentions(refusal(head + "u'' = u\nboundary 1 where u' = 0,5*u"), "ambiguous"));
}

TEST(OneReading, OfWhatACopyHasLost) {
  expect_factors({{"(r−2M)(2l−1)(r²−1)(r − 2)", "(r - 2*M)*(2*l - 1)*(r^2 - 1)*(r - 2)"}});
  expect_equations({{"u′−2u", "u' = 2*u"}, {"u′=(V−k+1)u\n\fat 1", "u' = (V - k + 1)*u"}});
  expect_refused({"(1 − 2M r)", "(l(l + 1) r² − 1)", "(1 −\n2M\nf)", "r∗2", "Vˆ(r)", "(r+ - M)",
                  "(1 − a r+ M)", "(1 − r+2)", "(1\n---\nr)", "( 2\nr + 1)", "r/3 × 10⁸"});
  expect_factors({{"(ω² r² − 2 M r)rˆ2", "(omega^2*r^2 - 2*M*r)*r^2"}});
  for (const std::string entry : {"ωp", "e−r"})
    EXPECT_TRUE(mentions(refusal("parameter e, p, ω_p\nmatrix [[" + entry + "]]"), "ambiguous")) << entry;
  expect_refused({"2\vr"}, "control character");
  expect_refused({"r−2", "(1 + r−2)", "(1 + r−k)", "(1 − r)−1", "(a r −2 + 1)", "(r* - a)", "(r∗−a)",
                  "(a -\n - k)", "(a \u00AD k)", R"(\ell/l)"});
}

TEST(OneReading, OfLabels) {
  expect_refused({"r (3a)", "r (2-13)", "r^2 (a)", "r\t(12 a)", "λℓ", "r   (2.3-1a) + u", "Sin[r] (2')",
                  R"(r \qquad (a + 1))", R"(r \quad k)", "(r^+ - M)", "k^- a", "V^-(r)", "r+ (1 + a)*u",
                  "(k+ ω)"});
  expect_factors({{"r (2 a) (2M) (l-1) (2a)*10^+1", "r*2*a*2*M*(l - 1)*2*a*10"}});
}

TEST(OneReading, OfLoweredExponentsAndRaisedIndices) {
  expect_refused({"(−1)l", "(-1)l+1", "r½", "(r + a)−½", "r−(l+1)", "(1 − 2M r + a/r)", "(1 - 2a\nr)",
                  "(a\n—\nr)", R"(V^{\ell}(r))", R"(\lambda^{l})", R"(\,\lambda^{ls})", "V^{(0)}"});
  expect_factors({{"(l + ½) r⁻¹ a", "(l + 1/2)*a/r"}, {R"({\Big (}a + 1{\Big )})", "a + 1"}});
  EXPECT_TRUE(load("matrix [[1]]\n# a page ends\fat 1").at);
}

TEST(OneReading, OfNames) {
  expect_factors({{"V₀ V_0 V0 Subscript[V, 0]", "V0^4"},
                  {"W₀ Subscript[W,0]", "W_0^2"},
                  {R"(r_+ r_{+} r₊ \tilde{\omega})", "r_plus^3*tildeomega"},
                  {R"(\,2Mr_{h}k)", "2*M*r_h*k"}});
  expect_refused({R"(\,Mrs)", R"(\frac{r_s}{rs})"});
  expect_refused({R"(\frac rs r)"}, "braces");
  expect_refused({R"(\,k^{rr})", R"(\,sn(r + 1))", R"(\,sinr)", R"(\,aln(r + 1))"}, "unknown name");
  expect_refused({R"(\,a_{l+1})", R"(\,a_{-1})", R"(\,a_{l s})", R"(\,r_{hk})", R"(\mathrm{ka})",
                  R"(\,r_- r)", "ωᵣ", "r²ₛ", "2₀", R"(\,erf r)", "𝛚"},
                 "unknown name");
}

TEST(OneReading, OfBraces) {
  expect_factors({{R"({f'}^2 \cdot {\left(a + k\right)}^2)", "f'^2*(a + k)^2"}, {"{a + k}", "a + k"}});
  expect_refused({R"(\,k{a + k})", R"(\omega{a + k})", R"(\,{a + k}^2)", R"(\,{2M}^2)", R"(\,a{-k})", "a & k",
                  R"(a \\ k)"});
}

TEST(OneReading, OfDerivatives) {
  expect_equations(
      {{R"(u_{,rr} + f_{,r}^2 u_{,r})", "u'' + f'^2*u'"},
       {R"(\partial^2_{rr} u + ∂ᵣu)", "u'' + u'"},
       {R"(\left[f^2\partial_r^2 + f f'\partial_r + \omega^2 - 1/r\right] u(r) = 0)",
        "f*(f*u')' + (omega^2 - 1/r)*u"},
       {R"(\left[-\frac{d}{dr}\left(f\frac{d}{dr}\right) + V\right]u = \omega u)",
        "-(f*u')' + V*u = omega*u"},
       {R"(r(\partial_r + V)(\partial_r - f)(r u) = u)", "r*(((r*u)' - f*r*u)' + V*((r*u)' - f*r*u)) = u"},
       {R"({\frac {{\rm d}^{2}}{{\rm d}{r}^{2}}}u \left( r \right) = u \left( r \right))", "u'' = u"},
       {R"((f\partial_r)^2 u + u)", "f*(f*u')' + u"}});
  for (const std::string equation : {R"((\partial_r + a) f u)", R"((\partial_r + a) u f)"})
    EXPECT_TRUE(mentions(refusal(head + equation), "bracket of operators")) << equation;
  EXPECT_TRUE(mentions(refusal(head + R"([\partial_r f \partial_r + V] u)"), "ambiguous"));
  EXPECT_TRUE(mentions(refusal(head + R"(\frac{d^2 u}{dr_*^2} + u)"), "tortoise"));
  expect_refused({"a'(r)", "l'", "r'", "omega'", R"(\frac{da}{dr})", R"(\frac{d f + V}{dr})"});
  for (const std::string fraction :
       {R"(\frac{d^k u}{dr^k})", R"(\frac{r du}{dr})", R"(\frac{du}{r dr})", R"(\frac{du}{d\ln r})"})
    EXPECT_TRUE(mentions(refusal("parameter d, k\nunknowns u\nequation u' = " + fraction), "ambiguous"))
        << fraction;
}

TEST(OneReading, OfTheDerivativeOfAConstantShorthand) {
  expect_refused({"K'", "lambda''", R"(\frac{dK}{dr})", R"(\partial_r K)", "diff(K, r)", "K.diff(r)"});
  EXPECT_EQ(load("parameter a\nlet p = 1\nlet q(r) = a\nmatrix [[p' + q' + 2]]").matrix(0, 0), 2);
}

TEST(OneReading, OfADimensionCalledD) {
  EXPECT_EQ(
      load(R"(parameter d; matrix [[\frac{d - 1}{d r} + \frac{d(d + 1)}{d - 2} + \frac{d^2}{2d}]])").matrix,
      load("parameter d; matrix [[(d - 1)/(d*r) + d*(d + 1)/(d - 2) + d/2]]").matrix);
}

TEST(OneReading, OfValuesAtAPoint) {
  expect_factors({{R"(\left.\frac{df}{dr} + V\right|_{r=1})", "2*M + 6"},
                  {R"((f'\Big|_{2}))", "M/2"},
                  {"(f'[r] + r /. r -> 1 + 1)", "M/2 + 2"},
                  {"(V /. {r -> 2})", "3/2"},
                  {"(|-2| + 3|1 - 5|)", "14"}});
  expect_refused({R"(f\big|_{r=1})", "f /. r -> 1", "|2|a| - 1|"});
  expect_refused({"(f /. M -> 1)"}, "only the variable");
  EXPECT_EQ(load("let f[r_] := r^2\nmatrix [[f]]").matrix(0, 0), value_of("r^2"));
}

TEST(OneReading, OfTheEndOfAFormula) {
  for (const std::string end : {R"(\,.)", R"(\,,)", R"( \\)", R"(\label{eq:1} \\[2mm])", ".", ".$"})
    expect_equations({{"u' = u/r^2" + end + "\nat 1", "u' = u/r^2"}});
  expect_equations({{"u' &= a u \\\\[1ex]\n &+\\quad.5 u", "u' = (a + 1/2)*u"}});
}

TEST(OneReading, OfTheSignsOfOtherPrograms) {
  expect_equations({{R"(\frac{{\mathrm d} u}{{\mathrm d} r} = 1e-3 r u)", "u' = r*u/1000"}});
  for (const std::string equation :
       {"diff(u(r), r) = V[1]*u(r)", "u'(r) = f(1 + r^2) u(r)", "u' = 2e−2r u", "u' = a$k u",
        R"([\frac{1}{r}\partial_r^2 r + V] u = u')", R"(u' = \Gamma^2(a + 1) u)"})
    EXPECT_TRUE(mentions(refusal(head + equation), "ambiguous")) << equation;
  expect_refused({R"(\,Mi(r + 1))"}, "unknown name");
}

TEST(OneReading, OfOptions) {
  EXPECT_THROW(read_number("1#2", "--set p"), InputError);
  EXPECT_EQ(read_printed_number("root(x^2 - 4, 1)", "a range").first, 2);
  LoadOptions options;
  options.settings = {{"a", "1+2j"}};
  EXPECT_TRUE(mentions(refusal("parameter j = 1, a\nmatrix [[a]]", options), "imaginary unit"));
}

TEST(OneReading, MessagesKeepEveryArgument) {
  expect_refused({"LegendreP[2, r]", "max(1, 2)", "f(r, 0)"}, "no built-in function");
  expect_refused({"Gamma[1, r]"}, "declares 'Gamma'");
  expect_refused({"GAMMA(1, r)"}, "incomplete");
  expect_refused({"ProductLog[-1, r]"}, "principal branch");
  expect_refused({"ArcTan[1, r]"}, "atan(y/x)");
  expect_refused({"log(r, 2)", "Log(r, 2)"}, "log(x)/log(b)");
}

}  // namespace
}  // namespace qnmasym
