#include <cmath>
#include <numbers>

#include "cli/shell.h"

namespace qnmasym {
namespace {

using Driven = Shell;
using std::numbers::pi;

const std::string wall =
    "parameter s = 1\nunknowns u\nequation u'' + omega^2*u = source(delta(r - s))\n"
    "boundary 0 dirichlet\nboundary infinity outgoing\nreport wave = amplitude(u, infinity)\n";

TEST_F(Driven, TheBundledExamples) {
  expect_number(read_csv(output("qnmasym response love.sys --omega 0 --format csv"))[0], "reports.k",
                (15 - pi * pi) / (2 * pi * pi), 1e-15);
  // Without a charge, duality makes the conductivity 1.
  for (const Record& row :
       read_csv(output("qnmasym response conductivity.sys --omega 1:20 --set Q=0 --format csv")))
    expect_number(row, "reports.sigma", 1);
  // Far out, the flux in m = 1 and -1 is 1/36 v^2 (1 - 17/14 v^2 + 2 pi v^3) of the quadrupole's 32/5 v^10.
  const Record far = read_csv(output("qnmasym response orbit.sys --set r0=1e4 --omega 1e-6 --format csv"))[0];
  EXPECT_NEAR(number_in(far, "reports.outwards").real() / (16.0 / 5 / 36 * 1e-24), 1 - 17e-4 / 14 + 2e-6 * pi,
              1e-7);
}

TEST_F(Driven, SweepsShardsAndPlots) {
  write("wall.sys", wall);
  for (const std::string command :
       {"response wall.sys --omega 1:3",
        "evolve wall.sys --initial 'u = exp(-(r - 6 - s)^2)' --at 9 --times 1:3 --digits 5"}) {
    const std::string whole = "qnmasym " + command + " --sweep s=1,2 --format csv";
    const std::string rows = output(whole + " --plot whole.svg");
    EXPECT_EQ(read_csv(rows).size(), 6);
    EXPECT_PRED2(has, read("whole.svg"), "s = 2");
    EXPECT_EQ(output("for k in 1 2 3; do " + whole + " --shard $k/3 -o $k.csv; done; " + whole +
                     " --join 3 1.csv 2.csv 3.csv"),
              rows);
  }
  for (const Record& row :
       read_csv(output("qnmasym response wall.sys --omega 1:3 --sweep s=1,2 --format csv"))) {
    const double omega = std::stod(row.at("omega"));
    expect_number(row, "reports.wave", -std::sin(omega * std::stod(row.at("s"))) / omega, 1e-15);
  }
}

TEST_F(Driven, TextHasTheDigitsAsked) {
  write("wall.sys", wall);
  const std::string errors = output(
      "qnmasym evolve wall.sys --initial 'u = 2*exp(-(r - 9)^2)' --at 9 --times 1:3:0.01 --digits 4 | "
      "awk 'NR > 1 && $(NF - 1) > 2*exp(-1)*1e-4'");
  EXPECT_EQ(errors, "");
}

TEST_F(Driven, ATableInASourceAddsItsError) {
  output(R"(awk 'BEGIN { for (k = 0; k <= 100; k++) printf "%.2f,%.6f\n", k/100, exp(k/100) }' > g.csv)");
  write("table.sys",
        "unknowns u\nequation u'' + omega^2*u = source(table(\"g.csv\", 2))\nboundary 0 dirichlet\n"
        "boundary 1 dirichlet\nreport middle = at(u, 1/2)\n");
  const Record row = read_csv(output("qnmasym response table.sys --omega 0 --format csv"))[0];
  const double error = std::stod(row.at("reports.middle.error"));
  EXPECT_LE(std::abs(number_in(row, "reports.middle") - (std::exp(0.5) - (1 + std::numbers::e) / 2)), error);
  EXPECT_LT(error, 1e-5);
  EXPECT_EQ(run("qnmasym response table.sys --omega 0 --digits 12").status, 1);
}

TEST_F(Driven, Refusals) {
  write("wall.sys", wall);
  expect_refusal("qnmasym response zerilli.sys --omega 1", "no report");
  expect_refusal("qnmasym response wall.sys --omega 1,2 --profile", "one frequency");
  expect_refusal("qnmasym evolve wall.sys --at 1 --times 1", "initial data");
  expect_refusal("qnmasym evolve wall.sys --initial v=1 --at 1 --times 1", "such as u");
  expect_refusal("qnmasym evolve wall.sys --initial u=1 --at 1 --times=-1", "not negative");
  expect_refusal("qnmasym evolve wall.sys --initial u=1 --at=-1 --times 1", "between the boundaries");
  expect_refusal("qnmasym evolve kerr.sys --initial R=1 --at 5 --times 1", "polynomial in omega");
}

}  // namespace
}  // namespace qnmasym
