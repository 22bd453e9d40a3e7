#include <nlohmann/json.hpp>
#include <numbers>

#include "cli/shell.h"

namespace qnmasym {
namespace {

using Scatter = Shell;
using Json = nlohmann::json;
using std::numbers::pi;

TEST_F(Scatter, RowsHoldEachFrequencyAtEachPointOfASweep) {
  const auto rows = read_csv(
      output("qnmasym scatter pt.sys --omega 0.1:2:0.1 --sweep V0=1.25,4.25 --format csv --plot t.svg"));
  ASSERT_EQ(rows.size(), 40);
  for (const Record& row : rows) {
    const double wave = std::pow(std::sinh(pi * std::stod(row.at("omega"))), 2);
    const double barrier = std::pow(std::cosh(pi * std::sqrt(std::stod(row.at("V0")) - 0.25)), 2);
    EXPECT_NEAR(std::stod(row.at("transmission.0")), wave / (wave + barrier),
                std::stod(row.at("transmission.0.error")));
  }
  EXPECT_TRUE(has(read("t.svg"), "V0 = 4.25"));
}

TEST_F(Scatter, ShardsAndAResumedRunGiveTheSameBytes) {
  const std::string command = "qnmasym scatter pt.sys --omega 0.1:3:0.1 --format csv ";
  const std::string whole = output(command + "-j 1");
  output(command + "--shard 1/2 -o a && " + command + "--shard 2/2 -o b");
  EXPECT_EQ(output(command + "--join 2 b a"), whole);
  output(command + "--resume -o a");
  EXPECT_EQ(read("a"), whole);
}

TEST_F(Scatter, WritesForTypesetting) {
  EXPECT_TRUE(has(output("qnmasym scatter pt.sys --set V0=1.25 --omega 1 --format latex"), "0.4981325637"));
  EXPECT_TRUE(
      has(output("qnmasym scatter pt.sys --set V0=1.25 --omega 1 --format mathematica"), "0.4981325637"));
}

TEST_F(Scatter, SaysWhatItCannotDo) {
  expect_refusal("qnmasym scatter pt.sys --omega 1,1+I", "real frequencies");
  expect_refusal("qnmasym scatter pt.sys --omega 0", "zero");
  expect_refusal("qnmasym scatter pt.sys --omega 1:2:0", "--omega");
  expect_refusal("qnmasym connect pt.sys", "--omega");
  expect_refusal("qnmasym qnm pt.sys --derivative V1", "no parameter 'V1'");
  expect_refusal("qnmasym qnm reissner_nordstrom.sys --excitation", "size 2");
  const Outcome walled = run("qnmasym scatter anti_de_sitter.sys --omega 1");
  EXPECT_EQ(walled.status, 1);
  EXPECT_TRUE(has(walled.err, "no waves"));
  const Outcome partly = run("qnmasym scatter pt.sys --omega 0:1 --format csv");
  EXPECT_EQ(partly.status, 1);
  EXPECT_EQ(read_csv(partly.out).at(1).at("status"), "ok");
}

TEST_F(Scatter, ConnectWritesNullForAnUndefinedEntry) {
  const Json json = Json::parse(output("qnmasym connect regge_wheeler.sys --omega '-I/2' --format json"));
  EXPECT_EQ(json["solutions"][1][0]["wave"], "leaving");
  EXPECT_TRUE(json["matrix"][0][0].contains("value"));
  EXPECT_TRUE(json["matrix"][1][0].is_null());
}

TEST_F(Scatter, ASweepOfModesHasTheirQuantities) {
  const auto rows = read_csv(
      output("qnmasym qnm pt.sys --modes 1 --sweep V0=1.25,4.25 --excitation --derivative V0 --format csv"));
  ASSERT_EQ(rows.size(), 2);
  EXPECT_NEAR(std::stod(rows[1].at("derivatives.V0.re")), 0.25, 1e-10);
  EXPECT_FALSE(rows[1].at("excitation.re").empty());
  EXPECT_TRUE(has(rows[1].at("note"), "tortoise"));
}

}  // namespace
}  // namespace qnmasym
