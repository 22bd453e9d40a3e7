#include "numeric/wide.h"

#include <gtest/gtest.h>

#include <random>

#include "numeric/ball.h"

namespace qnmasym {
namespace {

Ball exactly(ScaledDouble x) {
  return ldexp(Ball(x.mantissa()), static_cast<long>(ScaledDouble::level_bits) * x.level());
}

double miss(ScaledDouble found, const Ball& exact) {
  return std::abs((exactly(found) / exact - 1.0).to_complex());
}

TEST(ScaledDouble, AgreesWithArb) {
  const Precision precision(200);
  std::mt19937 random(1);
  std::uniform_real_distribution<double> fraction(-1, 1);
  std::uniform_int_distribution<int> far(-7000, 7000), near(-70, 70);
  for (int k = 0; k < 2000; ++k) {
    const int exponent = far(random);
    const ScaledDouble a = wide::ldexp(ScaledDouble(fraction(random)), exponent),
                       b = wide::ldexp(ScaledDouble(fraction(random)),
                                       k % 2 == 0 ? far(random) : exponent + near(random));
    const Ball x = exactly(a), y = exactly(b), size = exactly(wide::abs(a));
    EXPECT_LT(miss(a + b, x + y), 2e-16);
    EXPECT_LT(miss(a - b, x - y), 2e-16);
    EXPECT_LT(miss(a * b, x * y), 2e-16);
    EXPECT_LT(miss(a / b, x / y), 2e-16);
    EXPECT_EQ(a < b, x.real() < y.real());
    EXPECT_LT(miss(wide::sqrt(wide::abs(a)), sqrt(size)), 2e-16);
    EXPECT_LT(miss(wide::pow(a, -1), Ball(1.0) / x), 4e-12);
    EXPECT_LT(miss(wide::exp(ScaledDouble(wide::log(wide::abs(a)))), size), 4e-12);
    EXPECT_EQ(wide::ilogb(a), std::ilogb(ldexp(x, -exponent).to_complex().real()) + exponent);
  }
}

TEST(ScaledDouble, HasTheLimitsOfAFloatingPointNumber) {
  const ScaledDouble tiny = wide::pow(ScaledDouble(10), -4000), huge = 1 / tiny;
  EXPECT_TRUE(-huge < -1 && -1 < -tiny && -tiny < 0 && 0 < tiny && tiny < 1 && 1 < huge && huge < HUGE_VAL);
  EXPECT_TRUE(tiny + 0 == tiny && tiny * tiny == 0 && wide::isinf(huge * huge));
  EXPECT_TRUE(wide::isnan(huge * huge * 0) && !(ScaledDouble(NAN) < tiny) && !(ScaledDouble(NAN) >= tiny));
  EXPECT_EQ(static_cast<double>(huge), HUGE_VAL);
  EXPECT_NEAR(wide::log10(tiny), -4000, 1e-11);
  EXPECT_NEAR(static_cast<double>(wide::log10(wide::from_decimal("25", -1900) / 25)), -1900, 1e-11);
}

}  // namespace
}  // namespace qnmasym
