// Modes of backgrounds that are given as tables.
#include <fmt/format.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <functional>

#include "modes/spectra.h"
#include "modes/tables.h"
#include "support/errors.h"

namespace qnmasym {
namespace {

const Rectangle fundamental{0.3, 0.7, -0.15, -0.03};

std::string scalar_with(const std::string& factor) {
  return "let f = (1 - 2/r)*" + factor +
         "\nunknowns u\nequation f*(f*u')' + omega^2*u = f*(6/r^2 + f'/r)*u\nboundary 2 ingoing\nboundary "
         "infinity outgoing";
}

/// The system in which T(ARGUMENT) is a table of a function on [0, last].
System with_table(std::string text, const std::function<double(double)>& function, int rows, int digits,
                  double last) {
  static int count = 0;  // a table is read once for each path
  const std::string path = fmt::format("{}/qnmasym_table_{}_{}.csv", testing::TempDir(), getpid(), ++count);
  {
    std::ofstream file(path);
    for (int k = 0; k <= rows; ++k) {
      const double x = last * k / rows;
      file << fmt::format("{:.17g},{:.{}f}\n", x, function(x), digits);
    }
  }
  LoadOptions options;
  options.use_values = true;
  System system = load(text.replace(text.find("T("), 2, "table(\"" + path + "\", 2, "), options);
  std::filesystem::remove(path);
  return system;
}

/// Of 1/(1 + x^2) from 0 to `last`, against x = 1/r.
Spectrum tabulated_spectrum(int rows, int digits, double last, const ModeRequest& request) {
  const AtomScope atoms;
  const auto factor = [](double x) { return 1 / (1 + x * x); };
  return ModeSolver(with_table(scalar_with("T(1/r)"), factor, rows, digits, last)).at().find(request);
}

ModeRequest as_far_as_possible(const Rectangle& window) {
  ModeRequest request = within(window);
  request.digits_are_optional = true;
  return request;
}

std::string box_with(const std::string& potential) {
  return "unknowns u\nequation u'' + (omega - " + potential +
         ")*u = 0\nboundary 0 dirichlet\nboundary 3 dirichlet";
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

TEST(TabulatedModes, TheErrorHoldsForAFitInPieces) {
  const Rectangle window{1, 6, -1, 1};
  const std::vector<Ball> exact =
      frequencies(spectrum_of(box_with("if(r < 1, (3 - r^2)/2, 1/r)"), within(window)));
  for (const auto& [rows, digits] : {std::pair(100, 8), std::pair(400, 14)}) {
    const AtomScope atoms;
    const auto potential = [](double r) { return r < 1 ? (3 - r * r) / 2 : 1 / r; };
    const System system = with_table(box_with("T(r)"), potential, rows, digits, 3);
    ASSERT_FALSE(split_at_table_breaks(system).layers.breaks.empty());
    const Spectrum spectrum = ModeSolver(system).at().find(as_far_as_possible(window));
    ASSERT_TRUE(has_modes(spectrum, exact, 1e-9)) << rows;
    EXPECT_LT(spectrum.modes.at(0).error, 1e-2) << rows;
  }
}

// The block's own equation holds the table. Its eigenvalue is A = 1 + 1/3, and then omega = A + 1.
TEST(TabulatedModes, ASeparationConstantHasTheTablesError) {
  const AtomScope atoms;
  const std::string text =
      "separation A near 1\nvariable x\nunknowns S\nequation S'' + (A - T(x))*S = 0\n"
      "boundary 0 dirichlet\nboundary pi dirichlet\nend\n"
      "unknowns u\nequation u'' + (omega - A)*u = 0\nboundary 0 dirichlet\nboundary pi dirichlet";
  const Spectrum spectrum = ModeSolver(with_table(
                                           text, [](double) { return 1.0 / 3; }, 20, 6, 4))
                                .at()
                                .find(as_far_as_possible({2, 3, -1, 1}));
  ASSERT_TRUE(has_modes(spectrum, numbers({"7/3"})));
  const Quantity& constant = spectrum.modes[0].quantities.at(0);
  EXPECT_LE((constant.value - number("4/3")).size(), constant.error);
  EXPECT_LT(constant.error, 1e-4);
}

TEST(TabulatedModes, RowsThatStepOverAPeakAreRefused) {
  const AtomScope atoms;
  const auto peak = [](double r) { return 1 / std::pow(std::cosh(20 * (r - 1.4)), 2); };
  EXPECT_THROW(ModeSolver(with_table(box_with("T(r)"), peak, 10, 12, 3)), ComputeError);
}

TEST(TabulatedModes, NoTableIsUsedBeyondItsRange) {
  EXPECT_THROW(tabulated_spectrum(20, 10, 0.4, within(fundamental)), ComputeError);
}

}  // namespace
}  // namespace qnmasym
