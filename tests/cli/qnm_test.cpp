#include <nlohmann/json.hpp>

#include "cli/shell.h"

namespace qnmasym {
namespace {

using Qnm = Shell;
using Json = nlohmann::json;
using Complex = std::complex<double>;

TEST_F(Qnm, JsonHoldsTheModesWithinTheirErrors) {
  const Json json = Json::parse(output("qnmasym qnm pt.sys --set V0=2.25 --modes 3 --format json"));
  EXPECT_EQ(json["format"], 1);
  EXPECT_EQ(json["parameters"]["V0"], "2.25");
  EXPECT_EQ(json["mirror_images_omitted"], true);
  ASSERT_EQ(json["modes"].size(), 3);
  for (int n = 0; n < 3; ++n) {
    const Json& mode = json["modes"][n];
    const Complex exact(std::sqrt(2.0), -0.5 - n);
    const double error = std::stod(mode["error"].get<std::string>());
    EXPECT_LE(std::abs(Complex(mode["re"].get<double>(), mode["im"].get<double>()) - exact), error);
    EXPECT_LT(error, 1e-10 * std::abs(exact));
  }
}

TEST_F(Qnm, ProvesOrSaysWhyNot) {
  const std::string proving = "qnmasym qnm pt.sys --set V0=2.25 --window 1:2,-1:-0.1 --prove";
  const Json json = Json::parse(output(proving + " --format json"));
  EXPECT_EQ(json["modes"].at(0)["proved"], true);
  EXPECT_EQ(json["count_proved"], true);
  EXPECT_PRED2(has, output(proving), "Proved: 1 of the 1 modes, and that the region");
  write("bessel.sys",
        "unknowns u\nequation u'' + omega^2*exp(r)*u\nboundary 0 dirichlet\nboundary 1 dirichlet\n");
  const Json refused =
      Json::parse(output("qnmasym qnm bessel.sys --window 2:3,-1:1 --prove --format json; test $? = 1"));
  EXPECT_EQ(refused["modes"].at(0)["proved"], false);
  EXPECT_EQ(refused["count_proved"], false);
}

TEST_F(Qnm, AReducedFileRefusesWhatItAssumesAway) {
  output("qnmasym reduce einstein.sys > reduced.sys");
  EXPECT_PRED2(has, run("qnmasym qnm reduced.sys --modes 1 --set l=1").err, "hold only where it is not");
  EXPECT_NE(run("qnmasym qnm reduced.sys --modes 1 --sweep l=1:2").status, 0);
  EXPECT_PRED2(has, output("qnmasym reduce einstein.sys --set l=1 2>&1 || true"), "nothing moves");
}

TEST_F(Qnm, TextGivesTheSettingAndOnlyRightDigits) {
  const std::string text = output("qnmasym qnm pt.sys --set V0=2.25 --modes 1 --digits 40");
  for (const char* part : {"V0 = 2.25", "exp(-I*omega*t)", "kept", "symmetric", "counted",
                           " 1.414213562373095048801688724209698078569"}) {
    EXPECT_PRED2(has, text, part);
  }
}

TEST_F(Qnm, OutputNamesWhatIsContinuous) {
  write("shell.sys",
        "unknowns u\nequation u'' + omega^2*u = 0\njump 1 [[1, 0], [10, 1]]\n"
        "boundary 0 dirichlet\nboundary infinity outgoing\n");
  EXPECT_PRED2(has, output("qnmasym qnm shell.sys --modes 1"), "continuous across r = 1: u\n");
  EXPECT_EQ(Json::parse(output("qnmasym qnm shell.sys --modes 1 --format json"))["breaks"],
            Json::parse(R"([{"point": "1", "continuous": ["u"]}])"));
}

TEST_F(Qnm, NegativeNumbersAreValuesOfOptions) {
  EXPECT_EQ(read_csv(output("qnmasym qnm pt.sys --window -2:2,-2:-0.1 --format csv")).size(), 4);
  const auto rows = read_csv(output("qnmasym qnm pt.sys --near -0.9-1.4*I --format csv"));
  ASSERT_EQ(rows.size(), 1);
  EXPECT_LT(std::abs(omega_of(rows[0]) - Complex(-1, -1.5)), 1e-9);
}

TEST_F(Qnm, EmptyWindowIsAResult) {
  EXPECT_EQ(Json::parse(output("qnmasym qnm pt.sys --window 2:3,-1:0 --format json"))["modes"],
            Json::array());
  EXPECT_EQ(output("qnmasym qnm pt.sys --window 2:3,-1:0 --format jsonl"), "");
}

TEST_F(Qnm, BadRequestsAreRefused) {
  expect_refusal("qnmasym qnm pt.sys --window 0:1", "RE0:RE1,IM0:IM1");
  expect_refusal("qnmasym qnm pt.sys --window 1:1,-1:0", "no length");
  expect_refusal("qnmasym qnm pt.sys --window 0:1,-I:0", "real");
  expect_refusal("qnmasym qnm pt.sys --near 1e400", "limit");
  expect_refusal("qnmasym qnm pt.sys --profile 0 --format json", "CSV");
  expect_refusal("qnmasym qnm nilpotent_2x2.sys", "boundary");
}

TEST_F(Qnm, GrowingModeIsFlagged) {
  EXPECT_PRED2(has, output("qnmasym qnm pt.sys --set V0=-3 --modes 1"), "growing");
}

TEST_F(Qnm, BytesDependOnNeitherJobsNorLocaleNorFileName) {
  EXPECT_EQ(output("qnmasym qnm polar.sys --modes 4 --jobs 1"),
            output("qnmasym systems polar.sys | LC_ALL=de_DE.UTF-8 qnmasym qnm - --modes 4 --jobs 3"));
}

TEST_F(Qnm, BoundaryWithoutWavesIsDiagnosed) {
  write("one_way.sys",
        "matrix [[I*omega/(1 - r^2), 1], [0, 2*I*omega/(1 - r^2)]]\n"
        "boundary -1 ingoing\nboundary 1 outgoing\n");
  const Outcome outcome = run("qnmasym qnm one_way.sys");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_PRED2(has, outcome.err, "Boundary at r = -1");
  EXPECT_PRED2(has, outcome.err, "boundary -1 keep [1]");
}

TEST_F(Qnm, RawListsBothResolutionsAndPlotDrawsThem) {
  const Json json = Json::parse(output("qnmasym qnm polar.sys -N 40 --raw --format json --plot plane.svg"));
  std::map<int, int> counts;
  for (const Json& candidate : json["candidates"]) {
    ++counts[candidate["resolution"].get<int>()];
    EXPECT_NE(candidate["verdict"], "");
  }
  EXPECT_EQ(counts.size(), 2);
  EXPECT_GT(counts[40], counts[20]);
  for (const char* label : {">N = 20<", ">N = 40<", ">confirmed<"})
    EXPECT_PRED2(has, read("plane.svg"), label);
}

TEST_F(Qnm, ProfileIsTheKnownEigenfunction) {
  const auto rows = read_csv(output("qnmasym qnm pt.sys --profile 0 --points 21 --plot profile.svg"));
  ASSERT_EQ(rows.size(), 21);
  const auto ratio = [](const Record& row) {
    const double r = std::stod(row.at("r"));
    const Complex exact = std::pow(1 - r * r, Complex(0, -0.5) * Complex(1, -0.5));
    return Complex(std::stod(row.at("re_psi")), std::stod(row.at("im_psi"))) / exact;
  };
  for (const Record& row : rows) EXPECT_LT(std::abs(ratio(row) / ratio(rows[10]) - 1.0), 1e-6);
  EXPECT_PRED2(has, read("profile.svg"), ">Re \u03c8<");
}

}  // namespace
}  // namespace qnmasym
