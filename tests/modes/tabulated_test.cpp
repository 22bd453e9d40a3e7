// Modes of backgrounds that are given as tables.
#include <fmt/format.h>

#include <cmath>
#include <filesystem>
#include <fstream>

#include "modes/spectra.h"
#include "support/errors.h"

namespace qnmasym {
namespace {

const Rectangle fundamental{0.3, 0.7, -0.15, -0.03};

std::string scalar_with(const std::string& factor) {
  return "let f = (1 - 2/r)*" + factor +
         "\nunknowns u\nequation f*(f*u')' + omega^2*u = f*(6/r^2 + f'/r)*u\nboundary 2 ingoing\nboundary "
         "infinity outgoing";
}

/// Of 1/(1 + x^2) from 0 to `last`, against x = 1/r.
Spectrum tabulated_spectrum(int rows, int digits, double last, const ModeRequest& request) {
  const AtomScope atoms;
  const std::string path = fmt::format("{}/qnmasym_table_{}_{}.csv", testing::TempDir(), getpid(), rows);
  {
    std::ofstream file(path);
    for (int k = 0; k <= rows; ++k) {
      const double x = last * k / rows;
      file << fmt::format("{:.17g},{:.{}f}\n", x, 1 / (1 + x * x), digits);
    }
  }
  LoadOptions options;
  options.use_values = true;
  const System system = load(scalar_with("table(\"" + path + "\", 2, 1/r)"), options);
  std::filesystem::remove(path);
  return ModeSolver(system).at().find(request);
}

TEST(TabulatedModes, TheErrorHoldsAtEachSpacingAndRounding) {
  ModeRequest request = within(fundamental);
  request.digits = 14;
  const std::vector<Ball> exact = frequencies(spectrum_of(scalar_with("1/(1 + 1/r^2)"), request));
  request.digits = 10;
  request.digits_are_optional = true;
  for (const auto& [rows, digits] : {std::pair(16, 15), std::pair(64, 6), std::pair(256, 10)}) {
    const Spectrum spectrum = tabulated_spectrum(rows, digits, 0.5, request);
    ASSERT_TRUE(has_modes(spectrum, exact, 1e-14)) << rows;
    EXPECT_LT(spectrum.modes[0].error, 1e-3) << rows;
  }
}

TEST(TabulatedModes, DigitsThatTheDataLackAreMissing) {
  const Spectrum spectrum = tabulated_spectrum(32, 5, 0.5, within(fundamental));
  EXPECT_EQ(spectrum.modes.size(), 1);
  ASSERT_EQ(spectrum.missing.size(), 1);
  EXPECT_NE(spectrum.missing[0].find("of the 10 digits"), std::string::npos);
}

TEST(TabulatedModes, NoTableIsUsedBeyondItsRange) {
  EXPECT_THROW(tabulated_spectrum(20, 10, 0.4, within(fundamental)), ComputeError);
}

}  // namespace
}  // namespace qnmasym
