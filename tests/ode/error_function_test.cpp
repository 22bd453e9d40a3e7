#include "ode/error_function.h"

#include <gtest/gtest.h>

namespace qnmasym {
namespace {

// The grid holds the nodes of both rules, and the edge of the disc of the power series.
TEST(ErrorFunction, AgreesWithArbInDoublePrecision) {
  for (int re = -60; re <= 60; ++re) {
    for (int im = -24; im <= 24; ++im) {
      const Complex z(re / 8.0, im / 8.0), exact = exact_erf(z).to_complex();
      ASSERT_LE(std::abs(quick_erf(z) - exact), 1e-14 * std::max(std::abs(exact), std::min(std::abs(z), 1.0)))
          << z;
    }
  }
  EXPECT_EQ(quick_erf(-1e30), -1.0);
}

}  // namespace
}  // namespace qnmasym
