#include "proof/proof.h"

#include "modes/spectra.h"

namespace qnmasym {
namespace {

struct Attempt {
  Spectrum spectrum;
  Proof proof;
};

/// `change` may spoil the spectrum before the proof.
Attempt attempt(const std::string& text, const ModeRequest& request,
                const std::function<void(Spectrum&)>& change = {}) {
  LoadOptions options;
  options.use_values = true;
  const System system = load(text, options);
  const ModeProblem problem = ModeSolver(system).at();
  Spectrum spectrum = problem.find(request);
  if (change) change(spectrum);
  Proof proof = prove(
      system, problem, request, [](const Mode& mode) { return 10 * mode.error; }, spectrum);
  return {std::move(spectrum), std::move(proof)};
}

void expect_proved(const std::string& text, const ModeRequest& request, const std::vector<std::string>& modes,
                   long double doubt = 0) {
  const Attempt found = attempt(text, request);
  EXPECT_TRUE(has_modes(found.spectrum, numbers(modes), doubt)) << text;
  EXPECT_EQ(found.proof.modes, std::vector<bool>(modes.size(), true)) << text;
  EXPECT_TRUE(found.proof.count) << text;
}

TEST(Proof, HoldsTheClosedFormsAtEachKindOfBoundary) {
  expect_proved(catalogue_text("poschl_teller.sys"), within({0.5, 1.5, -2, 0}), {"1 - I/2", "1 - 3*I/2"});
  // An irregular boundary of rank 2, and a condition at an ordinary point.
  expect_proved("unknowns u\nequation u'' + (omega - r^2)*u\nboundary 0 neumann\nboundary infinity vanishing",
                within({0, 6, -1, 1}), {"1", "5"});
  // A square root of the frequency, and related exponents with a logarithm.
  expect_proved(
      "unknowns u\nequation u'' + (omega + 2/r - 2/r^2)*u\nboundary 0 vanishing\nboundary infinity vanishing",
      within({-0.3, -0.2, -0.03, 0.03}), {"-1/4"});
  // A ray that turns, and a condition that holds the frequency.
  expect_proved(
      "unknowns u\nequation u'' + (omega^2 - 6/r^2)*u\nboundary 1 dirichlet\nboundary infinity outgoing",
      within({0.5, 1.2, -1.8, -1}), {"(sqrt(3) - 3*I)/2"});
  expect_proved(
      "unknowns u\nequation u'' + omega^2*u\nboundary 0 dirichlet\nboundary 1 where u' = I*omega*u/3",
      within({1, 2, -1, 0}), {"pi/2 - I*log(2)/2"});
}

TEST(Proof, CrossesLayersAndCountsMultiplicity) {
  expect_proved(
      "unknowns u\nequation u'' + omega^2*u\njump 0 [[1, 0], [-3, 1]]\nboundary -infinity outgoing\n"
      "boundary infinity outgoing",
      within({-0.5, 0.5, 1, 2}), {"3*I/2"});
  const Attempt twice = attempt(
      "unknowns u, v\nequation u'' + omega*u\nequation v'' + omega*v\nboundary 0 dirichlet\nboundary pi "
      "dirichlet",
      within({0.5, 2, -1, 1}));
  EXPECT_EQ(twice.spectrum.modes.at(0).multiplicity, 2);
  EXPECT_TRUE(twice.proof.modes.at(0) && twice.proof.count);
}

TEST(Proof, KeepsTheSignOfARootAndTheUnknownsOfALayer) {
  // The exponent's radicand is negative at the summit. One J_nu(sqrt(30)) vanishes here, and no J_-nu.
  for (const double edge : {1.0, 1.1, 1.3, 1.7}) {
    const Attempt found = attempt(
        "unknowns u\nequation r*(r*u')' + ((omega - 1/2)^2 - 1/9 + 30*r^2)*u\nboundary 0 ingoing\nboundary 1 "
        "dirichlet",
        within({0.3, edge, 1.9, 2.5}));
    EXPECT_EQ(found.spectrum.modes.size(), 1);
    EXPECT_TRUE(found.proof.count) << edge;
  }
  // A clamped beam, whose outer half is written as two equations: cos(k) cosh(k) = 1 with omega = k^4.
  expect_proved(R"(layer 0, 1/2
      unknowns w
      equation w'''' = omega*w
    end
    layer 1/2, 1
      unknowns u, v
      equation u'' = v
      equation v'' = omega*u
    end
    match 1/2 where below(w) = above(u), below(w') = above(u'), below(w'') = above(v), below(w''') = above(v')
    boundary 0 vanishing
    boundary 1 where u = 0, u' = 0)",
                within({450, 550, -20, 20}), {"4.730040744862704026^4"}, 1e-14);
}

TEST(Proof, TurnsOffTheAxisWhereThePotentialFallsWithoutBound) {
  // The parabolic barrier has the resonances -I (2 n + 1).
  expect_proved(
      "unknowns u\nequation u'' + (omega + r^2)*u\nboundary -infinity outgoing\nboundary infinity outgoing",
      within({-0.3, 0.3, -1.3, -0.7}), {"-I"}, 1e-14);
}

TEST(Proof, HoldsLeaversValueForSchwarzschild) {
  expect_proved(catalogue_text("regge_wheeler.sys"), within({0.6, 0.9, -0.3, 0}),
                {"0.747343368836083671586984 - 0.177924631377871396560922*I"}, 1e-20);
}

TEST(Proof, NamesWhatItLeavesOut) {
  const Attempt found = attempt(catalogue_text("poschl_teller.sys"), within({-0.3, 0.3, -1.2, -0.7}));
  EXPECT_TRUE(found.proof.count);
  ASSERT_EQ(found.spectrum.omissions.size(), 1);
  EXPECT_TRUE(contains(found.spectrum.omissions[0].area, {0, -1}));
  EXPECT_LT(extent_of(found.spectrum.omissions[0].area), 0.05);
}

TEST(Proof, RejectsAFalseSpectrum) {
  const auto spoiled = [](const std::function<void(Spectrum&)>& change) {
    return attempt(catalogue_text("poschl_teller.sys"), within({0.5, 1.5, -2, 0}), change);
  };
  const Attempt moved = spoiled([](Spectrum& spectrum) {
    spectrum.modes[0].error = 1e-11;
    spectrum.modes[0].omega = Complex(1 + 1.1e-11, -0.5);
  });
  EXPECT_EQ(moved.proof.modes, (std::vector{false, true}));
  const Attempt dropped = spoiled([](Spectrum& spectrum) { spectrum.modes.pop_back(); });
  EXPECT_TRUE(mentions(dropped.spectrum.missing.at(0), "holds 1 zeros, of which 0"));
  const Attempt doubled = spoiled([](Spectrum& spectrum) { spectrum.modes[1].multiplicity = 2; });
  EXPECT_EQ(doubled.proof.modes, (std::vector{true, false}));
  const Attempt repeated = spoiled([](Spectrum& spectrum) { spectrum.modes[1] = spectrum.modes[0]; });
  EXPECT_FALSE(moved.proof.count || dropped.proof.count || doubled.proof.count || repeated.proof.count);
}

TEST(Proof, RefusesWhatIsOutOfScope) {
  for (const auto& [text, reason] : std::vector<std::pair<std::string, std::string>>{
           {"unknowns u\nequation u'' + (omega - r)*u\nboundary 0 dirichlet\nboundary infinity vanishing",
            "ramified"},
           {"unknowns u\nequation u'' + (omega - exp(r))*u\nboundary 0 dirichlet\nboundary 3 dirichlet",
            "not rational"}}) {
    const AtomScope atoms;
    const Attempt found = attempt(text, within({0, 6, -1, 1}));
    EXPECT_TRUE(mentions(found.spectrum.missing.at(0), reason));
    EXPECT_EQ(std::ranges::count(found.proof.modes, true) + found.proof.count, 0);
  }
}

}  // namespace
}  // namespace qnmasym
