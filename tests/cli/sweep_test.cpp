#include <nlohmann/json.hpp>

#include "cli/shell.h"

namespace qnmasym {
namespace {

using Sweep = Shell;
using Complex = std::complex<double>;

const std::string sweep = "qnmasym qnm pt.sys --modes 2 --sweep V0=1:2:0.01 --format csv";
const std::string endless = "qnmasym qnm pt.sys --modes 2 --sweep V0=1:2:0.00001 --format csv --jobs 2";

/// Two fields that see the potentials a and 3 - a, mixed by g: the eigenvalues are 3/2 +- sqrt((a - 3/2)^2 +
/// g^2).
const std::string two_fields = R"(parameter a = 1, g = 0
let f = 1 - r^2
unknowns u, v
equation f*(f*u')' + omega^2*u = f*(a*u + g*v)
equation f*(f*v')' + omega^2*v = f*(g*u + (3 - a)*v)
boundary -1 ingoing
boundary 1 outgoing
)";

Complex exact_mode(double potential, int n) { return {std::sqrt(potential - 0.25), -0.5 - n}; }

/// The rows of the branch that starts at the lowest real part.
std::vector<Record> lowest_branch(std::vector<Record> rows) {
  const std::string label =
      rows.at(omega_of(rows.at(0)).real() < omega_of(rows.at(1)).real() ? 0 : 1).at("branch");
  std::erase_if(rows, [&](const Record& row) { return row.at("branch") != label; });
  return rows;
}

TEST_F(Sweep, RowsComeInOrderWithTheRightModes) {
  const auto rows = read_csv(output(sweep));
  ASSERT_EQ(rows.size(), 202);
  for (int i = 0; i < 202; ++i) {
    const int point = i / 2;
    EXPECT_NEAR(std::stod(rows[i].at("V0")), 1 + 0.01 * point, 1e-12);
    EXPECT_LT(std::abs(omega_of(rows[i]) - exact_mode(1 + 0.01 * point, i % 2)), 1e-9);
    EXPECT_EQ(rows[i].at("branch"), std::to_string(i % 2));
    EXPECT_EQ(rows[i].at("note"), "");
  }
}

TEST_F(Sweep, GridRunsTheLastOptionFastestAndKeepsLabels) {
  const auto rows =
      read_csv(output("qnmasym qnm axial.sys --modes 2 --sweep l=2,3 --sweep rs=2:1 --format csv"));
  std::string seen;
  for (const Record& row : rows) seen += row.at("l") + row.at("rs") + row.at("branch") + " ";
  EXPECT_EQ(seen, "220 221 210 211 320 321 310 311 ");
}

TEST_F(Sweep, LabelsSurviveStepsOfManyDecades) {
  const auto rows = read_csv(output("qnmasym qnm axial.sys --modes 2 --sweep rs=1,1000,0.001 --format csv"));
  ASSERT_EQ(rows.size(), 6);
  for (const Record& row : rows) EXPECT_EQ(row.at("branch"), row.at("mode"));
}

TEST_F(Sweep, BranchesKeepTheirLabelsThroughACrossing) {
  write("two.sys", two_fields);
  for (const std::string range : {"1:2:0.2", "1:2:0.25", "1:2"}) {
    const auto rows = lowest_branch(
        read_csv(output("qnmasym qnm two.sys --window 0.3:2,-0.9:-0.1 --format csv --sweep a=" + range)));
    EXPECT_EQ(rows.back().at("a"), "2") << range;
    EXPECT_LT(std::abs(omega_of(rows.back()) - exact_mode(2, 0)), 1e-9) << range;
  }
}

TEST_F(Sweep, BranchesRepelAtAnAvoidedCrossingBetweenPoints) {
  write("two.sys", two_fields);
  const auto rows = lowest_branch(read_csv(
      output("qnmasym qnm two.sys --set g=0.01 --window 0.3:2,-0.9:-0.1 --format csv --sweep a=1:2:0.2")));
  ASSERT_EQ(rows.size(), 6);
  for (const Record& row : rows) {
    EXPECT_LT(std::abs(omega_of(row) - exact_mode(1.5 - std::hypot(std::stod(row.at("a")) - 1.5, 0.01), 0)),
              1e-9);
  }
}

TEST_F(Sweep, BranchesRepelAlsoWhereOneRowHoldsBoth) {
  write("two.sys", two_fields);
  const auto rows = lowest_branch(read_csv(
      output("qnmasym qnm two.sys --set g=1e-15 --window 0.3:2,-0.9:-0.1 --format csv --sweep a=1:2:0.5")));
  EXPECT_EQ(rows.back().at("a"), "2");
  EXPECT_LT(std::abs(omega_of(rows.back()) - exact_mode(1, 0)), 1e-9);
}

TEST_F(Sweep, NewAndLostBranchesAreReported) {
  const auto rows =
      read_csv(output("qnmasym qnm pt.sys --window 0.9:1.5,-1:0 --sweep V0=1.25,2,3,2 --format csv"));
  ASSERT_EQ(rows.size(), 4);
  EXPECT_EQ(rows[1].at("branch"), "0");
  EXPECT_EQ(rows[2].at("status") + ", " + rows[2].at("note"), "empty, lost branch 0");
  EXPECT_EQ(rows[3].at("branch") + ", " + rows[3].at("note"), "1, new branch");
}

TEST_F(Sweep, AFineSweepSeesAModeEnterItsWindow) {
  write("two.sys", two_fields);
  const auto rows =
      read_csv(output("qnmasym qnm two.sys --window 0.3:1.3,-0.9:-0.1 --format csv --sweep a=1:1.2:0.001"));
  std::map<int, int> counts;
  for (const Record& row : rows) ++counts[static_cast<int>(std::lround(1000 * std::stod(row.at("a"))))];
  ASSERT_EQ(counts.size(), 201);
  // The second field's mode has Re omega = 1.3 at a = 1.06.
  for (const auto& [a, count] : counts) EXPECT_EQ(count, a < 1060 ? 1 : 2) << a;
}

TEST_F(Sweep, NearFollowsOneModeFarFromTheGuess) {
  const auto rows = read_csv(output("qnmasym qnm pt.sys --near 1-1.5*I --sweep V0=1.25:50:16 --format csv"));
  ASSERT_EQ(rows.size(), 4);
  EXPECT_LT(std::abs(omega_of(rows[3]) - exact_mode(49.25, 1)), 1e-8);
}

TEST_F(Sweep, NearSaysWhereItsModeMeetsAnother) {
  const Outcome outcome = run("qnmasym qnm pt.sys --near 1-0.5*I --sweep V0=1.2:0:-0.4 --format csv");
  EXPECT_EQ(outcome.status, 1);
  const auto rows = read_csv(outcome.out);
  ASSERT_EQ(rows.size(), 4);
  EXPECT_EQ(rows[2].at("status") + rows[3].at("status"), "okfailed");
  EXPECT_PRED2(has, rows[3].at("note"), "meets another near V0 = 0.25, where omega = -0.5*I");
}

TEST_F(Sweep, NearTurnsAtAGapUnderItsDigitsAndNamesATrueCrossing) {
  write("two.sys", two_fields);
  const std::string command = "qnmasym qnm two.sys --near 0.87-0.5*I --sweep a=1,2 --format csv --set g=";
  EXPECT_LT(std::abs(omega_of(read_csv(output(command + "1e-15")).at(1)) - exact_mode(1, 0)), 1e-9);
  const Record crossed = read_csv(output(command + "0")).at(1);
  EXPECT_LT(std::abs(omega_of(crossed) - exact_mode(2, 0)), 1e-9);
  EXPECT_EQ(crossed.at("note"), "the mode crosses another at a = 1.5, to 20 digits");
}

TEST_F(Sweep, LabelsStayWithThePairOfADoubleWell) {
  write("wells.sys",
        "parameter b = 8\nunknowns u\nequation u'' + (omega - r^4 + b*r^2)*u = 0\n"
        "boundary -infinity vanishing\nboundary infinity vanishing");
  const auto rows = read_csv(output("qnmasym qnm wells.sys --lowest 2 --sweep b=8,14 --format csv"));
  ASSERT_EQ(rows.size(), 4);
  for (const Record& row : rows) EXPECT_EQ(row.at("branch"), row.at("mode"));
}

TEST_F(Sweep, AStaticModeKeepsItsLabel) {
  write("free.sys",
        "parameter L = 1\nunknowns u\nequation u'' + omega*u = 0\nboundary 0 neumann\nboundary L neumann");
  for (const std::string search : {"--window=-1:1,-1:1", "--near 0"}) {
    const auto rows = read_csv(output("qnmasym qnm free.sys --sweep L=1:2:0.25 --format csv " + search));
    ASSERT_EQ(rows.size(), 5);
    for (const Record& row : rows) EXPECT_EQ(row.at("branch") + row.at("re"), "00") << search;
  }
}

// In de Sitter space the mode is -I (l + 3/2 - sqrt(9/4 - m2)), which is degenerate at m2 = 0.
TEST_F(Sweep, ABranchPassesThroughADegenerateFrequency) {
  write(
      "patch.sys",
      "parameter m2 = 0\nlet f = 1 - r^2\nunknowns u\n"
      "equation f/r^2*(r^2*f*u')' + omega^2*u = f*(6/r^2 + m2)*u\nboundary 0 vanishing\nboundary 1 outgoing");
  const std::string command = "qnmasym qnm patch.sys --sweep m2=-1:1:0.5 --format csv ";
  for (const std::string search : {"--window=-1:1,-2.5:-1", "--near=-1.7*I"}) {
    const auto rows = read_csv(output(command + search));
    ASSERT_EQ(rows.size(), 5);
    EXPECT_PRED2(has, rows[2].at("note"), "degenerate");
    EXPECT_FALSE(has(rows[2].at("note"), "lost"));
    EXPECT_EQ(rows[4].at("branch"), "0");
    EXPECT_NEAR(omega_of(rows[4]).imag(), std::sqrt(1.25) - 3.5, 1e-9);
  }
}

TEST_F(Sweep, FailedPointGetsARowAndTheRestGoOn) {
  const Outcome outcome =
      run("sed 's|^equation \\(.*\\) = \\(.*\\)|equation (V0 - 2)*(\\1 - \\2) = 0|' pt.sys | qnmasym qnm - "
          "--modes 1 --sweep V0=1:4 --format "
          "csv");
  EXPECT_EQ(outcome.status, 1);
  const auto rows = read_csv(outcome.out);
  ASSERT_EQ(rows.size(), 4);
  EXPECT_EQ(rows[1].at("status"), "failed");
  EXPECT_PRED2(has, rows[1].at("note"), "psi");
  EXPECT_FALSE(has(rows[1].at("note"), "stdin"));
  EXPECT_EQ(rows[3].at("branch"), "0");
  EXPECT_LT(std::abs(omega_of(rows[3]) - exact_mode(4, 0)), 1e-9);
}

TEST_F(Sweep, ParameterDefinedByASweptOneFollowsIt) {
  const auto rows =
      read_csv(output("sed 's|V0 = 5/4|mu = 1, V0 = mu^2|' pt.sys | qnmasym qnm - --modes 1 --sweep "
                      "'\u03bc=2,sqrt(3)' --format csv"));
  ASSERT_EQ(rows.size(), 2);
  EXPECT_EQ(rows[1].at("mu") + " " + rows[1].at("V0") + " " + rows[1].at("branch"), "sqrt(3) 3 0");
  EXPECT_LT(std::abs(omega_of(rows[1]) - exact_mode(3, 0)), 1e-9);
}

TEST_F(Sweep, JsonAndJsonLinesHoldTheSameRows) {
  const std::string command = "qnmasym qnm pt.sys --modes 1 --sweep V0=1:3 --format ";
  const auto rows = nlohmann::json::parse(output(command + "json"))["rows"];
  ASSERT_EQ(rows.size(), 3);
  EXPECT_EQ(rows[2]["parameters"]["V0"], "3");
  EXPECT_EQ(rows[2], nlohmann::json::parse(output(command + "jsonl | tail -n 1")));
}

TEST_F(Sweep, BadSweepsAreRefused) {
  expect_refusal("qnmasym qnm pt.sys --sweep V=1:2", "V0");
  expect_refusal("qnmasym qnm pt.sys --sweep V0=2-5", "A:B for a range");
  expect_refusal("qnmasym qnm pt.sys --sweep V0=1:2:0", "never gets");
  expect_refusal("qnmasym qnm pt.sys --sweep V0=1:2:-1", "never gets");
  expect_refusal("qnmasym qnm pt.sys --sweep V0=1,,2", "list");
  expect_refusal("qnmasym qnm pt.sys --sweep V0=0:1:1e-30", "limit");
  expect_refusal("qnmasym qnm pt.sys --sweep V0=1:2 --set V0=1", "both");
  expect_refusal("qnmasym qnm pt.sys --sweep V0=1:2 --sweep V0=1:2", "twice");
  expect_refusal("qnmasym qnm pt.sys --sweep omega=1:2", "frequency");
  expect_refusal("qnmasym qnm pt.sys --sweep V0=1:2 --shard 3/2", "1 to N");
}

TEST_F(Sweep, JobsAndShardsUnderGnuParallelChangeNoByte) {
  const std::string whole = output(sweep + " --jobs 1");
  EXPECT_EQ(output(sweep + " --jobs 3"), whole);
  EXPECT_EQ(output("parallel --keep-order " + sweep +
                   " --jobs 1 --shard {}/7 ::: $(seq 7) | awk 'NR == 1 || !/^V0/'"),
            whole);
}

TEST_F(Sweep, ResumeCompletesAFileCutAnywhere) {
  for (const std::string format : {"csv", "jsonl", "text"}) {
    const std::string command = "qnmasym qnm pt.sys --modes 2 --sweep V0=1:2:0.1 --format " + format;
    const std::string whole = output(command);
    for (const size_t size : {size_t{0}, size_t{7}, whole.find('\n') + 1, whole.size() / 2, whole.size()}) {
      write("rows", whole.substr(0, size));
      output(command + " -o rows --resume");
      EXPECT_EQ(read("rows"), whole) << format << " cut at " << size;
    }
  }
}

TEST_F(Sweep, ResumeLeavesAnotherSweepsFileAlone) {
  const std::string rows = output(sweep + " | sed -n 1,41p");
  write("rows", rows);
  for (const std::string other : {"--modes 3 --sweep V0=1:2:0.01", "--modes 2 --sweep V0=1:2:0.02",
                                  "--modes 2 --digits 12 --sweep V0=1:2:0.01"}) {
    expect_refusal("qnmasym qnm pt.sys --format csv -o rows --resume " + other, "--resume");
    EXPECT_EQ(read("rows"), rows);
  }
}

TEST_F(Sweep, KillLeavesWholeRowsAndNoWorker) {
  for (const std::string signal : {"TERM", "KILL"}) {
    EXPECT_EQ(output("rm -f rows; " + endless + R"( -o rows & parent=$!
      until [[ -s rows && $(wc -l <rows) -gt 5 ]] && workers=$(pgrep -d, -P $parent); do
        kill -0 $parent || exit; sleep 0.02; done
      kill -)" + signal +
                     R"( $parent; wait
      alive() { ps -o state= -p $workers | grep -v Z; }
      for _ in $(seq 100); do alive >/dev/null || break; sleep 0.05; done; ! alive)"),
              "");
    EXPECT_TRUE(read("rows").ends_with('\n'));
    for (const Record& row : read_csv(read("rows"))) EXPECT_EQ(row.at("status"), "ok");
  }
}

TEST_F(Sweep, ClosedPipeEndsItQuietly) {
  const Outcome outcome = run(endless + " | head -n 3");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.err, "");
}

TEST_F(Sweep, FileThatFillsUpKeepsWholeRows) {
  const Outcome outcome = run("ulimit -f 1; " + sweep + " -o rows");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_PRED2(has, outcome.err, "cannot write");
  EXPECT_TRUE(read("rows").ends_with('\n'));
  EXPECT_GT(read_csv(read("rows")).size(), 4);
}

TEST_F(Sweep, ProgressShowsOnATerminalOnly) {
  EXPECT_PRED2(has, output("script -qec '" + sweep + " -o rows --plot branches.svg' /dev/null"),
               "101 of 101 points");
  EXPECT_PRED2(has, read("branches.svg"), ">branch 1<");
  EXPECT_EQ(run(sweep).err, "");
}

}  // namespace
}  // namespace qnmasym
