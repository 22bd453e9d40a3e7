#include "modes/spectra.h"

namespace qnmasym {
namespace {

std::string with_text(std::string text, const std::string& old, const std::string& replacement) {
  return text.replace(text.rfind(old), old.size(), replacement);
}

void expect_same_modes(const std::string& derived, const std::string& reference, int count = 2,
                       const std::vector<Setting>& settings = {}) {
  const AtomScope atoms;
  std::vector<Ball> expected;
  for (const Mode& mode : spectrum_of(reference, first(count, 13), settings).modes)
    expected.push_back(mode.omega);
  ASSERT_EQ(std::ssize(expected), count);
  EXPECT_TRUE(has_modes(spectrum_of(derived, first(count), settings), expected, 1e-12)) << derived;
}

std::string on_schwarzschild(const std::string& statements) {
  return "let f = 1 - 1/r\n" + statements + "\nboundary 1 ingoing\nboundary infinity outgoing";
}

std::string with_potential(const std::string& potential) {
  return on_schwarzschild("unknowns u\nequation f*(f*u')' + omega^2*u = f*(" + potential + ")*u");
}

TEST(DerivedModes, AgreeWithTypedSystems) {
  expect_same_modes(catalogue_text("horndeski.sys"), catalogue_text("bcl_axial.sys"));
  expect_same_modes(catalogue_text("chern_simons_action.sys"), catalogue_text("chern_simons.sys"), 3);
  const std::string metric = "theory\nmetric -f*dt^2 + dr^2/f + r^2*dOmega^2\n";
  for (const std::string sector : {"axial", "polar"}) {
    expect_same_modes(
        on_schwarzschild(metric + "vector A = 0\nlagrangian A[a, b]*(A[a, b] - A[b, a])\nperturb " + sector +
                         " 1 of A\nend"),
        with_potential("2/r^2"));
  }
  expect_same_modes(on_schwarzschild(metric + "perturb dirac -2\nend"),
                    with_potential("4/r^2 + (2*sqrt(f)/r)'"));
  expect_same_modes(
      on_schwarzschild(metric + "scalar phi = 0\nlagrangian phi[a]^2 - phi^2*Riemann[a, b, c, d]^2/24\n"
                                "perturb polar 1 of phi\nend"),
      with_potential("2/r^2 + 1/r^3 - 1/(2*r^6)"));
}

TEST(DerivedModes, OfThePolarHorndeskiSectorAreThoseOfTheTypedSystem) {
  const ModeRequest window = within({0.6, 0.9, -0.3, -0.05});
  const Ball typed = spectrum_of(catalogue_text("bcl_polar.sys"), window).modes.at(0).omega;
  const std::string derived = with_text(catalogue_text("horndeski.sys"), "axial l", "polar l");
  EXPECT_LT((spectrum_of(derived, window).modes.at(0).omega - typed).size(), 2e-10);
}

TEST(DerivedModes, ASpinorInAntiDeSitterSpaceHasTheLevelsOfTheBag) {
  const std::string space =
      "theory\nmetric -(1 + r^2)*dt^2 + dr^2/(1 + r^2) + r^2*dOmega^2\nperturb dirac 1\nend\n"
      "boundary 0 vanishing\nboundary infinity ";
  EXPECT_TRUE(has_modes(spectrum_of(space + "where psi1 = I*psi2", within({-3, 4, -1, 1})),
                        numbers({"3/2", "-5/2", "7/2"})));
  EXPECT_THROW(spectrum_of(space + "vanishing", first(1)), ComputeError);
}

TEST(DerivedModes, ReissnerNordstromIsIsospectralAndSelfDual) {
  const std::string axial = catalogue_text("einstein_maxwell.sys");
  expect_same_modes(with_text(axial, "axial l", "polar l"), axial, 3);
  expect_same_modes(with_text(axial, "axial l", "polar l"), axial, 1, {{"l", "1"}});
  expect_same_modes(with_text(axial, "Q/r*dt", "Q*cos(theta)*dphi"), axial, 3);
}

TEST(DerivedModes, OnASolvedBackgroundAreThoseOfItsClosedForm) {
  const auto mode_near = [](const char* name, Complex guess, const std::vector<Setting>& settings) {
    const AtomScope atoms;
    ModeRequest request;
    request.near = guess;
    return spectrum_of(catalogue_text(name), request, settings).modes.at(0).omega.to_complex();
  };
  const Complex exact = mode_near("dilaton.sys", {0.41, -0.09}, {{"Q", "8/9"}});
  EXPECT_LT(std::abs(mode_near("numerical_dilaton.sys", {0.32, -0.07}, {}) * (9.0 / 7) - exact), 1e-10);
}

TEST(DerivedModes, OfAHairyGaussBonnetHoleAreThoseOfTheAxialEquations) {
  const std::string hole = R"(parameter a = 1/50
    background
      unknowns A, B, p
      equation r^2*B*p'^2 + 4*r*B' - 8*a*(2*B^2*p'' + B*(3*B'*p' - 2*p'') - B'*p') + 4*B - 4
      equation r^2*A*B*p'^2 - 4*r*B*A' + 8*a*B*A'*p'*(3*B - 1) - 4*A*(B - 1)
      equation r^2*A*(2*A*B*p'' + A*B'*p' + B*A'*p') + 4*r*A^2*B*p' +
        4*a*(A*(2*B^2*A'' + B*(3*A'*B' - 2*A'') - A'*B') - B*A'^2*(B - 1))
      boundary 2 where A = 0, B = 0
      boundary infinity where A = 1, p = 0
      guess A = 1 - 2/r, B = 1 - 2/r, p = 2*a/r
    end
    )";
  const auto fundamental = [&](const std::string& equations) {
    const AtomScope atoms;
    ModeRequest request;
    request.near = Complex(0.37, -0.09);
    return spectrum_of(hole + equations + "\nboundary 2 ingoing\nboundary infinity outgoing", request)
        .modes.at(0)
        .omega.to_complex();
  };
  const Complex derived = fundamental(R"(theory
      metric -A*dt^2 + dr^2/B + r^2*dOmega^2
      scalar phi = p
      lagrangian R - phi[i]^2/2 + a*phi*(R^2 - 4*Ricci[i, j]^2 + Riemann[i, j, k, n]^2)
      perturb axial 2
    end)");
  // The axial action of Horndeski's theories, with its three functions F, G and H.
  const Complex typed = fundamental(R"(unknowns h0, h1
    let F = 2 - 8*a*(B*p'' + B'*p'/2)
    let G = 2 - 4*a*B*p'*A'/A
    let H = 2 - 8*a*B*p'/r
    let X = 2*h0/r - h0' - I*omega*h1
    equation (H*X)' + (B'/B - A'/A)/2*H*X + 2*H*X/r + 4*F*h0/(r^2*B)
    equation I*omega*H*X = 4*G*A*h1/r^2)");
  EXPECT_LT(std::abs(derived - typed), 1e-10);
}

TEST(DerivedModes, DoNotDependOnTheCoordinatesOrTheFrame) {
  const std::string zerilli = catalogue_text("zerilli.sys");
  expect_same_modes(
      on_schwarzschild("theory\nmetric -f*dt^2 + 2*dt*dr + r^2*dOmega^2\nlagrangian R\nperturb polar 2\nend"),
      zerilli);
  expect_same_modes(R"(theory
    metric -((4*r - 1)/(4*r + 1))^2*dt^2 + (1 + 1/(4*r))^4*(dr^2 + r^2*dOmega^2)
    lagrangian R
    perturb axial 2
    end
    boundary 1/4 ingoing
    boundary infinity outgoing)",
                    zerilli);
  // The Einstein frame's metric is exp(-2 phi) times this one.
  const std::string einstein = catalogue_text("dilaton.sys");
  std::string jordan = with_text(einstein, "-f*dt^2 + dr^2/f + r*(r - Q^2)*dOmega^2",
                                 "(1 - Q^2/r)*(-f*dt^2 + dr^2/f + r*(r - Q^2)*dOmega^2)");
  jordan = with_text(jordan, "R - 2*phi[a]*phi[a]", "exp(-2*phi)*(R + 4*phi[a]*phi[a])");
  expect_same_modes(with_text(jordan, "axial l", "polar l"), with_text(einstein, "axial l", "polar l"), 3);
}

}  // namespace
}  // namespace qnmasym
