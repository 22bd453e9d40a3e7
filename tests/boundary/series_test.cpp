#include "boundary/kept_space.h"
#include "boundary/posed.h"
#include "boundary/series/joint_series.h"
#include "numeric/quick_roots.h"
#include "numeric/reference.h"

namespace qnmasym {
namespace {

constexpr long sum_bits = 8, path_bits = 16;  // that a series may lose, and the steps after it
constexpr long quick_bits = 160;  // beyond them, coefficients that are not rational take many seconds

using Exact = std::function<Pair(const Ball& omega, const Ball& r)>;

/// The parts of what is kept at one frequency, which must outlive them.
template <class T>
std::vector<KeptPart<T>> kept_parts(const BoundaryAlgebra& side, const Kept& kept) {
  std::vector<KeptPart<T>> parts;
  for (size_t b = 0; b < kept.columns.size(); ++b) {
    if (kept.columns[b].empty()) continue;
    parts.push_back({side.families[kept.set.branches[b].family], kept.columns[b]});
    parts.back().branches.fill(&kept.set.branches[b]);
  }
  return parts;
}

template <class T>
SeriesPoint<T> point_at_distance(double xi, double log_unit = 0) {
  SeriesPoint<T> point{xi, log_of(T(xi)), log_unit, {}};
  point.most_terms.fill(1000);
  return point;
}

template <class T>
Pair components(const Solutions<T>& solutions, int l) {
  const Ball factor = solutions.factor(l).to_ball();
  return {solutions.columns(0, 0).to_ball(l) * factor, solutions.columns(1, 0).to_ball(l) * factor};
}

/// The one solution kept at the first boundary, from its series alone.
template <class T>
Pair summed(const Posed& posed, const Effort& effort, Complex omega, double xi) {
  const Batch<T> batch{effort, {T(omega)}};
  const KeptPtr kept = posed.selections[0].at({omega}, omega);
  const SeriesSum<T> sum = Series<T>(kept_parts<T>(posed.sides[0], *kept).at(0), posed.evaluate, batch)
                               .at(point_at_distance<T>(xi));
  EXPECT_LE(sum.excess[0], 1);
  return components(sum.solutions, T::width - 1);
}

/// Both components at both points must be one multiple of the closed form.
void expect_proportional(const std::array<Pair, 2>& found, const std::array<double, 2>& points,
                         const Exact& exact, const Ball& omega, long bits) {
  const Precision precision(bits + 128);
  const std::array<Pair, 2> values{exact(omega, points[0]), exact(omega, points[1])};
  const Ball multiple = values[0][0] / found[0][0];
  for (int k = 1; k < 4; ++k) {
    const Pair& value = values[k / 2];
    EXPECT_TRUE(agrees(found[k / 2][k % 2] * multiple, value[k % 2], bits, value[0].size() + value[1].size()))
        << "at " << omega.to_complex();
  }
}

void expect_series(const Posed& posed, Complex centre, const Exact& exact) {
  in_every_precision([&]<class T>(const Effort& effort) {
    const Complex omega = Draws(effort.bits).near(centre, 0.3);
    expect_proportional({summed<T>(posed, effort, omega, 0.25), summed<T>(posed, effort, omega, 0.5)},
                        {0.25, 0.5}, exact, omega, effort.bits - sum_bits);
  });
}

Posed bessel_of_order(const std::string& order, const std::string& condition) {
  return Posed("unknowns u\nequation u'' + u'/r + (omega^2 - (" + order + ")^2/r^2)*u = 0\nboundary 0 " +
               condition + "\nboundary infinity outgoing");
}

/// Its exponents at 0 are -I omega and I omega, as at a horizon.
const std::string horizon_text =
    "unknowns u\nequation r^2*u'' + r*u' + (omega^2 + r^2)*u = 0\nboundary 0 ingoing\nboundary 3 vanishing";

Pair ingoing_wave(const Ball& omega, const Ball& r) {
  return cylinder(acb_hypgeom_bessel_j, omega * -imaginary_unit, 1.0, r);
}

TEST(Series, GivesTheRegularSolutionWhetherOrNotTheExponentsResonate) {
  for (const int thirds : {1, 0, 3, 12, 120}) {
    SCOPED_TRACE(thirds);
    expect_series(bessel_of_order(std::to_string(thirds) + "/3", "vanishing"), {1, -0.5},
                  [=](const Ball& omega, const Ball& r) {
                    return cylinder(acb_hypgeom_bessel_j, fraction(thirds, 3), omega, r);
                  });
  }
}

TEST(Series, GivesTheIngoingWave) { expect_series(Posed(horizon_text), {1, -2.5}, ingoing_wave); }

TEST(Series, GivesTheSolutionWithALogarithm) {
  for (const int order : {0, 1, 3}) {
    const Posed posed = bessel_of_order(std::to_string(order), "keep [2]");
    in_every_precision([&]<class T>(const Effort& effort) {
      // It is Y plus some multiple of J, which its Wronskians with them at one point give.
      const Complex omega = Draws(effort.bits).near({2, -0.5}, 0.3);
      const std::array<Pair, 2> found{summed<T>(posed, effort, omega, 0.25),
                                      summed<T>(posed, effort, omega, 0.5)};
      const auto combination = [&](const Ball& k, const Ball& r) {
        const auto wronskian = [&](auto function) {
          const Pair other = cylinder(function, 1.0 * order, k, 0.5);
          return found[1][0] * other[1] - found[1][1] * other[0];
        };
        const Ball share = -wronskian(acb_hypgeom_bessel_y) / wronskian(acb_hypgeom_bessel_j);
        const Pair j = cylinder(acb_hypgeom_bessel_j, 1.0 * order, k, r),
                   y = cylinder(acb_hypgeom_bessel_y, 1.0 * order, k, r);
        return Pair{y[0] + share * j[0], y[1] + share * j[1]};
      };
      expect_proportional(found, {0.25, 0.5}, combination, omega, effort.bits - sum_bits);
    });
  }
}

TEST(Series, GoesOnToATermThatANearResonanceRevives) {
  // At r = 1 the terms in r^18 to r^22 are under 2^-60, and that in r^24 is about 2^-38.
  const Posed posed(horizon_text);
  const Complex omega(0x1p-40, -12);
  const Effort effort{60};
  const Precision precision(effort.precision());
  expect_proportional(
      {summed<OneDoubleDouble>(posed, effort, omega, 0.25), summed<OneDoubleDouble>(posed, effort, omega, 1)},
      {0.25, 1}, ingoing_wave, omega, effort.bits - sum_bits);
}

/// With nu = -I omega, the ingoing solution is r^nu exp(nu r), and the other goes as r^-nu exp(-nu r).
const std::string exponential_text =
    "unknowns u\nlet p = -I*omega*(1/r + 1)\nequation u'' - (p' + p^2)*u = 0\nboundary 0 ingoing\nboundary 3 "
    "vanishing";

Pair exponential_wave(const Ball& omega, const Ball& r) {
  const Ball nu = omega * -imaginary_unit, value = exp(nu * (log(r) + r));
  return {value, value * nu * (Ball(1.0) / r + 1.0)};
}

TEST(Series, TakesOutAnExponentialThatWouldCancel) {
  const Posed posed(exponential_text);
  const Effort effort{80};
  const Precision precision(effort.precision());
  // The terms of exp(nu r) alone would lose 100 bits and more.
  for (const Complex omega : {Complex(400, 1), Complex(0.3, -150.2)}) {
    expect_proportional({summed<DoubleDoubleLanes>(posed, effort, omega, 0.125),
                         summed<DoubleDoubleLanes>(posed, effort, omega, 0.25)},
                        {0.125, 0.25}, exponential_wave, omega, effort.bits - sum_bits);
  }
}

/// The solution kept at one boundary, with another frequency and variant in each lane.
void expect_from_side(int side, const Posed& posed, Complex centre, const Exact& exact,
                      long lost_bits = path_bits, long most_bits = LONG_MAX) {
  const std::array<double, 2> points{1, 1.5};
  const KeptSpace space(posed.sides[side], posed.evaluate, points[0], 1, {centre});
  in_every_precision([&]<class T>(const Effort& effort) {
    if (effort.bits > most_bits) return;
    Draws draw(effort.bits);
    Batch<T> batch{effort, std::vector<T>(1)};
    PerLane<T, KeptPtr> kept;
    for (int l = 0; l < T::width; ++l) {
      batch.arguments[0].set(l, batch.from[l] = draw.near(centre, 0.3));
      batch.variants[l] = static_cast<Variant>(l % 3);
      kept[l] = posed.selections[side].at({batch.from[l]}, batch.from[l]);
    }
    const auto at = [&](double r) {
      PerLane<T, Complex> matches;
      matches.fill(r);
      return space.solutions(batch, kept, matches, {});
    };
    const Solutions<T> inner = at(points[0]), outer = at(points[1]);
    for (int l = 0; l < T::width; ++l) {
      ASSERT_EQ(inner.failure[l], nullptr) << inner.failure[l];
      expect_proportional({components(inner, l), components(outer, l)}, points, exact, batch.from[l],
                          effort.bits - lost_bits);
    }
  });
}

TEST(KeptSpace, GivesTheOutgoingWaveOnBothSidesOfTheCut) {
  const Posed posed = bessel_of_order("1/3", "vanishing");
  for (const Complex centre : {Complex(1, 1), Complex(0.4, -2), Complex(-1, -1)}) {
    expect_from_side(1, posed, centre, [](const Ball& omega, const Ball& r) {
      const Ball order = fraction(1, 3), k = omega * -imaginary_unit,
                 value = bessel(acb_hypgeom_bessel_k, order, k * r);
      return Pair{value, order / r * value - k * bessel(acb_hypgeom_bessel_k, order + 1.0, k * r)};
    });
  }
}

TEST(KeptSpace, GivesTheDecayingSolutionAtARamifiedPoint) {
  expect_from_side(
      1, Posed("unknowns u\nequation u'' = (r + omega)*u\nboundary 0 vanishing\nboundary infinity vanishing"),
      {-1, 0.5}, [](const Ball& omega, const Ball& r) { return airy(r + omega); });
}

/// The throat of a nearly extremal hole, for u = h w. From inside the disc of convergence, 100 to 400 bits
/// would be lost.
Posed throat_with(const std::string& h) {
  return Posed("let f = r*(r + 1/128)\nlet h = " + h +
               "\nunknowns w\nequation f*(f*(h*w)')' + omega^2*h*w = 2*f*h*w\nboundary 0 ingoing\nboundary 3 "
               "vanishing");
}

Pair wave_in_throat(const Ball& omega, const Ball& r) {
  const Ball width = fraction(1, 128), rate = omega * -imaginary_unit,
             power = exp(rate / width * log(r / (r + width))), value = power * ((r + rate) * 2.0 + width);
  return {value, value * rate / (r * (r + width)) + power * 2.0};
}

TEST(KeptSpace, LosesFewBitsBesideANeighbouringHorizon) {
  const Posed posed = throat_with("1");
  for (const Complex centre : {Complex(0, -0.55), Complex(2, -0.5), Complex(-1, 1)})
    expect_from_side(0, posed, centre, wave_in_throat, 2 * path_bits);
}

TEST(KeptSpace, LosesFewBitsBesideANeighbouringHorizonWhateverTheCoefficients) {
  const AtomScope atoms;
  const auto exact = [](const Ball& omega, const Ball& r) {
    const Pair u = wave_in_throat(omega, r);
    const Ball h = log(r + 4.0) + 3.0;
    return Pair{u[0] / h, (u[1] - u[0] / (h * (r + 4.0))) / h};
  };
  expect_from_side(0, throat_with("3 + log(r + 4)"), {0, -0.55}, exact, 2 * path_bits, quick_bits);
}

TEST(KeptSpace, LosesFewBitsBesideANeighbourAtWhichTheCoefficientsBranch) {
  const AtomScope atoms;
  const auto exact = [](const Ball& omega, const Ball& r) {
    const Pair u = wave_in_throat(omega, r);
    const Ball f = r * (r + fraction(1, 128)), root = exp(log(f) / 2.0), h = root + 3.0;
    return Pair{u[0] / h, (u[1] - u[0] * (r + fraction(1, 256)) / (root * h)) / h};
  };
  // The second spiral goes more than once round the boundary.
  for (const Complex centre : {Complex(2, -0.6), Complex(-0.9, -1.2)})
    expect_from_side(0, throat_with("3 + sqrt(f)"), centre, exact, 2 * path_bits, quick_bits);
}

TEST(KeptSpace, LosesFewBitsFromADistantHorizon) {
  // The real axis would lose hundreds. The pole just past the end stands for the black hole.
  const Posed posed(
      "let f = r*(1 - r/4)/100\nlet h = r - 13/8\nunknowns w\nequation f*(f*(h*w)')' + omega^2*h*w = "
      "0\nboundary 0 ingoing\nboundary 4 outgoing");
  const auto exact = [](const Ball& omega, const Ball& r) {
    const Ball rate = omega * imaginary_unit * -100.0, h = r - 1.625,
               value = exp(rate * log(r / (-r + 4.0))) / h;
    return Pair{value, value * (rate * 4.0 / (r * (-r + 4.0)) - 1.0 / h)};
  };
  expect_from_side(0, posed, {2, -0.6}, exact, 3 * path_bits, quick_bits);
}

TEST(KeptSpace, NamesTheSingularPointThatBlocksIt) {
  for (const auto& [divisor, position] : {std::pair("r - 3", 3.0), std::pair("r^(1/5) - 100", 1e10)}) {
    const AtomScope atoms;
    const Posed posed(std::string("unknowns u\nequation u'' + omega^2*u = u/r^2/(") + divisor +
                      ")\nboundary 1/2 dirichlet\nboundary infinity outgoing");
    try {
      const KeptSpace space(posed.sides[1], posed.evaluate, 1, 1, {{0.8, 0.3}});
      ADD_FAILURE() << divisor;
    } catch (const BlockedPassage& error) {
      EXPECT_NEAR(error.position() / position, 1, 1e-9);
    }
  }
}

TEST(KeptSpace, DoesNotTakeABranchPointForANeighbour) {
  const AtomScope atoms;
  const auto exact = [](const Ball& omega, const Ball& r) {
    const Pair u = wave_in_throat(omega, r);
    const Ball distance = r + fraction(1, 128), h = ldexp(log(distance), -30) + 1.0;
    return Pair{u[0] / h, (u[1] - ldexp(u[0] / (h * distance), -30)) / h};
  };
  expect_from_side(0, throat_with("1 + log(r + 1/128)/2^30"), {0, 0.4}, exact, 2 * path_bits, quick_bits);
}

const std::string open_ends = "\nboundary 1 ingoing\nboundary infinity outgoing";

TEST(Selection, ContinuesAMassiveWaveRoundItsThresholds) {
  const Posed posed("let f = 1 - 1/r\nunknowns u\nequation f*(f*u')' + omega^2*u = f*u/4" + open_ends);
  const Selection& selection = posed.selections[1];
  for (const double threshold : {-0.5, 0.5})
    EXPECT_LT(distance_to(selection.branch_points(), threshold), 1e-12);
  Draws draw(1);
  for (int round = 0; round < 50; ++round) {
    const Complex omega = draw.near(0, 1), wave_number = omega * std::sqrt(1.0 - 0.25 / (omega * omega));
    const KeptPtr kept = selection.at({omega}, omega);
    ASSERT_TRUE(kept) << omega;
    const LocalBranch& branch = *kept_parts<OneDouble>(posed.sides[1], *kept).at(0).branches[0];
    EXPECT_LT(std::abs(branch.rates.at(1) - imaginary_unit * wave_number), 1e-10) << omega;
  }
}

TEST(JointSeries, GivesTheExteriorProductOfTheSeparateSeries) {
  const Posed posed(
      "let f = 1 - 1/r\nunknowns u, v\nequation f*(f*u')' + omega^2*u = f*(2/r^2*u + v/r)\n"
      "equation f*(f*v')' + 2*omega^2*v = f*(u/r^2 + v/4)" +
      open_ends);
  const BoundaryAlgebra& side = posed.sides[1];
  const std::vector<int> shifts = rank_revealing_shifts(side).value();
  const Complex omega(1.1, 0.2);
  const KeptPtr kept = posed.selections[1].at({omega}, omega);
  in_every_precision([&]<class T>(const Effort& effort) {
    const Batch<T> batch{effort, {T(omega)}};
    const std::vector<KeptPart<T>> parts = kept_parts<T>(side, *kept);
    const SeriesPoint<T> point = point_at_distance<T>(0x1p-12, 0.3);
    JointSeries<T> joint(side, shifts, parts, posed.evaluate, batch);
    ASSERT_TRUE(joint.is_usable());
    Solutions<T> together = joint.at(point).solutions, separate, others{Dense<T>(4, 2)};
    for (const KeptPart<T>& part : parts)
      separate.append(Series<T>(part, posed.evaluate, batch).at(point).solutions);
    others.columns.entries = {1.0, 2.0, 3.0, 5.0, 7.0, -1.0, 4.0, 2.0};
    together.append(others);
    separate.append(others);
    // The exponential parts are about 2^14, and their rounding is that of the product.
    EXPECT_TRUE(agrees(std::move(together).determinant()[0].to_ball(),
                       std::move(separate).determinant()[0].to_ball(), effort.bits - 14 - sum_bits));
  });
}

}  // namespace
}  // namespace qnmasym
