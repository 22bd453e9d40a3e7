#include "report/plot/potential_samples.h"

#include <gtest/gtest.h>

#include "language/semantics/load.h"
#include "support/errors.h"

namespace qnmasym {
namespace {

TEST(PotentialSamples, RunFromTheFiniteBoundaryToPastThePeak) {
  const System system =
      load_system({"", "matrix [[(r - 2)/r^2]]\nboundary infinity outgoing\nboundary 2 ingoing\n"});
  const auto samples = sample_potential(system.matrix(0, 0), system, 11);
  ASSERT_EQ(samples.size(), 11);
  EXPECT_EQ(samples.front().position, 2);
  EXPECT_NEAR(samples.back().position, 26, 5);  // the peak is at 4
  for (const auto& [r, value] : samples) EXPECT_NEAR(value.real(), (r - 2) / (r * r), 1e-15);
}

TEST(PotentialSamples, NeedTwoBoundaries) {
  const System system = load_system({"", "matrix [[r]]\n"});
  EXPECT_THROW(sample_potential(system.matrix(0, 0), system, 11), InputError);
}

}  // namespace
}  // namespace qnmasym
