#include <array>

#include "cli/shell.h"

namespace qnmasym {
namespace {

using Complex = std::complex<double>;

/// Two strings with the modes 1 +- sqrt(c)/10, where c is 1 but for a narrow range round p = 0.3.
class NarrowFeatures : public Shell {
 protected:
  Outcome sweep(const std::string& coupling, const std::string& options, const std::string& head = "") const {
    write("pair.sys", "parameter p = 0, w = 0.001\nlet X = (p - 0.3)/w\n" + head +
                          "\nunknowns u, v\nequation u'' + omega*u = v\nequation v'' + omega*v = (" +
                          coupling + ")/100*u\nboundary 0 dirichlet\nboundary pi dirichlet\n");
    return run("qnmasym qnm pair.sys --format csv " + options);
  }
};

TEST_F(NarrowFeatures, APairChangesPlacesWhenItsCouplingTurnsOnce) {
  for (const std::string width : {"0.01", "1e-13"}) {
    for (const std::string values : {"-1:2:0.5", "2,-1"}) {
      const Outcome outcome =
          sweep("(X - I)/(X + I)", "--near 1.1 --set w=" + width + " --sweep p=" + values);
      EXPECT_EQ(outcome.status, 0);
      EXPECT_NEAR(omega_of(read_csv(outcome.out).back()).real(), 0.9, 1e-5) << width << ' ' << values;
    }
  }
}

TEST_F(NarrowFeatures, LabelsChangePlacesToo) {
  const auto rows = read_csv(sweep("exp(2*pi*I*65*p)", "--window 0.5:1.5,-1:1 --sweep p=0,1").out);
  ASSERT_EQ(rows.size(), 4);
  for (const int k : {2, 3}) {
    const Record& before = rows[rows[k].at("branch") == rows[0].at("branch") ? 0 : 1];
    EXPECT_EQ(rows[k].at("branch"), before.at("branch"));
    EXPECT_NEAR(std::abs(omega_of(rows[k]) + omega_of(before) - Complex(2)), 0, 1e-9);
  }
}

TEST_F(NarrowFeatures, NoWayOfWritingOneHidesAMeeting) {
  for (const auto& [coupling, head, place] : std::vector<std::array<std::string, 3>>{
           {"1 - 2*exp(-(X/10)^2)", "", "0.291674"},
           {"1 - 2*q", "parameter q = 1/(1 + ((p - 0.3)/w)^2)", "0.299,"},
           {"1 - 3/(1 + X^2*(1 + r))", "", "0.299"},
           {"1 - abs(X - 1) + 2*abs(X) - abs(X + 1)", "", "0.2995"},
           {"if(r < X, if(r > X - 4, -1, 1), 1)", "", "0.30157"},
           {"1 - 2/(1 + R^2)", "let R = (root(r^3 + r - 2 - p, 1) - 1.1)/w", "0.426373"},
           {"1 + 1e-9/(p - 0.3)", "", "0.3,"}}) {
    const Outcome outcome = sweep(coupling, "--near 1.1 --sweep p=-1,2", head);
    EXPECT_EQ(outcome.status, 1) << coupling;
    EXPECT_PRED2(has, outcome.out, "meets another near p = " + place);
  }
}

TEST_F(NarrowFeatures, AModeThatRunsOffSlowlyIsNotReplaced) {
  write("string.sys",
        "parameter z = 0.5\nunknowns u\nequation u'' + omega^2*u = 0\nboundary 0 dirichlet\n"
        "boundary 1 where u' = I*omega*z*u\n");
  const Outcome outcome = run("qnmasym qnm string.sys --near 4.7-0.55*I --sweep z=0.5,1.1");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_PRED2(has, outcome.out, "runs off to infinity near z = 1,");
}

}  // namespace
}  // namespace qnmasym
