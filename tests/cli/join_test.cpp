#include <fmt/format.h>

#include "cli/shell.h"

namespace qnmasym {
namespace {

class Join : public Shell {
 protected:
  void run_shards(const std::string& command, int count) const {
    run(fmt::format("rm -f part*; for i in $(seq {1}); do {0} --shard $i/{1} -o part$i; done", command,
                    count));
  }

  void expect_whole(const std::string& command, int count) const {
    const Outcome whole = run(command);
    ASSERT_NE(whole.out, "") << whole.err;
    run_shards(command, count);
    const Outcome joined = run(fmt::format("{} --join {} part*", command, count));
    EXPECT_EQ(joined.out, whole.out) << command << '\n' << joined.err;
    EXPECT_EQ(joined.status, whole.status) << command;
  }
};

const std::string comings_and_goings =
    "qnmasym qnm pt.sys --window 0.9:1.5,-2:-0.1 --sweep V0=3,1.25,2,3,2,2.2,3,1.3";

TEST_F(Join, GivesTheWholeRunInEveryFormat) {
  for (const std::string format : {"csv", "text", "jsonl", "json"})
    expect_whole(comings_and_goings + " --format " + format, 3);
  expect_whole(comings_and_goings + " --format csv", 9);  // one shard has no point
}

TEST_F(Join, CarriesLabelsThroughCrossingsGridsAndFailedPoints) {
  write("two.sys", R"(parameter a = 1, g = 0
let f = 1 - r^2
unknowns u, v
equation (a - 1.625)*(f*(f*u')' + omega^2*u - f*(a*u + g*v)) = 0
equation f*(f*v')' + omega^2*v = f*(g*u + (3 - a)*v)
boundary -1 ingoing
boundary 1 outgoing
)");
  const std::string command = "qnmasym qnm two.sys --window 0.3:2,-0.9:-0.1 --format csv ";
  expect_whole(command + "--sweep a=1.25:2:0.25", 2);
  expect_whole(command + "--sweep a=1.375,1.625,1.75,2", 2);
  expect_whole(command + "--sweep g=0.1,0.2,0.3 --sweep a=1:2:0.5", 4);
}

TEST_F(Join, ShardsMayStartInsideABlock) {
  expect_whole("qnmasym qnm pt.sys --window 1:1.3,-1:-0.1 --sweep V0=1.101:2.1:0.01 --format csv", 7);
}

TEST_F(Join, WritesAnotherFormatWithTheSameDigits) {
  const std::string command = "qnmasym qnm pt.sys --modes 2 --sweep V0=1:4 --format ";
  run_shards(command + "csv", 2);
  EXPECT_EQ(output(command + "mathematica --join 2 part2 part1"), output(command + "mathematica"));
  expect_refusal(command + "latex --join 2 part1 part2", "text shards");
  run_shards(command + "text", 2);
  EXPECT_EQ(output(command + "latex --join 2 part1 part2"), output(command + "latex"));
}

TEST_F(Join, NoticesALostLastRowWhichResumeRestores) {
  for (const std::string search : {"--modes 2", "--window 0.5:3,-2:0", ""}) {
    const std::string command = "qnmasym qnm pt.sys --sweep V0=1:4 --format csv " + search;
    run_shards(command, 2);
    const Outcome outcome = run("sed -i '$d' part1; " + command + " --join 2 part*");
    EXPECT_EQ(outcome.status, 1) << search;
    EXPECT_PRED2(has, outcome.err, "shard 1/2 is unfinished");
    output(command + " --shard 1/2 -o part1 --resume");
    EXPECT_EQ(output(command + " --join 2 part*"), output(command));
  }
}

TEST_F(Join, RefusesAShardWithAnotherDefinitionOfAReport) {
  run("for k in 2 4; do (cat pt.sys; echo \"report w = omega/($k*pi)\") > by$k.sys; done");
  for (const std::string format : {"csv", "text"}) {
    const std::string options = " --modes 2 --sweep V0=1:4 --format " + format;
    expect_whole("qnmasym qnm by2.sys" + options, 2);
    run("rm part2; qnmasym qnm by4.sys" + options + " --shard 2/2 -o part2");
    expect_refusal("qnmasym qnm by2.sys" + options + " --join 2 part*", "not those of this system");
  }
}

TEST_F(Join, ComparesReportsThatTheFirstRowsDoNotShow) {
  const std::string options = " --modes 1 --sweep V0=1:4 --format csv";
  for (const std::string report :
       {"omega/$k\nreport z = 1/(omega - omega*V0/3)", "$k*omega/(V0 - 3)", "$k*omega*(V0 - 3)"}) {
    run("for k in 2 4; do (cat pt.sys; echo \"report w = " + report + "\") > by$k.sys; done");
    run("qnmasym qnm by2.sys" + options + " --shard 1/2 > part1; qnmasym qnm by4.sys" + options +
        " --shard 2/2 > part2");
    expect_refusal("qnmasym qnm by2.sys" + options + " --join 2 part*", "not those of this system");
  }
}

TEST_F(Join, TakesShardsWhoseLineEndingsWereConverted) {
  for (const std::string format : {"csv", "text"}) {
    const std::string command = "qnmasym qnm pt.sys --modes 1 --sweep V0=1:4 --format " + format;
    expect_whole(command, 2);
    EXPECT_EQ(output("sed -i 's/$/\\r/' part2; " + command + " --join 2 part*"), output(command));
    expect_refusal(command + " --shard 2/2 --resume -o part2", "CR LF");
  }
}

TEST_F(Join, NamesWhatIsMissingUnfinishedOrForeign) {
  const std::string options = " --modes 1 --sweep V0=1:8 --format csv";
  const std::string command = "qnmasym qnm pt.sys" + options;
  run_shards(command, 4);
  expect_refusal(command + " --join 3 part*", "none of the 3 shards");
  expect_refusal(command + " --join 4 part* part2", "the same shard");
  expect_refusal(command + " --join 4 part* -o part1", "overwrite");
  expect_refusal(command + " --join 4 pt.sys", "pt.sys");
  expect_refusal("sed 's/f\\*V0/1.1*&/' pt.sys | qnmasym qnm -" + options + " --join 4 part*",
                 "not those of this system");
  const Outcome outcome = run("rm part2; sed -i '$d' part3; " + command + " --join 4 part*");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(outcome.out, "");
  EXPECT_PRED2(has, outcome.err, "shard 2/4 is missing");
  EXPECT_PRED2(has, outcome.err, "shard 3/4 is unfinished: 'part3' has 1 of its 2 points");
}

}  // namespace
}  // namespace qnmasym
