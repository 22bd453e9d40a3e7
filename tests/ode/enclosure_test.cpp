#include <fmt/format.h>

#include <random>

#include "language/reading.h"
#include "ode/fading.h"
#include "ode/guard_zeros.h"

namespace qnmasym {
namespace {

/// One function of r, up to a boundary at infinity.
struct Compiled {
  explicit Compiled(const std::string& text)
      : system(load("matrix [[" + text + "]]")),
        program(system.matrix, system.variable, {system.frequency},
                Coordinate(Point(), 1, true, {system.frequency}), true, {}) {}

  Ball at(double r) const {
    const Precision precision(600);
    Valuation values;
    values.place(system.variable, r);
    return values(system.matrix(0, 0));
  }

  AtomScope atoms;
  System system;
  Program program;
  Evaluator evaluate{Valuation()};
};

TEST(Enclosure, HoldsTheValuesOnPiecesAndOnTails) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> share;
  for (const char* text : {"(r^3 - 2)/(r^4 + r + 1)", "r^5*exp(-(r - 3)^2)", "log(r)/sqrt(r^2 + 1)",
                           "r^(-1/3)*tanh(r)", "erf(r - 4)/r", "lambertw(exp(r))/r"}) {
    const Compiled function(text);
    Enclosure enclosure(function.program, function.evaluate, {0});
    for (int round = 0; round < 40; ++round) {
      const bool is_tail = round % 2 == 0;
      const double low = (is_tail ? 20 : 0.5) + 8 * share(random), width = 0.1 * share(random);
      enclosure.cover(low, is_tail ? HUGE_VAL : low + width);
      const Ball range = enclosure[function.program.entries()[0].node].range();
      const double r =
          is_tail ? low * std::exp(30 * std::pow(share(random), 3)) : low + width * share(random);
      ASSERT_TRUE(range.is_finite()) << text << " from " << low;
      EXPECT_TRUE(acb_overlaps(range.get(), function.at(r).get())) << text << " at " << r;
    }
  }
}

TEST(Fading, ShowsABumpOfAnyWidthAtAnyDistance) {
  for (const double centre : {3.0, 24.0, 1e4, 3e9}) {
    for (const double width : {1.0, 0.1, 1e-3}) {
      const Compiled function(fmt::format("1 + exp(-r^2) + exp(-((r - {})/{})^2)", centre, width));
      const Fading fading(function.program, function.evaluate, {0}, 0, HUGE_VAL, 1);
      const double depth = Fading::depth_for(53);
      EXPECT_FALSE(fading.deeper_than(depth, centre + 5 * width, HUGE_VAL).all());
      EXPECT_TRUE(fading.deeper_than(depth, centre + 10 * width + 7, HUGE_VAL).all());
      EXPECT_NEAR(fading.last_peak().value_or(0), centre, 4 * width);
      EXPECT_LT(fading.pieces().size(), 600);
    }
  }
}

TEST(Fading, BoundsWhatATermAddsWhateverStandsInFrontOfIt) {
  for (const char* term :
       {"1e40*exp(-r)", "r^60*exp(-r^2)", "1/(1 + exp(r - 90))", "1/cosh(r/7)^2", "1e9*(1 - erf(r - 30))"}) {
    const Compiled function(std::string("1 + ") + term);
    const Fading fading(function.program, function.evaluate, {0}, 1, HUGE_VAL, 1);
    for (const Fading::Piece& piece : fading.pieces()) {
      const double depth = std::ranges::min(piece.depths);
      const Precision precision(600);
      const auto actual = static_cast<double>(-std::log((function.at(piece.low) - 1.0).size()));
      if (actual < 30 || actual > 300) continue;
      EXPECT_LE(depth, actual + 1e-6) << term << " at " << piece.low;
      EXPECT_GT(depth, actual / 2) << term << " at " << piece.low;
    }
    EXPECT_GT(std::ranges::min(fading.pieces().back().depths), 1e4) << term;
  }
}

TEST(GuardZeros, AMultipleOneStaysOnTheEndAndANeighbourBesideIt) {
  for (const auto& [text, expected] :
       {std::pair("1/(sqrt(r^2 + 4) - 2)", 0.0), std::pair("1/(sqrt(r^2 + 4 + 1e-16) - 2)", 1e-8)}) {
    const Compiled function(text);
    std::vector<Complex> points{{0, 1e-8}};
    correct_singular_points(function.program, {function.program, function.evaluate, {0}}, 0, HUGE_VAL,
                            points);
    EXPECT_EQ(points, std::vector{Complex(0, expected)});
  }
}

}  // namespace
}  // namespace qnmasym
