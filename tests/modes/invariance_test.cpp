// Seeded properties: what must leave a spectrum unchanged.
#include <fmt/format.h>

#include <random>

#include "modes/search/listing.h"
#include "modes/spectra.h"

namespace qnmasym {
namespace {

Spectrum gauged(const std::string& name, const std::string& gauge, const ModeRequest& request) {
  LoadOptions options;
  options.use_values = true;
  options.gauge = gauge;
  return ModeSolver(load(catalogue_text(name), options)).at().find(request);
}

testing::AssertionResult is_invariant(const std::string& name, const std::string& gauge) {
  return has_modes(gauged(name, gauge, first(3)),
                   frequencies(spectrum_of(catalogue_text(name), first(3, 14))), 1e-13)
         << " for " << name << " under " << gauge;
}

TEST(SlowInvariance, UnderARandomGauge) {
  const std::vector<std::string> names{"axial.sys", "polar.sys", "poschl_teller.sys", "anti_de_sitter.sys",
                                       "massive_scalar.sys"};
  const std::vector<std::string> shapes{"1",         "r",           "1/r", "1/(r + 2)",
                                        "1/(r - 3)", "1/(r^2 + 1)", "I",   "omega"};
  std::mt19937 random(2);
  const auto entry = [&] {
    const auto multiple = 1 + random() % 9;
    return fmt::format("{}*{}", multiple, shapes[random() % shapes.size()]);
  };
  for (size_t trial = 0; trial < 10; ++trial) {
    const std::array entries{entry(), entry(), entry()};
    const std::string gauge = fmt::format("[[{}, {}], [{}, 11]]", entries[0], entries[1], entries[2]);
    EXPECT_TRUE(is_invariant(names[trial % names.size()], gauge));
  }
}

TEST(SlowInvariance, UnderGaugesThatAddSingularPoints) {
  EXPECT_TRUE(is_invariant("axial.sys", "[[r - 3, 0], [1, 1]]"));  // on the path
  EXPECT_TRUE(
      is_invariant("polar.sys", "[[r^2, 1/r - 3*r^2], [0, 1/(r^2 + 1)]]"));        // nearly nilpotent far out
  EXPECT_TRUE(is_invariant("axial.sys", "[[r - 2*omega, 0], [1, 1]]"));            // moving
  EXPECT_TRUE(is_invariant("axial.sys", "[[(omega + I)*r - 1, 0], [1, 1]]"));      // running off to infinity
  EXPECT_TRUE(is_invariant("poschl_teller.sys", "[[omega - 1 + I, r], [0, 1]]"));  // in the frequency alone
  EXPECT_TRUE(
      is_invariant("brane_shear.sys", "[[-1/(z^2 + 1), I*z^2], [z^2/2, z^2/2]]"));  // a nilpotent omega^2
}

TEST(SlowInvariance, UnderAGaugeWithAFalseZeroBelowTheFirstRegion) {
  const Spectrum spectrum = gauged("polar.sys",
                                   "[[2*omega/(r^2 + 4) + 5*r^2/3, -1/(r + 2)], "
                                   "[omega/(2*(r^2 + 4)) - 3*(omega + I)/r, 2*omega/(r + 2)]]",
                                   first(4));
  EXPECT_TRUE(
      has_modes(spectrum, frequencies(spectrum_of(catalogue_text("polar.sys"), first(4, 14))), 1e-13));
}

TEST(Invariance, UnderAChangeOfTheUnitOfLength) {
  const Spectrum unit = spectrum_of(catalogue_text("polar.sys"), first(3, 14));
  std::mt19937 random(3);
  for (int trial = 0; trial < 5; ++trial) {
    const auto mantissa = 1 + random() % 99;
    const std::string length = fmt::format("{}e{}", mantissa, static_cast<int>(random() % 31) - 15);
    std::vector<Ball> scaled = frequencies(unit);
    for (Ball& omega : scaled) omega = omega / number(length);
    EXPECT_TRUE(has_modes(spectrum_of(catalogue_text("polar.sys"), first(3), {{"rs", length}}), scaled,
                          1e-14 * scaled[2].size()))
        << length;
  }
}

struct Wave {
  int l;
  std::string slowness, mass;
};

/// Decoupled fields, written for unknowns that mix them.
std::string direct_sum(const std::vector<Wave>& waves) {
  std::string unknowns, equations;
  for (size_t k = 0; k < waves.size(); ++k) {
    unknowns += fmt::format("{}u{}", k == 0 ? "" : ", ", k);
    const std::string field = k == 0 ? "u0" : fmt::format("(u{} + u{}/r)", k, k - 1);
    equations += fmt::format("equation f*(f*{0}')' + ({1}*omega)^2*{0} = f*({2}/r^2 + 1/r^3 + {3}^2)*{0}\n",
                             field, waves[k].slowness, waves[k].l * (waves[k].l + 1), waves[k].mass);
  }
  return fmt::format("let f = 1 - 1/r\nunknowns {}\n{}boundary 1 ingoing\nboundary infinity outgoing",
                     unknowns, equations);
}

testing::AssertionResult has_the_union(const std::vector<Wave>& waves) {
  const ModeRequest request = within({0.32, 2, -0.45, 0.1});
  Spectrum parts;
  for (const Wave& wave : waves) {
    const std::vector<Mode> modes = spectrum_of(direct_sum({wave}), request).modes;
    if (modes.empty()) return testing::AssertionFailure() << "a field has no mode in the window";
    parts.modes.insert(parts.modes.end(), modes.begin(), modes.end());
  }
  sort_modes(parts.modes);
  return has_modes(spectrum_of(direct_sum(waves), request), frequencies(parts), 2e-11) << " for\n"
                                                                                       << direct_sum(waves);
}

TEST(DirectSum, HasTheUnionOfTheSpectra) {
  const std::vector<std::string> slownesses{"1", "1.01", "3/2"}, masses{"0", "0.001", "0.3"};
  std::mt19937 random(4);
  for (int trial = 0; trial < 4; ++trial) {
    std::vector<Wave> waves;
    for (const int l : {1, 2}) waves.push_back({l, slownesses[random() % 3], masses[random() % 3]});
    EXPECT_TRUE(has_the_union(waves));
  }
}

TEST(DirectSum, OfFourFieldsWithTheirOwnSpeedsAndMasses) {
  EXPECT_TRUE(has_the_union({{1, "1", "0"}, {2, "1", "0.01"}, {3, "2", "0"}, {4, "1.1", "0.2"}}));
}

TEST(DirectSum, OfEqualFieldsHasDoubleModes) {
  const Wave wave{2, "1", "0"};
  const Spectrum twice = spectrum_of(direct_sum({wave, wave}), first(2));
  ASSERT_TRUE(has_modes(twice, frequencies(spectrum_of(direct_sum({wave}), first(2, 14))), 1e-14));
  for (const Mode& mode : twice.modes) EXPECT_EQ(mode.multiplicity, 2);
}

TEST(Invariance, UnderTheNumberOfThreads) {
  ModeRequest request = first(5, 20);
  const Spectrum alone = spectrum_of(catalogue_text("de_sitter.sys"), request);
  request.threads = 3;
  const Spectrum shared = spectrum_of(catalogue_text("de_sitter.sys"), request);
  ASSERT_EQ(shared.modes.size(), 5);
  for (int k = 0; k < 5; ++k)
    EXPECT_NE(acb_equal(alone.modes.at(k).omega.get(), shared.modes[k].omega.get()), 0);
}

}  // namespace
}  // namespace qnmasym
