#include <fmt/format.h>

#include "modes/spectra.h"

namespace qnmasym {
namespace {

const std::string teukolsky = R"(parameter a = 0.7, s = -2, l = 2, m = 2
separation A near (l - s)*(l + s + 1)
  variable x
  unknowns S
  equation ((1 - x^2)*S')' + ((a*omega*x)^2 - 2*a*omega*s*x + s + A - (m + s*x)^2/(1 - x^2))*S = 0
  boundary -1 vanishing
  boundary 1 vanishing
end
let Delta = r^2 - 2*r + a^2
let K = (r^2 + a^2)*omega - a*m
unknowns R
equation Delta*R'' + (s + 1)*Delta'*R' + ((K^2 - I*s*Delta'*K)/Delta + 4*I*s*omega*r - A - (a*omega)^2 + 2*a*m*omega)*R = 0
boundary 1 + sqrt(1 - a^2) ingoing
boundary infinity outgoing
)";

struct Harmonic {
  double a, s, l, m;

  std::vector<Setting> settings() const {
    const auto text = [](double value) { return fmt::format("{}", value); };
    return {{"a", text(a)}, {"s", text(s)}, {"l", text(l)}, {"m", text(m)}};
  }
};

/// beta_0 - alpha_0 gamma_1/(beta_1 - ...), where terms(n) gives alpha_n, beta_n and gamma_n.
template <class Terms>
Complex continued_fraction(const Terms& terms) {
  constexpr int depth = 4000;
  Complex value = terms(depth)[1];
  for (int n = depth - 1; n >= 0; --n) value = terms(n)[1] - terms(n)[0] * terms(n + 1)[2] / value;
  return value;
}

template <class Function>
Complex secant_root(Complex x, const Function& function) {
  Complex previous = x + 1e-4, before = function(previous);
  for (int k = 0; k < 30 && std::abs(x - previous) > 1e-14; ++k) {
    const Complex now = function(x), step = now * (x - previous) / (now - before);
    previous = std::exchange(x, x - step);
    before = now;
  }
  return x;
}

// Both are from Leaver, Proc. R. Soc. Lond. A 402, 285, equations 20 and 25 to 26.
Complex leaver_constant(const Harmonic& h, Complex omega, Complex guess) {
  const double k1 = std::abs(h.m - h.s) / 2, k2 = std::abs(h.m + h.s) / 2, k = k1 + k2;
  const Complex c = h.a * omega;
  return secant_root(guess, [&](Complex constant) {
    return continued_fraction([&](double n) {
      return std::array<Complex, 3>{-2 * (n + 1) * (n + 2 * k1 + 1),
                                    n * (n - 1) + 2 * n * (k + 1 - 2.0 * c) - 2.0 * c * (2 * k1 + h.s + 1) +
                                        k * (k + 1) - c * c - h.s * (h.s + 1) - constant,
                                    2.0 * c * (n + k + h.s)};
    });
  });
}

Complex leaver_frequency(const Harmonic& h, Complex guess, Complex constant_guess) {
  return secant_root(guess, [&](Complex omega) {
    const double a = h.a / 2, s = h.s, b = std::sqrt(1 - h.a * h.a);  // in his units, 2M = 1
    const Complex i(0, 1), w = 2.0 * omega, q = (w / 2.0 - a * h.m) / b;
    const Complex c0 = 1 - s - i * w - 2.0 * i * q, c1 = -4.0 + 2.0 * i * w * (2 + b) + 4.0 * i * q,
                  c2 = s + 3 - 3.0 * i * w - 2.0 * i * q,
                  c3 = w * w * (4 + 2 * b - a * a) - 2 * a * h.m * w - s - 1.0 + (2 + b) * i * w -
                       leaver_constant(h, omega, constant_guess) + (4.0 * w + 2.0 * i) * q,
                  c4 = s + 1 - 2.0 * w * w - (2 * s + 3) * i * w - (4.0 * w + 2.0 * i) * q;
    return continued_fraction([&](double n) {
      return std::array{n * n + (c0 + 1.0) * n + c0, -2 * n * n + (c1 + 2.0) * n + c3,
                        n * n + (c2 - 3.0) * n + c4 - c2 + 2.0};
    });
  });
}

Complex constant_of(const Mode& mode) { return mode.quantities.at(0).value.to_complex(); }

TEST(Kerr, AgreesWithLeaversFractionsWithinItsErrors) {
  for (const Harmonic& h : {Harmonic{0.7, -2, 2, 2},
                            {0.9, -1, 1, -1},
                            {0.5, 0, 3, 0},
                            {0.8, -0.5, 1.5, 1.5},
                            {0.7, -2, 10, 10}}) {
    const Spectrum spectrum = spectrum_of(teukolsky, first(2), h.settings());
    ASSERT_EQ(spectrum.modes.size(), 2);
    EXPECT_TRUE(spectrum.missing.empty());
    EXPECT_EQ(spectrum.folded, h.m == 0);
    for (const Mode& mode : spectrum.modes) {
      const Complex omega = leaver_frequency(h, mode.omega.to_complex(), constant_of(mode));
      EXPECT_LE(std::abs(omega - mode.omega.to_complex()), mode.error) << h.s;
      EXPECT_LE(std::abs(leaver_constant(h, omega, constant_of(mode)) - constant_of(mode)),
                mode.quantities[0].error);
      EXPECT_LT(mode.quantities[0].error, 1e-9);
    }
  }
}

TEST(Kerr, OppositeSpinWeightsShareTheirSpectrum) {
  for (const Harmonic& h : {Harmonic{0.6, 2, 2, 1}, {0.6, 0.5, 0.5, 0.5}}) {
    const Spectrum up = spectrum_of(teukolsky, first(2), h.settings());
    const Spectrum down = spectrum_of(teukolsky, first(2), Harmonic{h.a, -h.s, h.l, h.m}.settings());
    ASSERT_EQ(up.modes.size(), 2);
    ASSERT_TRUE(has_modes(down, frequencies(up), 1e-11));
    EXPECT_LT(std::abs(constant_of(down.modes[0]) - constant_of(up.modes[0]) - 2 * h.s), 1e-9);
  }
}

// Press and Teukolsky, Astrophys. J. 185, 649.
TEST(Kerr, TheConstantHasItsExpansionForSmallSpin) {
  const Harmonic h{0.001, -2, 3, 2};
  const auto part = [&](double l) {
    return (l * l - h.m * h.m) * std::pow(l * l - h.s * h.s, 2) / (2 * (l * l - 0.25) * l * l * l);
  };
  const Mode mode = spectrum_of(teukolsky, first(1, 13), h.settings()).modes.at(0);
  const Complex c = h.a * mode.omega.to_complex();
  const Complex expected = (h.l - h.s) * (h.l + h.s + 1) - 2 * h.m * h.s * h.s / (h.l * (h.l + 1)) * c +
                           (part(h.l + 1) - part(h.l) - 1) * c * c;
  EXPECT_LT(std::abs(constant_of(mode) - expected), std::pow(std::abs(c), 3));
}

// Detweiler, Phys. Rev. D 22, 2323, with the rate halved as in Pani et al., Phys. Rev. D 86, 104017.
TEST(Kerr, ALightCloudIsHydrogenAndGrows) {
  const std::string cloud = R"(parameter a = 0.9, mu = 0.01
separation A near 2
  variable x
  unknowns S
  equation ((1 - x^2)*S')' + (A + a^2*(omega^2 - mu^2)*x^2 - 1/(1 - x^2))*S = 0
  boundary -1 vanishing
  boundary 1 vanishing
end
let Delta = r^2 - 2*r + a^2
unknowns R
equation (Delta*R')' + (((r^2 + a^2)*omega - a)^2/Delta - (mu*r)^2 - A - (a*omega)^2 + 2*a*omega)*R = 0
boundary 1 + sqrt(1 - a^2) ingoing
boundary infinity vanishing
)";
  constexpr double a = 0.9, mu = 0.01, binding = mu * mu * mu / 8;
  const Spectrum spectrum =
      spectrum_of(cloud, within({mu - 1.3 * binding, mu - 0.7 * binding, -binding / 4, binding / 4}));
  ASSERT_EQ(spectrum.modes.size(), 1);
  const Complex omega = spectrum.modes[0].omega.to_complex();
  EXPECT_NEAR((mu - omega.real()) / binding, 1, 2e-3);
  const double excess = a - 2 * mu * (1 + std::sqrt(1 - a * a));
  const double rate = excess * (1 - a * a + excess * excess) * std::pow(mu, 9) / 48;  // to leading order
  EXPECT_NEAR(omega.imag() / rate, 1, 5 * mu);
  EXPECT_TRUE(spectrum.modes[0].growing);
}

}  // namespace
}  // namespace qnmasym
